"""The coverage of a construction for an on and an off count: a sum over both."""

import bisect
import functools
import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeAlias

from fcexact import notation
from fcexact.errors import RangeError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, settled_bits, size_of, zero
from fcexact.exact.probability import probability
from fcexact.multiprecision import to_fraction
from fcexact.progress import steps
from fcexact.search.quantiles import likely_counts
from fcexact.search.rounding import Limit

_Check: TypeAlias = Callable[[int, int], None]

_MOST_PAIRS = 60_000  # Each may need a search.
_FEW_DIGITS = 14  # A result of more is right to 17 at least, as mpmath prints that many.
_SPARE_DEPTH = 24  # Allows for how many pairs are left out, and for a result near a boundary.
_FEW_SPARE_DEPTH = 12  # The same at few digits, where a sum that falls short is soon made longer.


def coverage(
    means: tuple[Fraction, Fraction],
    holds: Callable[[int, int], bool],
    check: _Check,
    digits: int,
) -> Limit:
    """The probability of the pairs that `holds` accepts. `check` refuses one that is too large.

    If the digits are few, it is given rounded to them, as each further one needs many more pairs.
    """
    check(0, 0)
    if not any(means):
        return Fraction(1)
    _check_pairs(means, check, digits)
    holds = functools.cache(holds)

    def sums(depth: int, bits: int) -> Iterator[tuple[Ball, Ball]]:
        """After each pair: the probability that is known to cover, and that not yet judged."""
        inside, rest = zero(bits), Ball.of(1, bits)
        for n, off, chance in steps(_likely_pairs(means, check, depth, bits), "Pairs of counts"):
            rest -= chance
            if holds(n, off):
                inside += chance
            yield inside, rest

    def covered(bits: int) -> Ball:
        *_, (inside, rest) = sums(bits - size_of(means[0]) - FIRST_GUARD_BITS + _SPARE_DEPTH, bits)
        return inside.widened(rest)

    if digits > _FEW_DIGITS:
        return covered
    depth = _first_depth(digits)
    while True:
        for inside, rest in sums(depth, depth + size_of(*means) + FIRST_GUARD_BITS):
            least = notation.rounded(_end(inside, -1), digits)
            if least == notation.rounded(_end(inside + rest, +1), digits):
                return Fraction(least)
        depth += _FEW_SPARE_DEPTH


def _end(ball: Ball, side: int) -> Fraction:
    return to_fraction((ball.mid + side * ball.rad, ball.exp))


def _first_depth(digits: int) -> int:
    if digits > _FEW_DIGITS:
        return settled_bits(digits) + _SPARE_DEPTH
    return 10 * digits // 3 + _FEW_SPARE_DEPTH


def _check_pairs(means: tuple[Fraction, Fraction], check: _Check, digits: int) -> None:
    """Refuses a sum that is too long, and names the most digits at which it is not."""

    def is_too_long(digits: int) -> bool:
        on, off = _counts(means, _first_depth(digits))
        return (on.stop - on.start) * (off.stop - off.start) > _MOST_PAIRS

    def is_refused(digits: int) -> bool:
        try:
            check(*(likely[-1] for likely in _counts(means, _first_depth(digits))))
        except RangeError:
            return True
        return is_too_long(digits)

    if is_too_long(digits):
        most = bisect.bisect(range(1, digits), False, key=is_refused)
        fewer = f"at most {most} digit{'s' * (most > 1)}, or for " if most else ""
        raise RangeError(
            f"the coverage at these means is a sum over more than {_MOST_PAIRS:,} pairs of counts; "
            f"ask for {fewer}a smaller mu, b or tau"
        )


def _counts(means: tuple[Fraction, Fraction], depth: int) -> list[range]:
    ends = (likely_counts(mean, depth) if mean else (0, 0) for mean in means)
    return [range(first, last + 1) for first, last in ends]


def _likely_pairs(
    means: tuple[Fraction, Fraction], check: _Check, depth: int, bits: int
) -> list[tuple[int, int, Ball]]:
    """The pairs whose probabilities are above about 2^−depth, the likeliest first."""
    counts = _counts(means, depth)
    check(counts[0][-1], counts[1][-1])
    on, off = (
        [(k, probability(k, Ball.of(mean, bits))) for k in likely]
        for mean, likely in zip(means, counts, strict=True)
    )
    pairs = ((n, m, first * second) for (n, first), (m, second) in itertools.product(on, off))
    kept = (pair for pair in pairs if pair[2].magnitude() > -depth)
    return sorted(kept, key=lambda pair: -pair[2].magnitude())
