import csv
import json
from fractions import Fraction
from pathlib import Path

import pytest

import fcexact
from fcexact.results import value_text
from validation.profiles import DEEP

NEARER = "belt 1e30 --mu-min 1e15 --mu-max +1 --digits 5"
LINES = [
    "belt 3 --mu-max 2",
    "belt 3 --mu 0.5",
    "coverage 3 --mu 0:2",
    "sensitivity 0,1",
    "sensitivity 3 --expected --luminosity 1,10",
]


def rows(run, line):
    return json.loads(run(f"{line} --format json").stdout)


@pytest.mark.parametrize("line", LINES)
def test_every_format_has_the_same_numbers(run, line):
    line += " --digits 6"
    records = rows(run, line)
    for extension in ("csv", "txt", "md", "tex"):
        run(f"{line} -o out.{extension}")
    as_text = [
        {key: json.dumps(value).strip('"') for key, value in record.items()} for record in records
    ]
    assert list(csv.DictReader(Path("out.csv").read_text().splitlines())) == as_text
    table = [line.replace(" ", "") for line in Path("out.txt").read_text().splitlines()[4:]]
    markdown = [line.replace(" ", "") for line in Path("out.md").read_text().splitlines()[4:]]
    assert [f"|{line}|" for line in table] == markdown
    assert len(table) == len(records) == Path("out.tex").read_text().count("\\\\\n")
    for shown, record in zip(table, as_text, strict=True):
        assert set(shown.split("|")) <= {*record.values(), "yes", "no"}


def test_a_rate_is_the_limit_at_the_scaled_background_over_the_luminosity(run):
    (record,) = rows(run, "sensitivity 0.3 --luminosity 10 --digits 15")
    assert (record["b"], record["sensitivity"], record["rate"]) == (
        "3",
        "4.42104534898701",
        "0.442104534898701",
    )


@pytest.mark.parametrize("options", ["", "--raw", "--expected", "--expected --raw"])
def test_the_engines_agree(run, options):
    exact, fast = (
        rows(run, f"sensitivity --b 2.5,7 --digits 9 --engine {engine} {options}")
        for engine in ("exact", "fast")
    )
    assert [record | {"engine": "exact"} for record in fast] == exact


def test_our_sensitivities_pass_the_audit(run):
    run("sensitivity 0:3 --cl 0.9,0.95 --digits 6 -o s.csv")
    report = fcexact.audit.table("s.csv", tolerance=1e-5)
    assert (report.checked, report.failed) == (8, 0)


def test_flip_flopping_undercovers(run):
    *points, least = rows(run, "coverage 3 --mu 0:5 --method flip-flop --digits 4")
    assert least["kind"] == "minimum"
    assert float(least["coverage"]) < min(float(point["coverage"]) for point in points) < 0.9


@pytest.mark.parametrize(
    ("line", "why"),
    [("1e6 --mu 0,1000", "above the limit"), ("0.1 --tau 1 --mu 0,0.1", "two counts")],
)
def test_points_are_given_where_their_minimum_cannot_be(run, line, why):
    result = run(f"coverage {line} --digits 2 --format json")
    assert [row["kind"] for row in json.loads(result.stdout)] == ["point", "point"]
    assert "no minimum" in result.stderr
    assert why in result.stderr


def test_a_count_of_zero_mean(run):
    assert [(row["rank"], row["accepted"]) for row in rows(run, "belt 0 --mu 0")[:2]] == [
        (1, True),
        (2, False),
    ]


@pytest.mark.parametrize("method", ["upper", "central", "giunti", "roe-woodroofe"])
def test_methods_in_intervals_and_tables(run, method):
    result = getattr(fcexact.variants, method.replace("-", "_"))(7, 3)
    record = rows(run, f"interval 7 3 --method {method}")
    assert [record["lower"], record["upper"]] == [value_text(end, 30) for end in result]
    assert (record["method"], record["convention"]) == (method, "raw")
    assert rows(run, f"table --n 7 --b 3 --method {method}") == [record]


def test_an_empty_interval_is_a_result(run):
    assert run("interval 0 3 --method upper").stdout.endswith("\n  empty\n")
    assert run("table --n 0 --b 3 --method central").stdout.endswith("empty\n")
    assert rows(run, "table --n 0 --b 3 --method upper --decimals 2")[0]["upper"] == "nan"


def test_a_negative_measurement(run):
    assert run("gaussian -1.8 --digits 2").stdout.endswith("[0, 0.45]\n")
    assert rows(run, "gaussian --sigma 2 --digits 2 -3.6")["upper"] == "0.90"
    assert rows(run, "gaussian -3.6+-2 --digits 2")["upper"] == "0.90"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("belt -3", "negative"),
        ("belt 3 --mu 1 --mu-max 2", "not both"),
        ("belt 3 --mux 1", "no such option"),
        ("belt 1e9 --mu 1", "too many to list"),
        ("coverage 1.05 3", "unexpected argument '3'"),
        ("sensitivity 1,1e7 --digits 30", "use --digits 6"),
        ("sensitivity 1e9 --engine fast", "--engine exact"),
        ("sensitivity 1 --b 2", "not both"),
        ("sensitivity 1 --luminosity 0:3", "includes 0"),
        ("sensitivity 1e900 --luminosity 1e900 --expected", "out of range"),
        ("gaussian 1 --sigma 0", "more than 0"),
        ("gaussian 1+-2 --sigma 2", "has its own error; leave out --sigma"),
        ("interval 1 --method jeffreys", "unknown"),
        ("interval 1 --method upper --engine fast", "needs --engine exact"),
        ("interval 1 --method giunti --b-sigma 1", "applies only"),
        ("table --method uncertain-background", "--b-sigma"),
        ("table --n 1e9 --method giunti", "up to 10,000"),
        ("table --b 1e9 --engine paper", "limit of 1e6"),
    ],
)
def test_bad_input_gets_one_line(run, line, message):
    result = run(line, status=2)
    (error,) = result.stderr.splitlines()
    assert message in error
    assert not result.stdout


def test_a_window_of_long_counts_is_read_as_offsets(run):
    line = "belt 1e400 --mu-min 1e200 --mu-max +1 --digits 5" if DEEP else NEARER
    shown = [row.split("|") for row in run(line).stdout.splitlines()[4:]]
    records = rows(run, line)
    assert len({row[0] for row in shown}) == len(records) > 1
    for (start, _, n1, _), record in zip(shown, records, strict=True):
        assert Fraction(start) + Fraction(records[0]["start"]) == Fraction(record["start"])
        assert int(n1) + int(records[0]["n1"]) == int(record["n1"])


def test_a_luminosity_scales_the_error_of_b_too(run):
    for options in ("--expected", ""):
        (scaled,) = rows(run, f"sensitivity 0.0002+-0.0001 --luminosity 100 --digits 3 {options}")
        (plain,) = rows(run, f"sensitivity 0.02+-0.01 --digits 3 {options}")
        assert plain.items() < scaled.items()
