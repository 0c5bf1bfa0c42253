"""A study's records as a list, one to a line, in each output format."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from fcexact.cli import formats, output
from fcexact.cli.formats import Format, Record
from fcexact.progress import progress


@dataclass(frozen=True)
class Listing:
    """What the formats for reading show: a title, and some of each record's keys under heads."""

    title: str
    heads: Mapping[str, str]

    def write(
        self,
        records: Callable[[], Iterable[Record]],
        total: int | None,
        form: Format,
        path: Path | None,
    ) -> None:
        """Computes the records, once the file is known to be writable, and writes them."""
        with output.destination(path) as stream:
            rows = []
            with progress(total) as advance:
                for record in records():
                    rows.append(record | {"format_version": formats.FORMAT_VERSION})
                    advance()
            stream.writelines(self._texts(rows, form, stream.isatty()))

    def _texts(self, rows: list[Record], form: Format, styled: bool) -> Iterator[str]:
        if form is Format.CSV:
            yield from formats.csv_lines(rows, distances=False)
            return
        if form is Format.JSON:
            yield from formats.json_lines(rows)
            return
        cells = [tuple(_cell(row[key]) for key in self.heads) for row in rows]
        lines = [tuple(self.heads.values()), *cells]
        if form is Format.TABLE:
            yield f"{self.title}\n{formats.ruled(lines, styled)}"
        elif form is Format.MARKDOWN:
            yield f"{self.title}\n\n{formats.piped(lines)}"
        else:
            yield f"% {self.title}\n{formats.tabular(lines, 'r' * len(self.heads))}"


def _cell(value: str | int | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)
