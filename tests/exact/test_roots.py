from fractions import Fraction

import pytest

from fcexact.exact.ball import Ball, Undecided
from fcexact.exact.roots import refined, root


def constant(value):
    return lambda bits: Ball.of(value, bits)


def cubic(first, second):
    """Positive, then negative between its two given roots, then positive."""

    def curve(x):
        a, b, c = x - first, x - second, x + 5
        return a * b * c, a * b + a * c + b * c

    return curve


@pytest.mark.parametrize(
    ("second", "high"),
    [
        (Fraction(3), Fraction(2)),
        (Fraction(1, 3) + Fraction(2, 10**30), Fraction(1, 3) + Fraction(1, 10**30)),
        (Fraction(2), 2 - Fraction(1, 10**70)),
    ],
    ids=["plain", "nearly double", "the bracket ends beside the other root"],
)
def test_a_root_is_enclosed_tightly_at_the_first_precision(second, high):
    found = root(cubic(Fraction(1, 3), second), constant(0), constant(high), rising=False)(300)
    error = found - Fraction(1, 3)
    assert error.holds_zero()
    assert error.magnitude() < -280


@pytest.mark.parametrize(("high", "rising"), [(2, True), (Fraction(1, 4), False)])
def test_no_root_is_given_without_the_right_change_of_sign(high, rising):
    with pytest.raises(Undecided):
        root(cubic(Fraction(1, 3), 3), constant(0), constant(high), rising=rising)(100)


def refine(guess, rising=False):
    """From a guess, and whether it had to fall back."""
    curve, fell_back = cubic(Fraction(1, 3), 3), []

    def fallback(bits):
        fell_back.append(bits)
        return Ball.of(Fraction(1, 3), bits)

    parts = (lambda x: curve(x)[0]), (lambda x: curve(x)[1])
    start = Ball.of(guess, 300).widened(Ball(1, 0, -30, 300))
    return refined(*parts, start, fallback, rising=rising)(300), bool(fell_back)


def test_a_good_guess_is_refined_to_the_working_precision():
    found, fell_back = refine(Fraction(1, 3) + Fraction(1, 2**34))
    assert not fell_back
    assert (found - Fraction(1, 3)).holds_zero()
    assert (found - Fraction(1, 3)).magnitude() < -260


@pytest.mark.parametrize("guess", [Fraction(1, 3) + Fraction(1, 2**29), 1, 3])
def test_a_guess_that_misses_or_holds_the_other_root_is_dropped(guess):
    assert refine(guess)[1]


@pytest.mark.parametrize("order", [(150, 300, 70), (70, 2000, 150), (140, 141, 142)])
def test_precisions_may_be_asked_in_any_order(order):
    """At about 150 bits, the second step reuses the first one's slope."""
    curve, third = cubic(Fraction(1, 3), 3), Fraction(1, 3)
    start = Ball.of(third + Fraction(1, 2**50), 128).widened(Ball(1, 0, -40, 128))
    found = refined(lambda x: curve(x)[0], lambda x: curve(x)[1], start, None, rising=False)
    for bits in order:
        ball = found(bits)
        assert abs(ball.mid - third / Fraction(2) ** ball.exp) <= ball.rad < 2**52
        assert ball.exp <= -bits
