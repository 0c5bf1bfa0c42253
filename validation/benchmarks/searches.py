"""`significance` and `discovery` with a known background. Exit status 1 if one is too slow.

Each case is timed as the first call of a process, beside a cell of the listing.
"""

import argparse
import functools
import math
import statistics
import sys
from collections.abc import Callable

import fcexact
from validation.benchmarks import listing
from validation.benchmarks.process import fresh, processor_time, show, spread
from validation.benchmarks.workloads import SHARES, listing_time

_MOST_CELLS = 5
_ROUNDS = 5

_Call = functools.partial[object]


def main() -> int:
    """Prints the table, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    program = parser.parse_args().listing
    rows, status = [], 0
    for name, calls in _calls().items():
        times = [min(processor_time(call) for _ in range(3)) for call in calls]
        slowest = calls[times.index(max(times))]
        cells = [
            fresh(processor_time, slowest) / listing_time(program, share)
            for share in SHARES[:_ROUNDS]
        ]
        case = ", ".join(map(str, slowest.args))
        rows.append([name, f"{statistics.median(times) * 1e3:.2g}", case, spread(cells)])
        status |= statistics.median(cells) > _MOST_CELLS
    heads = ["Call", "Median, ms", "Slowest case", "Its time in cells: median (range)"]
    show("30 digits, at each third of a decade of b from 0.01 to 1e18", heads, rows)
    return status


def _calls() -> dict[str, list[_Call]]:
    backgrounds = [float(f"{10 ** (third / 3):.2g}") for third in range(-6, 55)]

    def counts(b: float) -> set[int]:
        near = (int(b) + round(z * math.sqrt(b)) for z in (-5, 0, 2, 5, 20))
        return {max(n, 1) for n in (*near, int(b / 2), int(2 * b))}

    significance: Callable[..., object] = fcexact.significance
    discovery: Callable[..., object] = fcexact.discovery
    return {
        "significance": [
            functools.partial(significance, n, b) for b in backgrounds for n in counts(b)
        ],
        "discovery": [
            functools.partial(discovery, b, sigmas, power=power)
            for b in backgrounds
            for sigmas, power in ((5, 0.5), (3, 0.9))
        ],
    }


if __name__ == "__main__":
    sys.exit(main())
