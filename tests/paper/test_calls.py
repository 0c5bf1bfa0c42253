import itertools
import pickle
from fractions import Fraction

import pytest

import fcexact
from fcexact import InputError, RangeError, paper
from fcexact.paper.calls import check_size
from fcexact.paper.column import BeltColumn


def test_the_result_has_the_shape_of_the_other_engines():
    result = paper.interval("6", "3", "90%")
    assert (result.n, result.b, float(result.cl), result.digits) == (6, 3.0, 0.9, None)
    assert [type(limit) for limit in result] == [float, float]
    assert (result.minus, result.plus) == (3 - result.lower, result.upper - 3)
    assert pickle.loads(pickle.dumps(result)) == result


def test_raw_and_monotone():
    raw, monotone = paper.interval(0, 3, monotone=False), paper.interval(0, 3)
    assert raw.upper == raw.raw_upper == monotone.raw_upper == pytest.approx(0.953, abs=0.005)
    assert monotone.upper == pytest.approx(1.078, abs=0.005)


def test_no_call_changes_the_next():
    """After any case with n ≥ b, the listing samples 2 points where it had sampled 10."""
    cases = [(0, 7, 0.95), (9, 3, 0.9), (2, 7, 0.95)]
    orders = itertools.permutations(cases)
    assert len({frozenset(paper.interval(*case) for case in order) for order in orders}) == 1


@pytest.mark.parametrize("case", [(6, 3), (1, 4), (720, 720)])
def test_a_finer_precision_is_met(case):
    got = paper.interval(*case, monotone=False, precision=1e-8, rel_precision=0)
    exact = fcexact.interval(*case, monotone=False)
    assert list(got) == pytest.approx([*map(float, exact)], abs=1e-8, rel=0)


def test_finer_options_bring_the_peak_closer():
    peak, fine = float(fcexact.interval(0, 3).upper), {"precision": 1e-8, "rel_precision": 0}
    fine |= {"min_step": 0, "samples": (10, 100_000)}
    assert abs(paper.interval(0, 3, **fine).upper - peak) > 1e-5
    assert abs(paper.interval(0, 3, **fine, b_precision=1e-8).upper - peak) < 1e-5


@pytest.mark.parametrize(
    ("options", "found"),
    [
        ({}, False),
        ({"min_step": 1e-4}, True),
        ({"min_step": 0, "samples": [10]}, False),
        ({"min_step": 0, "samples": [10, 50_000]}, True),
    ],
    ids=str,
)
def test_sampling_decides_whether_a_narrow_wedge_is_found(options, found):
    *_, (_, before), (_, last) = fcexact.accepted_set(4, 15)
    got = paper.interval(4, 15, monotone=False, **options).upper
    assert got == pytest.approx(float(last if found else before), abs=0.005)


@pytest.mark.parametrize(("turns", "limit"), [(True, 1.2365), (False, 0.9706)])
def test_the_last_round_counts_only_after_a_turn_of_the_belt(monkeypatch, turns, limit):
    monkeypatch.setattr(BeltColumn, "belt_turns_back", lambda *arguments: turns)
    got = paper.interval(4, 15, monotone=False, min_step=0, samples=[10, 2, 50_000])
    assert got.upper == pytest.approx(limit, abs=0.005)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 2.5}, InputError, "counts are whole"),
        ({"n": 10**6 + 1}, RangeError, "n = 1000001 is above .* limit of 1e6; use the oracle"),
        ({"b": "1e400"}, RangeError, "b = 1e\\+?400 is above .* limit of 1e6"),
        ({"b": -1}, InputError, "b = -1 is negative"),
        ({"cl": 90}, InputError, "did you mean 0.9"),
        ({"monotone": "no"}, InputError, "True or False"),
        ({"precision": 0}, InputError, "precision = 0 must be above 0"),
        ({"precision": float("nan")}, InputError, "precision = nan is not a finite"),
        ({"precision": "1e-400"}, RangeError, "too fine"),
        ({"b_precision": 1e-9}, RangeError, "b_precision = 1e-09 is too fine"),
        ({"rel_precision": -1}, InputError, "rel_precision = -1 is negative"),
        ({"min_step": "1e400"}, RangeError, "min_step = '1e400' is too coarse"),
        ({"samples": 10}, InputError, "samples = 10 must be a sequence"),
        ({"samples": "55"}, InputError, "must be a sequence"),
        ({"samples": ()}, InputError, "must be a sequence"),
        ({"samples": itertools.count(2)}, InputError, "of 1 to 8"),
        ({"samples": (10, 1)}, InputError, r"samples\[1\] = 1 must be a whole number, 2 or more"),
        ({"samples": (10, 10**9)}, RangeError, r"samples\[1\] = 1000000000 is too many"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(InputError, match=message) as caught:
        paper.interval(**{"n": 0, "b": 3} | arguments)
    assert type(caught.value) is error


def test_the_limit_itself_is_allowed():
    check_size("b", Fraction(10**6))
    with pytest.raises(RangeError):
        check_size("b", Fraction(10**7 + 1, 10))
