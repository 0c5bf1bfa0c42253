"""Output files: no input is written over, and writing is safe under each system's rules."""

import contextlib
import errno
import fcntl
import io
import json
import os
import sys
import types
from pathlib import Path

import psutil
import pytest

from fcexact.cli import terminal
from fcexact.constructions.engines import Calculator

TABLE = "table --n 0:4 --b 0,3 --digits 8"
LIMITS = "n,b,cl,upper\n0,0,0.9,2.44\n1,0,0.9,4.36\n"


@pytest.mark.parametrize(
    "line",
    [
        "audit data/in.csv -o data/in.csv",
        "audit data -o data/in.csv",
        "audit . -o new.json -o ./data/../data/in.csv",
        "audit data/in.csv -o symbolic.csv",
        "audit symbolic.csv -o data/in.csv",
        "audit data -o hard.csv",
        "audit data/in.csv --plot symbolic.svg",
        "audit - -o data/in.csv",
        "audit symbolic.csv --baseline known.json -o known.json",
        "audit --call fc.py:f -o fc.py --format csv",
        "audit --call 'fc:f(n, b, cl)' -o fc.py --format csv",
        "audit --command 'awk -f fc.py' -o fc.py --format csv",
        "audit --command 'fc --table=hard.csv {n}' -o data/in.csv",
        "table --cases data/in.csv -o hard.csv",
        "table --cases - -o data/in.csv",
    ],
)
def test_no_input_is_written_over(run, line):
    Path("data").mkdir()
    texts = {"data/in.csv": LIMITS, "known.json": "{}", "fc.py": "open('ran', 'w')"}
    for name, text in texts.items():
        Path(name).write_text(text)
    os.link("data/in.csv", "hard.csv")
    for name in ("symbolic.csv", "symbolic.svg"):
        os.symlink("data/in.csv", name)
    before, standard_input = sorted(Path().rglob("*")), os.dup(0)
    try:
        with open("data/in.csv") as redirected:
            os.dup2(redirected.fileno(), 0)
            assert "is one of this command's inputs" in run(line, 2).stderr
    finally:
        os.dup2(standard_input, 0)
        os.close(standard_input)
    assert sorted(Path().rglob("*")) == before
    assert {name: Path(name).read_text() for name in texts} == texts


def test_a_new_file_may_be_written_in_an_audited_folder(run):
    Path("in.csv").write_text(LIMITS)
    assert run("audit . -o report.json").stderr.startswith("PASSED: 2 checked")
    assert sorted(os.listdir()) == ["in.csv", "report.json"]


def test_a_diff_has_the_bytes_of_its_file(run):
    wrong = "# Lévy\r\nn,b,cl,upper\r\n0,0,0.9,2.44\r\n1,0,0.9,4.63\r\n2,0,0.9,5.91\r\n"
    Path("in.csv").write_bytes(wrong.encode("latin-1"))
    stream = io.TextIOWrapper(io.BytesIO(), "ascii")
    with contextlib.redirect_stdout(stream):
        assert terminal.run(["audit", "in.csv", "--format", "diff"]) == 1
    assert run("audit in.csv -o fix.diff", 1).stderr.startswith("FAILED: 3 checked, 1 failed")
    assert stream.buffer.getvalue() == Path("fix.diff").read_bytes()
    assert b" # L\xe9vy\r\n" in stream.buffer.getvalue()
    assert b"\n-1,0,0.9,4.63\r\n+1,0,0.9,4.36\r\n" in stream.buffer.getvalue()


def test_an_incomplete_audit_prints_its_report(run):
    Path("in.csv").write_text(f"{LIMITS}2,0,0.9,5.9l\n3,0,0.9,7.42\n")
    result = run("audit in.csv --format json", 2)
    assert [each["line"] for each in json.loads(result.stdout)["unread"]] == [4]
    assert result.stderr.startswith("fcexact: error: in.csv, line 4")


def test_formats_for_programs_are_utf8_on_any_stream(run):
    Path("in.csv").write_text("channel,n,b\nμμ,0,3\n", encoding="utf-8")

    def printed(form):
        stream = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n")
        with contextlib.redirect_stdout(stream):
            assert terminal.run(["table", "--cases", "in.csv", "--format", form]) == 0
        return stream.buffer.getvalue()

    run("table --cases in.csv -o out.csv")
    assert printed("csv") == Path("out.csv").read_bytes()
    assert "μμ".encode() in printed("csv")
    assert rb"\u03bc\u03bc" in printed("table")


def descriptors(path):
    """Those that this process has open on a file."""
    files = psutil.Process().open_files()
    return [each.fd for each in files if each.path == os.path.realpath(path)]


def like_windows(monkeypatch):
    """It has msvcrt in place of fcntl, and neither removes nor replaces an open file."""

    def locking(descriptor, mode, length):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    def guarded(change):
        def call(*paths, **keywords):
            assert not any(map(descriptors, paths))
            return change(*paths, **keywords)

        return call

    monkeypatch.setitem(sys.modules, "msvcrt", types.SimpleNamespace(locking=locking, LK_NBLCK=2))
    monkeypatch.setitem(sys.modules, "fcntl", None)
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "unlink", guarded(Path.unlink))
    monkeypatch.setattr(Path, "replace", guarded(Path.replace))


@pytest.mark.parametrize("is_windows", [False, True])
@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.parametrize("name", ["t.csv", "t.json"])
def test_a_second_writer_is_refused(run, monkeypatch, name, is_new, is_windows):
    run(f"{TABLE} -o {name}")
    whole, record, seconds = Path(name).read_text(), Calculator.record, []
    if is_new:
        os.unlink(name)
    if is_windows:
        like_windows(monkeypatch)

    def intruding(calculator, n, b, cl):
        if (n, b) == (3, 0):
            lines = "table --n 9 --b 0", "vectors --count 1"
            seconds.extend(run(f"{line} -o {name}", status=3).stderr for line in lines)
        return record(calculator, n, b, cl)

    monkeypatch.setattr(Calculator, "record", intruding)
    run(f"{TABLE} -o {name}")
    assert seconds == [f"fcexact: error: another process is writing {name!r}\n"] * 2
    assert (Path(name).read_text(), os.listdir()) == (whole, [name])


def test_a_resumed_table_is_open_only_once(run, monkeypatch):
    """On SMB a lock through one descriptor bars writing through another."""
    whole, record, counts = run(f"{TABLE} --format csv").stdout, Calculator.record, set()
    Path("t.csv").write_text(whole[:300])

    def counting(*case):
        counts.add(len(descriptors("t.csv")))
        return record(*case)

    monkeypatch.setattr(Calculator, "record", counting)
    run(f"{TABLE} -o t.csv --resume")
    assert (counts, Path("t.csv").read_text()) == ({1}, whole)


@pytest.mark.parametrize("name", ["t.csv", "t.json"])
def test_a_draft_is_on_the_disk_before_it_replaces_a_file(run, monkeypatch, name):
    Path(name).write_text("precious")
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda file: seen.append((os.fstat(file).st_size, Path(name).read_text()))
    )
    run(f"{TABLE} -o {name}")
    assert seen == [(Path(name).stat().st_size, "precious")]

    def failing(file):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(os, "fsync", failing)
    Path(name).write_text("precious")
    assert "Input/output error" in run(f"{TABLE} -o {name}", 3).stderr
    assert Path(name).read_text() == "precious"
