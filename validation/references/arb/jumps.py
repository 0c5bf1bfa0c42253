"""Levels at which a limit jumps, to any number of decimals, for making hard cases."""

from fractions import Fraction

from flint import arb, ctx

from validation.references.arb.experiment import Experiment, ball, midpoint


def level(n: int, b: Fraction, rival: int, short: Fraction, digits: int) -> Fraction:
    """The level that barely accepts the point this share of a segment short of its edge.

    At the edge itself it is the level at which the rival's wedge is born.
    """
    case, step = Experiment(n, b, "0.5"), 1 if rival > n else -1

    def mean() -> arb:
        edge = case.edge(rival)()
        return edge + (case.edge(rival - step)() - edge) * ball(short)

    for bits in (4 * digits << doublings for doublings in range(1, 8)):
        with ctx.workprec(bits + 3 * max(n, rival).bit_length()):
            inside = 1 - case.tails(mean, rival, mean, bits)
        if inside.rad() < arb(10) ** -(digits + 2):
            return round(midpoint(inside), digits)
    raise ArithmeticError(f"Arb's ball is too wide: {inside}")
