"""Local worker processes can be stopped at any moment, at once and without a word."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from fcexact.cli.parallel import workers
from fcexact.errors import WorkError
from tests.command import heed_ctrl_c
from validation.profiles import DEEP

# In a process of its own, so that a hang ends, and so that what any thread prints is seen.
STOPPED_EARLY = """
import itertools, time
from fcexact.cli.parallel import workers
with workers.mapper("2", None) as mapped:
    results = mapped({function}, {items})
    next(results), next(results)
    results.close()
    time.sleep({pause})
"""


@pytest.mark.parametrize(
    ("function", "items", "pause"),
    [
        pytest.param("time.sleep", "[0, 0] + [600] * 20", 0.1, id="while computing"),
        pytest.param("bytes", "itertools.repeat(20_000_000)", 0, id="while replying"),
    ],
)
def test_workers_are_stopped(function, items, pause):
    script = STOPPED_EARLY.format(function=function, items=items, pause=pause)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


# Python can raise KeyboardInterrupt on entering a function, and on return from one written in C.
INTERRUPTED_ANYWHERE = """
import itertools, multiprocessing, signal, sys
from fcexact.cli.parallel import workers

def count(frame, event, argument):
    global left
    if event in ("call", "c_return"):
        left -= 1
        if left == 0:
            signal.raise_signal(signal.SIGINT)

lost = []  # Python drops an exception that is raised in a finaliser.
sys.unraisablehook = lambda report: lost.append(report.exc_type)
for step in itertools.count(1, {stride}):
    left = step
    lost.clear()
    try:
        with workers.mapper("2", None) as mapped:
            sys.setprofile(count)
            assert list(mapped(abs, [-1, -2, -3])) == [1, 2, 3]
            sys.setprofile(None)
        assert left > 0 or lost == [KeyboardInterrupt]
    except KeyboardInterrupt:
        sys.setprofile(None)
    assert not multiprocessing.active_children()
    if left > 0:
        sys.exit(step < 100)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_at_any_step():
    command = [sys.executable, "-c", INTERRUPTED_ANYWHERE.format(stride=1 if DEEP else 23)]
    done = subprocess.run(command, capture_output=True, timeout=600, preexec_fn=heed_ctrl_c)
    assert (done.returncode, done.stderr.decode()) == (0, "")


def test_a_death_is_one_error_and_leaves_no_process():
    before = multiprocessing.active_children()
    with pytest.raises(WorkError, match="died"), workers.mapper("2", None) as mapped:
        list(mapped(os._exit, [1] * 20))
    assert multiprocessing.active_children() == before


def test_no_more_are_started_than_there_is_work_for():
    before = len(multiprocessing.active_children())
    with workers.mapper("200", None) as mapped:
        assert list(mapped(abs, [-1, -2])) == [1, 2]
        assert 1 <= len(multiprocessing.active_children()) - before <= 2


def test_a_worker_that_cannot_be_started(monkeypatch):
    def refuse(self):
        raise OSError(24, "Too many open files")

    monkeypatch.setattr(multiprocessing.get_context("spawn").Process, "start", refuse)
    message = "could not start a worker process: Too many open files"
    with pytest.raises(WorkError, match=message), workers.mapper("2", None) as mapped:
        list(mapped(abs, [1]))


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_reaches_workers_that_are_still_starting(tmp_path):
    """A terminal signals the whole group. Here the workers are held in Python's own start-up."""
    (tmp_path / "sitecustomize.py").write_text(
        "import pathlib, sys, time\n"
        "if '--multiprocessing-fork' in sys.orig_argv:\n"
        "    pathlib.Path(__file__).with_name('starting').touch()\n"
        "    time.sleep(600)\n"
    )
    path = os.pathsep.join([str(tmp_path), *sys.path])
    with subprocess.Popen(
        [sys.executable, "-m", "fcexact", "table", "--jobs", "2"],
        env=os.environ | {"PYTHONPATH": path},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    ) as child:
        while not (tmp_path / "starting").exists():
            assert child.poll() is None
            time.sleep(0.005)
        for worker in psutil.Process(child.pid).children():  # They may well get it first.
            worker.send_signal(signal.SIGINT)
        time.sleep(0.2)
        os.killpg(child.pid, signal.SIGINT)
        message = child.communicate(timeout=60)[1]
    assert (child.returncode, message) == (3, "fcexact: error: interrupted\n")
