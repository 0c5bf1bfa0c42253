"""Feldman and Cousins' Tables II to IX. The project does not carry them; see docs/accuracy.md."""

import csv
import subprocess
import sys
from fractions import Fraction

import pytest

from validation.outside import DATA, needs_data

TABLES = DATA / "fc1998_poisson.csv"


def cells(lines):
    return {
        tuple(Fraction(row[key]) for key in ("cl", "n", "b")): row for row in csv.DictReader(lines)
    }


@needs_data
@pytest.mark.parametrize("engine", ["exact", "fast"])
def test_every_published_end(engine):
    options = ["--cl", "0.6827,0.9,0.95,0.99", "--engine", engine, "--format", "csv"]
    output = subprocess.check_output(
        [sys.executable, "-m", "fcexact", "table", *options], text=True
    )
    ours, published = cells(output.splitlines()), cells(TABLES.read_text().splitlines())
    assert ours.keys() == published.keys()
    errors = [
        abs(Fraction(ours[key][end]) - Fraction(row[end]))
        for key, row in published.items()
        for end in ("lower", "upper")
    ]
    assert len(errors) == 3360
    assert max(errors) < 0.006
    assert sum(error > 0.005 for error in errors) == 7
    assert sum(row["upper"] != row["raw_upper"] for row in ours.values()) == 244
