"""Each rule's interval on each model, at 30 digits, in cells of the 1999 listing.

In each round a workload runs in a fresh process, between two timings of the listing. Times are
processor times. Exit status 1 if a workload's slowest case misses its must, or takes 500 MB.
"""

import argparse
import importlib
import importlib.util
import itertools
import resource
import statistics
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import fcexact
from validation.benchmarks import listing
from validation.benchmarks.process import fresh, peak_megabytes, show

Case: TypeAlias = dict[str, Any]

_MOST_MEGABYTES = 500
_ROOT_LARGEST = 10_000  # It is wrong from a total of about 30,000.
_SMALL = (0, 1, 3, 10, 20)
_TO_100 = (*_SMALL, 50, 100)
_HEADS = ["Workload", "Mean, ms", "Mean", "Slowest", "Must", "Aim", "MB", "ROOT's time over ours"]


class Workload(NamedTuple):
    """Keywords of `fcexact.interval`, and the most cells that any of them must and should take."""

    name: str
    cases: list[Case]
    must: int | None = None
    aim: int | None = None


class Round(NamedTuple):
    """One pass over a workload. Times are in cells, but for the first."""

    milliseconds: float
    mean: float
    slowest: float
    megabytes: float
    lead: float | None


def _binomial(total: int, steps: int, *targets: int) -> Workload:
    cases = [{"n": total * step // steps, "total": total} for step in range(steps + 1)]
    return Workload(f"binomial, total {total:,}", cases, *targets)


def _on_off(name: str, counts: Iterable[tuple[int, int, int]], *targets: int) -> Workload:
    cases = [{"n": n, "off": off, "tau": tau} for n, off, tau in counts]
    return Workload(f"on-off, {name}", cases, *targets)


def _averaged(method: str, sizes: Sequence[int], error: str, *targets: int) -> Workload:
    settings = {"method": method, "b_sigma": error, "efficiency_sigma": error}
    # More backgrounds take turns than the package keeps laws for, so no work is reused.
    cases = [{"n": n, "b": b, **settings} for n, b in itertools.product(sizes, repeat=2)]
    span = f"n and b to {sizes[-1]}" if sizes[1:] else f"n = b = {sizes[0]}"
    return Workload(f"{method}, {span}, {error}", cases, *targets)


def _rule(method: str, model: str, must: int | None) -> Workload:
    models: dict[str, list[Case]] = {
        "b": [{"n": n, "b": b} for n, b in itertools.product(_TO_100, (0, 0.5, 3, 20, 100))],
        "total": [{"n": n, "total": total} for total in (10, 100) for n in _TO_100 if n <= total],
        "off": [{"n": n, "off": off, "tau": 3} for n, off in itertools.product(_TO_100, repeat=2)],
        "20%": [
            {"n": n, "b": b, "b_sigma": "20%", "efficiency_sigma": error}
            for n, b, error in itertools.product(_TO_100, (3, 100), (0, 0.2))
        ],
    }
    cases = [case for case in models[model] if method != "fc" or not case.get("efficiency_sigma")]
    return Workload(f"{method} on {model}", [case | {"method": method} for case in cases], must)


WORKLOADS = [
    *(_rule(method, "b", 3) for method in ("upper", "central", "mid-p", "cls", "likelihood")),
    _rule("bayes", "b", 10),
    *(_rule(method, "total", 3) for method in ("upper", "central", "mid-p", "likelihood")),
    _rule("likelihood", "off", 3),
    *(_rule(method, "20%", 30) for method in ("upper", "central", "mid-p", "cls")),
    *(_rule(method, "b", None) for method in ("giunti", "roe-woodroofe")),
    _rule("fc", "20%", None),
    _binomial(10, 10, 5),
    _binomial(100, 50, 5),
    _binomial(1000, 50, 5),
    _binomial(10**6, 6, 100),
    _binomial(10**8, 2),
    _on_off("counts to 20", itertools.product(_SMALL, _SMALL, (1, 5)), 1500, 150),
    _on_off("counts of 1,000", [(1000, 1000, 1)]),
    *(_averaged(method, _SMALL, "20%", 3000, 300) for method in ("conrad", "hill")),
    *(_averaged(method, (100,), "40%") for method in ("conrad", "hill")),
]


def main() -> int:
    """Prints a table, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    parser.add_argument("--only", default="", help="a part of the workloads' names")
    parser.add_argument("--rounds", type=int, default=3, choices=range(1, 16), metavar="N")
    options = parser.parse_args()
    chosen = [workload for workload in WORKLOADS if options.only in workload.name]
    if not chosen:
        parser.error(f"--only: no workload's name has {options.only!r}")
    passes = [[_round(each, options.listing) for each in chosen] for _ in range(options.rounds)]
    rows, missed = [], []
    for workload, *rounds in zip(chosen, *passes, strict=True):
        milliseconds, mean, slowest, megabytes, lead = zip(*rounds, strict=True)
        targets = (f"{target:,}" if target else "" for target in (workload.must, workload.aim))
        times = _figure(statistics.median(milliseconds)), _spread(mean), _spread(slowest)
        rows.append([workload.name, *times, *targets, _figure(max(megabytes)), _spread(lead)])
        is_slow = workload.must and statistics.median(slowest) > workload.must
        if is_slow or max(megabytes) >= _MOST_MEGABYTES:
            missed.append(workload.name)
    show(f"One interval at 90%, in cells: the median (range) of {len(passes)} rounds", _HEADS, rows)
    for name in missed:
        print(f"MUST MISSED: {name}")
    return 1 if missed else 0


def _round(workload: Workload, program: Path) -> Round:
    before = _cell(program)
    times, megabytes = fresh(_ours, workload.cases)
    cell, mean, lead = (before + _cell(program)) / 2, statistics.fmean(times), None
    is_roots = workload.name.startswith("binomial") and workload.cases[0]["total"] <= _ROOT_LARGEST
    if is_roots and importlib.util.find_spec("ROOT"):
        lead = statistics.fmean(fresh(_root, workload.cases)) / mean
    return Round(mean * 1000, mean / cell, max(times) / cell, megabytes, lead)


def _cell(program: Path) -> float:
    """The listing's mean time for a published cell."""
    cells, start = listing.CELLS[::19], resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    listing.ask(program, cells)
    return (resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - start) / len(cells)


def _times(call: Callable[..., object], cases: list[Case]) -> list[float]:
    """A small case that is not among them comes first, so that no import is timed."""
    call(**cases[0] | dict.fromkeys(cases[0].keys() & {"n", "b", "off", "total"}, 2), cl=0.5)
    times = []
    for case in cases:
        start = time.process_time()
        call(**case, cl=0.9)
        times.append(time.process_time() - start)
    return times


def _ours(cases: list[Case]) -> tuple[list[float], float]:
    return _times(fcexact.interval, cases), peak_megabytes()


def _root(cases: list[Case]) -> list[float]:
    limit = importlib.import_module("ROOT").TEfficiency.FeldmanCousins

    def both(n: int, total: int, cl: float) -> tuple[float, float]:
        return limit(total, n, cl, False), limit(total, n, cl, True)

    return _times(both, cases)


def _spread(values: Sequence[float]) -> str:
    if not all(values):
        return ""
    middle, low, high = (_figure(pick(values)) for pick in (statistics.median, min, max))
    return f"{middle} ({low} to {high})"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


if __name__ == "__main__":
    sys.exit(main())
