"""The confidence belt: every count's accepted set, read across instead of along."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

from fcexact import inputs
from fcexact.exact import pieces
from fcexact.exact.calls import sides
from fcexact.exact.precision import settle, size_of
from fcexact.inputs import Level, Number
from fcexact.studies import budget
from fcexact.studies.results import Stretch
from fcexact.studies.sweep import Member, cuts, is_above


def belt(b: Number, cl: Number = 0.9, *, mu_max: Number, digits: int = 30) -> list[Stretch]:
    """The stretches of the signal, from 0 to `mu_max`, over which the accepted counts stay fixed.

    >>> for stretch in belt(3, mu_max=0.5, digits=4):
    ...     print(stretch)
    Stretch(start=0, end=0.1519, n1=0, n2=5)
    Stretch(start=0.1519, end=0.5000, n1=0, n2=6)
    """
    b, cl, top = inputs.mean("b", b), inputs.level(cl), inputs.mean("mu_max", mu_max)
    digits, size = inputs.digits(digits), size_of(b + top)
    advice = "ask about one signal (fcexact.acceptance)"
    budget.check("for a belt, b + mu_max", b + top, digits, budget.SWEEP, advice)
    stretches, start = [], (0, 0)
    for cut in cuts(_accepted(b, cl, top, size), Fraction(0), top, size):
        end = settle(cut.end, digits, size)
        stretches.append(Stretch(min(cut.counts), max(cut.counts), digits, start, end))
        start = end
    return stretches


def _accepted(b: Fraction, cl: Level, top: Fraction, size: int) -> Iterator[Member]:
    """Every piece of every count that is accepted by `top`. Lower limits never fall as n rises."""
    for n in itertools.count():
        members = [Member(n, *piece) for piece in pieces.accepted(*sides(n, b, cl))]
        if is_above(members[0].start, top, size):
            return
        yield from members
