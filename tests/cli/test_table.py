import csv
import json
import os
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import fcexact
from fcexact.constructions.engines import Calculator
from fcexact.results import exactly

COMMAND = [sys.executable, "-m", "fcexact", "table"]
CELL = r"\d+\.\d\d, \d+\.\d\d\b"
posix = pytest.mark.skipif(os.name != "posix", reason="needs terminals, pipes and file modes")


def rows(result):
    return list(csv.DictReader(result.stdout.splitlines()))


@pytest.mark.parametrize("form", ["table", "markdown", "latex"])
def test_reading_formats_hold_every_cell_to_two_decimals(run, form):
    text = run(f"table --engine fast --format {form}").stdout
    assert len(re.findall(CELL, text)) == 21 * 20
    assert "CL = 0.9, monotone" in text
    assert len(re.findall(r"b = [\d.]+", text)) == 20


@pytest.mark.parametrize("form", ["table", "markdown", "latex"])
def test_n_runs_down_and_b_across(run, form):
    """Values from Feldman and Cousins' Tables IV and VI."""
    lines = run(f"table --n 0,6 --b 0,3 --cl 0.9,95% --format {form}").stdout.splitlines()
    assert [cells for line in lines if (cells := re.findall(CELL, line))] == [
        ["0.00, 2.44", "0.00, 1.08"],
        ["2.21, 11.47", "0.15, 8.47"],
        ["0.00, 3.09", "0.00, 1.63"],
        ["2.21, 12.75", "0.00, 9.75"],
    ]


def test_a_terminal_table_fits_the_width_but_never_loses_digits(run):
    assert max(map(len, run("table --engine fast").stdout.splitlines())) <= 80
    assert len(re.findall(r"\d\.\d{199}\b", run("table --n 0 --b 0,1 --digits 200").stdout)) == 2


def test_ranges_are_exact_and_n_varies_fastest(run):
    found = rows(run("table --n 0:4:4 --b 0:0.3:0.1,7 --format csv"))
    assert [(row["n"], row["b"]) for row in found] == [
        (n, b) for b in ("0", "0.1", "0.2", "0.3", "7") for n in "04"
    ]
    assert found[0]["upper"] == "2.43591509061919504398683290884"


def test_json_is_a_list_of_what_interval_gives(run):
    table = json.loads(run("table --n 0:1 --b 3 --raw --format json").stdout)
    assert table == [json.loads(run(f"interval {n} 3 --raw --format json").stdout) for n in (0, 1)]


@pytest.mark.parametrize(("side", "printed"), [(-1, "2.42"), (1, "2.43")])
def test_decimals_are_not_rounded_twice(run, side, printed):
    """The limit for n = 0 is 2.4359… − b for small b, so b can put it 1e-60 from 2.425."""
    b = exactly(fcexact.interval(0, digits=100).upper) - Fraction("2.425") - Fraction(side, 10**60)
    (row,) = rows(run(f"table --n 0 --b {b} --decimals 2 --format csv"))
    assert (row["upper"], row["decimals"], row["digits"]) == (printed, "2", "")


@pytest.mark.parametrize(
    ("name", "form"),
    [
        ("t.csv", "csv"),
        ("t.JSON", "json"),
        ("t.md", "markdown"),
        ("t.tex", "latex"),
        ("t.txt", "table"),
    ],
)
def test_the_extension_chooses_the_format(run, name, form):
    assert run(f"table --n 0:1 --b 3 -o {name}").stdout == ""
    assert Path(name).read_text() == run(f"table --n 0:1 --b 3 --format {form}").stdout
    assert os.listdir() == [name]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("--n 5:1", "ends before it starts"),
        ("--n 0:5:0.5", "counts are whole"),
        ("--b 0:1:0", "step of zero"),
        ("--b 1,,2", "is not a number"),
        ("--b 1:2:3:4", "START:STOP:STEP"),
        ("--b 0:1:1e-900", "more than 1,000,000 cells"),
        ("--n 0:2000 --b 0:2000", "more than 1,000,000 cells"),
        ("--b 1,1e13 --engine fast", "limit of 1e12; use the oracle"),
        ("--b 1,1e1001", "1e-1000 to 1e1000"),
        ("--n 1e995 --decimals 2", "more than 990 digits"),
        ("--cl 0.9,95", "0.95 or 95%"),
        ("--digits 3 --decimals 3", "not both"),
        ("--decimals -1", "0 or more"),
        ("-o t.xlsx", "names no format"),
        ("-o t.csv --format json", "--format says json"),
        ("-o missing/t.csv", "cannot be written"),
        ("-o . --format csv", "cannot be written"),
    ],
)
def test_bad_input_gets_one_line_and_no_file(run, line, message):
    result = run(f"table {line}", status=2)
    (error,) = result.stderr.splitlines()
    assert message in error
    assert (result.stdout, os.listdir()) == ("", [])


@pytest.mark.parametrize("failure", [KeyboardInterrupt, fcexact.PrecisionError])
def test_a_failure_leaves_an_existing_file_alone(run, monkeypatch, failure):
    record = Calculator.record

    def failing(settings, n, b, cl):
        if n == 3:
            raise failure
        return record(settings, n, b, cl)

    monkeypatch.setattr(Calculator, "record", failing)
    Path("t.csv").write_text("precious")
    Path("t.json").write_text("precious")
    run("table -o t.csv", status=3)
    run("table -o t.json", status=3)
    assert Path("t.csv").read_text() == Path("t.json").read_text() == "precious"
    assert sorted(os.listdir()) == ["t.csv", "t.csv.partial", "t.json"]


@posix
def test_a_replaced_file_keeps_its_link_and_mode(run):
    Path("real.csv").touch(mode=0o600)
    Path("link.csv").symlink_to("real.csv")
    run("table --n 0 --b 0 -o link.csv")
    assert Path("link.csv").is_symlink()
    assert Path("real.csv").read_text().startswith("n,b,cl,lower,upper,")
    assert Path("real.csv").stat().st_mode & 0o777 == 0o600


@posix
def test_a_reader_may_stop_early():
    options = ["--n", "0:5000", "--engine", "fast", "--format", "csv"]
    with subprocess.Popen(
        [*COMMAND, *options], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


@posix
def test_long_work_shows_progress_on_the_terminal_only(tmp_path):
    terminal, childs_end = os.openpty()
    options = ["--n", "0:5000", "--format", "csv"]
    with (
        (tmp_path / "out").open("w") as out,
        subprocess.Popen(
            [*COMMAND, *options], stdout=out, stderr=childs_end, env=os.environ | {"TERM": "xterm"}
        ) as child,
    ):
        os.close(childs_end)
        seen = b""
        while b"%" not in seen:
            seen += os.read(terminal, 1000)
        child.kill()
    os.close(terminal)
    assert b"Computing" in seen
    assert "Computing" not in (tmp_path / "out").read_text()


@posix
@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_naming_a_standard_stream_does_not_replace_the_file_behind_it(tmp_path, stream):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as out:
        options = ["--n", "0", "--b", "0", "--format", "csv", "-o", f"/dev/{stream}"]
        subprocess.run([*COMMAND, *options], check=True, **{stream: out})
    assert log.read_text().startswith("earlier\nn,b,cl,")
