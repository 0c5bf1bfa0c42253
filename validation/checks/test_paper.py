"""`fcexact.paper` against the paper's own program, and against the oracle where that fails."""

import csv
import os
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact import paper
from fcexact.results import LIMITS
from validation.benchmarks import listing
from validation.harness import strategies as s
from validation.profiles import DEEP, thinned

LISTING = os.environ.get("FCEXACT_LISTING")

# The listing prints ten decimals. Agreement to these shows that the same points were visited.
SAME = 1e-9


def limits(result):
    return [float(getattr(result, name)) for name in LIMITS]


def test_the_stored_answers_of_the_listing():
    lines = (Path(__file__).parents[1] / "data" / "listing_sample.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert len(rows) > 130
    for row in rows[:: 1 if DEEP else 3]:
        got = limits(paper.interval(row["n"], row["b"], row["cl"]))
        assert got == pytest.approx([float(row[name]) for name in LIMITS], abs=SAME), row


@pytest.mark.skipif(not LISTING, reason="FCEXACT_LISTING does not name the compiled listing")
def test_the_published_cells_against_the_listing():
    path = listing.program(LISTING)
    for cell in listing.CELLS if DEEP else listing.CELLS[::43]:
        expected = list(listing.limits(path, cell))
        assert limits(paper.interval(*cell)) == pytest.approx(expected, abs=SAME), cell


@pytest.mark.parametrize(
    "case",
    [
        (720, 720, 0.9),
        (800, 0, 0.9),
        (0, 1000, 0.9),
        (89, 230.59, 0.9),
        (10**6, 0, 0.9),
        (10**6, 10**6, 0.9),
        (999_000, 10**6, "37sigma"),
        (0, 10**6, 0.9),
        (0, 3, "10sigma"),
        (5, 0, "37sigma"),
        (0, 10, 0.3),
        (7, 2, 1e-299),
        (0, 0, 0.9),
    ],
    ids=str,
)
def test_where_the_listing_fails_it_is_right_to_its_precision(case):
    precision = max(0.01, 0.0005 * case[1])
    expected = limits(fcexact.interval(*case, digits=15))
    assert limits(paper.interval(*case)) == pytest.approx(expected, abs=precision)


@thinned(60)
@given(s.cases(30, s.LEVELS) | s.large_cases(2, 6), st.sampled_from([0.01, 1e-6]))
def test_a_raw_limit_is_always_the_end_of_an_accepted_piece(case, precision):
    """A missed wedge is then the only way to be wrong."""
    got = paper.interval(*case, monotone=False, precision=precision, rel_precision=0)
    n, *floats = case
    pieces = fcexact.accepted_set(n, *map(Fraction, floats), digits=17)
    assert min(abs(got.lower - float(start)) for start, _ in pieces) <= precision
    assert min(abs(got.upper - float(end)) for _, end in pieces) <= precision
