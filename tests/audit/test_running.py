"""Functions and programs that crash, hang, babble and leave children behind."""

import os
import signal
import subprocess
import sys
import time

import pytest

from fcexact import audit, fast
from fcexact.audit import suite
from fcexact.audit.running import patience
from fcexact.testing import seams

# The limits for b = 0 at 90%, from Feldman and Cousins' Table IV, and a way to fail at n = 1.
SUBJECT = """
import os, subprocess, sys, time

def limits(n, b, cl):
    if n == 1:
        {fault}
    return [(0.0, 2.44), (0.11, 4.36), (0.53, 5.91)][n]

if __name__ == "__main__":
    for line in {lines}:
        print(*limits(int(line.split()[0]), 0, 0.9))
"""
# The child holds a lock until it dies, which tells it from a zombie or a reused process number.
LOCKER = (
    'subprocess.Popen([sys.executable, \'-c\', \'import fcntl, time; f = open("lock", "w"); '
    'fcntl.flock(f, fcntl.LOCK_EX); open("ready", "w"); time.sleep(600)\'])\n'
    "        while not os.path.exists('ready'): time.sleep(0.01)"
)


@pytest.fixture(params=["call", "command"])
def options(request, tmp_path, monkeypatch):
    """Writes the subject, and gives the options that name it."""
    monkeypatch.chdir(tmp_path)

    def write(fault, lines="sys.stdin"):
        (tmp_path / "subject.py").write_text(SUBJECT.format(fault=fault, lines=lines))
        program = f"{sys.executable} subject.py"
        return f"--{request.param}", "subject:limits" if request.param == "call" else program

    return write


def audited(option, subject, timeout=30):
    call = audit.function if option == "--call" else audit.command
    return call(subject, n="0:2", b=0, timeout=timeout)


def assert_the_child_has_died():
    import fcntl

    assert os.path.exists("ready")
    with open("lock") as lock:
        for _ in range(500):
            try:
                return fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.02)
    return pytest.fail("a child outlived the audit")


@pytest.mark.parametrize(
    ("fault", "cause", "detail"),
    [
        ("raise ValueError('no luck')", "crash", "ValueError: no luck"),
        ("os.kill(os.getpid(), 9)", "crash", "signal 9"),
        ("os._exit(7)", "crash", "status 7"),
        ("return 0, float('nan')", "not a number", "NaN"),
        ("return 'two', 'words'", "unreadable output", "two"),
        ("return 1, 2, 3", "unreadable output", "3"),
    ],
)
def test_a_fault_costs_one_case(options, fault, cause, detail):
    report = audited(*options(fault))
    (finding,) = report.findings
    assert (report.checked, finding.n, finding.cause) == (3, 1, cause)
    assert detail in finding.detail


def test_a_hang_costs_one_case_and_leaves_no_child(options):
    (finding,) = audited(*options(f"{LOCKER}\n        time.sleep(600)"), timeout=2).findings
    assert (finding.n, finding.cause, finding.got) == (1, "time-out", None)
    assert_the_child_has_died()


def test_no_child_outlives_an_audit_that_passes(options):
    assert audited(*options(LOCKER)).passed
    assert_the_child_has_died()


def test_no_child_outlives_an_audit_that_is_killed(options):
    arguments = *options(f"{LOCKER}\n        time.sleep(600)"), "--n", "1", "--timeout", "600"
    with subprocess.Popen([sys.executable, "-m", "fcexact", "audit", *arguments]) as process:
        while not os.path.exists("ready") and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGKILL)
    assert_the_child_has_died()


def test_a_subjects_text_stays_text(options, run):
    option, subject = options(r"raise ValueError('[bold]x[/y] \x1b[2J')")
    text = " ".join(run(f"audit {option} '{subject}' --n 1 --b 0", 1).stdout.split())
    assert r"[bold]x[/y] \x1b[2J" in text


@pytest.mark.parametrize("options", ["command"], indirect=True)
@pytest.mark.parametrize("lines", ["sys.stdin.readlines()", "[input()]"])
def test_programs_that_read_everything_first_or_only_one_line(options, lines):
    assert audited(*options("pass", lines), timeout=1).passed


@pytest.mark.parametrize(
    "script",
    [
        "while :; do read n b cl || sleep 9; echo up to $((2 + 2 * n)).4; done",
        "while read n b cl; do echo up to $(test $n = 1 && echo 50, up to) $((2 + 2 * n)).4; done",
    ],
    ids=["it never ends", "a later case has two matches"],
)
def test_programs_that_belie_their_first_case(monkeypatch, script):
    monkeypatch.setattr(patience, "_FIRST_SECONDS", 0)
    options = {"n": "0:1", "b": 0, "tolerance": 0.1, "timeout": 0.3}
    assert audit.command(["sh", "-c", script], answer="up to {upper}", **options).passed


def test_a_python_that_has_no_poll():
    program = (
        "import selectors; del selectors.PollSelector; import fcexact\n"
        "assert fcexact.audit.command('echo 0 2.44', n=0, b=0).passed"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_no_shell_is_started(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    report = audit.command("echo 0 2.44 > made; touch $HOME", n=0, b=0)
    assert "> made; touch $HOME" in report.findings[0].detail
    assert not list(tmp_path.iterdir())


def test_a_function_is_given_an_int_and_two_floats_and_may_print(capfd):
    def function(n, b, cl):
        print("noise")
        assert (type(n), type(b), type(cl)) == (int, float, float)
        return fast.interval(n, b, cl)

    assert audit.function(function, n=[1, "2.0"], b=[0, "1/3"], cl="90%,2sigma").checked == 8
    assert audit.function(function, n=2, b=0).passed
    assert not capfd.readouterr().out


@pytest.mark.parametrize("group", ["narrow last wedges", "wedges below"])
def test_the_suites_wedges_are_wedges(group):
    for n, b, cl in map(str.split, suite.EXTRA[group].split(",")):
        assert seams.has_wedge((int(n), float(b), float(cl))), (n, b, cl)


def test_the_suites_births_are_jumps():
    cases = map(str.split, suite.EXTRA["either side of a birth"].split(","))
    limits = [fast.interval(*case).raw_upper for case in cases]
    assert all(
        after - before > 0.05 for before, after in zip(limits[::2], limits[1::2], strict=True)
    )
