"""What a search could discover: the count that it needs, and the signal that gives that count."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import InputError, RangeError
from fcexact.exact.ball import Ball, log
from fcexact.exact.guesses import Guesses, around
from fcexact.exact.precision import Real, real, remembered, signed, size_of, zero
from fcexact.exact.probability import probability
from fcexact.exact.roots import refined
from fcexact.exact.tails import at_least
from fcexact.models.averaged import Averaged
from fcexact.models.declarations import share, shown
from fcexact.rules.tails import Balance, Cut
from fcexact.search import normal
from fcexact.search.quantiles import last_count
from fcexact.searches.excess import HALF, Counted

_MOST_SIGMAS = 1000
_GUESSED_COUNTS = 10**6  # At 1e12 a guess in floats costs more than it saves.


def goal(sigmas: object, power: object) -> tuple[Fraction, Fraction]:
    """The significance and the power that a user asked for."""
    sigmas = sigmas.removesuffix("sigma") if isinstance(sigmas, str) else sigmas
    z, chance = inputs.mean("sigmas", sigmas), share("power", power)
    if z > _MOST_SIGMAS:
        raise RangeError(f"sigmas = {shown(z)} is too many; ask for {_MOST_SIGMAS:,} or fewer")
    if chance >= 1:
        raise InputError(
            f"power = {shown(chance)} must be below 1, since no signal is sure to be discovered; "
            "it is a probability, such as 0.5 or 90%"
        )
    return z, chance


def scaled(model: Counted, luminosity: Fraction) -> Counted:
    """The model at a luminosity. The background's error grows with the background."""
    b = inputs.mean("b", model.b * luminosity)
    if isinstance(model, Averaged):
        return replace(model, b=b, b_sigma=model.b_sigma * luminosity)
    return replace(model, b=b)


def shortfall(model: Counted, n: int, sigmas: Fraction) -> Ball:
    """Positive if n events are not yet a discovery. It is ln(p-value/threshold)."""
    threshold = remembered(lambda bits: normal.precise_tail(Ball.of(sigmas, bits)))
    return _log_ratio(model, n, Fraction(0), threshold)


def needed_count(model: Counted, sigmas: Fraction) -> int:
    """The least count that has this significance."""
    model.check(0, HALF)
    if model.exact_chance((0, 0), Fraction(0)):  # There is no background at all.
        return 1
    return _last(lambda n: shortfall(model, n, sigmas), model, model.b, sigmas) + 1


def median_count(model: Counted, signal: Fraction) -> int:
    """The least count that is exceeded with a probability of at most 1/2, at this signal."""
    model.check(0, HALF)
    if model.exact_chance((0, 0), signal):
        return 0
    return _last(lambda n: _log_ratio(model, n, signal, real(HALF)), model, model.b + signal, 0)


def least_signal(model: Counted, count: int, power: Fraction) -> Real:
    """The signal that gives at least this count with the probability `power`, or else 0."""
    signal = real((power and Balance(Cut(model, count - 1), 1 - power, power).signal()) or zero)
    if signal is zero or isinstance(model, Averaged) or count > _GUESSED_COUNTS:
        return signal
    # Newton's method from a guess in floats takes a third as many tails.
    guess = Guesses(count, model.b, float(1 - power), float(power)).reach()
    mean = refined(
        lambda mean: at_least(count, mean) - power,
        lambda mean: probability(count - 1, mean),
        around(guess, model.b),
        lambda bits: signal(bits) + model.b,
        rising=True,
    )
    return lambda bits: mean(bits) - model.b


def _log_ratio(model: Counted, n: int, signal: Fraction, wanted: Real) -> Ball:
    def value(bits: int) -> Ball:
        return log(model.at_least(n, Ball.of(signal, bits)) / wanted(bits))

    return signed(value, max(model.size(n), size_of(signal)))


def _last(falling: Callable[[int], Ball], model: Counted, mean: Fraction, z: Fraction | int) -> int:
    """The last count with a positive value. The guess is Cornish and Fisher's quantile."""
    variance = mean + (model.b_sigma**2 if isinstance(model, Averaged) else 0)
    reach = Fraction(math.isqrt(math.floor(z * z * variance * 256)), 16)  # z √variance, to 1/16.
    guess = math.floor(mean + reach + Fraction(z * z + 2, 6))
    last = last_count(falling, min(guess, model.largest or guess), 0, model.largest)
    if last == model.largest:
        raise RangeError(
            f"the count would be over {last:,}, which is the limit for an uncertain background; "
            "a known background may have any size"
        )
    return last
