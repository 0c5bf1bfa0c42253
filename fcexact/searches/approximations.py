"""The usual formulas for a significance, to be read beside the exact one."""

from fractions import Fraction

from fcexact.exact.ball import Ball, Undecided, log, sqrt
from fcexact.exact.precision import Real, escalate, real, size_of
from fcexact.models.averaged import Averaged
from fcexact.models.on_off import OnOff
from fcexact.multiprecision import to_fraction
from fcexact.searches.excess import Measurement

_GOOD_BITS = 40


def approximations(model: Measurement, n: Fraction) -> dict[str, Fraction | None]:
    """Each formula's z, to about 12 digits, or None if it has no finite value.

    An uncertain background counts as an off region with the same mean and variance, which is
    Cowan's form of the Asimov formula.
    """
    b = model.known_background() if isinstance(model, OnOff) else model.b
    variance = model.b_sigma**2 if isinstance(model, Averaged) else 0
    name = "s/sqrt(b+var)" if isinstance(model, Averaged) else "s/sqrt(b)"
    found: dict[str, Fraction | None] = {name: None, "Asimov": None}
    if b + variance:
        found[name] = _root(real((n - b) ** 2 / (b + variance)), n, b)
    if b and variance:
        found["Asimov"] = _li_ma(n, b, b / variance)
    elif b:
        found["Asimov"] = _root(lambda bits: _deviance(n, b, bits) * 2, n, b)
    return found | ({"Li-Ma": _li_ma(n, b, model.tau)} if isinstance(model, OnOff) else {})


def _li_ma(n: Fraction, b: Fraction, tau: Fraction) -> Fraction:
    fit = (n + b * tau) / (1 + tau)  # The background that fits best with no signal.
    return _root(
        lambda bits: (_deviance(n, fit, bits) + _deviance(b * tau, fit * tau, bits)) * 2, n, b
    )


def _deviance(k: Fraction, mean: Fraction, bits: int) -> Ball:
    return log(Ball.of(k / mean, bits)) * k + (mean - k) if k else Ball.of(mean, bits)


def _root(square: Real, n: Fraction, b: Fraction) -> Fraction:
    """With the sign of n − b."""

    def attempt(bits: int) -> Fraction:
        value = square(bits)
        if value.mid <= value.rad << _GOOD_BITS:
            raise Undecided
        z = sqrt(value)
        return to_fraction((z.mid if n > b else -z.mid, z.exp))

    return escalate(attempt, size_of(n, b)) if n != b else Fraction(0)
