import collections
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import fcexact
from fcexact import InputError, RangeError, fast
from fcexact.fast import arrays, batches, compiled, loops


@pytest.fixture(autouse=True)
def no_earlier_calls(monkeypatch):
    monkeypatch.setattr(batches, "_limits_asked", collections.Counter())


def one_by_one(n, b=0, cl=0.9, **options):
    cases = np.broadcast(*(np.array(value, dtype=object) for value in (n, b, cl)))
    pairs = np.array([list(fast.interval(*case, **options)) for case in cases], dtype=float)
    return [pairs.reshape(-1, 2)[:, end].reshape(cases.shape) for end in (0, 1)]


def assert_same(got, expected):
    for ours, theirs in zip(got, expected, strict=True):
        assert type(ours) is np.ndarray
        np.testing.assert_array_equal(ours, theirs, strict=True)


@pytest.mark.parametrize("monotone", [True, False])
def test_against_the_oracle(monotone):
    lower, upper = fast.intervals([0, 6], 3, monotone=monotone)
    for i, n in enumerate([0, 6]):
        expected = [*map(float, fcexact.interval(n, 3, monotone=monotone))]
        assert [lower[i], upper[i]] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "arguments",
    [
        (6, 3),
        ([],),
        (np.zeros((0, 3)), [1, 2, 3]),
        ([[0], [4], [900]], [0, 2.5], [[[0.68]], [[0.99]]]),
        (range(3), -0.0),
        (np.arange(12).reshape(3, 4).T[::-1], 3),
        (["1", "2e0"], "1/3", ["90%", "5sigma"]),
        (1, 3, [0.9, "5sigma", "0." + "9" * 30]),
        ([Fraction(4), Decimal(2)], Fraction(1, 3), Decimal("0.95")),
        (np.ma.array([1, 2], mask=False), 3),
        (10**12, [0, 1e12]),
        (np.uint8([[255, 253, 255, 255, 253, 255]]), [[[250]]], ["95%"]),
        ([3, 0, 0, 1, 3, 3, 1, 0], 3),
    ],
    ids=lambda arguments: " ".join(repr(arguments).split())[:50],
)
def test_arguments_broadcast(monkeypatch, arguments):
    monkeypatch.setattr(batches, "BATCH", 5)
    assert_same(fast.intervals(*arguments), one_by_one(*arguments))


@pytest.mark.parametrize("dtype", ["i1", "u8", ">i4", "f2", "f4", np.longdouble, object, str])
def test_any_type_of_number(dtype):
    n = np.array([0, 7, 100]).astype(dtype)
    assert_same(fast.intervals(n, n[::-1]), one_by_one([0, 7, 100], [100, 7, 0]))


def test_a_narrow_float_is_taken_at_its_binary_value():
    b, cl = np.float32([0.1]), np.float16([0.3])
    assert_same(fast.intervals(3, b, cl), one_by_one(3, [float(b[0])], [float(cl[0])]))


def test_toys_from_one_experiment_cost_one_interval_for_each_count():
    fast.intervals(np.arange(50_000) % 10, 3)
    assert batches._limits_asked == {loops.fill_limits: 10}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((-1,), InputError, "n = -1 is negative"),
        (([1, -1, -2],), InputError, "n[1] = -1 is negative"),
        (([[1, 2], [2.5, 3]],), InputError, "n[1, 0] = 2.5 is not a whole number"),
        ((np.r_[np.zeros(70_000), np.nan],), InputError, "n[70000] = nan is not a finite"),
        (([1, None],), InputError, "n[1] = None is not a number"),
        (([1, True],), InputError, "n[1] = True is not a number"),
        ((np.uint64([0, 2**63]),), RangeError, "n[1] = 9223372036854775808 is above float64's"),
        ((np.ma.array([1, 2], mask=[0, 1]),), InputError, "n[1] is masked"),
        (([[0, 0], np.ma.array([1, 2], mask=[1, 0])],), InputError, "n[1, 0] is masked"),
        (([[1], [2, 3]],), InputError, "n is not an array: its rows differ"),
        ((np.array([True]),), InputError, "n is an array of bool"),
        ((1, 1j), InputError, "b = 1j is not a real number"),
        (([], [np.inf]), InputError, "b[0] = inf is not a finite"),
        (([[1], [2]], [0, -0.5]), InputError, "b[1] = -0.5 is negative"),
        ((1, [1, 2e12]), RangeError, "b[1] = 2000000000000 is above float64's limit"),
        ((1, 3, [0.9, 1.0]), InputError, "cl[1] = 1.0 must lie strictly between"),
        ((1, 3, [90]), InputError, "cl[0] = 90 must lie strictly between 0 and 1; did you mean"),
        ((1, 3, ["90%", "many"]), InputError, "cl[1] = 'many' is not a finite number"),
        ((1, 3, [0.9, 1e-301]), RangeError, "cl[1] = 1e-301 is within 1e-300"),
        (([1, 2], [1, 2, 3]), InputError, "the shapes do not broadcast together: n (2,), b (3,)"),
    ],
)
def test_a_bad_element_is_named(arguments, error, message):
    with pytest.raises(InputError) as caught:
        fast.intervals(*arguments)
    assert type(caught.value) is error
    assert str(caught.value).startswith(message)


def test_a_result_too_large_to_hold():
    n, b, cl = np.zeros((10**6, 1, 1)), np.zeros((10**6, 1)), np.full(10**6, 0.9)
    with pytest.raises(RangeError, match="does not fit in memory"):
        fast.intervals(n, b, cl)


def test_memory_is_that_of_the_results(monkeypatch):
    def fill(monotone, n, b, cl, alpha, lower, upper):
        lower[:] = upper[:] = b

    monkeypatch.setattr(compiled, "available", lambda: False)
    monkeypatch.setattr(arrays, "fill_limits", fill)
    monkeypatch.setattr(batches, "BATCH", 1000)
    n, b = np.ones((200, 1), np.int8), np.linspace(0, 1, 1000, dtype=np.float32)
    tracemalloc.start()
    lower, upper = fast.intervals(n, b)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.2 * (lower.nbytes + upper.nbytes)


def test_sensitivities_broadcast():
    got = fast.sensitivity([[0], [3]], ["90%", 0.95], monotone=False)
    expected = [[fast.sensitivity(b, cl, monotone=False) for cl in ("90%", 0.95)] for b in (0, 3)]
    assert_same([got], [np.array(expected)])
    assert fast.sensitivity(np.array(3)).shape == ()
    assert fast.sensitivity(np.empty((2, 0))).shape == (2, 0)
    assert type(fast.sensitivity(np.float32(3), "90%")) is float


@pytest.mark.parametrize("b", [[1, 1e8 + 1], [1, 1e13], ["1", "1e400"]])
def test_a_background_too_large_for_a_sensitivity_is_named(b):
    with pytest.raises(RangeError, match=r"b\[1\] = .* limit of 1e8 .*sensitivity with digits=4"):
        fast.sensitivity(b)


@pytest.mark.parametrize(("has_numba", "size"), [(False, 20), (True, 10_000)])
def test_sensitivities_that_would_take_too_long(monkeypatch, has_numba, size):
    monkeypatch.setattr(compiled, "available", lambda: has_numba)
    monkeypatch.setattr(compiled, "threads", lambda: 2)
    with pytest.raises(RangeError, match=r"minutes, .* fcexact\.expected_limits") as caught:
        fast.sensitivity(1e8, np.full(size, 0.9))
    assert ('pip install ".[jit]"' in str(caught.value)) != has_numba
