"""The time and peak memory of an audit: of a table, by its size, and of a large folder."""

import random
import re
import shutil
import sysconfig
import tempfile
from functools import partial
from pathlib import Path

from fcexact import audit, fast
from validation.benchmarks.process import measure, show

_SHAPES = ((2_000, 1), (20_000, 1), (20, 100), (20, 1_000))  # Rows, and columns of intervals.
_COUNTS = 20
_SOURCE_BYTES, _LOG_ROWS = 40 * 10**6, 150_000
_TABLE = Path(__file__).parents[2] / "docs" / "examples" / "analysis.cc"
_NUMBER = re.compile(rb"\d+(?:\.\d+)?(?:[eE][+-]?\d+)?")


def main() -> None:
    """Prints both tables."""
    tables()
    folder()


def tables() -> None:
    """No two entries share a case, and one in ten is wrong."""
    costs = []
    with tempfile.TemporaryDirectory() as name:
        for rows, columns in _SHAPES:
            path = Path(name, f"{rows} by {columns}.csv")
            path.write_text("\n".join(_long(rows) if columns == 1 else _wide(columns)))
            costs.append(measure(partial(_audit, path)))
    pairs = zip(_SHAPES, costs, strict=True)
    cells = [[f"{rows:,}", f"{columns:,}", x.beside(costs[0])] for (rows, columns), x in pairs]
    show("An audit of a table", ["Rows", "Intervals in a row", "Cost"], cells)


def folder() -> None:
    """Python's own library, a log, and one table, against one pass that converts every number."""
    with tempfile.TemporaryDirectory() as name:
        size = fill(Path(name))
        baseline, cost = (measure(partial(call, Path(name))) for call in (convert, _audit_folder))
    cells = [["Converting", baseline.beside(baseline)], ["Auditing", cost.beside(baseline)]]
    show(f"An audit of a folder of {size / 1e6:.0f} MB", ["Task", "Cost"], cells)


def fill(root: Path) -> int:
    """Writes the folder, and gives its size in bytes."""
    library, size = Path(sysconfig.get_path("stdlib")), 0
    for index, path in enumerate(sorted(library.rglob("*.py"))):
        if size < _SOURCE_BYTES and "site-packages" not in path.parts:
            size += Path(shutil.copy(path, root / f"{index}_{path.name}")).stat().st_size
    draw = random.Random(1)
    rows = (
        f"{row} {row / 50:.2f} {draw.randrange(12)} {draw.uniform(0, 15):.2f} "
        f"{draw.gauss(3, 1):.3f} {draw.expovariate(0.3):.4f} {draw.uniform(-3, 3):.3f} ok\n"
        for row in range(_LOG_ROWS)
    )
    size += (root / "run.log").write_text(
        "event time hits energy chi2 charge eta\n" + "".join(rows)
    )
    return size + Path(shutil.copy(_TABLE, root)).stat().st_size


def convert(root: Path) -> None:
    """The baseline."""
    for path in root.iterdir():
        list(map(float, _NUMBER.findall(path.read_bytes())))


def _long(rows: int) -> list[str]:
    cases = ((i, i % _COUNTS, round(i // _COUNTS * 15 * _COUNTS / rows, 4)) for i in range(rows))
    return ["n,b,cl,lower,upper", *(f"{n},{b},0.9,{_interval(i, n, b)}" for i, n, b in cases)]


def _wide(columns: int) -> list[str]:
    bs = [round(15 * i / columns, 4) for i in range(columns)]
    cells = ([_interval(i * _COUNTS + n, n, b) for i, b in enumerate(bs)] for n in range(_COUNTS))
    rows = (";".join([str(n), *row]) for n, row in enumerate(cells))
    return ["# 90% CL", ";".join(["n", *(f"b = {b}" for b in bs)]), *rows]


def _interval(index: int, n: int, b: float) -> str:
    lower, upper = fast.interval(n, b)
    return f"{lower:.2f},{upper - 0.1 * (index % 10 == index // 10 % 10):.2f}"


def _audit(path: Path) -> None:
    str(audit.table(path))


def _audit_folder(root: Path) -> None:
    report = audit.table(root)
    assert (report.checked, report.failed, report.unread) == (11, 1, ()), report


if __name__ == "__main__":
    main()
