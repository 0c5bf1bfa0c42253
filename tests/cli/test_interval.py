import csv
import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import fcexact

MONOTONE = "1.07827410552893275589630631723"
RAW = "0.953026854054314466581330742853"


def test_both_limits_are_shown_when_they_differ(run):
    _, first, second, note = run("interval 0 3").stdout.splitlines()
    assert first.split(None, 1) == ["monotone", f"[0, {MONOTONE}]"]
    assert second.split(None, 1) == ["raw", f"[0, {RAW}]"]
    assert "published tables print the monotone" in note
    assert run("interval 0 3 --raw").stdout.splitlines()[1:3] == [second, first]


def test_one_limit_is_shown_when_they_agree(run):
    assert run("interval 6 3 --digits 4").stdout.splitlines()[1:] == ["  [0.1519, 8.469]"]


def test_a_thousand_digits_stay_on_one_line(run):
    assert re.search(r"\[0, 1\.\d{999}\]", run("interval 0 3 --digits 1000").stdout)


@pytest.mark.parametrize(
    ("option", "convention", "upper"), [("", "monotone", MONOTONE), ("--raw", "raw", RAW)]
)
def test_json_and_csv(run, option, convention, upper):
    expected = {
        "n": "0",
        "b": "3",
        "cl": "0.9",
        "lower": "0",
        "upper": upper,
        "convention": convention,
        "method": "fc",
        "engine": "exact",
        "digits": 30,
        "raw_upper": RAW,
        "format_version": 1,
    }
    assert json.loads(run(f"interval 0 3 --cl 90% --format json {option}").stdout) == expected
    lines = run(f"interval 0 3 --format csv {option}").stdout.splitlines()
    assert list(csv.reader(lines)) == [list(expected), [str(x) for x in expected.values()]]


def test_inputs_and_floats_parse_back(run):
    record = json.loads(run("interval 9 1/3 --cl 2.5sigma --engine fast --format json").stdout)
    assert (record["engine"], Fraction(record["b"])) == ("fast", Fraction(1, 3))
    again = fcexact.fast.interval(record["n"], record["b"], record["cl"])
    assert (float(record["lower"]), float(record["upper"])) == tuple(again)


def test_ends_that_print_alike_come_with_their_distances(run):
    assert "(best fit -5e+1 +5e+1)" in run("interval 800 --digits 1").stdout
    assert "(best fit -5e+1 +5e+1)" in run("table --n 800 --b 0 --digits 1").stdout
    assert json.loads(run("interval 800 --digits 1 --format json").stdout)["plus"] == "5e+1"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("2.5", "counts are whole"),
        ("-1 3", "n = '-1' is negative"),
        ("1 -0.5", "b = '-0.5' is negative"),
        ("1 3 --cl 90", "0.9 or 90%"),
        ("1e999999999", "out of range"),
        ("1 --digits 1001", "1000 or fewer"),
        ("1 --digits 30 --engine fast", "--engine exact"),
        ("1 --digit 5", "no such option: '--digit'"),
        ("1 3 0.9", "a level goes after --cl"),
        ("'[bold]x[/bold]'", "'[bold]x[/bold]'"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    result = run(f"interval {line}", status=2)
    assert result.stdout == ""
    (error,) = result.stderr.splitlines()
    assert message in error


def test_an_unsettled_answer_is_not_printed(run, monkeypatch):
    monkeypatch.setattr("fcexact.exact.precision.MAX_GUARD_BITS", 64)
    result = run("interval 0 3.453662492688242719593616584714", status=3)
    assert result.stdout == ""
    assert "cannot settle" in result.stderr


@pytest.mark.parametrize(
    "command", ["", "interval", "table", "belt", "coverage", "sensitivity", "gaussian"]
)
def test_the_examples_in_the_help_run(run, command):
    examples = re.findall(r"^ +fcexact (.+)$", run(f"{command} --help").stdout, re.MULTILINE)
    assert len(examples) >= 2
    for example in examples:
        run(example)


def test_one_interval_loads_no_heavy_library():
    script = (
        "import sys; from fcexact.cli import main; main(); "
        "print({'rich', 'numpy', 'numba', 'fcexact.studies'} & set(sys.modules))"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", script, "interval", "0", "3"], text=True
    )
    assert output.endswith("set()\n")


@pytest.mark.parametrize("b", ["2+-0.5", "2±0.5", "'2 +/- 25%'", "2 --b-sigma 25%"])
def test_a_background_with_its_error(run, b):
    """Pole++'s manual has [0, 6.94]."""
    record = json.loads(run(f"interval 4 {b} --decimals 2 --format json").stdout)
    assert (record["b_sigma"], record["upper"]) == ("0.5", "6.94")


@pytest.mark.parametrize("name", ["i.txt", "i.md", "i.tex"])
def test_formats_for_reading(run, name):
    run(f"interval 6 --b 3 --decimals 2 -o {name}")
    assert "[0.15, 8.47]" in Path(name).read_text()


def test_an_uncertainty_that_tightens_the_limit_is_pointed_out(run):
    note = "0.952 against 1.078 at n = 0, b = 3"
    assert note in run("interval 0 3 --b-sigma 0.1 --decimals 3").stdout
    for line in ("interval 0 3", "table --n 0,9 --b 3"):
        result = run(f"{line} --b-sigma 0.1 --decimals 3 --format json")
        assert note in result.stderr
        assert json.loads(result.stdout)
    assert "tighter" in run("sensitivity 3+-0.1 --digits 4").stderr
    assert "against 6.22 at n = 3, b = 1.2" in run("table --n 3 --off 12 --tau 10").stderr
    assert "tighter" not in run("interval 4 2+-0.5").output
    assert "tighter" not in run("interval 0 3 --method upper").output


@pytest.mark.parametrize(
    ("line", "call"),
    [
        ("interval 0 3 --raw", lambda: fcexact.interval(0, 3, monotone=False)),
        ("interval 1e40 --digits 5", lambda: fcexact.interval("1e40", digits=5)),
        ("interval 4 2+-25%", lambda: fcexact.interval(4, 2, b_sigma="25%")),
        ("interval 0 3 --method upper", lambda: fcexact.variants.upper(0, 3)),
        ("interval 6 3 --engine fast --cl 0.75", lambda: fcexact.fast.interval(6, 3, 0.75)),
        ("interval 6 3 --engine paper --cl 0.75", lambda: fcexact.paper.interval(6, 3, 0.75)),
        ("gaussian 1", lambda: fcexact.variants.gaussian(1)),
    ],
)
def test_a_result_gives_the_same_record(run, line, call):
    assert [*call().as_dict().items()] == [*json.loads(run(f"{line} --format json").stdout).items()]
