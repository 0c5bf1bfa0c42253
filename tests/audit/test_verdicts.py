"""Tolerance, convention and causes, on tables with planted faults."""

import collections
import csv
import io
import json
import re
from fractions import Fraction

import pytest

import fcexact
from fcexact import audit, fast


def raw(n, b, cl):
    return fast.interval(n, b, cl, monotone=False)


def causes(report):
    return collections.Counter(finding.cause for finding in report.findings)


@pytest.mark.parametrize(
    ("function", "bs", "convention"),
    [(fast.interval, [3], "monotone"), (raw, [3], "raw"), (raw, [0], "either")],
)
def test_the_convention_is_worked_out(write, function, bs, convention):
    report = audit.table(write(function, bs=bs))
    assert (report.passed, report.convention) == (True, convention)


def test_a_convention_can_be_imposed(write):
    (finding,) = audit.table(write(raw, ns=[0, 6], bs=[3]), monotone=True).findings
    assert (finding.n, finding.cause, finding.shortens) == (0, "the other convention", True)
    (finding,) = audit.table(write(ns=[0, 6], bs=[3]), raw=True).findings
    assert (finding.cause, finding.shortens) == ("the other convention", False)


@pytest.mark.parametrize(("spec", "unit"), [(".0f", "1"), (".1f", "0.1"), (".6f", "0.01")])
def test_the_tolerance_follows_a_coarse_table(write, spec, unit):
    report = audit.table(write(spec=spec))
    assert (report.passed, report.tolerance) == (True, Fraction(unit))


def test_one_short_cell_does_not_loosen_the_tolerance(write):
    path = write()
    path.write_text(path.read_text().replace("2.44", "2.4"))
    assert [(each.n, each.place) for each in audit.table(path).findings] == [(0, "line 2")]


def test_the_digits_of_agreement(write):
    assert audit.table(write(spec=".6f")).digits == 6
    assert audit.table(write(spec=".6f"), tolerance="1e-8").failed


def test_a_wrong_fortieth_digit(tmp_path):
    text = str(fcexact.interval(0, 3, digits=45))[4:-1]
    for upper, failed in [(text, 0), (f"{text[:40]}{(int(text[40]) + 5) % 10}{text[41:]}", 1)]:
        (path := tmp_path / "t.csv").write_text(f"n,b,cl,upper\n0,3,0.9,{upper}\n")
        assert audit.table(path, tolerance="1e-42").failed == failed


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda n, b, cl: fast.interval(n, b, 0.95), "another confidence level"),
        (lambda n, b, cl: fast.interval(n, b, 0.84), "another confidence level"),
        (lambda n, b, cl: fast.interval(n + 1, b, cl), "shifted rows"),
        (lambda n, b, cl: [min(x, 6.5) for x in fast.interval(n, b, cl)], "capped range"),
        (lambda n, b, cl: fast.interval(n, b, cl) if n < 6 else (-999, -999), "sentinel value"),
        (lambda n, b, cl: fast.interval(n, b, cl) if n < 6 else (0, 0), "sentinel value"),
        (lambda n, b, cl: fast.interval(n, b, cl) if n < 6 else (0, float("nan")), "not a number"),
        (lambda n, b, cl: [x + 0.137 * (n == 5) for x in fast.interval(n, b, cl)], "unknown"),
    ],
)
def test_each_cause(write, function, cause):
    assert set(causes(audit.table(write(function)))) == {cause}


def test_a_missed_wedge_at_the_lower_end(tmp_path):
    pieces = fcexact.accepted_set(16, 0, 0.9973)
    (path := tmp_path / "t.csv").write_text(f"n,b,cl,lower\n16,0,0.9973,{float(pieces[1][0])}\n")
    (finding,) = audit.table(path).findings
    assert (finding.cause, finding.shortens) == ("missed wedge", True)
    assert "lower end" in finding.detail


@pytest.mark.parametrize(("counts", "end"), [(3, "sentinel value"), (40, "in --format csv")])
def test_wrong_entries_are_listed_as_far_as_they_fit(run, write, counts, end):
    write(lambda n, b, cl: (0, -1) if b == 3 else fast.interval(n, b, cl), ns=range(counts))
    text = run("audit table.csv", 1).stdout
    words = " ".join(text.split())
    more = sum(map(int, re.findall(r"(\d+) more, in", words)))
    assert words.endswith(end)
    assert len(set(re.findall(r"\(line \d+\)", words))) + more == counts
    assert len(text.splitlines()) <= 24


def test_the_command_in_each_format(run, write):
    write(lambda n, b, cl: (0, -999) if (n, b) == (7, 3) else fast.interval(n, b, cl))
    text = run("audit table.csv", 1).stdout
    assert text.startswith("FAILED: 24 checked, 1 failed")
    assert "n and b up to 6" in text
    report = json.loads(run("audit table.csv --format json", 1).stdout)
    assert (report["checked"], report["failed"], report["convention"]) == (24, 1, "monotone")
    (finding,) = report["findings"]
    assert [finding[key] for key in ("n", "b", "cl", "cause")] == [
        "7",
        "3",
        "0.9",
        "sentinel value",
    ]
    assert [float(x) for x in finding["got"]] == [0, -999]
    assert [float(x) for x in finding["expected"]] == pytest.approx([0.89, 9.53], abs=0.005)
    (row,) = csv.DictReader(io.StringIO(run("audit table.csv --format csv", 1).stdout))
    assert (row["place"], row["expected_upper"]) == ("line 17", finding["expected"][1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "one thing"),
        ("table.csv --call a:b", "one thing"),
        ("table.csv --raw --monotone", "not both"),
        ("table.csv --tolerance -1", "tolerance"),
        ("--call nowhere:f", "cannot be loaded"),
        ("--call math", "MODULE:FUNCTION"),
        ("--call math:pi", "not a function"),
        ("--call math:sin --timeout 0", "timeout"),
        ("--command ./missing", "cannot start"),
        ("--command ''", "empty"),
    ],
)
def test_bad_options(run, write, options, message):
    write()
    assert message in run(f"audit {options}", 2).stderr
