"""How a command's records are set out for reading."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from fcexact.cli.output.formats import Page
from fcexact.records import Record
from fcexact.results import interval_text

INTERVAL = "interval"  # As the key of a column, this stands for both limits.

_COLUMN_GAP = 3


class Listing(NamedTuple):
    """A line for each record, with some of its keys under heads."""

    title: str
    heads: Mapping[str, str]
    text: Callable[[list[Record]], str] | None = None  # In place of the plain table.
    whole: Callable[[list[Record]], object] | None = None  # In place of the JSON list.

    def pages(self, records: Iterable[Record], width: int) -> Iterator[Page]:
        """One page, whatever the width."""
        rows = ([_cell(record, key) for key in self.heads] for record in records)
        yield Page(self.title, [[*self.heads.values()], *rows])


class Sheets(NamedTuple):
    """Intervals with n down and the second input across, for each level. Titles may name keys."""

    title: str
    second: str
    counts: Sequence[str]
    cells: int  # At each level.

    def pages(self, records: Iterable[Record], width: int) -> Iterator[Page]:
        """Blocks of columns that fit the width. No cell is cut."""
        stream, labels = iter(records), ["n", *self.counts]
        while level := list(itertools.islice(stream, self.cells)):
            title, columns = self.title.format_map(level[0]), list(self._columns(level))
            widest = max(len(cell) for column in columns for cell in column) + _COLUMN_GAP
            size = max(1, (width - max(map(len, labels)) - 1) // widest)
            for start in range(0, len(columns), size):
                lines = list(zip(labels, *columns[start : start + size], strict=True))
                yield Page("" if start else title, lines, is_grid=True)

    def _columns(self, level: list[Record]) -> Iterator[list[str]]:
        """Each starts with its head, and is blank at a count that cannot occur."""
        waiting = level[::-1]
        while waiting:
            value = waiting[-1][self.second]
            column = [f"{self.second} = {value}"]
            for n in self.counts:
                is_next = waiting and (waiting[-1]["n"], waiting[-1][self.second]) == (n, value)
                column.append(interval_text(waiting.pop(), "{lower}, {upper}") if is_next else "")
            yield column


Layout: TypeAlias = Listing | Sheets


def _cell(record: Record, key: str) -> str:
    value = record.get(key, interval_text(record) if key == INTERVAL else None)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else "" if value is None else str(value)
