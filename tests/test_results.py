import copy
import dataclasses
import decimal
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import fcexact
from fcexact.results import exactly

UPPER = "1.07827410552893275589630631723"


def results(digits=30):
    return [
        fcexact.interval(6, 3, "1sigma", digits=digits),
        fcexact.acceptance(0.5, 3, digits=digits),
        fcexact.accepted_set(0, 2.5, digits=digits),
    ]


def every_bit(found):
    interval, acceptance, pieces = found
    values = [*interval, interval.raw_upper, interval.minus, interval.plus, acceptance.probability]
    assert {type(value) for value in values} == {mpmath.mpf}
    return [exactly(value) for value in values + [end for piece in pieces for end in piece]]


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_copies_keep_every_digit_at_a_low_global_precision(clone):
    expected = results()
    with (
        mpmath.workdps(5),
        decimal.localcontext(prec=3, rounding="ROUND_UP", traps=[decimal.Inexact]),
    ):
        copies = [clone(result) for result in results()]
        assert copies == expected
        assert every_bit(copies) == every_bit(expected)
        assert str(clone(fcexact.interval(0, 3))) == f"[0, {UPPER}]"
        assert mpmath.mp.dps == 5


def test_four_threads_at_different_digits():
    precisions = [10, 30, 100, 400] * 3
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with mpmath.workdps(5), ThreadPoolExecutor(4) as pool:
            threaded = pickle.loads(pickle.dumps(list(pool.map(results, precisions))))
            assert mpmath.mp.dps == 5
    finally:
        sys.setswitchinterval(interval)
    assert list(map(every_bit, threaded)) == [every_bit(results(d)) for d in precisions]
    assert [len(str(found[0])) for found in threaded[:4]] == [2 * d + 6 for d in precisions[:4]]


def test_an_interval_is_immutable_and_keeps_its_inputs():
    result = fcexact.interval("6", 2.88, "95%", digits=8, monotone=False)
    assert (result.n, result.b, result.cl) == (6, Fraction("2.88"), Fraction("0.95"))
    assert (result.digits, result.monotone) == (8, False)
    assert {result} == {fcexact.interval(result.n, result.b, result.cl, digits=8, monotone=False)}
    for name in ("lower", "n"):
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, name, 1)


@pytest.mark.parametrize("engine", [fcexact, fcexact.fast])
def test_membership_covers_the_ends_and_the_gaps(engine):
    result = engine.interval(0, 2.5)  # The accepted set has a gap from 0.85 to 1.09.
    assert all(mu in result for mu in (0, 1, "1.18", Fraction(1, 3), result.upper, mpmath.mpf(1)))
    assert not any(mu in result for mu in (-1, 1.19, math.nan, math.inf, mpmath.mpf(2)))
    assert exactly(result.upper) + Fraction(1, 10**100) not in result


@pytest.mark.parametrize("engine", [fcexact, fcexact.fast])
def test_distances_from_the_best_fit(engine):
    result = engine.interval(6, 3)
    assert float(result.minus) == pytest.approx(3 - 0.15189802979216165, rel=1e-14)
    assert float(result.plus) == pytest.approx(8.4693458970417113 - 3, rel=1e-14)
    below = engine.interval(0, 3)
    assert (below.minus, below.plus) == (0, below.upper)


def test_text_shows_every_digit_and_the_distances_if_the_ends_print_alike():
    assert str(fcexact.interval(10, 3, digits=4)) == "[2.633, 13.50]"
    assert str(fcexact.interval(0, 10, 0.3)) == "[0, 0]"
    assert str(fcexact.interval(800, digits=1)) == "[8e+2, 8e+2] (best fit -5e+1 +5e+1)"


def test_a_notebook_shows_a_table():
    assert f"<tr><th>upper</th><td>{UPPER}</td></tr>" in fcexact.interval(0, 3)._repr_html_()
    assert "<tr><th>n2</th><td>6</td></tr>" in fcexact.acceptance(0.5, 3)._repr_html_()


def test_scalar_calls_import_nothing_heavy():
    program = (
        "import sys, fcexact; fcexact.interval(0, 3); fcexact.fast.interval(0, 3);"
        "print({'numpy', 'rich', 'numba'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


def test_a_result_is_a_pair():
    result = fcexact.interval(6, 3)
    assert (len(result), result[0], result[1], result[-1]) == (2, *result, result.upper)
    with pytest.raises(IndexError):
        result[2]


@pytest.mark.parametrize("spec", [".2f", "8.3f", ".0f", ".3e", ".4g", "+.1f", "f", ".1%", ".5"])
def test_formats_are_those_of_floats(spec):
    """The limits are from tests/reference.csv."""
    expected = f"[{0.151898029792:{spec}}, {8.46934589704:{spec}}]"
    assert format(fcexact.interval(6, 3), spec) == expected
    assert format(fcexact.fast.interval(6, 3), spec) == expected


def test_a_format_can_have_more_digits_than_a_float():
    assert f"{fcexact.interval(0, 3):.25f}".endswith(" 1.0782741055289327558963063]")
    assert f"{fcexact.interval('1e400'):.1e}" == "[1.0e+400, 1.0e+400]"
    assert f"{fcexact.interval(0, 3, digits=3):>11}" == "  [0, 1.08]"
    assert f"{fcexact.variants.upper(0, 3):.2f}" == "empty"


@pytest.mark.parametrize(("side", "printed"), [(-1, "2.42"), (1, "2.43")])
def test_a_format_is_not_rounded_twice(side, printed):
    """The limit for n = 0 is 2.4359… − b for small b, so b can put it 1e-40 from 2.425."""
    b = exactly(fcexact.interval(0, digits=90).upper) - Fraction("2.425") - Fraction(side, 10**40)
    assert f"{fcexact.interval(0, b, digits=3):.2f}" == f"[0.00, {printed}]"
    assert f"{fcexact.interval(0, b, digits=50):.2f}" == f"[0.00, {printed}]"
    with pytest.raises(fcexact.InputError, match="ask for digits=40"):
        f"{fcexact.interval(0, b):.2f}"


def test_a_format_needs_enough_digits():
    with pytest.raises(fcexact.InputError, match="ask for digits=4"):
        f"{fcexact.interval(20, digits=3):.2f}"


def test_a_rational_limit_is_known_exactly():
    result = fcexact.variants.gaussian(3.15, "1sigma")
    assert f"{result:.1f}" == "[2.2, 4.2]"  # Both are ties, and go to the even digit.
    assert "2.15" in result
    assert "4.15" in result


def test_an_array_is_pointed_to_the_array_call():
    for call in (fcexact.interval, fcexact.fast.interval):
        with pytest.raises(fcexact.InputError, match=r"fcexact\.fast\.intervals"):
            call(np.arange(3), 1)
    assert fcexact.interval(np.array(6), np.array(3.0)) == fcexact.interval(6, 3)
