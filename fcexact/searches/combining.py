"""One interval from the counts in several channels."""

import contextlib
import math
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Literal, NamedTuple, cast

from fcexact import inputs
from fcexact.constructions import Pair, choose, named
from fcexact.errors import InputError, RangeError
from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import escalate, exceeds, real, settle, zero
from fcexact.inputs import Level, Number
from fcexact.models.channels.likelihood import Channels
from fcexact.multiprecision import Dyadic, Mpf, to_fraction, to_mpf
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import BaseInterval, Stored, input_text, limit_texts, value_text
from fcexact.rules.likelihood import most_deficit
from fcexact.rules.ordering.enclosed import check_precision
from fcexact.search.rounding import Limit, rational_ends
from fcexact.search.signals import signal_where

MOST_CHANNELS = 10_000


class Channel(NamedTuple):
    """An observed count, its expected background, and its expected signal at a factor of 1."""

    n: int
    b: Fraction
    signal: Fraction

    @classmethod
    def read(cls, n: object, b: object, signal: object) -> "Channel":
        """From a user's numbers."""
        channel = cls(inputs.count(n), inputs.mean("b", b), inputs.mean("signal", signal))
        if channel.n and not (channel.b or channel.signal):
            raise InputError(f"n = {inputs.quote(n)} cannot occur with no background and no signal")
        return channel


@dataclass(frozen=True, repr=False)
class CombinedInterval(BaseInterval):
    """An interval for the factor on every channel's signal. It behaves as `fcexact.Interval` does.

    Attributes
    ----------
    lower, upper, best_fit, minus, plus : mpf
        The limits, the most likely factor that is not negative, and the limits' distances from it.
    ns, bs, signals, cl, digits, method
        The inputs.
    """

    ns: tuple[int, ...]
    bs: tuple[Fraction, ...]
    signals: tuple[Fraction, ...]
    cl: Level
    digits: int
    method: str
    _best_fit: Dyadic
    _lower: Stored
    _upper: Stored
    _raw_upper: Stored
    _minus: Stored
    _plus: Stored
    _rational: tuple[Fraction | None, ...] = field(default=(None, None), compare=False)

    @property
    def best_fit(self) -> Mpf:
        """The most likely factor that is not negative."""
        return to_mpf(self._best_fit)

    def as_dict(self) -> Record:
        """The record that `fcexact combine --format json` prints."""
        how: Record = {"engine": "exact", "digits": self.digits, "format_version": FORMAT_VERSION}
        return {**self._texts(), **how}

    def _texts(self) -> dict[str, str]:
        given: dict[str, Iterable[Fraction | int]]
        given = {"n": self.ns, "b": self.bs, "signal": self.signals}
        texts = {name: " ".join(map(input_text, values)) for name, values in given.items()}
        texts |= {"cl": input_text(self.cl), **limit_texts(self, self.digits)}
        del texts["raw_upper"]
        return texts | {"best_fit": value_text(self.best_fit, self.digits), "method": self.method}

    def _cells(self) -> dict[str, str]:
        texts = self._texts()
        for name in Channel._fields:
            texts[name] = f"[{inputs.shorten(texts[name].replace(' ', ', '))}]"
        return texts


def combine(
    ns: Iterable[Number],
    bs: Iterable[Number],
    signals: Iterable[Number],
    cl: Number = 0.9,
    *,
    digits: int = 30,
    method: Literal["fc", "likelihood"] = "fc",
) -> CombinedInterval:
    """The interval for a factor μ, from counts that are Poisson with the means b + μ × signal.

    Parameters
    ----------
    ns, bs, signals : lists of numbers
        For each channel: its observed count, its known background, and its signal at μ = 1.
    cl, digits
        As for `fcexact.interval`.
    method : str
        "fc" is Feldman and Cousins' construction on all the counts, with no monotone correction.
        It takes two channels of about 10,000 events each, three of 70, four of 10 or five of 2.
        "likelihood" accepts μ if −2 ln R ≤ z². It takes 10,000 channels of any size, but does not
        guarantee coverage.

    Returns
    -------
    CombinedInterval
        It unpacks as `lower, upper`, and has the `best_fit` too.

    Raises
    ------
    InputError
        If an argument makes no sense, or as a `RangeError` if there is too much for the method.

    Examples
    --------
    >>> print(combine([3, 0], [0.2, 2.8], [0.5, 0.5], digits=5))
    [0.86105, 6.5309]
    """
    channels = listed({"ns": ns, "bs": bs, "signals": signals})
    return combined(channels, inputs.level(cl), inputs.digits(digits), pair_named(method).name)


def pair_named(method: object) -> Pair:
    """The construction for one channel that a method's name stands for."""
    with contextlib.suppress(InputError):
        if (pair := named(method)).name in ("fc", "likelihood"):
            return pair
    raise InputError(f"method = {inputs.quote(method)} combines no channels; use fc or likelihood")


def listed(given: Mapping[str, object]) -> list[Channel]:
    """The channels from a list each of counts, backgrounds and signals, under their names."""
    lists = []
    for name, values in given.items():
        is_list = isinstance(values, Iterable) and getattr(values, "ndim", 1) == 1
        if not is_list or isinstance(values, str | bytes | Mapping | Set):
            raise InputError(f"{name} = {inputs.quote(values)} must list a number for each channel")
        lists.append(list(islice(cast("Iterable[object]", values), MOST_CHANNELS + 1)))
    check_number(max(map(len, lists)))
    if len({*map(len, lists)}) > 1:
        lengths = inputs.joined([f"{len(values):,}" for values in lists])
        raise InputError(
            f"{inputs.joined([*given])} have {lengths} values; each needs one for every channel"
        )
    channels = []
    for index, values in enumerate(zip(*lists, strict=True), 1):
        try:
            channels.append(Channel.read(*values))
        except InputError as error:
            raise type(error)(f"channel {index}: {error}") from None
    return channels


def check_number(channels: int) -> None:
    """Refuses too many channels."""
    if channels > MOST_CHANNELS:
        raise RangeError(
            f"there are more than {MOST_CHANNELS:,} channels; add up those whose signal over "
            "background is alike"
        )


def combined(given: list[Channel], cl: Level, digits: int, method: str) -> CombinedInterval:
    """`combine` for parsed input."""
    if not any(channel.signal for channel in given):
        raise InputError("no channel has a signal above 0, so there is nothing to set limits on")
    ns, bs, signals = zip(*given, strict=True)
    channels = Channels(ns, bs, signals, digits)
    if len(channels.counts) == 1:
        ends = choose(method, False).limits(channels.counts[0], channels.offsets[0], cl)
    elif method == "likelihood":
        ends = _likelihood_limits(channels, cl)
    else:
        from fcexact.models.channels.limits import ordered_limits  # It imports NumPy.

        check_precision("fc on several channels", cl, digits)
        ends = ordered_limits(channels, cl, digits)
    assert ends, "the best fit is always accepted"
    lower, upper = (Fraction(0) if end is zero else end for end in ends)
    fit, nothing = channels.best_fit, Fraction(0)
    spans = (nothing, fit), (nothing, lower), (nothing, upper), (lower, fit), (fit, upper)
    factors = [_factor(start, end, channels.scale) for start, end in spans]
    best, low, high, minus, plus = (settle(x, digits, channels.size) for x in factors)
    stored = best, low, high, high, minus, plus, rational_ends(factors[1:])
    return CombinedInterval(ns, bs, signals, cl, digits, method, *stored)


def _factor(start: Limit, end: Limit, scale: Fraction) -> Limit:
    """The distance between two total signals, as a factor on the user's signals."""
    if isinstance(start, Fraction) and isinstance(end, Fraction):
        return (end - start) / scale
    if start is end:
        return Fraction(0)
    return lambda bits: (real(end)(bits) - real(start)(bits)) / scale


def _likelihood_limits(channels: Channels, cl: Level) -> tuple[Limit, Limit]:
    """Where the deficit, which is convex, reaches z²/2."""
    most, fit = most_deficit(cl), channels.best_fit
    if not any(channels.counts):  # The deficit is the signal itself.
        return zero, most

    def curve(t: Ball) -> tuple[Ball, Ball]:
        deficit, slope = channels.deficit(t)
        return deficit - real(most)(t.bits), slope

    def accepted(bits: int) -> Fraction:
        """A fraction so near to the best fit that it lies between the limits."""
        centre = real(fit)(bits).centre()
        if not centre.is_positive() or curve(centre)[0].is_positive():
            raise Undecided
        return to_fraction((centre.mid, centre.exp))

    spread = Fraction(math.isqrt(sum(channels.counts)))
    start = escalate(accepted, channels.size) if fit else spread
    upper = signal_where(curve, start, spread, rising=True)
    needs_signal = channels.counts[-1] and not channels.offsets[-1]
    if fit and (needs_signal or exceeds(lambda bits: curve(zero(bits))[0], zero, channels.size)):
        return signal_where(curve, start, spread, rising=False), upper
    return zero, upper
