import collections
import itertools
import math
import random
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import fcexact
from fcexact import InputError, fast
from fcexact.results import exactly
from fcexact.testing import assert_matches, cases, jumps, sizes, wedges
from fcexact.testing.seams import Bounds
from validation.profiles import effort
from validation.references import bare

SHRINKING = settings(effort(100), phases=[Phase.generate, Phase.shrink])
BIRTH = 3.453662492688243  # The float nearest to a wedge's birth, for n = 0 at CL 0.9.


@pytest.mark.parametrize("strategy", [cases, wedges, jumps])
@effort(15)
@given(data=st.data())
def test_bounds_hold(strategy, data):
    n, b, cl = data.draw(strategy(min_n=2, max_n=7, min_b=4.5, max_b="12.25", cl=["95%", 0.8]))
    assert (type(n), type(b), type(cl)) == (int, float, float)
    assert 2 <= n <= 7
    assert 4.5 <= b <= 12.25
    assert cl in (0.95, 0.8)


@effort(15)
@given(wedges(max_n=30, max_b=30))
def test_a_wedge_has_a_gap_by_the_bare_definition(case):
    n, b, cl = case[0], Fraction(case[1]), Fraction(case[2])
    (_, end), (start, _), *_ = fcexact.accepted_set(n, b, cl)
    middle = (Fraction(float(end)) + Fraction(float(start))) / 2
    assert bare.p_value(n, middle, b) <= 1 - cl


@effort(15)
@given(jumps())
def test_a_limit_jumps_beside_a_jump(case):
    n, b, cl = case
    moved = [(abs(b + step), cl + step * (1 - cl) / 100) for step in (-2e-6, 2e-6)]
    before, after = (fast.interval(n, *inputs, monotone=False) for inputs in moved)
    assert max(abs(x - y) for x, y in zip(before, after, strict=True)) > 5e-4


@pytest.mark.parametrize("strategy", [cases, wedges, jumps])
@effort(2)
@given(data=st.data())
def test_huge_cases_are_exact_and_of_their_kind(strategy, data):
    n, b, cl = data.draw(strategy(min_n=10**20, max_n=10**25, min_b=10**20, max_b=10**25, cl=0.9))
    assert (type(n), isinstance(b, int | Fraction), cl) == (int, True, Fraction(9, 10))
    assert 10**20 <= min(n, b) <= max(n, b) <= 10**25
    if strategy is wedges:
        assert len(fcexact.accepted_set(n, b, cl)) > 1
    if strategy is jumps:
        steps = Fraction(-2, 10**6), Fraction(2, 10**6)
        before, after = (exactly(fcexact.interval(n, b + x, cl).raw_upper) for x in steps)
        assert after - before > 1e-3


def test_huge_cases_fill_every_regime_and_decade():
    pick, bounds = random.Random(0).randint, Bounds.parse(0, "1e400", 0, "1e400")
    drawn = [sizes.huge_case(pick, bounds) for _ in range(2000)]
    near = [n for n, b in drawn if (n - b) ** 2 < 36 * b]
    assert 900 < len(near) < 1100
    decades = collections.Counter(len(str(n)) // 50 for n in near)
    assert all(90 < decades[k] < 160 for k in range(8))
    assert sum(n % 1000 > 0 for n in near) > 0.99 * len(near)
    assert sum(n <= 20 and b > 10**308 for n, b in drawn) > 50
    assert sum(b <= 20 and n > 10**308 for n, b in drawn) > 50
    huge = cases(max_n="1e400", max_b="1e400")
    generating = settings(effort(500), phases=[Phase.generate])
    assert find(huge, lambda case: min(case[:2]) > 10**308, settings=generating)


def test_allowed_causes_are_excused():
    assert_matches(lambda *case: (0, 0.85), 0, 2.5, allow="missed wedge")
    with pytest.raises(AssertionError, match="swapped"):
        assert_matches(lambda *case: (1.18, 0), 0, 2.5, allow=["missed wedge"])
    with pytest.raises(InputError, match="'wedge' is not one"):
        assert_matches(fast.interval, 0, 2.5, allow="wedge")


def test_cases_reach_lower_wedges_and_large_sizes():
    generating = settings(effort(2000), phases=[Phase.generate])

    def has_lower_wedge(case):
        return case[0] > case[1] and len(fcexact.accepted_set(*case, digits=3)) > 1

    assert find(cases(max_n=20, max_b=1), has_lower_wedge, settings=generating)
    assert find(cases(max_n=10**12, max_b=1e12), lambda x: min(x[:2]) > 1e9, settings=generating)


def test_failures_shrink_to_small_cases():
    assert find(cases(), lambda case: True, settings=SHRINKING) == (0, 0.0, 0.9)
    large = find(cases(cl=0.9), lambda case: fast.interval(*case).upper > 50, settings=SHRINKING)
    assert large == (next(n for n in range(99) if fcexact.interval(n).upper > 50), 0.0, 0.9)


@pytest.mark.parametrize(
    "options", [{"max_n": -1}, {"max_n": 2.5}, {"min_b": 200}, {"max_b": "1e1001"}, {"cl": 90}]
)
def test_bad_bounds(options):
    with pytest.raises(InputError, match=next(iter(options))):
        cases(**options)


def test_huge_wedges_need_huge_counts():
    with pytest.raises(InputError, match="raise max_n"):
        wedges(min_b=10**20, max_b=10**30)
    assert find(wedges(max_b="1e400"), lambda case: True, settings=SHRINKING)[1] < 3


def test_the_message():
    with pytest.raises(AssertionError, match=r"n = 0, b = 3, .*1\.07827.*other convention.*short"):
        assert_matches(lambda *case: (0, 0.953), 0, 3, "90%")
    assert_matches(lambda *case: (0, 0.953), 0, 3, 0.9, monotone=False)
    with pytest.raises(AssertionError, match="crash: it raised ZeroDivisionError"):
        assert_matches(lambda *case: 1 / 0, 0, 3, 0.9)


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([(0.2, 8.5)], "grid step"),
        ([(0.15, 8.74)], "typing slip"),
        ([(8.47, 0.15)], "swapped limits"),
        ([(0, 8.47)], "no lower limit"),
        ([(0, 8.8424)], "another construction: this is the Classical central"),
        ([(0, 9.7512)], "another confidence level: this is the answer for CL = 0.95"),
        ([(0.17, 8.58), (0.12, 8.41)], "random noise"),
        ([(0.1734, 8.5812)], "unknown: .*upper limit is too high by 0.11"),
    ],
)
def test_the_causes_that_one_case_can_show(answers, cause):
    given_in_turn = itertools.cycle(answers)
    with pytest.raises(AssertionError, match=cause):
        assert_matches(lambda *case: next(given_in_turn), 6, 3, 0.9)


@pytest.mark.parametrize("upper", [0.953, 1.078])
def test_either_convention_may_be_allowed(upper):
    assert_matches(lambda *case: upper, 0, 3, monotone=None)


def test_a_wedge_shrinks_to_a_short_decimal():
    assert find(wedges(max_b=15), lambda case: True, settings=SHRINKING) == (0, 2.4, 0.9)


def test_tolerances():
    def function(n, b, cl):
        return [1.001 * limit for limit in fast.interval(n, b, cl)]

    assert_matches(function, 100, 0, 0.9, rel_tolerance=0.0011)
    with pytest.raises(AssertionError):
        assert_matches(function, 100, 0, 0.9, rel_tolerance=0.0009)


def test_the_other_side_of_a_jump_is_right_only_within_a_few_ulps():
    def beyond(n, b, cl):
        return fast.interval(0, BIRTH + 1e-9, 0.9, monotone=False)

    assert_matches(beyond, 0, BIRTH - 2 * math.ulp(BIRTH), 0.9, monotone=False)
    with pytest.raises(AssertionError):
        assert_matches(beyond, 0, BIRTH - 1e-12, 0.9, monotone=False)


def test_only_the_strategies_need_hypothesis():
    program = (
        "import sys; sys.modules['hypothesis'] = None; import fcexact, fcexact.testing.vectors\n"
        "fcexact.testing.assert_matches(fcexact.fast.interval, 0, 3, 0.9)\n"
        "from fcexact.testing import cases"
    )
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert result.stderr.endswith('run: pip install ".[testing]"\n')
