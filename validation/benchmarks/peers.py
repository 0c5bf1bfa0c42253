"""Every engine beside the 1999 listing and ROOT. Exit status 1 if a median misses its bound.

Short rounds take turns with their baseline, so that a busy spell slows both.
"""

import argparse
import importlib.util
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from validation.benchmarks import figure, listing, workloads
from validation.benchmarks.listing import CELLS
from validation.benchmarks.process import fresh, processor_time, show, spread, timed
from validation.benchmarks.workloads import SHARES, Rounds

_COMMANDS = "interval 0 3", "interval 0 3 --cl=0.9", "gaussian 1"
_SENSITIVITY = "import fcexact; fcexact.sensitivity(10000)"


class Row(NamedTuple):
    """Times beside a baseline's, and the bound on their median ratio."""

    name: str
    rounds: Rounds
    bound: float | None = None
    is_wait: bool = False  # The ratio is one of times, and not of speeds.

    def ratios(self) -> list[float]:
        """One for each round."""
        return [ours / base if self.is_wait else base / ours for ours, base in self.rounds]

    def misses(self) -> bool:
        """Whether the median is on the wrong side of the bound."""
        ratio = statistics.median(self.ratios())
        return bool(self.bound and (ratio > self.bound if self.is_wait else ratio < self.bound))

    def cells(self) -> list[str]:
        """The row as text."""
        times = (_duration(statistics.median(side)) for side in zip(*self.rounds, strict=True))
        return [self.name, *times, spread(self.ratios())]


def main() -> int:
    """Prints the tables, draws the figure, and returns the exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--listing", type=listing.program, required=True, help="see docs/paper.md")
    parser.add_argument("--figure", type=Path, default=Path("timing.png"), help="where to draw it")
    parser.add_argument("--before", type=Path, help="an earlier checkout, to time a sensitivity in")
    options = parser.parse_args()
    if options.before and not (options.before / "fcexact").is_dir():
        parser.error(f"--before: {options.before} has no folder fcexact")
    if not options.figure.parent.is_dir():
        parser.error(f"--figure: there is no folder {options.figure.parent}")
    has_numba = _has("numba", 'the compiled rows (pip install ".[jit]" in a clone)')
    print(f"{_machine()}\n", flush=True)
    with tempfile.TemporaryDirectory() as cache:
        os.environ |= {"NUMBA_CACHE_DIR": cache, "MPMATH_NOGMPY": "1"}
        os.environ["PYTHONPYCACHEPREFIX"] = cache  # An installed package has its bytecode.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        rows = _speeds(options.listing, has_numba)
        _table(f"One of the {len(CELLS):,} published cells", "The listing", "Speed", rows)
        waits = [_slowest(options.listing), *map(_command, _COMMANDS)]
        _table("Waiting for one answer", "Baseline", "Time", waits)
        if options.before:
            rows.append(_sensitivity(options.before))
            _table("A whole process", "Before", "Speed", rows[-1:])
        _bulk(has_numba)
        if _has("matplotlib", 'the figure (pip install ".[plot]" in a clone)'):
            figure.draw(options.figure, options.listing, has_numba)
            print(f"Time against n = b is drawn in {options.figure}.")
    missed = [row for row in rows + waits if row.misses()]
    for row in missed:
        print(f"MISSED: the ratio for {row.name} is past its bound of {row.bound}.")
    return 1 if missed else 0


def _table(title: str, baseline: str, ratio: str, rows: Sequence[Row]) -> None:
    heads = ["Path", "Time", baseline, f"{ratio} ratio: median (range)"]
    show(title, heads, [row.cells() for row in rows])


def _speeds(program: Path, has_numba: bool) -> list[Row]:
    def row(name: str, engine: str, bound: float | None = None) -> Row:
        return Row(name, fresh(workloads.cell_times, engine, program), bound)

    rows = [row("ROOT, raw limits only", "root")] if _has("ROOT", "its row") else []
    rows += [
        row("paper.interval", "paper"),
        row("Oracle, 30 digits", "exact", 10),
        row("fast.interval", "fast", 90),
    ]
    if has_numba:
        cold, warm = (_duration(fresh(timed, workloads.load_numba)) for _ in range(2))
        print(f"Numba takes {cold} to compile, and {warm} from its cache.\n")
        one, every = fresh(workloads.compiled_times, program)
        rows += [Row("fast.intervals, one core", one, 500), Row("fast.intervals, all cores", every)]
    return rows


def _slowest(program: Path) -> Row:
    cases = fresh(workloads.slowest_cases, 4)
    n, b, cl = case = max(cases, key=lambda case: fresh(workloads.first_call_time, *case))
    print(f"The oracle's slowest case up to 1e18 is n = {n}, b = {b}, CL = {cl}.\n")
    rounds = [
        (fresh(workloads.first_call_time, *case), workloads.listing_time(program, cells))
        for cells in SHARES
    ]
    return Row("The slowest oracle call", rounds, 100, is_wait=True)


def _command(words: str) -> Row:
    script = shutil.which("fcexact", path=Path(sys.executable).parent)
    ours = [*([script] if script else [sys.executable, "-m", "fcexact"]), *words.split()]
    imports = [sys.executable, "-c", "import mpmath"]
    rounds = [(_process(ours), _process(imports)) for _ in range(21)]
    return Row(f"fcexact {words}", rounds, 2, is_wait=True)


def _sensitivity(before: Path) -> Row:
    line, ours = [sys.executable, "-c", _SENSITIVITY], Path(__file__).parents[2]
    rounds = [(_process(line, ours), _process(line, before)) for _ in range(3)]
    return Row("sensitivity(10000)", rounds)


def _process(line: list[str], folder: Path | None = None) -> float:
    """Python imports from the folder that it runs in before any other."""
    return processor_time(lambda: subprocess.check_output(line, cwd=folder))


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
