"""Subjects of every shape, those that cannot be called, and those that are slow or interrupted."""

import functools
import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

import fcexact
from fcexact import InputError, audit, fast
from fcexact.audit.running import patience
from tests.command import heed_ctrl_c

GRID = {"n": "0:6:3", "b": [0, 3]}


def accepted(mu, b, cl):
    found = fast.acceptance(mu, b, cl)
    return found.n1, found.n2


SHAPES = [
    (lambda n, b, cl: fast.interval(n, b, cl).upper, None, GRID),
    (lambda n, b, cl: [np.array([x]) for x in fast.interval(n, b, cl)], None, GRID),
    (lambda b, alpha, n: tuple(fast.interval(n, b, 1 - alpha)), "b,alpha,n", GRID),
    (lambda cl, b: fast.sensitivity(b, cl), ["cl", "b"], {"b": "0:2"}),
    (accepted, "mu,b,cl", {"mu": "0.5,4,9", "b": 3}),
]


@pytest.mark.parametrize(("function", "arguments", "cases"), SHAPES)
def test_each_shape_passes_if_right_and_fails_if_wrong(function, arguments, cases):
    assert audit.function(function, arguments=arguments, **cases).passed
    report = audit.function(lambda *x: np.ravel(function(*x)) + 1, arguments=arguments, **cases)
    assert report.failed == report.checked > 2


def test_a_subject_with_one_level_is_judged_at_the_one_given():
    def function(n, b):
        return fast.interval(n, b, 0.95)

    assert audit.function(function, arguments="n,b", cl=0.95, **GRID).passed
    with pytest.raises(InputError, match="exactly one"):
        audit.function(function, arguments="n,b", **GRID)


def test_a_program_is_given_its_arguments_in_order():
    program = [sys.executable, "-c", "assert input() == '0.1 3 6'; print(8.47)"]
    assert audit.command(program, arguments="alpha,b,n", n=6, b=3).passed


@pytest.mark.parametrize(
    ("parameters", "remedy"),
    [
        ("n, b", "f(n, b) cannot be called as f(n, b, cl); give --arguments n,b"),
        ("bkg, conf", "give --arguments b,cl"),
        (
            "n0, rate, t, conf",
            "f(n0, rate, t, conf) cannot be called as f(n, b, cl); give its order",
        ),
    ],
)
def test_a_function_that_cannot_be_called_is_the_users_slip(run, parameters, remedy):
    with open("subject.py", "w") as file:
        file.write(f"def f({parameters}): open('called', 'w')")
    assert remedy in " ".join(run("audit --call subject:f", 2).stderr.split())
    assert not os.path.exists("called")


def test_names_that_suggest_another_order_are_pointed_out():
    report = audit.function(lambda bkg, nobs, cl: fast.interval(nobs, bkg, cl), n=6, b=3)
    assert "b,n,cl" in " ".join(report.notes)


def test_the_same_crash_ends_the_audit_and_names_its_line():
    def function(n, b, cl):
        raise ValueError(f"no table for n = {n}")

    report = audit.function(function)
    assert (report.checked, report.partial, report.passed) == (50, True, False)
    line = function.__code__.co_firstlineno + 1
    assert report.findings[0].detail.endswith(f"test_subjects.py, line {line}")


def test_a_slow_first_call_is_waited_for_and_a_hang_names_the_option():
    set_up = functools.cache(lambda: time.sleep(0.4))

    def function(n, b, cl):
        set_up()
        time.sleep(600 * (n == 6))
        return fast.interval(n, b, cl)

    report = audit.function(function, n="0:6:3", b=3, timeout=0.3)
    assert [(each.n, each.cause) for each in report.findings] == [(6, "time-out")]
    assert "timeout" in report.notes[-1]
    assert patience.Patience(5).seconds(is_fresh=True) > 6


def test_copies_run_at_once_and_findings_keep_their_order(tmp_path):
    def function(n, b, cl):
        (tmp_path / str(os.getpid())).touch()
        while len(list(tmp_path.iterdir())) < 3:
            time.sleep(0.01)
        return 0, -1

    report = audit.function(function, n="0:5", b=0, jobs=3)
    assert [(x.n, x.cause) for x in report.findings] == [(n, "sentinel value") for n in range(6)]


def test_ctrl_c_prints_the_report_so_far(tmp_path):
    (tmp_path / "subject.py").write_text(
        "import time\n"
        "def f(n, b, cl):\n"
        "    if n == 1: time.sleep(0.5), open('waiting', 'w'), time.sleep(600)\n"
        "    return 2.44"
    )
    command = [sys.executable, "-m", "fcexact", "audit", "--call", "subject:f", "--timeout", "600"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as process:
        while not (tmp_path / "waiting").exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        assert process.stdout.read().startswith("PARTIAL: 1 of 1,740 checked, 0 failed")
    assert process.returncode == 3


@pytest.mark.parametrize(("share", "passed"), [("0.1%", True), (0.0004, False)])
def test_a_relative_tolerance(share, passed):
    def function(n, b, cl):
        return [1.0005 * limit for limit in fast.interval(n, b, cl)]

    assert audit.function(function, n=[0, 1000], b=0, rel_tolerance=share).passed is passed


def test_the_summary_starts_from_the_cases_that_people_meet():
    def function(n, b, cl):
        return [limit * (1 + 0.02 * (n > 3)) for limit in fast.interval(n, b, cl)]

    text = " ".join(str(audit.function(function, n=[0, 3, 4, 10**6], b=0)).split())
    assert "Right in every case with n and b up to 3 " in text
    assert "Worst (with n and b up to 20) n = 4," in text


def test_a_plot_is_labelled_by_the_subjects_inputs():
    from matplotlib.figure import Figure

    def labels(report):
        ax = fcexact.plots.audit(report, ax=Figure().subplots())
        return ax.get_xlabel(), ax.get_ylabel(), ax.collections[0].get_offsets().tolist()

    report = audit.function(accepted, arguments="mu,b,cl", mu=4, b=3)
    assert labels(report) == ("Background $b$", r"Signal $\mu$", [[3, 4]])
    report = audit.function(lambda n, total, cl: (0, 0.9), n=0, total=1)
    assert labels(report) == ("The number of trials", "Observed count $n$", [[1, 0]])
