import collections
import multiprocessing
import threading

import numpy as np
import pytest

from fcexact import fast
from fcexact.fast import batches, compiled, loops


@pytest.fixture
def compilations(monkeypatch):
    """The loops that were asked for, from a stand-in for numba that has two threads."""
    asked = []
    monkeypatch.setattr(batches, "_limits_asked", collections.Counter())
    monkeypatch.setattr(batches, "WORTH_COMPILING", 25)
    monkeypatch.setattr(batches, "BATCH", 4)
    monkeypatch.setattr(compiled, "available", lambda: True)
    monkeypatch.setattr(compiled, "threads", lambda: 2)
    monkeypatch.setattr(compiled, "version_of", lambda loop: asked.append(loop) or loop)
    return asked


def test_small_calls_are_compiled_only_once_they_add_up(compilations):
    for expected in ([], [], [loops.fill_limits]):
        fast.intervals(range(10), 3)
        assert compilations == expected
    fast.sensitivity([0])
    assert compilations == [loops.fill_limits]


def _large_call():
    assert fast.intervals(range(30), 3)[1][0] == pytest.approx(1.078274)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
def test_a_forked_child_can_use_threads_too(compilations):
    before = threading.active_count()
    _large_call()
    assert threading.active_count() <= before
    child = multiprocessing.get_context("fork").Process(target=_large_call, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


@pytest.mark.parametrize(("error", "in_caller"), [(KeyboardInterrupt, True), (MemoryError, False)])
def test_a_failure_in_one_thread_stops_both(compilations, error, in_caller):
    caller, both_at_work, batches_done = threading.current_thread(), threading.Barrier(2), []
    waited = threading.local()

    def loop(*arguments):
        if not hasattr(waited, "once"):
            waited.once = both_at_work.wait(60)
        if (threading.current_thread() is caller) == in_caller:
            raise error
        batches_done.append(None)

    size = 10**6
    with pytest.raises(error):
        batches.run(loop, True, [], [np.empty(size)], size, 1)
    assert len(batches_done) < size - 1
