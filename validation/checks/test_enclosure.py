"""On-off, Conrad and Hill limits against their bare definitions, check values and identities."""

import csv
import math
from fractions import Fraction
from pathlib import Path

import pytest
from flint import ctx
from hypothesis import example, given
from hypothesis import strategies as st

import fcexact
from fcexact.results import value_text
from validation.profiles import DEEP, effort
from validation.references.averaged import Conrad, Hill, smeared
from validation.references.on_off import OnOff
from validation.references.variants import laws

ORDERINGS = {"conrad": Conrad, "hill": Hill}
LARGEST = 20 if DEEP else 8


def numbers(*common, least=0, most):
    return st.sampled_from(common).map(Fraction) | st.fractions(least, most, max_denominator=100)


COUNTS = st.integers(0, LARGEST)
BACKGROUNDS = numbers("0", "0.5", "1", "3", most=LARGEST)
B_SIGMAS = numbers("0", "0.1", "0.5", "1", most=3)
ERRORS = numbers("0", "0.1", "0.2", "0.4", most=Fraction(2, 5))
TAUS = numbers("1", "0.5", "2", "5", least=Fraction(1, 5), most=10)
LEVELS = st.just("1sigma") | numbers(
    "0.9", "0.95", "0.6827", "0.5", least=Fraction(1, 10), most=Fraction(99, 100)
)


def rows(name):
    with (Path(__file__).parents[1] / "data" / name).open() as lines:
        found = list(csv.DictReader(lines))
    return pytest.mark.parametrize("row", found, ids=lambda row: " ".join([*row.values()][:-2]))


def level(cl):
    return cl if str(cl).endswith("sigma") else Fraction(cl)


def chance(k, mean):
    return math.exp(-mean) * mean**k / math.factorial(k)


def printed(result):
    return [value_text(limit, result.digits) for limit in result]


@rows("on_off.csv")
def test_on_off_check_values(row):
    result = fcexact.interval(row["n"], cl=row["cl"], off=row["off"], tau=row["tau"], digits=21)
    for text, end in zip(printed(result), ("lower", "upper"), strict=True):
        assert abs(Fraction(text) - Fraction(row[end])) <= Fraction(row[end]) / 10**18


@rows("averaged.csv")
def test_averaged_check_values(row):
    errors = {name: row[name] for name in ("b_sigma", "efficiency_sigma")}
    result = fcexact.interval(
        row["n"], row["b"], row["cl"], method=row["ordering"], digits=9, **errors
    )
    expected = [float(row["lower"]), float(row["upper"])]
    assert [*map(float, result)] == pytest.approx(expected, abs=1e-6)


def confirm_on_off(n, off, tau, cl, digits):
    result = fcexact.interval(n, cl=cl, off=off, tau=tau, digits=digits)
    with ctx.workprec(300 + 7 * digits):
        OnOff(n, off, Fraction(tau), level(cl)).confirm(*printed(result))


def confirm_averaged(method, n, b, b_sigma, error, cl, digits):
    result = fcexact.interval(
        n, b, cl, method=method, b_sigma=b_sigma, efficiency_sigma=error, digits=digits
    )
    with ctx.workprec(500 + 12 * digits):
        experiment = ORDERINGS[method](n, *map(Fraction, (b, b_sigma, error)), level(cl))
        if result.is_empty:
            experiment.confirm_empty(Fraction(3 * n + 10))
        else:
            experiment.confirm(*printed(result))


@effort(6)
@given(COUNTS, COUNTS, TAUS, LEVELS, st.integers(12, 30))
@example(2, 10, 1, "0.9", 30)  # Three pieces.
def test_on_off_by_definition(n, off, tau, cl, digits):
    confirm_on_off(n, off, tau, cl, digits)


@pytest.mark.parametrize("method", ORDERINGS)
@effort(5)
@given(COUNTS, BACKGROUNDS, B_SIGMAS, ERRORS, LEVELS, st.integers(12, 30))
def test_averaged_by_definition(method, n, b, b_sigma, error, cl, digits):
    confirm_averaged(method, n, b, b_sigma, error, cl, digits)


def test_an_on_off_interval_can_be_its_best_fit_alone():
    assert [*fcexact.interval(4, cl="0.01", off=2, tau=1)] == [2, 2]
    with ctx.workprec(300):
        experiment = OnOff(4, 2, Fraction(1), Fraction("0.01"))
        assert not any(
            experiment.accepts(2 + Fraction(x)) for x in ("-0.1", "-1e-9", "1e-9", "0.1")
        )


FAR_ON_OFF = [
    (3, 1, "0.01", "0.9", 20),
    (3, 2, 1, "0.9", 100),
    (12, 4, 2, "5sigma", 20),
    (5, 5, 1, "0.001", 20),
    (2, 700, 300, "0.9", 20),
    (150, 100, 1, "0.9", 20),
    (1000, 900, 1, "0.9", 12),
]
FAR_AVERAGED = [
    (2, 1, "0.3", "0.01", "0.02", 15),
    (1, 1, "0.3", "0.2", "0.9", 100),
    (6, 2, "0.5", "0.1", "5sigma", 20),
    (0, 20, 4, "0.2", "0.9", 20),
    (100, 0, 0, "0.4", "0.9", 15),
    (100, 100, 40, "0.4", "0.9", 15),
    (60, 100, 5, "0.4", "0.6827", 15),
]


@pytest.mark.parametrize("case", FAR_ON_OFF[: None if DEEP else 1], ids=str)
def test_on_off_far_from_the_usual(case):
    confirm_on_off(*case)


@pytest.mark.parametrize("method", ORDERINGS)
@pytest.mark.parametrize("case", FAR_AVERAGED[: None if DEEP else 1], ids=str)
def test_averaged_far_from_the_usual(method, case):
    confirm_averaged(method, *case)


@effort(6)
@given(COUNTS, BACKGROUNDS, B_SIGMAS, LEVELS)
def test_conrad_with_a_known_efficiency_is_the_uncertain_background(n, b, b_sigma, cl):
    """With a tiny error too, so that the two searches are set against each other."""
    expected = fcexact.interval(n, b, cl, method="uncertain-background", b_sigma=b_sigma, digits=8)
    for error in (0, "1e-9"):
        result = fcexact.interval(
            n, b, cl, method="conrad", b_sigma=b_sigma, efficiency_sigma=error, digits=8
        )
        assert printed(result) == printed(expected)


@effort(6)
@given(COUNTS, BACKGROUNDS, LEVELS)
@example(0, Fraction(7, 2), Fraction(9, 10))  # A wedge.
def test_hill_with_no_errors_is_raw_feldman_cousins(n, b, cl):
    expected = fcexact.interval(n, b, cl, monotone=False, digits=8)
    for error in (0, "1e-9"):
        result = fcexact.interval(n, b, cl, method="hill", efficiency_sigma=error, digits=8)
        assert printed(result) == printed(expected)


def mid_p_limits(n, b):
    """Feldman and Cousins' at 90%, with half of n's own probability left out, by a scan."""

    def accepts(mu):
        ratios = [chance(k, mu + b) / chance(k, max(k, b)) for k in range(40)]
        ahead = sum(chance(k, mu + b) for k, ratio in enumerate(ratios) if ratio > ratios[n])
        return ahead + chance(n, mu + b) / 2 < 0.9

    accepted = [*filter(accepts, (step / 200 for step in range(1, 2500)))]
    return accepted[0], accepted[-1]


@pytest.mark.parametrize(("n", "b"), [(0, 1), (4, 1), (1, 2), (7, 2)][: 4 if DEEP else 2])
def test_on_off_as_tau_grows(n, b):
    """All pairs (0, y) tie, which gives raw Feldman-Cousins. Half of any other (n, y) outrank."""
    aim = mid_p_limits(n, b) if n else fcexact.interval(n, b, monotone=False)
    found = (fcexact.interval(n, off=b * tau, tau=tau, digits=5) for tau in (10, 1000))
    far, near = (max(abs(x - y) for x, y in zip(each, aim, strict=True)) for each in found)
    assert near < min(far / 5, 0.05)


@effort(4)
@given(COUNTS, LEVELS)
def test_on_off_with_no_count_in_a_large_region_is_raw_feldman_cousins(n, cl):
    result = fcexact.interval(n, cl=cl, off=0, tau=10**6, digits=20)
    assert printed(result) == printed(fcexact.interval(n, 0, cl, monotone=False, digits=20))


@pytest.mark.parametrize(("mu", "b"), [(0.1, 0.2), (2, 1), (0, 1.5)][: 3 if DEEP else 1])
def test_the_coverage_of_on_off_is_the_sum_over_its_intervals(mu, b):
    chances = {(n, m): chance(n, mu + b) * chance(m, 2 * b) for n in range(20) for m in range(20)}
    likely = {pair: each for pair, each in chances.items() if each > 1e-4}
    found = {(n, m): fcexact.interval(n, cl=0.68, off=m, tau=2, digits=4) for n, m in likely}
    covered = sum(each for pair, each in likely.items() if mu in found[pair])
    coverage = fcexact.coverage(mu, b, 0.68, method="on-off", tau=2, digits=3)
    assert covered - 5e-4 <= coverage <= covered + 1 - sum(likely.values()) + 5e-4


@pytest.mark.parametrize("method", [*ORDERINGS][0 if DEEP else 1 :])
def test_averaged_studies_are_sums_over_the_intervals(method):
    given = {"cl": 0.68, "method": method, "b_sigma": 0.1, "efficiency_sigma": 0.2}
    found = [fcexact.interval(n, 0.2, digits=6, **given) for n in range(7)]
    covered = sum(chance(each.n, 0.7) for each in found if 0.5 in each)
    assert fcexact.coverage(0.5, 0.2, digits=6, **given) == pytest.approx(covered, abs=1e-6)
    mean = sum(chance(each.n, 0.2) * each.upper for each in found)
    assert fcexact.sensitivity(0.2, digits=5, **given) == pytest.approx(mean, abs=1e-4)
    assert fcexact.expected_limits(0.2, digits=6, **given).median == found[0].upper


def test_the_reference_finds_a_missed_wedge():
    """The first piece at n = 0, b = 3.5 ends where the oracle's accepted set says."""
    (_, gap), *_, (_, end) = fcexact.accepted_set(0, 3.5, digits=12)
    with ctx.workprec(300):
        experiment = Hill(0, Fraction(7, 2), Fraction(0), Fraction(0), Fraction(9, 10))
        experiment.confirm("0", value_text(end, 12))
        with pytest.raises(AssertionError, match="beyond the limit"):
            experiment.confirm("0", value_text(gap, 12))


@pytest.mark.parametrize(("mean", "sigma"), [("3", "0.5"), ("40", "16"), ("0", "1")])
def test_the_reference_law_agrees_with_kummers_function(mean, sigma):
    mean, sigma = Fraction(mean), Fraction(sigma)
    with ctx.workprec(1000):
        closed = laws.uncertain_background(mean, sigma)
        for k, weight in enumerate(smeared(laws.number(mean), laws.number(sigma), 30)):
            assert abs(weight / closed.probability(k, laws.number(0)) - 1) < 1e-100
