"""The oracle's results, as plain fractions for the Arb proof."""

from decimal import Context
from fractions import Fraction

import fcexact
from fcexact.results import LIMITS, exactly
from validation.references.arb.experiment import Experiment, Unproved
from validation.references.arb.proof import Claim, prove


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


def proved_texts(case: Experiment) -> dict[str, str]:
    """The limits to 30 digits, from a longer answer whose whole proved range rounds one way."""
    for digits in (40, 120):
        claim = prove_oracle(case, digits)
        low, high = (
            {name: _rounded(getattr(claim, name) * (1 + error)) for name in LIMITS}
            for error in (Fraction(-2, 10**digits), Fraction(2, 10**digits))
        )
        if low == high:
            return low
    raise Unproved("a limit is too close to a rounding boundary")


def _rounded(value: Fraction) -> str:
    return str(Context(30).divide(value.numerator, value.denominator))
