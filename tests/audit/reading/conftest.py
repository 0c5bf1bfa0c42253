from fractions import Fraction

import pytest

from fcexact import audit
from fcexact.audit.reading import containers, finding
from fcexact.audit.reading.hints import hints

collect_ignore = ["found"]  # Its programs are only to be read.


def _float(number):
    return min(number, 1e308) * 1.0 if isinstance(number, int | Fraction) else float(number)


@pytest.fixture
def saved(tmp_path):
    """Writes text or bytes to a file, and gives its path."""

    def path(content, name="table"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return path


@pytest.fixture
def read(saved):
    """The rows that the reader finds in some text or bytes, as (n, b, cl, lower, upper) floats."""

    def rows(content, name="table", **options):
        sources, _ = containers.opened(str(saved(content, name)))
        tables = finding.read(sources, hints(**options)).tables
        found = ((*x.case[:3], x.lower, x.upper) for table in tables for x in table.answers)
        return [tuple(None if x is None else _float(x) for x in row) for row in found]

    return rows


@pytest.fixture
def judge(saved):
    """The report on some text or bytes."""
    return lambda content, name="table", **options: audit.table(saved(content, name), **options)
