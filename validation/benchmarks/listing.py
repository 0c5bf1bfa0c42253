"""The published cells, and the FORTRAN of the paper's appendix as a program to put them to.

docs/paper.md says how to build it. It reads lines `n b cl` and writes lines `lower upper`, with
the raw upper limit if its argument is `raw`.
"""

import argparse
import os
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Cell = tuple[int, float, float]

BACKGROUNDS = [half / 2 for half in range(9)] + [float(b) for b in range(5, 16)]
CELLS: list[Cell] = [
    (n, b, cl) for cl in (0.6827, 0.9, 0.95, 0.99) for b in BACKGROUNDS for n in range(21)
]


class Limits(NamedTuple):
    """An answer in both conventions."""

    lower: float
    upper: float
    raw_upper: float


def program(text: str) -> Path:
    """The path that an option gives."""
    path = Path(text).resolve()
    if not path.is_file() or not os.access(path, os.X_OK):
        raise argparse.ArgumentTypeError(f"{text} is not a program; docs/paper.md builds one")
    return path


def ask(path: Path, cells: Sequence[Cell], *arguments: str, timeout: float = 120) -> list[float]:
    """The numbers that one process prints for these cells. It never returns on some inputs."""
    lines = "".join(f"{n} {b!r} {cl!r}\n" for n, b, cl in cells)
    output = subprocess.check_output([path, *arguments], input=lines, text=True, timeout=timeout)
    numbers = [float(word) for word in output.split()]
    if len(numbers) != 2 * len(cells):
        raise SystemExit(f"{path} printed {len(numbers)} numbers for {len(cells)} cells")
    return numbers


def limits(path: Path, cell: Cell) -> Limits:
    """From processes of its own, because an earlier line can change the answer."""
    lower, upper = ask(path, [cell])
    return Limits(lower, upper, ask(path, [cell], "raw")[1])
