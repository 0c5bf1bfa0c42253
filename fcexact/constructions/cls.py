"""The CLs limit: the signal at which F(n; μ + b)/F(n; b) is 1 − CL.

For one count it is also the Bayesian limit with a flat prior on the signal.
"""

from fractions import Fraction

from fcexact.constructions.base import DEEPEST, Construction
from fcexact.constructions.neyman import signal_at_tail
from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.precision import Real, escalate, remembered, size_of, zero
from fcexact.exact.tails import at_least, at_most
from fcexact.inputs import Level


class CLs(Construction):
    """It never excludes a signal that the count could not tell from none."""

    name, title = "cls", "CLs"
    # F(n; μ + b)/F(n; b) rises with n, as the Poisson law's likelihood ratio is monotone.
    is_one_sided = limits_rise = True

    def limits(self, n: int, b: Fraction, cl: Level) -> tuple[Real, Real]:
        alpha, confidence = levels.alpha(cl), levels.confidence(cl)
        unseen = remembered(lambda bits: at_most(n, Ball.of(b, bits)))
        below = remembered(lambda bits: alpha(bits) * unseen(bits))
        # At the limit the two tails are `below` and 1 less it. The smaller one is solved for.
        if escalate(lambda bits: (below(bits) * 2 - 1).mid < 0, size_of(n, b)):
            limit = signal_at_tail(n, b, below, rising=False)
        else:
            above = remembered(
                lambda bits: at_least(n + 1, Ball.of(b, bits)) + confidence(bits) * unseen(bits)
            )
            limit = signal_at_tail(n + 1, b, above, rising=True)
        assert limit, "the quotient is 1 at μ = 0"
        return zero, limit

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction]:
        return Fraction(2), Fraction(DEEPEST)  # The quotient is at most F(n; μ) ≤ 2^n e^(−μ/2).
