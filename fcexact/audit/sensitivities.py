"""The mean upper limits that a table of sensitivities is judged by."""

import functools
from fractions import Fraction

from fcexact.fast import averages
from fcexact.fast.calls import float_level
from fcexact.inputs import Level


@functools.lru_cache(maxsize=2048)
def means(b: float, level: Level) -> tuple[Fraction, Fraction]:
    """The monotone and the raw sensitivity, in float64."""
    _, cl, alpha = float_level(level)
    monotone, raw = averages.mean_upper_limits(b, cl, alpha, True)
    return Fraction(monotone), Fraction(raw)
