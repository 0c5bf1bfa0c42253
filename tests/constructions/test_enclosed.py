"""on-off, conrad and hill. The two files of values come from a separate program."""

import csv
from fractions import Fraction
from pathlib import Path

import pytest

from fcexact import variants
from fcexact.results import exactly


def rows(name):
    found = csv.DictReader(Path(__file__).with_name(name).read_text().splitlines())
    return [pytest.param(row, id="-".join(list(row.values())[:-2])) for row in found]


def distance(result, row):
    ends = zip(result, (row["lower"], row["upper"]), strict=True)
    return max(abs(exactly(end) - Fraction(text)) for end, text in ends)


@pytest.mark.parametrize("row", rows("on_off.csv"))
def test_on_off_gives_the_reference_values(row):
    assert distance(variants.on_off(row["n"], row["off"], row["cl"], tau=row["tau"]), row) < 1e-18


@pytest.mark.parametrize("row", rows("averaged.csv"))
def test_conrad_and_hill_give_the_reference_values(row):
    errors = {name: row[name] for name in ("b_sigma", "efficiency_sigma")}
    result = getattr(variants, row["ordering"])(row["n"], row["b"], row["cl"], **errors)
    assert distance(result, row) < 1e-7
