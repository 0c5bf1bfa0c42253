"""The error of `fcexact.paper` against the oracle and, if it is given, against the listing."""

import argparse
import math
import random
import statistics
from pathlib import Path
from typing import Any

import fcexact
from fcexact import paper
from fcexact.results import LIMITS, Interval
from validation.benchmarks import listing
from validation.benchmarks.listing import CELLS, Cell, Limits
from validation.benchmarks.process import show

_NAMES = ("lower", "monotone upper", "raw upper")
_DRAWS = 1000
_STORED_EVERY = 13  # It shares no factor with the sides of a table, so every n and b comes up.

_HEADER = """\
# Answers of the FORTRAN in the appendix of hep-ex/9911024, built as docs/paper.md says, with one
# process for each answer. The rows are every 13th published cell, and each that is over 0.01 from
# the oracle. Written by: python -m validation.benchmarks.paper --listing PATH --store FILE
n,b,cl,lower,upper,raw_upper
"""


def main() -> None:
    """Prints the tables."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, help="the compiled listing")
    parser.add_argument("--store", type=Path, help="write a sample of its answers to this file")
    options = parser.parse_args()
    if options.store and not options.listing:
        parser.error("--store needs --listing")

    ours, exact = _both(CELLS)
    rows = _summary("Published cells", ours, exact)
    rows += _summary("Past the listing", *_both(_past_the_listing()))
    heads = ["Cases", "Limit", "Count", "Peak", "Mean", "Above 1"]
    show("Error against the oracle, in units of max(0.01, 0.0005 b)", heads, rows)

    missed = [cell for cell in CELLS if _distance(ours[cell], exact[cell]) > 0.01]
    heads = ["n", "b", "CL", "Limit", "Procedure", "Oracle", "Last piece's width"]
    show("Published cells over 0.01 off", heads, _misses(missed, ours, exact))

    if options.listing:
        theirs = {cell: listing.limits(options.listing, cell) for cell in CELLS}
        peak = max(_distance(ours[cell], theirs[cell]) for cell in CELLS)
        print(f"The largest difference from the listing in {len(CELLS):,} cells is {peak:.1e}.")
        if options.store:
            wrong = [cell for cell in CELLS if _distance(theirs[cell], exact[cell]) > 0.01]
            kept = sorted({*CELLS[::_STORED_EVERY], *wrong}, key=CELLS.index)
            lines = (",".join(map(repr, (*cell, *theirs[cell]))) + "\n" for cell in kept)
            options.store.write_text(_HEADER + "".join(lines))


def _past_the_listing() -> list[Cell]:
    """Seeded cases with n or b from 700 to 1e6: n far below b, near it, and far above it."""
    draw, cells = random.Random(0), []
    for _ in range(_DRAWS):
        size = round(700 * (1e6 / 700) ** draw.random(), 1)
        near = min(size + draw.uniform(-4, 4) * math.sqrt(size), 1e6)
        n, b = draw.choice(
            [(size * draw.random(), size), (near, size), (size, float(draw.randrange(20)))]
        )
        cells.append((int(n), b, draw.choice([0.6827, 0.9, 0.95, 0.99, 0.9973])))
    return cells


def _both(cells: list[Cell]) -> tuple[dict[Cell, Limits], dict[Cell, Limits]]:
    def floats(result: Interval[Any]) -> Limits:
        return Limits(*(float(getattr(result, name)) for name in LIMITS))

    ours = {cell: floats(paper.interval(*cell)) for cell in cells}
    return ours, {cell: floats(fcexact.interval(*cell, digits=15)) for cell in cells}


def _distance(first: Limits, second: Limits) -> float:
    return max(abs(x - y) for x, y in zip(first, second, strict=True))


def _summary(title: str, ours: dict[Cell, Limits], exact: dict[Cell, Limits]) -> list[list[str]]:
    rows = []
    for index, name in enumerate(_NAMES):
        errors = [abs(ours[c][index] - exact[c][index]) / max(0.01, 0.0005 * c[1]) for c in ours]
        figures = f"{max(errors):.2f}", f"{statistics.fmean(errors):.2f}"
        rows.append([title, name, f"{len(errors):,}", *figures, str(sum(e > 1 for e in errors))])
    return rows


def _misses(
    cells: list[Cell], ours: dict[Cell, Limits], exact: dict[Cell, Limits]
) -> list[list[str]]:
    rows = []
    for cell in cells:
        start, end = fcexact.accepted_set(*cell)[-1]
        for name, got, right in zip(_NAMES, ours[cell], exact[cell], strict=True):
            if abs(got - right) > 0.01:
                width = f"{float(end - start):.2g}" if name == "raw upper" else ""
                inputs = (f"{value:g}" for value in cell)
                rows.append([*inputs, name, f"{got:.4f}", f"{right:.4f}", width])
    return rows


if __name__ == "__main__":
    main()
