"""The probability that the reported interval holds the true signal."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Literal, TypeAlias, Unpack

from fcexact import inputs, notation
from fcexact.constructions import Keywords, Method, with_sigma
from fcexact.errors import PrecisionError
from fcexact.exact.precision import real, settle, settled_bits, size_of, zero
from fcexact.inputs import NO_B, Level, Number
from fcexact.multiprecision import Dyadic, Mpf, from_mpf, to_fraction, to_mpf
from fcexact.search.rounding import Limit
from fcexact.studies.arcs import CoverageCurve, Setting
from fcexact.studies.results import LowestCoverage
from fcexact.studies.sweep import Window

CoverageMethod: TypeAlias = Method | Literal["flip-flop"]


def coverage(
    mu: Number,
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    method: CoverageMethod | None = None,
    sigma: Number | None = None,
    **keywords: Unpack[Keywords],
) -> Mpf:
    """The probability that the interval, gaps included, holds the true signal.

    Parameters
    ----------
    mu : number or str
        The true signal. With `total`, it is the probability that a trial passes.
    b : number or str
        The true background, with `tau` too. For passes out of trials, give `total` instead.
    cl, digits, monotone, method, **keywords
        As for `fcexact.interval`. The method can also be "flip-flop".
    sigma : number or str, optional
        Another spelling of `b_sigma`.

    Returns
    -------
    mpmath.mpf

    Raises
    ------
    InputError
        If an argument makes no sense.
    RangeError
        If the counts that matter are past the construction's limits.

    Examples
    --------
    >>> print(coverage(0.5, 3))
    0.934711902971046
    """
    setting = Setting.parse(method, b, cl, monotone, with_sigma(sigma, keywords))
    return coverage_at(inputs.mean("mu", mu), setting, inputs.digits(digits))


def lowest_coverage(
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    mu_max: Number,
    mu_min: Number = 0,
    digits: int = 30,
    monotone: bool = True,
    method: CoverageMethod | None = None,
    sigma: Number | None = None,
    **keywords: Unpack[Keywords],
) -> LowestCoverage:
    """The infimum of the coverage over a range of signals, and the first signal that gives it.

    Parameters
    ----------
    b, cl, monotone, method, sigma, **keywords
        As for `coverage`.
    mu_max, mu_min : number or str
        The ends of the range.
    digits : int
        The significant digits of the result, or more if the level lies on a rounding boundary.

    Returns
    -------
    LowestCoverage
        It unpacks as `mu, coverage`. The coverage comes to that value on one side of `mu`.

    Raises
    ------
    InputError
        If an argument makes no sense, or the construction has two counts.
    RangeError
        If the coverage jumps too many times in the range.

    Examples
    --------
    >>> lowest_coverage(3, mu_max=10, digits=4)
    LowestCoverage(mu=0.1519, coverage=0.9000)
    """
    setting = Setting.parse(method, b, cl, monotone, with_sigma(sigma, keywords), for_curve=True)
    low, high = inputs.mean("mu_min", mu_min), inputs.mean("mu_max", mu_max)
    return lowest(setting, low, high, inputs.digits(digits))


def curve(setting: Setting, window: Window, digits: int) -> CoverageCurve:
    """The coverage over a window. One that `lowest` would refuse is refused here, at once."""
    return CoverageCurve(setting, window, digits, _depth(digits))


def coverage_at(mu: Fraction, setting: Setting, digits: int) -> Mpf:
    """`coverage` for parsed input."""
    setting.check(mu, digits)
    construction, b, cl = setting
    return to_mpf(settle(construction.coverage(mu, b, cl, digits), digits, size_of(mu + b)))


def lowest(setting: Setting, low: Fraction, high: Fraction, digits: int) -> LowestCoverage:
    """`lowest_coverage` for parsed input."""
    window = Window.over(setting.b, low, high)
    digits = _clear_of_ties(setting.cl, digits)
    if low == high:
        value = from_mpf(coverage_at(low, setting, digits))
        return LowestCoverage(digits, settle(low, digits, window.size), value)
    depth = _depth(digits)
    while not (found := _lowest(CoverageCurve(setting, window, digits, depth), digits)):
        depth *= 2
    return found


def _lowest(curve: CoverageCurve, digits: int) -> LowestCoverage | None:
    """The least of the arcs' ends, unless the counts that were left out could change its digits."""
    size, touched = curve.window.size, _touched(curve.setting.cl)

    def ends() -> Iterator[tuple[Dyadic, Limit, Limit]]:
        for arc in curve.arcs():
            if len(arc.runs) > 1:  # One run's probability rises and then falls, but not a sum's.
                raise PrecisionError(
                    f"the counts that cover are not consecutive for {curve.setting.construction} "
                    "here, so the lowest coverage is not known; ask about one signal at a time"
                )
            for signal in (arc.start, arc.end):
                height = curve.height(arc, signal)
                yield settle(height, digits, size, touched), height, signal

    least, height, signal = min(ends(), key=lambda end: to_fraction(end[0]))
    if curve.left_out is not zero:
        most = settle(lambda bits: real(height)(bits) + curve.left_out(bits), digits, size, touched)
        if most != least:
            return None
    return LowestCoverage(digits, settle(signal, digits, size), least)


def _depth(digits: int) -> int:
    """As a rule, counts with a probability below 2^−depth change no digit."""
    return settled_bits(digits) + 16


def _touched(cl: Level) -> tuple[Fraction, ...]:
    """The rational values that the coverage can take at a limit which is a root."""
    return (cl, 1 - cl, (1 + cl) / 2) if isinstance(cl, Fraction) else ()


def _clear_of_ties(cl: Level, digits: int) -> int:
    """So many digits that none of those values lies on a rounding boundary."""

    def is_tie(value: Fraction) -> bool:
        decimal: Decimal = notation.rounded(value, digits + 1)
        return decimal == value and decimal.as_tuple().digits[digits:] == (5,)

    while any(map(is_tie, _touched(cl))):
        digits += 1
    return digits
