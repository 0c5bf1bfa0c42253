"""How finely the procedure works."""

from collections.abc import Iterable, Mapping, Set
from itertools import islice
from typing import NamedTuple

from fcexact import inputs
from fcexact.errors import InputError, RangeError
from fcexact.inputs import Number

# Floats are 1e-10 apart at the largest size, so a bracket of this width can still be cut.
_FINEST = 1e-8
_COARSEST = 10**6
_MOST_PARTS = 100_000
_MOST_ROUNDS = 8


class Options(NamedTuple):
    """The keywords of `fcexact.paper.interval`, parsed."""

    precision: float
    rel_precision: float
    samples: tuple[int, ...]
    min_step: float
    b_precision: float

    def width(self, b: float) -> float:
        """A bracket narrower than this is finished."""
        return max(self.precision, self.rel_precision * b)


def parse(
    precision: Number,
    rel_precision: Number,
    samples: Iterable[Number],
    min_step: Number,
    b_precision: Number,
) -> Options:
    """The options, or an error that names the first bad one."""
    return Options(
        _width("precision", precision),
        _amount("rel_precision", rel_precision),
        _rounds(samples),
        _amount("min_step", min_step),
        _width("b_precision", b_precision),
    )


def _amount(name: str, value: Number) -> float:
    number = inputs.mean(name, value)
    if number > _COARSEST:
        raise RangeError(f"{name} = {inputs.quote(value)} is too coarse; use 1e6 or less")
    return float(number)


def _width(name: str, value: Number) -> float:
    if inputs.real(name, value) <= 0:
        raise InputError(f"{name} = {inputs.quote(value)} must be above 0")
    width = _amount(name, value)
    if width < _FINEST:
        raise RangeError(
            f"{name} = {inputs.quote(value)} is too fine; use 1e-8 or more, or fcexact.interval"
        )
    return width


def _rounds(samples: Iterable[Number]) -> tuple[int, ...]:
    try:
        ordered = not isinstance(samples, str | bytes | Set | Mapping)
        rounds = list(islice(samples, _MOST_ROUNDS + 1)) if ordered else []
    except TypeError:
        rounds = []
    if not 1 <= len(rounds) <= _MOST_ROUNDS:
        raise InputError(
            f"samples = {inputs.quote(samples)} must be a sequence of 1 to {_MOST_ROUNDS} whole "
            "numbers, such as (10, 20, 500, 5000)"
        )
    return tuple(
        inputs.whole(f"samples[{index}]", parts, 2, _MOST_PARTS)
        for index, parts in enumerate(rounds)
    )
