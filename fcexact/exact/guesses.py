"""First guesses from float64. They only say where to look: a wrong one costs time, not digits."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar

from fcexact.exact.ball import Ball
from fcexact.fast import limits
from fcexact.fast.calls import LARGEST
from fcexact.fast.ordering import crossing

_Guess = TypeVar("_Guess", int, float)

_TRUSTED_BITS = 40  # Of the 43 that float64 aims at.

# Well above the error of `screen`, and well below the usual gap between a peak and a raw limit.
_CLEARANCE = 1e-5
_SINKING_STEPS = 8


class Guesses:
    """For one n, b and level. Each is None if float64 cannot give it."""

    def __init__(self, n: int, b: Fraction, cl: float, alpha: float) -> None:
        above, below = b.as_integer_ratio()
        self.n, self.usable = n, n <= LARGEST and above <= LARGEST * below
        self.rest = above / below if self.usable else 0.0, cl, alpha

    def last(self, step: int) -> int | None:
        """The outermost rival whose edge is accepted."""
        return self._attempt(lambda: limits.last_rival(self.n, step, *self.rest))

    def limit(self, rival: int, step: int) -> float | None:
        """The signal at which this rival's segment leaves the accepted set."""
        return self._attempt(lambda: self._root(rival, self._edge(rival - step)))

    def birth(self, rival: int) -> float | None:
        """The signal at which it enters it again, past its edge."""
        return self._attempt(lambda: self._root(rival, rival - self.rest[0]))

    def background(self, rival: int, birth: float | None) -> float | None:
        """How far above b the background is at which the edge reaches that mean."""
        if birth is None:
            return None
        n, b = self.n, self.rest[0]
        rise = max(n - b, 0.0)  # Edges stand still until the background reaches n.
        return self._attempt(lambda: birth - limits.peak_height(n, rival, birth - rise, b + rise))

    def sunk(self, rival: int, signal: float) -> float | None:
        """A background at which the rival's edge has fallen to just below this signal."""
        n, aim = self.n, signal * (1 - _CLEARANCE)

        def newton() -> float:
            b = self.rest[0]
            for _ in range(_SINKING_STEPS):
                edge = crossing(n, rival, b)
                if edge < (signal + aim) / 2:
                    break
                b += (edge - aim) / (1 - (1 + edge / b) * (b - n) / (rival - n))
            return b

        return self._attempt(newton)

    def reach(self) -> float | None:
        """The signal at which n counts or more have the probability α."""
        enough = 2 * self.n + 100  # There they have all of it that a float can tell.
        arguments = -1, self.n, enough, 0.0, *self.rest, limits.ROOT_TOLERANCE
        return self._attempt(lambda: limits.boundary(*arguments))

    def _edge(self, rival: int) -> float:
        return crossing(self.n, rival, self.rest[0])

    def _root(self, rival: int, accepted: float) -> float:
        ends = accepted, self._edge(rival)
        return limits.boundary(self.n, rival, *ends, *self.rest, limits.ROOT_TOLERANCE)

    def _attempt(self, guess: Callable[[], _Guess]) -> _Guess | None:
        try:
            return guess() if self.usable else None
        except (ArithmeticError, ValueError):
            return None


class NoGuesses(Guesses):
    """For a search that float64 has no counterpart of."""

    def __init__(self) -> None:
        self.usable = False


def around(signal: float | None, b: Fraction) -> Ball | None:
    """A ball of means that is likely to hold the one at this guessed signal."""
    if signal is None or not 0 < signal < 2 * LARGEST:
        return None
    fraction, power = math.frexp(signal)
    mean = Ball(int(math.ldexp(fraction, 53)), 0, power - 53, 128) + b
    error = min(mean.magnitude(), max(power, 1)) - _TRUSTED_BITS
    return mean.widened(Ball(1, 0, error, mean.bits))
