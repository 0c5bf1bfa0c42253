"""A confidence level as real numbers."""

import functools

from fcexact.exact.ball import Ball, erf, erfc, sqrt
from fcexact.exact.precision import Real, remembered
from fcexact.inputs import Level, Sigma


@functools.lru_cache(maxsize=16)
def alpha(cl: Level) -> Real:
    """1 − CL, with all its significant digits however near CL is to 1."""
    if isinstance(cl, Sigma):
        return remembered(lambda bits: erfc(sqrt(Ball.of(cl.z**2 / 2, bits))))
    return remembered(lambda bits: Ball.of(1 - cl, bits))


def confidence(cl: Level) -> Real:
    """CL, with all its significant digits however near it is to 0."""
    if isinstance(cl, Sigma):
        return remembered(lambda bits: erf(sqrt(Ball.of(cl.z**2 / 2, bits))))
    return remembered(lambda bits: Ball.of(cl, bits))
