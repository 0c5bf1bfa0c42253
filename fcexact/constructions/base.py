"""What a construction declares, and what follows from that for all of them."""

import functools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, TypeAlias

from fcexact import inputs
from fcexact.constructions.declarations import (
    BACKGROUND,
    Input,
    Parameter,
    ParameterValue,
    Relative,
)
from fcexact.errors import InputError, RangeError, option
from fcexact.exact.ball import Ball
from fcexact.exact.precision import real, signed, size_of, zero
from fcexact.exact.segments import Side
from fcexact.exact.tails import two_tails
from fcexact.inputs import Level
from fcexact.results import Interval, input_text
from fcexact.search.quantiles import last_count, likely_counts
from fcexact.search.rounding import Limit, rational_ends, stored_ends

Run: TypeAlias = tuple[int, int]  # The first and last of some consecutive counts.
Sides: TypeAlias = tuple[Side | None, Side]

# Above 3 ln(2/α) at every level that is allowed. Bounds on upper limits are written with it.
DEEPEST = 2100


@dataclass(frozen=True)
class Construction:
    """A way to make an interval from a count, with the values of its parameters.

    A subclass declares what it is, and gives `sides` or `limits`. All input is already parsed, and
    `b` stands for the second input, whichever that is.
    """

    name: ClassVar[str]
    title: ClassVar[str]  # For headings, by which an audit also recognises our tables.
    aliases: ClassVar[tuple[str, ...]] = ()
    second: ClassVar[Input] = BACKGROUND
    truth: ClassVar[Input] = BACKGROUND  # What a coverage is given, besides the true signal.
    parameters: ClassVar[tuple[Parameter, ...]] = ()

    largest: ClassVar[int | None] = None  # n and b, if less than those of any input.
    highest_signal: ClassVar[Fraction | None] = None
    is_slow: ClassVar[bool] = False  # An interval takes tens of milliseconds, or more.
    engines: ClassVar[tuple[str, ...]] = ("exact",)
    has_correction: ClassVar[bool] = False  # It has a monotone upper limit beside the raw one.
    is_one_sided: ClassVar[bool] = False  # Every lower limit is 0.
    limits_rise: ClassVar[bool] = False  # It is proved that neither limit falls as n rises.

    values: tuple[ParameterValue, ...] = ()  # One for each parameter.
    monotone: bool = False

    def __str__(self) -> str:
        texts = ", ".join(f"{name} = {text}" for name, text in self.texts().items())
        return f"{self.name} ({texts})" if texts else self.name

    @classmethod
    def keywords(cls) -> list[str]:
        """Those that it takes, other than b."""
        names = [parameter.name for parameter in cls.parameters]
        return names if cls.second is BACKGROUND else [cls.second.name, *names]

    @property
    def convention(self) -> str:
        """Which upper limit it gives."""
        return "monotone" if self.monotone else "raw"

    def texts(self) -> dict[str, str]:
        """The parameters as they were given."""
        return {
            parameter.name: str(value) if isinstance(value, Relative) else input_text(value)
            for parameter, value in zip(self.parameters, self.values, strict=True)
        }

    def values_at(self, b: Fraction) -> dict[str, Fraction]:
        """The parameters, with those that are relative worked out."""
        return {
            parameter.name: value.share * b if isinstance(value, Relative) else value
            for parameter, value in zip(self.parameters, self.values, strict=True)
        }

    def pick(self, wanted: Input, b: object, keywords: Mapping[str, object]) -> object:
        """What a user gave for `second` or `truth`. A b that was not given is None or `NO_B`."""
        given = {"b": None if b is inputs.NO_B else b, **keywords}
        for other in dict.fromkeys((BACKGROUND, self.second)):
            if other is not wanted and given.get(other.name) is not None:
                raise InputError(
                    f"{self.name} takes {option(wanted.name)} here, not {option(other.name)}"
                )
        if wanted is BACKGROUND:
            return b
        if given.get(wanted.name) is None:
            raise InputError(f"{self.name} needs {option(wanted.name)}, {wanted.meaning}")
        return given[wanted.name]

    # Intervals.

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        """Refuses, at once, a case that makes no sense or is past this construction's limits."""
        for name, value in (("n", n), (self.second.name, b)):
            if self.largest and value > self.largest:
                raise RangeError(
                    f"{name} = {inputs.shorten(input_text(value))} is too large for {self.name}, "
                    f"which takes n and {self.second.name} up to {self.largest:,}; fc, upper and "
                    "central take any size"
                )

    def highest_count(self, b: Fraction) -> int | None:
        """The largest n that can occur, if there is one."""
        return None

    def best_fit(self, n: int, b: Fraction) -> Fraction:
        """The signal from which `minus` and `plus` are measured."""
        return max(n - b, Fraction(0))

    def known_background(self, b: Fraction) -> Fraction | None:
        """The b of the same measurement with no uncertainty, if this allows for one."""
        return b if self.parameters else None

    def finer_places(self, b: Fraction) -> int:
        """How many more decimals than the published tables' two a table needs, to be read."""
        return 0

    def sides(self, n: int, b: Fraction, cl: Level) -> Sides | None:
        """The segments to search for each limit, or None if it has no segments."""
        return None

    def accepts(self, n: int, b: Fraction, cl: Level, mu: Fraction) -> bool:
        """Whether n is known to be accepted at one signal, by an ordering that has no `sides`."""
        return False

    def side_signal(self, mu: Fraction, is_upper: bool) -> Fraction:
        """A signal in the variable of that one of its `sides`."""
        return mu

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit] | None:
        """The two limits, or None if the interval is empty. A limit of zero is `zero` itself."""
        sides = self.sides(n, b, cl)
        assert sides, "a construction gives its sides or its limits"
        return sides[0].limit() if sides[0] else zero, sides[1].limit()

    def limits_and_raw(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit, Limit] | None:
        """The same, and the raw upper limit."""
        limits = self.limits(n, b, cl)
        return limits and (*limits, limits[1])

    def upper_limit(self, n: int, b: Fraction, cl: Level) -> Limit | None:
        """The upper limit alone."""
        limits = self.limits(n, b, cl)
        return limits and limits[1]

    def interval(self, n: int, b: Fraction, cl: Level, digits: int) -> Interval:
        """The interval to this many digits."""
        self.check(n, b, cl, digits)
        limits, others = self.limits_and_raw(n, b, cl), self.values_at(b)
        return Interval(
            n,
            b,
            cl,
            digits,
            self.monotone,
            *stored_ends(limits, self.best_fit(n, b), digits, size_of(n, b)),
            method=self.name,
            sigma=others.pop("b_sigma", None),
            _second=self.second.name,
            _others=tuple(others.items()),
            _rational=rational_ends(limits),
        )

    # Studies. Unless these are replaced, the true count is Poisson with the mean μ + b.

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction] | None:
        """A slope and an intercept in n that are proved to bound every upper limit.

        A sensitivity needs them, for the counts that it leaves out.
        """
        return None

    def chance(self, run: Run, mu: Ball, b: Fraction) -> Ball:
        """The probability of a run of counts at a true signal."""
        return 1 - two_tails(run[0] - 1, run[1] + 1, mu + b)

    def exact_chance(self, run: Run, mu: Fraction, b: Fraction) -> Fraction | None:
        """`chance` at a rational signal, if it is rational."""
        return None

    def coverage(self, mu: Fraction, b: Fraction, cl: Level) -> Limit:
        """The probability that the interval holds the true signal. `b` is the input `truth`."""
        mean = mu + b
        if not mean:  # The count is 0, and every construction's interval for it starts at 0.
            return Fraction(1)

        most = self.last_covering(mu, b, cl)

        def covered(bits: int) -> Ball:
            first, last = likely_counts(mean, bits - size_of(mean))
            rest = two_tails(first - 1, last + 1, Ball.of(mean, bits))
            runs = self.covering(mu, b, cl, (first, last if most is None else min(last, most)))
            if not runs and most is not None:  # It may be that every interval skips this signal.
                runs, rest = self.covering(mu, b, cl, (0, most)), zero(bits)
            inside = sum((self.chance(run, Ball.of(mu, bits), b) for run in runs), zero(bits))
            return inside.widened(rest)

        return covered

    def last_covering(self, mu: Fraction, b: Fraction, cl: Level) -> int | None:
        """A count after which each lower limit is above μ, if `limits_rise` is not enough."""
        return None

    def covering(self, mu: Fraction, b: Fraction, cl: Level, window: Run) -> list[Run]:
        """The counts inside a window whose intervals hold the signal."""
        if not self.limits_rise:
            counts = range(window[0], window[1] + 1)
            return runs_of({n for n in counts if self.holds(mu, n, b, cl)})
        low, high = (min(max(n, window[0]), window[1]) for n in self.covering_guess(mu, b, cl))
        first = last_count(lambda n: self._margin(mu, n, b, cl, 1), low, *window) + 1
        last = last_count(lambda n: self._margin(mu, n, b, cl, 0), high, *window)
        return [(first, last)] if first <= last else []

    def covering_guess(self, mu: Fraction, b: Fraction, cl: Level) -> Run:
        """Where to start looking for the first and last of them."""
        return math.floor(mu + b), math.floor(mu + b)

    def holds(self, mu: Fraction, n: int, b: Fraction, cl: Level) -> bool:
        """Whether this count's interval holds the signal."""
        reaches = not self._margin(mu, n, b, cl, 1).is_positive()
        return reaches and self._margin(mu, n, b, cl, 0).is_positive()

    def _margin(self, mu: Fraction, n: int, b: Fraction, cl: Level, end: int) -> Ball:
        """Positive while the lower limit is at most μ (end 0), or the upper is below it (1)."""
        limits, size = _kept_limits(self, n, b, cl), size_of(mu + b)
        if limits is None:
            return Ball.of(1, size + 1)
        if mu == (0 if limits[end] is zero else limits[end]):
            return Ball.of(-1 if end else 1, size + 1)
        return signed(lambda bits: mu - real(limits[end])(bits), size)

    # Audits.

    def audit_cases(self) -> Iterable[tuple[int, Fraction, Level]] | None:
        """The default suite, if the one made for a count over a background does not suit."""
        return None

    def tolerance(self, lower: Fraction, upper: Fraction) -> Fraction:
        """The error allowed by default in this interval."""
        return Fraction(1, 100)


def runs_of(counts: set[int] | frozenset[int]) -> list[Run]:
    """Counts as runs, in order."""
    firsts = sorted(n for n in counts if n - 1 not in counts)
    return list(zip(firsts, sorted(n for n in counts if n + 1 not in counts), strict=True))


@functools.lru_cache(maxsize=128)  # The coverage at neighbouring signals asks for the same counts.
def _kept_limits(
    construction: Construction, n: int, b: Fraction, cl: Level
) -> tuple[Limit, Limit] | None:
    construction.check(n, b, cl, 1)
    return construction.limits(n, b, cl)
