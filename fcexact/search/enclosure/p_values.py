"""The p-value at one signal, for an ordering that is searched by enclosure."""

import math
from fractions import Fraction

from fcexact.errors import RangeError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import remembered, zero
from fcexact.search.enclosure.bracket import Bracket
from fcexact.search.enclosure.experiment import Experiment
from fcexact.search.rounding import Limit

# The outcomes that must be ranked grow in number as the p-value falls.
_DEEPEST, _FIRST_BITS = 100, 160


def p_value(experiment: Experiment, mu: Fraction) -> Limit:
    """The probability of the outcomes that do not outrank the observed one."""
    if mu == experiment.anchor:
        return Fraction(1)
    low, high = (math.nextafter(mu, end) if mu else 0.0 for end in (0, math.inf))

    @remembered
    def value(bits: int) -> Ball:
        bracket, point = Bracket(experiment, zero, low, high, bits), Ball.of(mu, bits)
        window, (ahead, possible) = bracket.window, bracket.outranking(point)
        doubt = window.probability(possible & ~ahead, point)[0] + window.rest
        return window.probability(~possible, point)[0].widened(doubt)

    if value(_FIRST_BITS).magnitude() < -_DEEPEST:
        raise RangeError("the p-value is below 1e-30, and this method gives none so small")
    return value
