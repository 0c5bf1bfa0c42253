"""The oracle's balls as Arb's, so that each can be held against the other."""

from flint import arb, ctx

from fcexact.exact.ball import Ball
from validation.references.arb.distribution import by_either


def as_arb(ball: Ball) -> arb:
    """The same midpoint, and a radius that is at most a billionth larger."""
    return arb((ball.mid, ball.exp), (ball.rad, ball.exp))


def tail(k: int, mean: arb, direction: int, good_bits: int) -> arb:
    """The probability of k counts or fewer (+1) or of more (−1), at a narrow enough mean."""
    for bits in (2 * good_bits << doublings for doublings in range(6)):
        with ctx.workprec(bits + 3 * k.bit_length()):
            below = by_either(k, mean, bits)
            value = below if direction > 0 else 1 - below
        if value.rel_accuracy_bits() >= good_bits:
            return value
    raise AssertionError(f"Arb's ball is too wide: {value}")


def assert_holds(ball: Ball, truth: arb, good_bits: int) -> None:
    """The ball holds all of Arb's, and has at least this many correct bits."""
    assert as_arb(ball).contains(truth), f"{as_arb(ball)} does not hold {truth}"
    assert ball.rad << good_bits <= abs(ball.mid), f"{as_arb(ball)} is too wide"
