import contextlib
import math
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact import InputError, RangeError, fast, inputs, notation
from validation.profiles import effort

TENTH = Fraction(1, 10)


def short(value):
    return inputs.quote(value)[:24]


@pytest.mark.parametrize(
    "n",
    [
        6,
        6.0,
        "6",
        " 6.0 ",
        "0.6e1",
        "12/2",
        Decimal(6),
        Fraction(6),
        np.int8(6),
        np.float32(6),
        mpmath.mpf(6),
    ],
    ids=repr,
)
def test_spellings_of_a_count(n):
    assert type(inputs.count(n)) is int
    assert inputs.count(n) == 6


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *(
            (x, TENTH)
            for x in (0.1, ".1", "+1E-1", "1/10", Decimal("0.1"), np.float32(0.1), np.float64(0.1))
        ),
        (Fraction(0.1), Fraction(0.1)),
        (mpmath.mpf(0.1), Fraction(0.1)),
        (1e23, 10**23),
        (-0.0, 0),
        ("0e999999999", 0),
        ("1e1000", 10**1000),
        ("1e-1000", TENTH**1000),
        ("1" + "0" * 5000 + "e-5000", 1),
        ("0." + "3" * 2000, (1 - TENTH**2000) / 3),
    ],
    ids=short,
)
def test_numbers_are_taken_exactly(value, expected):
    assert inputs.mean("b", value) == expected


def test_float64_takes_a_float_as_its_binary_value():
    assert fast.interval(0, np.float32(0.1)).b == float(np.float32(0.1))
    assert fast.interval(0, 1, np.float64(1 - 1e-15)) == fast.interval(0, 1, Fraction(1 - 1e-15))


@pytest.mark.parametrize("cl", [0.9, "0.9", "90%", " 90 % ", Decimal("0.90")])
def test_spellings_of_a_level(cl):
    assert inputs.level(cl) == Fraction(9, 10)


@pytest.mark.parametrize("cl", ["5sigma", "5 Sigma", "5.0σ", inputs.level("5sigma")])
def test_spellings_of_sigmas(cl):
    assert str(inputs.level(cl)) == "5sigma"
    assert float(inputs.level(cl)) == pytest.approx(0.9999994266968562, abs=1e-15)


@pytest.mark.parametrize("engine", [fcexact, fast])
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("n", 2.5, "n = 2.5 .*counts are whole"),
        ("n", -1, "n = -1 is negative"),
        ("n", True, "n = True is not a number"),
        ("n", None, "n = None is not a number"),
        ("n", [1], r"n = \[1\] is not a number"),
        ("n", "", "n = '' is not a finite number"),
        ("b", "3,5", "b = '3,5' .*with a point"),
        ("b", "1/0", "divides by zero"),
        ("b", 1j, "not a number"),
        ("b", mpmath.pi, "no fixed value"),
        ("b", mpmath.mpf(-2), "negative"),
        *(
            ("b", kind(text), "not a finite")
            for kind in (float, str, Decimal, mpmath.mpf, np.float32)
            for text in ("nan", "inf")
        ),
        ("cl", 90, "cl = 90 .*0.9 or 90%"),
        ("cl", "99.73", "0.9973 or 99.73%"),
        *(("cl", cl, "strictly between 0 and 1$") for cl in (0, 1, 1.0, -0.5, "100%", "150%")),
        ("cl", math.nan, "not a finite"),
        ("cl", "-1sigma", "positive number of sigmas"),
        ("cl", "sigma", "not a finite"),
        ("monotone", "false", "True or False"),
        ("monotone", None, "True or False"),
    ],
)
def test_bad_input_is_named_and_quoted(engine, name, value, message):
    with pytest.raises(InputError, match=message) as caught:
        engine.interval(**{"n": 1, name: value})
    assert not isinstance(caught.value, RangeError)
    assert str(caught.value).startswith(f"{name} = ")


@pytest.mark.parametrize("engine", [fcexact, fast])
@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        *(
            ("b", x, "out of range")
            for x in (
                "1e999999999",
                "1e-999999999",
                "1e" + "9" * 5000,
                "1.1e1000",
                "0.9e-1000",
                Decimal("1e999999999"),
                mpmath.mpf((1, 10**12)),
                mpmath.mpf((1, -(10**12))),
                10**5000,
                Fraction(1, 10**5000),
            )
        ),
        *(
            ("b", x, "2000 significant")
            for x in ("0." + "3" * 2001, "1" * 5000 + "/" + "3" * 5000, 1 + TENTH**2000)
        ),
        *(
            ("cl", x, "within 1e-300")
            for x in ("1e-300", "0." + "9" * 300, "38sigma", "1e900sigma", "1e-400sigma")
        ),
    ],
    ids=short,
)
def test_input_past_a_limit(engine, name, value, message):
    with pytest.raises(RangeError, match=message) as caught:
        engine.interval(**{"n": 1, name: value})
    assert len(str(caught.value)) < 200


@pytest.mark.parametrize("value", [10**12 + 1, 1.000001e12, "1e400", "1000000000001"])
@pytest.mark.parametrize(
    ("call", "names"),
    [("interval", "n b"), ("acceptance", "mu b"), ("poisson", "n mu b"), ("ratio", "n mu b")],
)
def test_float64_names_the_oracle_past_its_limit(call, names, value):
    for name in names.split():
        with pytest.raises(RangeError, match=f"^{name} = .* limit of 1e12; use the oracle"):
            getattr(fcexact.fast, call)(**dict.fromkeys(names.split(), 1) | {name: value})


@pytest.mark.parametrize(
    ("digits", "error"), [(0, InputError), (2.5, InputError), (1001, RangeError)]
)
@pytest.mark.parametrize(
    "call", ["interval", "poisson", "ratio", "acceptance", "p_value", "accepted_set"]
)
def test_bad_digits(call, digits, error):
    with pytest.raises(error, match=f"digits = {digits}"):
        getattr(fcexact, call)(1, 1, digits=digits)


def test_float64_refuses_what_it_would_round_to_zero():
    with pytest.raises(RangeError, match="use the oracle"):
        fast.acceptance("1e-400", 10, 0.3)


@effort(300)
@given(st.text("0123456789.eE+-/%, sigma", max_size=12) | st.text(max_size=5))
def test_text_is_read_as_python_reads_it_or_refused(text):
    with contextlib.suppress(InputError):
        assert inputs.real("x", text) == Fraction(text)


@effort(200)
@given(st.fractions() | st.floats(allow_nan=False, allow_infinity=False).map(Fraction))
def test_printed_inputs_parse_back(value):
    assert inputs.real("x", notation.verbatim(value)) == value


def test_an_input_too_long_for_decimals_parses_back():
    value = Fraction(3**4000, 2**9000)
    assert inputs.real("x", notation.verbatim(value)) == value
