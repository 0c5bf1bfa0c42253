"""The costliest studies, and the interval that takes the most memory.

Each runs in a fresh process, between two timings of the listing. Times are processor times. Exit
status 1 if one misses its target.
"""

import argparse
import functools
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import fcexact
from validation.benchmarks import listing
from validation.benchmarks.constructions import _cell
from validation.benchmarks.process import fresh, peak_megabytes, processor_time, show


class Workload(NamedTuple):
    """A call, and the most cells of the listing and megabytes that it may take."""

    call: "functools.partial[Any]"
    cells: int | None = None
    megabytes: int | None = None

    def __str__(self) -> str:
        keywords = (f"{name}={value!r}" for name, value in self.call.keywords.items())
        return f"{self.call.func.__name__}({', '.join([*map(repr, self.call.args), *keywords])})"


_mean = functools.partial(functools.partial, fcexact.sensitivity)
_interval = functools.partial(functools.partial, fcexact.interval)

WORKLOADS = [
    Workload(_mean(20, efficiency_sigma=0.1, digits=4), cells=1000),
    Workload(_mean("1e400", digits=4)),
    Workload(_mean("1e400", digits=30)),
    Workload(_mean("1e8", digits=6)),
    Workload(_interval(10_000, 10_000, "37sigma", b_sigma=1000, digits=1000), megabytes=300),
]


def main() -> int:
    """Prints a table, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    program, rows, is_missed = parser.parse_args().listing, [], False
    for workload in WORKLOADS:
        before = _cell(program)
        seconds, megabytes = fresh(_cost, workload.call)
        cells = 2 * seconds / (before + _cell(program))
        is_missed |= cells > (workload.cells or cells)
        is_missed |= megabytes > (workload.megabytes or megabytes)
        figures = (cells, workload.cells, megabytes, workload.megabytes)
        rows.append([str(workload), f"{seconds:.2f}", *(f"{x:,.0f}" if x else "" for x in figures)])
    show("One call each", ["Call", "Seconds", "Cells", "Target", "MB", "Target"], rows)
    return int(is_missed)


def _cost(call: Callable[[], object]) -> tuple[float, float]:
    return processor_time(call), peak_megabytes()


if __name__ == "__main__":
    sys.exit(main())
