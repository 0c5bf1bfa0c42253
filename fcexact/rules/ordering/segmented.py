"""What the orderings that are searched segment by segment have in common."""

from abc import abstractmethod
from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.precision import escalate, real, zero
from fcexact.exact.search import last_positive
from fcexact.exact.segments import Side
from fcexact.inputs import Level, Sigma
from fcexact.rules.base import Limits, Needed, Rule
from fcexact.search.rounding import Limit

Sides: TypeAlias = tuple[Side | None, Side]

# Segments do not depend on the level. At a high one, a binomial p-value is summed by its tails.
ANY_LEVEL = Sigma(Fraction(6))


class Segmented(Rule[Needed]):
    """An ordering in which the counts come to outrank n one by one."""

    is_one_sided = False

    @abstractmethod
    def sides(self, model: Needed, n: int, cl: Level) -> Sides:
        """The segments to search for each limit. There are none for a lower limit of zero."""

    def limits(self, model: Needed, n: int, cl: Level) -> Limits:
        below, above = self.sides(model, n, cl)
        return below.limit() if below else zero, above.limit()

    def p_value(self, model: Needed, n: int, mu: Fraction) -> Limit:
        for side in self.sides(model, n, ANY_LEVEL):
            if side and (rival := rival_at(side, mu)) != side.first:
                return side.p_value(rival, real(mu))
        return Fraction(1)


def rival_at(
    side: Side, signal: Fraction, is_edge: Callable[[int], bool] = lambda rival: False
) -> int:
    """The rival whose segment holds the signal, or the first one if nothing there outranks n.

    `is_edge` says whether the signal is exactly a rival's edge, where that is not zero.
    """

    def past(edges: int) -> Ball:
        """Positive if the signal is strictly beyond so many edges."""
        rival = side.first + side.step * (edges - 1)

        def attempt(bits: int) -> Ball:
            gap = (signal - side.edge(rival)(bits)) * side.step
            if not gap.holds_zero():
                return gap
            if gap.is_zero() or is_edge(rival):
                return Ball(-1, 0, -bits, bits)
            raise Undecided

        return escalate(attempt, side.size)

    most = side.first + 1 if side.step < 0 else None
    return side.first + side.step * last_positive(past, 1, most)
