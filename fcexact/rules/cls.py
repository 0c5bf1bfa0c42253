"""The CLs limit: the signal at which F(n), over its value with no signal, is 1 − CL.

For one count it is also the Bayesian upper limit with a flat prior on the signal.
"""

from fractions import Fraction

from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.precision import remembered, zero
from fcexact.inputs import Level
from fcexact.models.base import HasTails
from fcexact.rules.tails import Balance, Cut, TailRule
from fcexact.search.rounding import Limit


class CLs(TailRule):
    """It never excludes a signal that the count could not tell from none."""

    name, title, aliases = "cls", "CLs", ()
    # The quotient rises with n, as the law of the background count is log-concave.
    covers = is_one_sided = limits_rise = True

    def balances(self, model: HasTails, n: int, cl: Level) -> tuple[None, Balance]:
        cut, alpha, confidence = Cut(model, n), levels.alpha(cl), levels.confidence(cl)
        unseen = remembered(lambda bits: cut.below(zero(bits)))
        below = remembered(lambda bits: alpha(bits) * unseen(bits))
        above = remembered(lambda bits: cut.above(zero(bits)) + confidence(bits) * unseen(bits))
        return None, Balance(cut, below, above)

    def p_value(self, model: HasTails, n: int, mu: Fraction) -> Limit:
        return lambda bits: model.at_most(n, Ball.of(mu, bits)) / model.at_most(n, zero(bits))
