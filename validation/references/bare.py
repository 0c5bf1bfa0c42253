"""The bare definition: rank every count by its likelihood ratio, and sum.

This file imports nothing from fcexact, and uses `decimal` where the oracle uses mpmath.
"""

import decimal
import functools
import itertools
import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import ParamSpec, TypeVar

_CONTEXT = decimal.Context(prec=160, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
_NEGLIGIBLE = Decimal("1e-100")

_P = ParamSpec("_P")
_T = TypeVar("_T")


def _precisely(function: Callable[_P, _T]) -> Callable[_P, _T]:
    @functools.wraps(function)
    def wrapper(*args: _P.args, **kwargs: _P.kwargs) -> _T:
        with decimal.localcontext(_CONTEXT):
            return function(*args, **kwargs)

    return wrapper


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


@functools.lru_cache(maxsize=20_000)
def _poisson(k: int, mean: Fraction | int) -> Decimal:
    power = _decimal(Fraction(mean)) ** k if k else 1
    return power * _decay(mean) / _factorial(k)


@functools.lru_cache(maxsize=100)
def _decay(mean: Fraction | int) -> Decimal:
    return (-_decimal(Fraction(mean))).exp()


@functools.cache
def _factorial(k: int) -> Decimal:
    return +Decimal(math.factorial(k))


def _best(k: int, b: Fraction) -> Decimal:
    return _poisson(k, k if k > b else b)


def _ranking(mu: Fraction, b: Fraction, n: int, floor: Decimal) -> list[tuple[Decimal, Decimal]]:
    """(ratio, probability) of each count, past n and on until probabilities are far below floor."""
    mean = _decimal(mu + b)
    probabilities = [_decay(mu + b)]
    while len(probabilities) <= max(n, int(mean)) or probabilities[-1] > floor * _NEGLIGIBLE:
        probabilities.append(probabilities[-1] * mean / len(probabilities))
    return [
        (p / _best(k, b) if mu or k > b else Decimal(1), p) for k, p in enumerate(probabilities)
    ]


@_precisely
def poisson(n: int, mu: Fraction, b: Fraction) -> Fraction:
    """p(n; μ + b)."""
    return Fraction(_poisson(n, mu + b))


@_precisely
def ratio(n: int, mu: Fraction, b: Fraction) -> Fraction:
    """R(n)."""
    return Fraction(_poisson(n, mu + b) / _best(n, b))


@_precisely
def p_value(n: int, mu: Fraction, b: Fraction) -> Fraction:
    """The probability of the counts whose ratio is not larger than that of n."""
    ranking = _ranking(mu, b, n, _poisson(n, mu + b))
    if all(r <= ranking[n][0] for r, _ in ranking):
        return Fraction(1)
    return Fraction(sum(p for r, p in ranking if r <= ranking[n][0]))


def accepted(n: int, mu: Fraction, b: Fraction, cl: Fraction) -> bool:
    """Whether the counts with a strictly larger ratio hold probability below CL."""
    return 1 - p_value(n, mu, b) < cl


@_precisely
def acceptance(mu: Fraction, b: Fraction, cl: Fraction) -> tuple[list[int], Fraction]:
    """Every accepted count, and their probability."""
    alpha = _decimal(1 - cl)
    ranking = _ranking(mu, b, 0, alpha)
    # From the lowest ratio up, so that a level near 1 is compared with a small sum.
    rising = sorted(ranking)
    totals = itertools.accumulate(p for _, p in rising)
    rejected = sum(total <= alpha for total in totals)
    threshold, _ = rising[min(rejected, len(rising) - 1)]
    counts = [k for k, (r, _) in enumerate(ranking) if r >= threshold]
    return counts, Fraction(sum(ranking[k][1] for k in counts))


@_precisely
def tie(n: int, rival: int, b: Fraction) -> Fraction:
    """The signal at which two counts have equal ratios: λⁿ / (n! best_n) is the same for both."""
    if max(n, rival) <= b:
        return Fraction(0)
    quotient = _factorial(rival) * _best(rival, b) / (_factorial(n) * _best(n, b))
    return Fraction(quotient ** (Decimal(1) / (rival - n))) - b


@_precisely
def tie_background(n: int, rival: int, mu: Fraction) -> Fraction | None:
    """The background between n and a larger rival at which they tie at this signal, if any."""
    if tie(n, rival, Fraction(n)) <= mu:
        return None
    signal, low, high = _decimal(mu), Decimal(n), Decimal(rival)
    # R(rival)/R(n) = λ^(rival − n) bⁿ e^(rival − b) / rival^rival. Bisect, then return the end
    # at which the rival does not outrank n. Exponentials are stepped, since they are slow.
    constant, decay, factor = Decimal(rival) ** rival, (high - low).exp(), (low - high).exp()
    for _ in range(250):
        middle, factor = (low + high) / 2, factor.sqrt()
        if (signal + middle) ** (rival - n) * middle**n * decay * factor > constant:
            high = middle
        else:
            low, decay = middle, decay * factor
    return Fraction(low)
