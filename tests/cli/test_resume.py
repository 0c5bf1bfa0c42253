import os
import sys
from pathlib import Path

import pytest

from fcexact.cli.parallel import processes, workers
from fcexact.constructions.engines import Calculator

TABLE = "table --n 0:4 --b 0,3 --digits 8"


@pytest.fixture
def whole(run):
    return run(f"{TABLE} --format csv").stdout


@pytest.fixture
def interrupt(run, monkeypatch):
    """Runs a command that is stopped at its fourth cell."""

    def stopped(line):
        record = Calculator.record

        def failing(settings, n, b, cl):
            if n == 3:
                raise KeyboardInterrupt
            return record(settings, n, b, cl)

        with monkeypatch.context() as patch:
            patch.setattr(Calculator, "record", failing)
            return run(line, status=3).stderr

    return stopped


def test_a_new_file_keeps_its_finished_rows(run, whole, interrupt):
    assert "3 finished rows are in 't.csv'" in interrupt(f"{TABLE} -o t.csv")
    assert Path("t.csv").read_text().splitlines() == whole.splitlines()[:4]
    run(f"{TABLE} -o t.csv --resume")
    assert (Path("t.csv").read_text(), os.listdir()) == (whole, ["t.csv"])


def test_an_old_file_stands_until_the_new_table_is_complete(run, whole, interrupt):
    Path("t.csv").write_text("precious")
    assert "'t.csv.partial'" in interrupt(f"{TABLE} -o t.csv")
    interrupt(f"{TABLE} -o t.csv --resume")
    assert Path("t.csv").read_text() == "precious"
    run(f"{TABLE} -o t.csv --resume")
    assert (Path("t.csv").read_text(), os.listdir()) == (whole, ["t.csv"])


def test_a_file_cut_anywhere_is_completed(run, whole):
    for length in [*range(0, len(whole), 13), len(whole) - 1, len(whole)]:
        Path("t.csv").write_text(whole[:length])
        run(f"{TABLE} -o t.csv --resume")
        assert Path("t.csv").read_text() == whole


def test_finished_rows_are_not_computed_again(run, whole):
    altered = whole.replace("2.4359151", "2.4000000")
    assert altered != whole
    Path("t.csv").write_text(altered[:300])
    run(f"{TABLE} -o t.csv --resume")
    assert Path("t.csv").read_text() == altered


@pytest.mark.parametrize(
    "options",
    ["--raw", "--cl 0.95", "--digits 9", "--engine fast", "--method upper", "--n 0:2", "--b 0"],
)
def test_other_settings_are_refused(run, whole, options):
    Path("t.csv").write_text(whole[:-20])
    assert "cannot resume" in run(f"{TABLE} {options} -o t.csv --resume", status=2).stderr
    assert Path("t.csv").read_text() == whole[:-20]


@pytest.mark.parametrize(
    "text", [b"precious", b"a,b\n1,2\n", b"\xff\xfe\n", b"x" * 100_000], ids=len
)
def test_another_file_is_refused(run, text):
    Path("t.csv").write_bytes(text)
    assert "line 1" in run(f"{TABLE} -o t.csv --resume", status=2).stderr
    assert Path("t.csv").read_bytes() == text


@pytest.mark.skipif(os.name != "posix", reason="needs file locks")
def test_two_runs_do_not_share_a_file(run):
    import fcntl

    with Path("t.csv").open("w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert "another process" in run(f"{TABLE} -o t.csv --resume", status=3).stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--resume", "-o FILE.csv"),
        ("--resume -o t.json", "-o FILE.csv"),
        ("--jobs 0", "1 or more"),
        ("--jobs 2 --scheduler tcp://127.0.0.1:1", "not both"),
        ("--scheduler nonsense -o t.csv", "tcp://HOST:PORT"),
    ],
)
def test_bad_options(run, options, message):
    assert message in run(f"{TABLE} {options}", status=2).stderr
    assert not os.listdir()


@pytest.mark.parametrize(
    ("options", "saved"),
    [
        ("", lambda x: f"{float(x):.15g}"),
        ("", lambda x: f"{float(x):.14f}".ljust(len(x), "0")),
        ("--engine fast", lambda x: f"{float(x):.15g}"),
        ("--decimals 6", lambda x: f"{float(x):.2f}"),
    ],
)
def test_rows_that_a_spreadsheet_has_rounded_are_refused(run, options, saved):
    line = f"table --n 0:2 --b 0 {options}"
    head, first, *_ = run(f"{line} --format csv").stdout.splitlines(keepends=True)
    upper = first.split(",")[4]
    Path("t.csv").write_text(text := head + first.replace(upper, saved(upper)))
    assert f"line 2 has '{saved(upper)}' for upper" in run(f"{line} -o t.csv --resume", 2).stderr
    assert Path("t.csv").read_text() == text


@pytest.mark.parametrize(
    ("saving", "cause"),
    [({"newline": "\r\n"}, "CRLF"), ({"encoding": "utf-8-sig"}, "byte-order mark")],
)
def test_a_file_that_was_saved_again_gets_its_cause(run, whole, saving, cause):
    Path("t.csv").write_text(whole[:300], **saving)
    assert cause in run(f"{TABLE} -o t.csv --resume", status=2).stderr


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    monkeypatch.setattr(processes, "processes", lambda count: count)
    monkeypatch.setattr(sys, "platform", "win32")
    assert workers.mapper("200", None) == 61
