import itertools
import json
import math
import sys
from decimal import Decimal

import pytest

import fcexact
from fcexact import audit, variants
from fcexact.audit import options, suite
from fcexact.audit.arguments import Arguments
from fcexact.constructions import choose
from validation.profiles import DEEP

GRID = "--n 0:2 --b 1,4"


def causes(report):
    return [finding.cause for finding in report.findings]


EXTENSIONS = ["csv", "json", "md", "tex", "txt"]
METHODS = ["upper", "giunti", "uncertain-background --b-sigma 1/3"]
TABLES = list(itertools.product(METHODS, EXTENSIONS))


@pytest.mark.parametrize(("method", "extension"), TABLES if DEEP else TABLES[::2])
def test_our_own_table_is_judged_by_its_method(run, method, extension):
    run(f"table {GRID} --method {method} -o t.{extension}")
    report = json.loads(run(f"audit t.{extension} --format json").stdout)
    assert (report["checked"], report["failed"], report["convention"]) == (6, 0, "raw")
    assert report["method"] == method.split()[0]
    assert report.get("b_sigma") == ("1/3" if "sigma" in method else None)


def test_the_option_comes_before_the_tables_word(run):
    run(f"table {GRID} --method giunti -o t.csv")
    text = " ".join(run("audit t.csv --method fc", 1).stdout.split())
    assert "It is judged as fc, though it says that it holds giunti." in text


def test_each_row_may_have_its_own_method(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "method,n,b,sigma,cl,lower,upper\n"
        "roe_woodroofe,0,3,0,0.9,0,2.44\n"
        "uncertain_background,4,2,0.5,0.9,0,6.94\n"
        "ROOT,0,3,0,0.9,0,0.95\n"
        "central,0,3,0,0.9,,\n"
    )
    report = audit.table(path)
    assert (report.checked, report.failed, report.method) == (4, 0, "mixed")


def test_nan_is_right_only_for_an_empty_interval(write):
    def floats(n, b, cl):
        return map(float, variants.upper(n, b, cl))

    assert audit.table(write(floats), method="upper").passed
    clipped = write(lambda *case: [0 if math.isnan(x) else x for x in floats(*case)])
    report = audit.table(clipped, method="upper")
    assert causes(report) == ["empty interval"] * 2
    assert not report.findings[0].shortens
    assert "got [0.00, 0.00], expected empty" in str(report.findings[0])
    assert report.as_dict()["findings"][0]["expected"] == ["nan", "nan"]
    silent = audit.table(write(lambda *case: (math.nan, math.nan), bs=[3]), method="upper")
    assert causes(silent) == ["not a number"] * 7


def test_a_function_and_a_program():
    assert audit.function(variants.central, method="central", n="0:3", b=5).passed
    assert audit.function(variants.giunti, method="roe_woodroofe", n=0, b=3).failed == 1
    program = [sys.executable, "-c", "input(); print('nan nan')"]
    assert audit.command(program, method="upper", n=0, b=3).passed
    report = audit.function(lambda *case: (0, 6.94), b_sigma=0.5, n=4, b=2)
    assert report.passed
    assert "uncertain-background (b_sigma = 0.5)" in str(report)


@pytest.mark.parametrize(
    ("row", "method", "cause"),
    [
        ("0,3,0.9,0,1.51", "giunti", "missed wedge"),
        ("0,3,0.9,0,1.08", "giunti", "another construction"),
        ("0,3,0.9,0,1.40", "giunti", "unknown"),
        ("0,3,0.9,0,1.90", "giunti", "unknown"),
        ("0,2.5,0.9,0,0.85", "giunti", "unknown"),  # There Feldman-Cousins has a gap.
        ("0,2.5,0.9,0,0.85", "central", "unknown"),
        ("16,0.01,0.9973,6.57,nan", "roe-woodroofe", "missed wedge"),
    ],
)
def test_a_gap_is_looked_for_in_the_right_construction(tmp_path, row, method, cause):
    *case, lower, upper = row.split(",")
    only = (
        f"lower\n{','.join(case)},{lower}" if lower != "0" else f"upper\n{','.join(case)},{upper}"
    )
    (path := tmp_path / "t.csv").write_text(f"n,b,cl,{only}\n")
    assert causes(audit.table(path, method=method)) == [cause]


def test_another_level_is_found_in_the_same_construction(write):
    path = write(lambda n, b, cl: map(float, variants.giunti(n, b, 0.95)))
    report = audit.table(path, method="giunti")
    assert {finding.detail for finding in report.findings} == {"this is the answer for CL = 0.95"}
    assert report.findings[0].expected[0] == Decimal(0)


@pytest.mark.parametrize(
    ("name", "count", "largest"),
    [
        ("fc", 1740, 10**6),
        ("upper", 1740, 10**6),
        ("giunti", 1734, 10**4),
        ("roe-woodroofe", 597, 1000),
    ],
)
def test_the_default_suite_stays_in_range(name, count, largest):
    cases, _ = suite.cases(options.axes(None, None, None), Arguments.of((), choose(name)))
    assert (len(cases), max(case.size for case in cases)) == (count, largest)


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        ("n,b,upper\n0,3,1.8\n", {"method": "guess"}, "is unknown"),
        ("n,b,upper\n0,3,1.8\n", {"method": "giunti", "b_sigma": 1}, "applies only"),
        ("n,b,upper\n0,3,1.8\n", {"method": "giunti", "monotone": True}, "only for Feldman"),
        ("n,b,upper\n0,1e5,1.8\n", {"method": "giunti"}, "line 2: b = 100000 is too large"),
        ("b,sensitivity\n3,4.42\n", {"method": "central"}, "is empty|no bound is known"),
        ("n,b,upper,method\n0,3,1,uncertain-background\n", {}, "line 2: .* needs b_sigma="),
    ],
)
def test_refusals(tmp_path, text, keywords, message):
    (path := tmp_path / "t.csv").write_text(text)
    with pytest.raises(fcexact.InputError, match=message):
        audit.table(path, cl=0.9, **keywords)


def test_a_suite_past_the_limits_is_refused_before_the_subject_runs():
    with pytest.raises(fcexact.RangeError, match="too large for giunti"):
        audit.command("no-such-program", method="giunti", n=[1, 20_000], b=1)
