"""The changes of algorithm, each with a family of inputs that crosses it."""

import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import fcexact
from fcexact import fast
from fcexact.exact import screen, tail_fraction, tail_series, tail_uniform
from fcexact.exact.probability import deviance
from fcexact.exact.search import last_positive
from fcexact.exact.segments import Side
from fcexact.fast import compensated, probability, tails, uniform
from validation.references.arb import jumps

Inputs = tuple[int, Fraction | int, Fraction | str]


class Switch(NamedTuple):
    """Some t between 1 and `most` is the first for which `engine(*family(t))` runs `kernel`."""

    engine: Callable[..., Any]
    kernel: Callable[..., Any]
    family: Callable[[int], Inputs]
    most: int

    def is_used(self, inputs: Inputs) -> bool:
        """Whether the kernel runs for these inputs."""
        run, profiler = set(), sys.getprofile()
        sys.setprofile(lambda frame, event, argument: run.add(frame.f_code))
        try:
            self.engine(*inputs)
        finally:
            sys.setprofile(profiler)
        return self.kernel.__code__ in run


def _at_a_birth(t: int) -> Inputs:
    """A level so near a jump that float64 must take its accurate step."""
    return 0, t, jumps.level(0, Fraction(t), t + 181, Fraction(0), 15)


def _nines(t: int) -> Fraction:
    return 1 - Fraction(1, 10**t)


_exact, _fast = fcexact.interval, fast.interval
SWITCHES = {
    "oracle, probability by log-gamma": Switch(
        _exact, deviance, lambda t: (t, 0, _nines(20)), 1000
    ),
    "oracle, balls instead of the float screen": Switch(
        _exact, Side.accepts, lambda t: (t, t, "0.9"), 2 * screen.LARGEST
    ),
    "oracle, two tails instead of the counts between": Switch(
        _exact, tail_series.upper, lambda t: (0, t, "0.9"), 10**4
    ),
    "oracle, no first guess": Switch(
        _exact, last_positive, lambda t: (0, 10**12 - 500 + t, "0.9"), 1000
    ),
    "oracle, lower tail by expansion": Switch(
        _exact, tail_uniform.lower, lambda t: (t, t, "0.9"), 10**7
    ),
    "oracle, upper tail by expansion": Switch(
        _exact, tail_uniform.upper, lambda t: (0, t, "0.9"), 10**6
    ),
    "oracle, lower tail by fraction, from the series": Switch(
        _exact, tail_fraction.lower, lambda t: (t, 2 * t, "0.9"), 10**6
    ),
    "oracle, lower tail by fraction, from the expansion": Switch(
        _exact, tail_fraction.lower, lambda t: (10**9 - t, 10**9, "0.9"), 10**6
    ),
    "oracle, upper tail by fraction": Switch(
        _exact, tail_fraction.upper, lambda t: (10**9, 10**9, _nines(t)), 299
    ),
    "float64, product": Switch(_fast, probability.by_product, lambda t: (t, t, "0.9"), 300),
    "float64, logarithm": Switch(_fast, probability.by_logarithm, lambda t: (t, t, "0.9"), 900),
    "float64, expansion by count": Switch(
        _fast, uniform.uniform_tail, lambda t: (t, t, _nines(12)), 2000
    ),
    "float64, series past the reach of the expansion": Switch(
        _fast, tails.lower_series, lambda t: (2000, 2000 + t, "0.9"), 1000
    ),
    "float64, accurate step by expansion": Switch(
        _fast, compensated.by_expansion, _at_a_birth, 30_000
    ),
}
