"""`combine`, and the coverage of on/off, in cells of the 1999 listing.

Each workload runs in a fresh process, between two timings of the listing. Times are processor
times. Exit status 1 if a workload's median misses its must, or if one takes 1,000 MB.
"""

import argparse
import functools
import statistics
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import fcexact
from validation.benchmarks import listing
from validation.benchmarks.process import fresh, peak_megabytes, processor_time, show, spread
from validation.benchmarks.workloads import SHARES, listing_time

_MOST_MEGABYTES = 1000


class Workload(NamedTuple):
    """Some calls, and the most cells that the median one must take."""

    name: str
    calls: list[Callable[[], object]]
    must: int | None = None


def _drawn(
    cases: int, channels: int, background: float, **keywords: Any
) -> list[Callable[[], object]]:
    """Backgrounds up to this one, signals up to 1.5, and counts drawn at a factor of 1."""
    random, call = np.random.default_rng(channels), functools.partial[object]
    bs = random.uniform(0.1, background, (cases, channels)).round(2)
    signals = random.uniform(0.1, 1.5, bs.shape).round(2)
    rows = zip(random.poisson(bs + signals), bs, signals, strict=True)
    return [call(fcexact.combine, *row, **keywords) for row in rows]


def _largest(channels: int, events: int) -> Workload:
    """A size that the refusal names."""
    counts, signals = [events] * channels, range(1, channels + 1)
    calls: list[Callable[[], object]] = [
        functools.partial(fcexact.combine, counts, [events * share] * channels, signals)
        for share in (1, 0.5)
    ]
    return Workload(f"largest: {channels} channels of {events:,} events", calls)


WORKLOADS = [
    Workload("fc, 2 channels", _drawn(21, 2, 5), 150),
    Workload("fc, 3 channels", _drawn(15, 3, 5), 1500),
    Workload("fc, 4 channels, 6 digits", _drawn(9, 4, 5, digits=6), 10_000),
    Workload("likelihood, 10,000 channels", _drawn(1, 10_000, 5, method="likelihood")),
    *(_largest(*size) for size in ((2, 10_000), (3, 70), (4, 10), (5, 2))),
    Workload(
        "coverage of on-off, 3 digits",
        [functools.partial(fcexact.coverage, 5, 10, method="on-off", tau=3, digits=3)],
        1000,
    ),
]


def main() -> int:
    """Prints a table, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    parser.add_argument("--only", default="", help="the start of the workloads' names")
    options, rows, status = parser.parse_args(), [], 0
    for name, calls, must in (x for x in WORKLOADS if x.name.startswith(options.only)):
        before = listing_time(options.listing, SHARES[0])
        times, megabytes = fresh(_run, calls)
        cell = (before + listing_time(options.listing, SHARES[1])) / 2
        cells, limit = [time / cell for time in times], f"{must:,}" if must else ""
        rows.append(
            [name, f"{statistics.median(times):.2g}", spread(cells), limit, f"{megabytes:.0f}"]
        )
        status |= statistics.median(cells) > (must or np.inf) or megabytes >= _MOST_MEGABYTES
    heads = ["Workload", "Median, s", "Cells: median (range)", "Must", "MB"]
    show("One call at 90%, and at 30 digits unless it says otherwise", heads, rows)
    return status


def _run(calls: list[Callable[[], object]]) -> tuple[list[float], float]:
    fcexact.combine([1, 1], [1, 2], [1, 1])  # So that no import is timed.
    return [processor_time(call) for call in calls], peak_megabytes()


if __name__ == "__main__":
    sys.exit(main())
