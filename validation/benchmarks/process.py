"""Measures one call in a fresh process, so that no cache helps it and the peak is its own."""

import multiprocessing
import resource
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, TypeVar

from rich import box
from rich.console import Console
from rich.table import Column, Table

_Result = TypeVar("_Result")


class Cost(NamedTuple):
    """The time of the call alone, and the peak resident memory of its process."""

    seconds: float
    megabytes: float

    def beside(self, baseline: "Cost") -> str:
        """The figures, with the time as a multiple of the baseline's too."""
        ratio = self.seconds / baseline.seconds
        return f"{self.seconds:.3g} s ({ratio:,.{ratio < 10:d}f}×), {self.megabytes:.0f} MB"


def measure(call: Callable[[], object]) -> Cost:
    """The median of three runs, or one run if that takes over a second. The call must pickle."""
    costs = [fresh(_run, call)]
    if costs[0].seconds < 1:
        costs += [fresh(_run, call), fresh(_run, call)]
    return sorted(costs)[len(costs) // 2]


def show(title: str, heads: list[str], rows: list[list[str]]) -> None:
    """Prints a Markdown table."""
    table = Table(*(Column(head, justify="right") for head in heads), box=box.MARKDOWN)
    for row in rows:
        table.add_row(*row)
    Console(width=140, highlight=False, markup=False).print(title, table)


def fresh(function: Callable[..., _Result], *arguments: object) -> _Result:
    """What the function returns in a new process."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def timed(function: Callable[..., object], *arguments: object) -> float:
    """The seconds that one call takes, in this process."""
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def processor_time(function: Callable[..., object], *arguments: object) -> float:
    """The same in processor time, with that of the processes that it waits for."""

    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = used()
    function(*arguments)
    return used() - start


def spread(values: Sequence[float]) -> str:
    """The median and the range."""
    picked = (pick(values) for pick in (statistics.median, min, max))
    return "{} ({} to {})".format(*(f"{x:,.0f}" if x >= 100 else f"{x:.3g}" for x in picked))


def _run(call: Callable[[], object]) -> Cost:
    return Cost(timed(call), peak_megabytes())


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "linux":  # There `ru_maxrss` inherits the peak of the parent process.
        status = Path("/proc/self/status").read_text()
        if "VmHWM:" in status:
            return int(status.split("VmHWM:")[1].split()[0]) / 1024
    unit = 2**20 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
