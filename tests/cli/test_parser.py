"""How words become arguments, and how a process ends."""

import json
import os
import re
import subprocess
import sys

import pytest

from fcexact.constructions import KEYWORDS, REGISTRY

posix = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a shell and /dev/full")
FCEXACT = f"{sys.executable} -m fcexact"


@pytest.mark.parametrize(
    "line",
    [
        "--cl 95% 6 --digits 5 3",
        "6 --b 3 --cl=0.95 --digits=5",
        "--digits 5 --cl 0.5 --cl 95%CL -- 6 3",
        "6 3 --cl '95 % C.L.' --digits 5 --engine EXACT --method Feldman-Cousins",
        "0_6 3_0e−1 --cl .95 --digits 5",
    ],
)
def test_spellings_of_one_request(run, line):
    expected = run("interval 6 3 --cl 0.95 --digits 5 --format json").stdout
    assert run(f"interval --format JSON {line}").stdout == expected


@pytest.mark.parametrize("x", ["-1.5", "-15e-1", "-3/2", "-.15e1", "−1.5", "-- -1.5"])
def test_negative_numbers(run, x):
    assert json.loads(run(f"gaussian --format json {x}").stdout)["x"] == "-1.5"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("tabel", "did you mean table?"),
        ("plot belts", "did you mean belt?"),
        ("interval", "required: N"),
        ("interval 1 --cl", "expected one argument"),
        ("interval 1 --format xml", "choose from"),
        ("interval 1 2 --b 2", "not both"),
        ("interval 1 2+-1 --b-sigma 1", "leave out --b-sigma"),
        ("interval 1,000", "thousands with no comma"),
        ("table --n 0-5", "START:STOP"),
        ("table --n 1,000", "two numbers"),
        ("table --b 0,05", "two numbers"),
        ("table --b 0:0.5:4", "did you mean 0:4:0.5?"),
        ("table --b 1:0.5:4", "did you mean 1:4:0.5?"),
        ("table --n 5:5:20", "did you mean 5:20:5?"),
        ("sensitivity 0:0.5", "holds only its start"),
    ],
)
def test_slips_get_one_line(run, line, message):
    (error,) = run(line, status=2).stderr.splitlines()
    assert message in error


def test_lists_that_only_look_like_slips(run):
    rows = json.loads(run("table --n 10,100,3:3:1 --b 00,05 --engine fast --format json").stdout)
    assert [(row["n"], row["b"]) for row in rows] == [
        (n, b) for b in "05" for n in ("10", "100", "3")
    ]


@pytest.mark.parametrize("command", ["interval", "table", "audit", "vectors", "coverage"])
def test_the_help_has_the_whole_registry_and_plain_words(run, command):
    text = re.sub(r"-\n +", "-", run(f"{command} -h").stdout)
    assert all(name in text for name in REGISTRY)
    assert all(f"--{name.replace('_', '-')} " in text for name in KEYWORDS)
    assert "never rises with the background" in " ".join(text.split())


def test_the_version_and_no_command(run):
    assert re.fullmatch(r"fcexact \d+\.\d+\.\d+\n", run("--version").stdout)
    assert "interval" in run("", status=2).stdout


@posix
@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("interval 0 3 >/dev/full", 3),
        ("interval 0 3 >&-", 3),
        ("--help >/dev/full", 3),
        ("interval 0 3 >/dev/full 2>/dev/full", 3),
        ("interval 0 3 2>&-", 0),
        ("interval 0.5 2>/dev/full", 2),
        ("interval 0.5 2>&-", 2),
        ("table --n 0 --b 0 -o t.csv >&- 2>&-", 0),
        ("audit wrong.csv --cl 0.9 >/dev/full", 3),
        ("audit wrong.csv --cl 0.9 2>&-", 1),
    ],
)
def test_a_stream_that_is_closed_or_full(tmp_path, line, status):
    (tmp_path / "wrong.csv").write_text("n,b,lower,upper\n0,0,0,2.54\n1,0,0.11,4.36\n")
    done = subprocess.run(f"{FCEXACT} {line}", shell=True, cwd=tmp_path, capture_output=True)
    assert done.returncode == status
    assert done.stderr.count(b"\n") <= 1
    assert b"error" not in done.stdout.splitlines()[:1]


@pytest.mark.parametrize("module", ["fcexact.cli.terminal", "argparse", "mpmath"])
def test_ctrl_c_during_an_import(module):
    script = f"""
import sys
class Interrupting:
    def find_spec(name, *rest):
        if name == {module!r}:
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupting)
from fcexact.cli import main
main()
"""
    done = subprocess.run([sys.executable, "-c", script, "interval", "0"], capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (3, False)


def test_a_bug_of_ours_is_not_an_audits_fault(run, monkeypatch):
    monkeypatch.setattr("fcexact.constructions.engines.Calculator.record", None)
    assert "Traceback" in run("interval 0", status=3).stderr
