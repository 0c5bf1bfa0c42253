"""The one way from a command's records to its output."""

import contextlib
import functools
import shutil
import sys
from argparse import Namespace
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Self, TextIO

from fcexact.cli.output import files, formats
from fcexact.cli.output.formats import EXTENSIONS
from fcexact.cli.output.layouts import Layout, Listing
from fcexact.errors import InputError
from fcexact.progress import progress
from fcexact.records import Record

_FILE_WIDTH = 140  # Ten columns of two decimals, as in the published tables.
_LATEX_WIDTH = 85  # Characters that fit across an article's page, with their column gaps.


class Output(NamedTuple):
    """A format, and the file if it is not standard output."""

    form: str
    path: Path | None

    @classmethod
    def parse(cls, arguments: Namespace, reads: Iterable[str | None] = ()) -> Self:
        """What `-o` and `--format` ask for. `reads` are the files that must not be written over."""
        output = cls.of(arguments.output, arguments.format)
        files.check_targets([output.path] if output.path else [], reads)
        return output

    @classmethod
    def of(
        cls, path: Path | None, requested: str | None, extensions: Mapping[str, str] = EXTENSIONS
    ) -> Self:
        """The format that the file's extension, or else `--format`, asks for."""
        if path is None:
            return cls(requested or "table", None)
        implied = extensions.get(path.suffix.lower())
        if requested and implied not in (None, "table", requested):
            raise InputError(f"-o {str(path)!r} means {implied}, but --format says {requested}")
        if not (requested or implied):
            raise InputError(
                f"-o {str(path)!r} names no format; end it in {', '.join(extensions)}, or give "
                "--format"
            )
        return cls(str(requested or implied), path)

    @property
    def is_for_reading(self) -> bool:
        """Whether it is not for a program."""
        return self.form not in formats.FOR_PROGRAMS

    def opened(self) -> contextlib.AbstractContextManager[TextIO]:
        """The stream to write to."""
        return files.destination(self.path, is_for_screen=self.form == "table")

    def write(
        self,
        records: Iterable[Record],
        layout: Layout,
        total: int | None = None,
        columns: Sequence[str] | None = None,
    ) -> None:
        """Reads the records, once the file is known to be writable, and writes them.

        Given the CSV columns, it writes each as it comes. Otherwise nothing is written until all
        are known.
        """
        with self.opened() as stream, counted(records, total) as source:
            # On a terminal, text written during the work would run through the progress bar.
            rows: Iterable[Record] = source if columns and not stream.isatty() else list(source)
            stream.writelines(self._texts(rows, layout, columns, stream.isatty()))

    def _texts(
        self, rows: Iterable[Record], layout: Layout, columns: Sequence[str] | None, styled: bool
    ) -> Iterable[str]:
        text, whole = (layout.text, layout.whole) if isinstance(layout, Listing) else (None, None)
        if self.form == "csv":
            return formats.csv_lines(rows, columns or formats.csv_columns(rows))
        if self.form == "json":
            return [formats.json_object(whole(list(rows)))] if whole else formats.json_lines(rows)
        if self.form == "table" and text:
            return [text(list(rows)) + "\n"]
        screen = _FILE_WIDTH if self.path else shutil.get_terminal_size().columns
        width = {"table": screen, "markdown": sys.maxsize, "latex": _LATEX_WIDTH}[self.form]
        ruled = functools.partial(formats.ruled, styled=styled)
        render = {"markdown": formats.markdown, "latex": formats.latex}.get(self.form, ruled)
        pages = enumerate(layout.pages(rows, width))
        return (("\n" if index else "") + render(page) for index, page in pages)


@contextlib.contextmanager
def counted(records: Iterable[Record], total: int | None) -> Iterator[Iterator[Record]]:
    """The same records, with a progress bar. Their work is stopped when the context ends."""

    def counting() -> Generator[Record, None, None]:
        with progress(total) as advance:
            for record in records:
                yield record
                advance()

    with contextlib.ExitStack() as stack:
        if isinstance(records, Generator):
            stack.callback(records.close)
        yield stack.enter_context(contextlib.closing(counting()))
