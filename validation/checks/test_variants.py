"""Each of the other constructions against its bare definition, and against published values."""

import csv
import itertools
from fractions import Fraction
from pathlib import Path

import pytest
from flint import ctx
from hypothesis import example, given
from hypothesis import strategies as st

from fcexact import variants
from fcexact.results import exactly, limit_texts
from validation.outside import DATA, needs_data
from validation.profiles import DEEP, thinned
from validation.references.variants import acceptance, laws

F = Fraction
TINY = F(1, 10**40)
HAIR = F(1, 10**20)


def decimals(low, high, places):
    return st.integers(int(low * 10**places), int(high * 10**places)).map(
        lambda k: F(k, 10**places)
    )


COUNTS = st.integers(0, 20)
BACKGROUNDS = st.one_of(decimals(0, 15, 0), decimals(0, 15, 3), decimals(0, 0.001, 6))
SIGMAS = st.one_of(decimals(0.05, 1, 2), decimals(1, 6, 1))
LEVELS = st.one_of(
    st.sampled_from([F("0.9"), F("0.95"), F("0.5"), "1sigma", "3sigma", "5sigma"]),
    decimals(0.5, 0.9999, 4),
    decimals(0.0001, 0.5, 4),
    st.integers(3, 12).map(lambda k: F(1, 10**k)),
    st.integers(3, 9).map(lambda k: 1 - F(1, 10**k)),
)


def law_of(name, n, b, sigma):
    if name == "giunti":
        return laws.Giunti(b)
    return laws.roe_woodroofe(n, b) if sigma is None else laws.uncertain_background(b, sigma)


def result_of(name, n, b, cl, sigma, digits=30):
    extra = {} if sigma is None else {"sigma": sigma}
    return getattr(variants, name)(n, b, cl, digits=digits, **extra)


def confirm(result, accepts, tiny=TINY):
    texts = limit_texts(result, result.digits)
    acceptance.confirm_digits(accepts, texts["lower"], texts["upper"], tiny)


def check_ranked(name, n, b, cl, sigma=None):
    """The digits, and that nothing outside is accepted: beside each tie, and between ties."""
    result = result_of(name, n, b, cl, sigma)
    lower, upper = map(exactly, result)
    with ctx.workprec(320):
        law = law_of(name, n, b, sigma)
        accepts = acceptance.ranked(law, n, cl)
        confirm(result, accepts)
        most = upper * F(5, 4) + 2
        rivals = range(int(3 * most + b + 3 * (sigma or 0)) + 8)
        ties = sorted(acceptance.ties(law, n, rivals, most))
        signals = [tie * (1 + side * HAIR) for tie in ties for side in (-1, 1)]
        signals += [(one + other) / 2 for one, other in itertools.pairwise([0, *ties, most])]
        outside = [mu for mu in signals if not lower <= mu <= upper]
        assert outside
        assert not [float(mu) for mu in outside if accepts(mu)]


@thinned(25)
@given(COUNTS, BACKGROUNDS, LEVELS)
def test_giunti(n, b, cl):
    check_ranked("giunti", n, b, cl)


@thinned(25)
@given(COUNTS, BACKGROUNDS, LEVELS)
def test_roe_woodroofe(n, b, cl):
    check_ranked("roe_woodroofe", n, b, cl)


@thinned(20)
@given(COUNTS, BACKGROUNDS, LEVELS, SIGMAS)
def test_uncertain_background(n, b, cl, sigma):
    check_ranked("uncertain_background", n, b, cl, sigma)


@thinned(150)
@given(COUNTS | st.integers(0, 10**6), BACKGROUNDS, LEVELS, st.booleans(), st.booleans())
def test_classical(n, b, cl, central, near):
    b += n * near
    result = (variants.central if central else variants.upper)(n, b, cl)
    with ctx.workprec(400 + 60 * n * (n <= 20)):
        accepts = acceptance.classical(n, b, cl, central=central)
        if result.is_empty:
            assert not any(accepts(mu) for mu in (TINY, F(1, 2), F(5)))
        else:
            confirm(result, accepts)


@thinned(50)
@given(decimals(-6, 9, 3), st.sampled_from([F(1), F(1, 7), F(250)]), LEVELS)
@example(F(-3), F(1), F(1, 2))
@example(F(1, 1000), F(1), F(1, 2))
@example(F(2), F(1), "1sigma")
def test_gaussian(x, sigma, cl):
    result = variants.gaussian(x * sigma, cl, sigma=sigma)
    lower, upper = map(exactly, result)
    with ctx.workprec(700):
        accepts = acceptance.gaussian(x * sigma, sigma, cl)
        confirm(result, accepts)
        outside = [upper + sigma / 10, upper + sigma, *([lower / 2] if lower else [])]
        assert not any(map(accepts, outside))


# Each has a gap in its accepted signals: the signal given is in it.
WEDGES = [
    ("giunti", 0, "3", "0.9", None, "1.52"),
    ("giunti", 16, "0.01", "0.99732", None, "6.44"),
    ("roe_woodroofe", 18, "15", "0.39927", None, "5.953"),
    ("roe_woodroofe", 16, "0.01", "0.9973", None, "6.356"),
    ("uncertain_background", 0, "8", "0.9", "0.5", "0.5915"),
    ("uncertain_background", 16, "0.01", "0.9973", "0.1", "6.298"),
]


@pytest.mark.parametrize(("name", "n", "b", "cl", "sigma", "gap"), WEDGES[:: 1 if DEEP else 2])
def test_a_wedge_is_kept(name, n, b, cl, sigma, gap):
    b, cl, sigma = F(b), F(cl), sigma and F(sigma)
    with ctx.workprec(320):
        assert not acceptance.ranked(law_of(name, n, b, sigma), n, cl)(F(gap))
    assert gap in result_of(name, n, b, cl, sigma)
    check_ranked(name, n, b, cl, sigma)


LARGER = [
    ("giunti", 8, 3, F("0.9"), None, 300),
    ("roe_woodroofe", 2, 9000, F("0.9"), None, 30),
    ("uncertain_background", 30, 1, F("0.3"), F(25), 30),
]
if DEEP:
    LARGER += [
        ("giunti", 400, 300, "5sigma", None, 30),
        ("giunti", 0, 1, "20sigma", None, 30),
        ("roe_woodroofe", 8, 3, F("0.9"), None, 300),
        ("roe_woodroofe", 130, 100, F("0.95"), None, 30),
        ("uncertain_background", 9, 3, F("0.9"), F(1), 200),
        ("uncertain_background", 100, 60, F("0.9"), F(10), 30),
    ]


@pytest.mark.parametrize(("name", "n", "b", "cl", "sigma", "digits"), LARGER)
def test_digits_of_larger_cases(name, n, b, cl, sigma, digits):
    result = result_of(name, n, F(b), cl, sigma, digits)
    with ctx.workprec(4 * digits + 500):
        confirm(result, acceptance.ranked(law_of(name, n, F(b), sigma), n, cl))


def test_a_thousand_digits():
    cl = F("0.9")
    with ctx.workprec(3600):
        for central, call in ((False, variants.upper), (True, variants.central)):
            accepts = acceptance.classical(9, F(2), cl, central=central)
            confirm(call(9, 2, digits=1000), accepts)
    with ctx.workprec(7000):
        confirm(variants.gaussian("1.5", digits=1000), acceptance.gaussian(F("1.5"), F(1), cl))


def test_a_wrong_last_digit_is_caught():
    texts = limit_texts(variants.giunti(8, 3), 30)
    wrong = texts["upper"][:-1] + str((int(texts["upper"][-1]) + 1) % 10)
    with ctx.workprec(320), pytest.raises(AssertionError, match="too far"):
        acceptance.confirm_digits(
            acceptance.ranked(laws.Giunti(F(3)), 8, F("0.9")), texts["lower"], wrong, TINY
        )


def errors(result, row):
    return [abs(exactly(getattr(result, end)) - F(row[end])) for end in ("lower", "upper")]


@needs_data
def test_table_x():
    rows = list(csv.DictReader((DATA / "fc1998_gaussian.csv").read_text().splitlines()))
    assert len(rows) == 248
    for row in rows[:: 1 if DEEP else 5]:
        assert max(errors(variants.gaussian(row["x"], row["cl"], digits=8), row)) < 0.0051, row


def test_the_scanned_belts():
    path = Path(__file__).parents[1] / "data" / "scanned.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()))
    assert len(rows) == 16
    for row in rows:
        sigma = F(row["sigma"]) or None
        result = result_of(row["method"], row["n"], row["b"], row["cl"], sigma)
        assert max(errors(result, row)) < 2e-6, row
