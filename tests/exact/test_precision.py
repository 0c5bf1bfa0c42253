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
@given(st.integers(1, 10**24), st.integers(-60, 60), st.sampled_from([-1, 1]), st.integers(1, 300))
def test_a_value_next_to_a_rounding_boundary_prints_right(figures, power, side, depth):
    digits = len(str(figures))
    value = (figures + Fraction(1, 2) + Fraction(side, 3 * 10**depth)) * Fraction(10) ** power
    expected = Decimal(f"{figures + (side > 0)}e{power}")
    result = precision.settle(lambda bits: Ball.of(value, bits), digits, 0)
    assert abs(to_fraction(result) - value) < value / 10**digits
    assert Decimal(notation.significant(to_fraction(result), digits)) == expected
    assert to_fraction(result) != (figures + Fraction(1, 2)) * Fraction(10) ** power
    if digits >= 15:  # With fewer, `nstr` cuts bits off before it rounds.
        assert Decimal(mpmath.nstr(to_mpf(result), digits)) == expected


def assert_rounds_as(value, digits):
    result = precision.settle(lambda bits: Ball.of(value, bits), digits, 0)
    assert float(to_mpf(result)) == value.numerator / value.denominator
    for shown in (digits, 15, 17):
        expected = Context(shown).divide(value.numerator, value.denominator)
        assert notation.rounded(to_fraction(result), shown) == expected
    if digits <= 15:
        assert Decimal(str(to_mpf(result))) == Context(15).divide(*value.as_integer_ratio())


HAIRS = st.builds(
    lambda side, depth: Fraction(side, 3 * 10**depth), st.sampled_from([-1, 1]), st.integers(1, 60)
)


@effort(150)
@given(st.integers(2**52, 2**53 - 1), st.integers(-200, 200), HAIRS, st.integers(1, 40))
def test_a_value_next_to_a_boundary_between_floats(mantissa, power, hair, digits):
    assert_rounds_as((mantissa + Fraction(1, 2) + hair) * Fraction(2) ** power, digits)


@effort(150)
@given(
    st.integers(10**14, 10**15 - 1) | st.integers(10**16, 10**17 - 1),
    st.integers(-60, 60),
    HAIRS,
    st.integers(1, 40),
)
def test_a_value_next_to_a_boundary_of_mpmaths_printing(figures, power, hair, digits):
    assert_rounds_as((figures + Fraction(1, 2) + hair) * Fraction(10) ** power, digits)


def test_a_value_between_a_decimal_and_a_binary_boundary():
    """The two are closer together than the numbers of a result's usual length."""
    decimals = (Fraction(10**15 + 10 * step + 5, 10**15) for step in range(10**5))
    decimal = next(x for x in decimals if abs(x * 2**52 % 1 - Fraction(1, 2)) < Fraction(1, 2**14))
    binary = (int(decimal * 2**52) + Fraction(1, 2)) / 2**52
    assert_rounds_as((2 * decimal + binary) / 3, 3)


@pytest.mark.parametrize("digits", [1, 3, 14, 16, 30])
def test_few_digits_still_print_and_convert_right(digits):
    wide = Context(40)  # The limit is where 6 and 18 tie.
    truth = wide.exp(wide.divide(wide.ln(18**18 // 6**6), 12)) / wide.exp(1) - 3
    upper = fcexact.interval(6, 3, digits=digits).upper
    assert (str(upper), float(upper)) == ("8.46934589704171", float(truth))


def test_a_rational_on_a_boundary_is_settled_if_it_is_named():
    tie = Fraction("0.1234567890123455")
    near = tie - Fraction(1, 10**100)
    for value, text in [(tie, "0.123456789012346"), (near, "0.123456789012345")]:
        result = precision.settle(lambda bits, value=value: Ball.of(value, bits), 4, 0, [tie])
        assert str(to_mpf(result)) == text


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
