"""The time and peak memory of a table's audit, against its number of rows."""

import tempfile
from functools import partial
from pathlib import Path

from fcexact import audit, fast
from validation.benchmarks.process import measure, show

_ROWS = (2_000, 20_000)
_COUNTS = 20


def main() -> None:
    """Prints the table. No two rows share a case, and one in ten is wrong."""
    costs = []
    with tempfile.TemporaryDirectory() as folder:
        for rows in _ROWS:
            path = Path(folder) / f"{rows}.csv"
            lines = (_row(index, rows) for index in range(rows))
            path.write_text("\n".join(["n,b,cl,lower,upper", *lines]))
            costs.append(measure(partial(_audit, path)))
    cells = [[f"{rows:,}", cost.beside(costs[0])] for rows, cost in zip(_ROWS, costs, strict=True)]
    show("An audit of a table", ["Rows", "Cost"], cells)


def _row(index: int, rows: int) -> str:
    n, b = index % _COUNTS, round(index // _COUNTS * 15 * _COUNTS / rows, 4)
    lower, upper = fast.interval(n, b)
    return f"{n},{b},0.9,{lower:.2f},{upper - 0.1 * (index % 10 == index // 10 % 10):.2f}"


def _audit(path: Path) -> None:
    str(audit.table(path))


if __name__ == "__main__":
    main()
