import csv
import math
from decimal import Decimal

import pytest

import fcexact
from fcexact.results import LIMITS, limit_texts
from validation.hard_cases import FILE
from validation.hard_cases.switches import SWITCHES
from validation.harness import float64
from validation.harness.claims import experiment, proved_texts
from validation.profiles import DEEP

ROWS = list(csv.DictReader(FILE.read_text(encoding="utf-8").splitlines()))


def inputs(row):
    return row["n"], row["b"], row["cl"]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["kind"])
def test_a_hard_case(row):
    printed = limit_texts(fcexact.interval(*inputs(row)), 30)
    assert [Decimal(printed[name]) for name in LIMITS] == [Decimal(row[name]) for name in LIMITS]
    n, b, cl = map(float, inputs(row))
    if b > 1e12:
        with pytest.raises(fcexact.RangeError):
            fcexact.fast.interval(*inputs(row))
    elif cl < 1:
        assert float64.interval((int(n), b, cl)).error <= float64.TOLERANCE
    else:  # No float holds the level, and it is not near a jump.
        for name, limit in limit_texts(fcexact.fast.interval(*inputs(row)), 17).items():
            assert float(limit) == pytest.approx(float(row[name]), rel=float64.TOLERANCE)


@pytest.mark.parametrize("row", ROWS[:: 1 if DEEP else 9], ids=lambda row: row["kind"])
def test_arb_proves_the_stored_limits(row):
    for name, proved in proved_texts(experiment(*inputs(row))).items():
        assert Decimal(row[name]) == Decimal(proved)


@pytest.mark.parametrize("kind", ["jump in CL", "jump in b", "rounding boundary"])
def test_the_two_rows_of_a_pair_differ(kind):
    rows = [row for row in ROWS if row["kind"] == kind]
    assert rows
    for before, after in zip(rows[::2], rows[1::2], strict=True):
        step = max(abs(Decimal(before[name]) - Decimal(after[name])) for name in LIMITS)
        assert step > (0.1 / math.sqrt(1 + float(before["b"])) if "jump" in kind else 0)


@pytest.mark.parametrize("name", SWITCHES)
def test_the_rows_still_lie_either_side_of_each_change_of_algorithm(name):
    """If a threshold has moved, `python -m validation.hard_cases` finds it again."""
    pair = [row for row in ROWS if row["kind"] in (f"without: {name}", f"with: {name}")]
    assert [SWITCHES[name].is_used(inputs(row)) for row in pair] == [False, True]
