import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy
import pytest

import fcexact
from fcexact.studies.batches import mapped

CASES = range(7), [0, "2.5", "1e30"], [0.9, "2sigma"]


def one_by_one(**options):
    cells = itertools.product(*CASES[::-1])
    return [fcexact.interval(n, b, cl, **options) for cl, b, n in cells]


def test_the_order_and_the_options():
    assert list(fcexact.grid(*CASES, digits=5, monotone=False)) == one_by_one(
        digits=5, monotone=False
    )


def test_no_digit_is_lost_between_processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(fcexact.grid(*CASES, digits=60, executor=pool)) == one_by_one(digits=60)


def test_single_numbers_generators_and_arrays():
    expected = [fcexact.interval(n, 12, "95%") for n in (0, 1)]
    assert list(fcexact.grid(iter([0, 1]), "12", "95%")) == expected
    assert list(fcexact.grid(numpy.arange(2), numpy.array(12.0), [0.95])) == expected
    assert list(fcexact.grid([], [1])) == []


def test_bad_input_is_refused_before_any_result_is_read():
    with pytest.raises(fcexact.InputError, match="b = -1"):
        fcexact.grid([0], [1, -1])
    with pytest.raises(fcexact.InputError, match="executor = 2"):
        fcexact.grid([0], [1], executor=2)


def test_work_runs_only_a_bounded_way_ahead():
    source = itertools.count()
    with ThreadPoolExecutor(2) as pool:
        results = mapped(abs, source, pool, workers=2)
        assert list(itertools.islice(results, 5000)) == list(range(5000))
        results.close()
        assert 5064 < next(source) <= 5000 + 9 * 64


def test_results_before_an_error_arrive():
    seen = []
    with ThreadPoolExecutor(2) as pool, pytest.raises(ZeroDivisionError):
        seen.extend(mapped(lambda k: 1 / (500 - k), range(1000), pool))
    assert len(seen) == 500
