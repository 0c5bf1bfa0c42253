"""The time and peak memory of `fcexact table -o FILE.csv`, against its number of cells."""

import sys
import tempfile
from functools import partial
from pathlib import Path

from fcexact import cli
from validation.benchmarks.process import measure, show

_CELLS = (2_000, 20_000)


def main() -> None:
    """Prints the table. With `--jobs`, the memory is that of the process that writes the file."""
    costs = [[measure(partial(_table, cells, jobs)) for jobs in (1, 2)] for cells in _CELLS]
    rows = [
        [f"{cells:,}", *(cost.beside(costs[0][0]) for cost in row)]
        for cells, row in zip(_CELLS, costs, strict=True)
    ]
    show("A table at 30 digits", ["Cells", "Serially", "--jobs 2"], rows)


def _table(cells: int, jobs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        step = 200 / cells
        grid = ["--n", "0:19", "--b", f"{step}:10:{step}", "--jobs", str(jobs)]
        sys.argv = ["fcexact", "table", *grid, "-o", str(Path(folder) / "table.csv")]
        try:
            cli.main()
        except SystemExit as stop:
            if stop.code:
                raise


if __name__ == "__main__":
    main()
