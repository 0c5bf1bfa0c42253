"""The oracle's results, as plain fractions for the Arb proof."""

from fractions import Fraction

import fcexact
from fcexact.results import exactly
from validation.arb.experiment import Experiment
from validation.arb.proof import Claim, prove


def experiment(n: int | str, b: Fraction | float | str, cl: Fraction | float | str) -> Experiment:
    """The inputs, read without the package's parser. A float is its binary value."""
    return Experiment(int(Fraction(n)), Fraction(b), cl if isinstance(cl, str) else Fraction(cl))


def oracle_claim(case: Experiment, digits: int = 30) -> Claim:
    """What `fcexact.interval` answers."""
    result = fcexact.interval(case.n, case.b, case.cl, digits=digits)
    lower, upper, raw, minus, plus = (exactly(getattr(result, name)) for name in Claim._fields[:5])
    return Claim(lower, upper, raw, minus, plus, digits)


def prove_oracle(case: Experiment, digits: int = 30) -> Claim:
    """The oracle's answer, once Arb has proved it."""
    claim = oracle_claim(case, digits)
    prove(case, claim)
    return claim
