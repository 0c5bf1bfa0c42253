"""Every engine beside the 1999 listing and ROOT, in one run. Exit status 1 if a must is missed."""

import argparse
import importlib.util
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

import fcexact
from validation.benchmarks import figure, listing, workloads
from validation.benchmarks.listing import CELLS
from validation.benchmarks.process import fresh, measure, show, timed

_HEADS = ["Time", "Ratio", "Must", "Aim", "Verdict"]


class Row(NamedTuple):
    """A time, its ratio to a baseline, and what is asked of the ratio."""

    name: str
    seconds: float
    ratio: float
    must: float | None = None
    aim: float | None = None
    at_most: bool = False

    def meets(self, target: float | None) -> bool:
        """Whether the ratio is on the right side of a target, if there is one."""
        return target is None or (self.ratio <= target if self.at_most else self.ratio >= target)

    def cells(self) -> list[str]:
        """The row as text."""
        sign = "≤" if self.at_most else "≥"
        targets = [f"{sign} {target:,}" if target else "" for target in (self.must, self.aim)]
        if not self.meets(self.must):
            verdict = "MUST MISSED"
        elif self.aim:
            verdict = "aim met" if self.meets(self.aim) else "must met" if self.must else "short"
        else:
            verdict = "must met" if self.must else ""
        ratio = f"{self.ratio:,.0f}" if self.ratio >= 100 else f"{self.ratio:.3g}"
        return [self.name, _duration(self.seconds), ratio, *targets, verdict]


def main() -> int:
    """Prints the tables, draws the figure, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    parser.add_argument("--figure", type=Path, default=Path("timing.png"), help="where to draw it")
    options = parser.parse_args()
    if not options.figure.parent.is_dir():
        parser.error(f"--figure: there is no folder {options.figure.parent}")
    has_numba = _has("numba", 'the compiled rows (pip install ".[jit]" in a clone)')
    print(f"{_machine()}\n", flush=True)
    with tempfile.TemporaryDirectory() as cache:
        os.environ |= {"NUMBA_CACHE_DIR": cache, "MPMATH_NOGMPY": "1"}
        cell = timed(listing.ask, options.listing, CELLS) / len(CELLS)
        speeds = _speeds(cell, has_numba)
        title = f"One of the {len(CELLS):,} published cells; the ratio is speed over the listing's"
        show(title, ["Path", *_HEADS], [row.cells() for row in speeds])
        waits = [_slowest(cell), _command()]
        title = "Waiting for one answer; the ratio is time over the baseline's"
        show(title, ["Path and baseline", *_HEADS], [row.cells() for row in waits])
        _bulk(has_numba)
        if _has("matplotlib", 'the figure (pip install ".[plot]" in a clone)'):
            figure.draw(options.figure, options.listing, has_numba)
            print(f"Time against n = b is drawn in {options.figure}.")
    return 0 if all(row.meets(row.must) for row in speeds + waits) else 1


def _speeds(cell: float, has_numba: bool) -> list[Row]:
    def row(name: str, seconds: float, *targets: float) -> Row:
        return Row(name, seconds, cell / seconds, *targets)  # type: ignore[arg-type]

    def median(engine: str) -> float:
        return statistics.median(fresh(workloads.cell_time, engine) for _ in range(3))

    rows = [row("The listing", cell)]
    if _has("ROOT", "its row"):
        rows.append(row("ROOT, raw limits only", fresh(workloads.root_cell_time)))
    rows += [
        row("paper.interval", fresh(workloads.cell_time, "paper")),
        row("Oracle, 30 digits", median("exact"), 2, 5),
        row("fast.interval", median("fast"), 25, 50),
    ]
    if has_numba:
        (cold, one), (warm, every) = (fresh(workloads.compiled_cell_time, t) for t in (1, None))
        print(f"Numba takes {_duration(cold)} to compile, and {_duration(warm)} from its cache.\n")
        rows += [
            row("fast.intervals, one core", one, 500, 1500),
            row("fast.intervals, all cores", every),
            Row("The same, over one core", every, one / every, None, 1.7),
        ]
    return rows


def _slowest(cell: float) -> Row:
    cases = fresh(workloads.slowest_cases, 4)
    seconds, (n, b, cl) = max((measure(partial(fcexact.interval, *c)).seconds, c) for c in cases)
    print(f"The oracle's slowest case up to 1e18 is n = {n}, b = {b}, CL = {cl}.\n")
    return Row("Slowest oracle call; a listing cell", seconds, seconds / cell, 100, 20, True)


def _command() -> Row:
    script = shutil.which("fcexact", path=Path(sys.executable).parent)
    ours = [*([script] if script else [sys.executable, "-m", "fcexact"]), "interval", "0", "3"]
    imports = [sys.executable, "-c", "import mpmath, rich.table, typer"]
    runs = [[timed(subprocess.check_output, line) for line in (ours, imports)] for _ in range(11)]
    whole, baseline = map(statistics.median, zip(*runs, strict=True))
    return Row("fcexact interval 0 3; its imports", whole, whole / baseline, 1.5, None, True)


def _bulk(has_numba: bool) -> None:
    names = {"exact": "Oracle, 30 digits", "fast": "fast.interval", "arrays": "fast.intervals"}
    rows = [["The paper, on its 450 MHz Pentium III", "34 min"]]
    rows += [[name, _duration(fresh(workloads.curve_time, key))] for key, name in names.items()]
    title = f"The monotone n = 0 curve, at {workloads.CURVE_POINTS:,} backgrounds from 0 to 25"
    show(title, ["Path", "Time"], rows)
    if has_numba:
        seconds, results, before, peak = fresh(workloads.many_intervals)
        print(
            f"{workloads.MANY:,} intervals take {_duration(seconds)}. Peak memory rises from "
            f"{before:.0f} MB to {peak:.0f} MB; the two results are {results:.0f} MB.\n"
        )


def _has(module: str, needed_for: str) -> bool:
    found = importlib.util.find_spec(module) is not None
    if not found:
        print(f"Without {module}, this leaves out {needed_for}.", file=sys.stderr)
    return found


def _machine() -> str:
    info, processor = Path("/proc/cpuinfo"), platform.processor() or platform.machine()
    if info.exists() and "model name" in (text := info.read_text()):
        processor = text.split("model name")[1].splitlines()[0].strip("\t :")
    installed = {package.name.lower(): package.version for package in metadata.distributions()}
    packages = (f"{n} {installed[n]}" for n in ("mpmath", "numba", "root") if n in installed)
    machine = f"{processor}, {os.cpu_count()} cores, {platform.system()}"
    return f"{machine}; Python {platform.python_version()}, {', '.join(packages)}"


def _duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:,.{seconds < 100:d}f} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 1e-3 else f"{seconds * 1e6:.3g} µs"


if __name__ == "__main__":
    sys.exit(main())
