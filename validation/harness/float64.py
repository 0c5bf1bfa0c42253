"""How far `fcexact.fast` is from the oracle in one case. Both are given the same binary numbers."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import fcexact
from fcexact import fast
from fcexact.results import LIMITS, Value, exactly
from fcexact.testing.seams import FloatCase
from fcexact.ulps import neighbours
from validation.harness.strategies import Point

TOLERANCE = 1e-12
SMALLEST_JUDGED = 1e-290  # Probabilities below this are only required to be below it.

_DIGITS = 20


class Measurement(NamedTuple):
    """An error, and whether it was measured at nudged inputs."""

    error: float
    backward: bool = False


def interval(case: FloatCase) -> Measurement:
    """The largest error of the three limits, relative to max(1, limit)."""
    n, b, cl = case
    got = fast.interval(n, b, cl)

    def error(b: Fraction, cl: Fraction) -> float:
        exact = fcexact.interval(n, b, cl, digits=_DIGITS)
        return max(_error(getattr(got, name), getattr(exact, name), 1) for name in LIMITS)

    return _judge(error, b, cl)


def acceptance(case: tuple[float, float, float]) -> Measurement:
    """The error of the probability, or 1 if the counts are not the oracle's."""
    got = fast.acceptance(*case)

    def error(mu: Fraction, b: Fraction, cl: Fraction) -> float:
        exact = fcexact.acceptance(mu, b, cl, digits=_DIGITS)
        same = (got.n1, got.n2) == (exact.n1, exact.n2)
        return _error(got.probability, exact.probability, 1) if same else 1.0

    return _judge(error, *case)


def poisson(point: Point) -> Measurement:
    """The relative error of P."""
    return _relative(fast.poisson, fcexact.poisson, point)


def ratio(point: Point) -> Measurement:
    """The relative error of R."""
    return _relative(fast.ratio, fcexact.ratio, point)


def whole_table(mean: float) -> Measurement:
    """The largest relative error of P over every entry of the factorial table."""
    return max(poisson((n, mean, 0.0)) for n in range(171))


def _relative(
    approximate: Callable[..., float], oracle: Callable[..., Value], point: Point
) -> Measurement:
    n, mu, b = point
    got, exact = approximate(n, mu, b), oracle(n, Fraction(mu), Fraction(b), digits=_DIGITS)
    if exact < SMALLEST_JUDGED:
        return Measurement(0.0 if 0 <= got < 2 * SMALLEST_JUDGED else 1.0)
    return Measurement(_error(got, exact, 0))


def _error(got: float, exact: Value, floor: int) -> float:
    """Raises ValueError or OverflowError, and so fails the test, if `got` is not finite."""
    return float(abs(Fraction(got) - exactly(exact)) / max(exactly(exact), Fraction(floor)))


def _judge(error: Callable[..., float], *arguments: float) -> Measurement:
    forward = error(*map(Fraction, arguments))
    if forward > TOLERANCE:
        for neighbour in neighbours(*arguments):
            if (backward := error(*(Fraction(x) for x in neighbour))) <= TOLERANCE:
                return Measurement(backward, backward=True)
    return Measurement(forward)
