from fractions import Fraction

import pytest

from fcexact import fast
from fcexact.audit import options, reading


def _float(number):
    return min(number, 1e308) * 1.0 if isinstance(number, int | Fraction) else float(number)


@pytest.fixture
def read(tmp_path):
    """The rows that the reader finds in some text or bytes, as (n, b, cl, lower, upper) floats."""

    def rows(content, n=None, b=None, cl=None, columns=None, across=None):
        path = tmp_path / "table"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        answers, _ = reading.read(path, reading.hints(options.axes(n, b, cl), columns, across))
        found = ((*answer.case[:3], answer.lower, answer.upper) for answer in answers)
        return [tuple(None if x is None else _float(x) for x in row) for row in found]

    return rows


@pytest.fixture
def write(tmp_path):
    """Writes a long CSV table of a function's results, and gives its path."""

    def table(function=fast.interval, ns=range(8), bs=(0, 3, 3.5), cl=0.9, spec=".2f"):
        lines = ["n,b,cl,lower,upper"]
        for b in bs:
            for n in ns:
                lower, upper = function(n, b, cl)
                lines.append(f"{n},{b},{cl},{lower:{spec}},{upper:{spec}}")
        (path := tmp_path / "table.csv").write_text("\n".join(lines))
        return path

    return table
