"""Small files in the layouts of public tables. expected.csv says what an audit of each gives."""

import csv
import json
from pathlib import Path

import pytest

from fcexact import audit

FOUND, IRREGULAR = (Path(__file__).with_name(name) for name in ("found", "irregular"))
EXPECTED = [
    due | {"file": folder / due["file"]}
    for folder in (FOUND, IRREGULAR)
    for due in csv.DictReader((folder / "expected.csv").read_text("utf-8").splitlines())
]


@pytest.mark.parametrize("due", EXPECTED, ids=lambda due: f"{due['file'].name} {due['options']}")
def test_each_file(run, due):
    """Where several statuses are right, it gives the best."""
    status = int(due["status"].split()[0])
    result = run(f"audit '{due['file']}' {due['options']} --format json", status)
    if status != 2:
        report = json.loads(result.stdout)
        wrong = sorted(float(x["b"] if x["n"] is None else x["n"]) for x in report["findings"])
        assert wrong == sorted(map(float, due["wrong"].split()))
        assert report["checked"] == int(due["checked"] or report["checked"])


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("two_arrays.cc", {}, "Lines 2 to 3: lower and upper limits for b = 0 at 90%, n from 0 (r"),
        ("pairs.py", {}, "fcexact.fast.error_bars"),
        ("distances.cc", {}, "fcexact.fast.error_bars"),
        ("lower_only.txt", {}, "only lower limits were checked"),
        ("merged_cells.csv", {}, "An empty b repeats the one above"),
        ("b_with_error.tex", {}, "these limits ignore the error of b"),
        ("two_tables.md", {"columns": "-,b,sensitivity", "cl": 0.9}, "Left out"),
    ],
)
def test_the_report_says_what_was_recognised(name, options, words):
    assert words in " ".join(str(audit.table(FOUND / name, **options)).split())


@pytest.mark.parametrize(
    ("name", "words"),
    [("repeated_heads.txt", "b=2 heads two columns"), ("gaussian_belt.csv", "confidence belt")],
)
def test_the_refusal_says_why(run, name, words):
    assert words in " ".join(run(f"audit '{FOUND / name}'", 2).stderr.split())
