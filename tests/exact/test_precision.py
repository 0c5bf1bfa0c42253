from decimal import Context, Decimal
from fractions import Fraction

import mpmath
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact import notation
from fcexact.exact import precision
from fcexact.exact.ball import Ball
from fcexact.multiprecision import to_fraction, to_mpf
from fcexact.results import limit_texts, value_text
from validation.profiles import effort


@effort(300)
@example(2, 0, -1, 5)  # The nearest binary number is the boundary itself, 2.5.
@given(st.integers(1, 10**12), st.integers(-60, 60), st.sampled_from([-1, 1]), st.integers(1, 300))
def test_a_value_next_to_a_rounding_boundary_prints_right(figures, power, side, depth):
    digits = len(str(figures))
    value = (figures + Fraction(1, 2) + Fraction(side, 3 * 10**depth)) * Fraction(10) ** power
    expected = Decimal(f"{figures + (side > 0)}e{power}")
    result = precision.settle(lambda bits: Ball.of(value, bits), digits, 0)
    assert abs(to_fraction(result) - value) < value / 10**digits
    assert Decimal(notation.significant(to_fraction(result), digits)) == expected
    assert to_fraction(result) != (figures + Fraction(1, 2)) * Fraction(10) ** power
    assert Decimal(mpmath.nstr(to_mpf(result), digits)) == expected


@pytest.mark.parametrize(
    ("b", "digits", "minus"),
    [(2.75, 2, "1.2"), (2.65, 2, "1.4"), (3.85, 1, "0.2"), (3.75, 1, "0.2")],
)
def test_an_exact_tie_rounds_to_even(b, digits, minus):
    result = fcexact.interval(4, b, digits=digits)
    assert value_text(result.minus, digits) == minus


def test_a_true_tie_is_refused_and_not_guessed():
    def third(bits):
        return Ball.of(Fraction(1, 3), bits)

    with pytest.raises(fcexact.PrecisionError, match="cannot settle"):
        precision.exceeds(third, third, 0)


@pytest.mark.parametrize("digits", [1, 2, 3, 15, 16, 17, 100, 999, 1000])
def test_closed_forms_at_any_digits(digits):
    wide, narrow = Context(1100), Context(digits)
    lower = wide.minus(wide.ln(Decimal("0.9")))  # n = 1, b = 0: 1 − e^(−μ) = 0.1
    upper = wide.divide(8, wide.exp(1))  # n = 2, b = 0, CL 0.36: where 2 and 4 tie
    for case, name, value in [((1, 0), "lower", lower), ((2, 0, 0.36), "upper", upper)]:
        text = limit_texts(fcexact.interval(*case, digits=digits), digits)[name]
        assert Decimal(text).as_tuple() == narrow.plus(value).as_tuple()
