"""`reference.csv`: limits to 35 digits, from a separate mpmath program."""

import csv
from decimal import Context, Decimal
from fractions import Fraction
from pathlib import Path

import pytest

import fcexact
from fcexact.results import exactly, limit_texts
from validation.harness import float64

COLUMNS = {"lower": "lower", "raw_upper": "upper_raw", "upper": "upper_monotone"}
ROWS = list(csv.DictReader(Path(__file__).with_name("reference.csv").read_text().splitlines()))
every_row = pytest.mark.parametrize("row", ROWS, ids="{kind}-{n}-{b}-{cl}".format_map)


@every_row
def test_oracle(row):
    result = fcexact.interval(row["n"], row["b"], row["cl"])
    for name, column in COLUMNS.items():
        expected = Fraction(row[column])
        assert abs(exactly(getattr(result, name)) - expected) <= expected / 10**30
        assert Decimal(limit_texts(result, 30)[name]) == Context(30).create_decimal(row[column])


@every_row
def test_float64(row):
    case = int(row["n"]), float(row["b"]), float(row["cl"])
    assert float64.interval(case).error <= 1e-12
    if row["kind"] != "wedge birth":  # A float cannot tell those two backgrounds apart.
        result = fcexact.fast.interval(row["n"], row["b"], row["cl"])
        for name, column in COLUMNS.items():
            assert getattr(result, name) == pytest.approx(float(row[column]), rel=1e-12, abs=1e-12)
