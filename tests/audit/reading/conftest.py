from fractions import Fraction

import pytest

from fcexact import InputError, audit
from fcexact.audit.reading import containers, steps
from fcexact.audit.reading.hints import hints

collect_ignore = ["found", "irregular"]  # Their programs are only to be read.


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
        path, given = str(saved(content, name)), hints(**options)
        parts = [x for each in containers.opened(path)[0] for x in steps.read(each, given, True)]
        for part in parts:
            for doubt in part.doubts:
                raise InputError(f"{part.source.place(doubt.offset)}: {doubt.why}")
        tables = [table for part in parts for table in part.tables]
        found = ((*x.case[:3], x.lower, x.upper) for table in tables for x in table.answers)
        return [tuple(None if x is None else _float(x) for x in row) for row in found]

    return rows


@pytest.fixture
def judge(saved):
    """The report on some text or bytes."""
    return lambda content, name="table", **options: audit.table(saved(content, name), **options)
