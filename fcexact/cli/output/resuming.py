"""A CSV table that keeps its finished rows when it is interrupted, and is completed later."""

import codecs
import contextlib
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from fcexact import inputs
from fcexact.cli.output import files
from fcexact.cli.output.formats import csv_line
from fcexact.errors import InputError
from fcexact.records import DISTANCES, Record
from fcexact.results import LIMITS
from fcexact.studies.grids import Row

_LONGEST_LINE = 1 << 16
# A spreadsheet keeps 15 digits, and shows any more as zeros. So can a right limit, by chance.
_PADDED = re.compile(r"[\d.]{13,}0000(e.*)?")


class Draft:
    """The file that rows are added to.

    That is the table's own file, unless there is one already and it is not being resumed. Then it
    is FILE.partial, which replaces the old table once it is complete.
    """

    def __init__(self, path: Path, resume: bool, columns: Sequence[str]) -> None:
        self.target = Path(os.path.realpath(path))  # A link stays a link.
        self.partial = self.target.with_name(self.target.name + ".partial")
        self.name, self.resume, self.columns = str(path), resume, columns
        self.rows, self._torn, self._length = 0, b"", 0
        self.path: Path
        self._stream: BinaryIO

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        """Holds the file. After a failure it is kept if it has rows, and the message says so."""
        with files.claimed(self.target, self.name):
            is_new = self._open()
            try:
                with self._stream:  # Windows can neither remove nor replace an open file.
                    files.lock(self._stream, self.name)
                    yield
                    files.synchronise(self._stream)
            except BaseException as error:
                if is_new and not self.rows:
                    self.path.unlink(missing_ok=True)
                elif self.rows and not isinstance(error, InputError):
                    error.add_note(
                        f"{self.rows:,} finished rows are in {self.name!r}; the same command with "
                        "--resume completes the table"
                    )
                raise
            if self.path != self.target:
                files.put_in_place(self.path, self.target)

    def skip_finished(self, rows: Iterator[Row]) -> None:
        """Counts the rows to keep. Each must have the inputs and settings that it would get now."""
        self._stream.seek(0)
        if not self.resume:
            return
        with open(self._stream.fileno(), "rb", closefd=False) as reader:
            lines = iter(lambda: reader.readline(_LONGEST_LINE), b"")
            wanted = itertools.chain([None], rows)
            for number, line in enumerate(lines, 1):
                row = next(wanted, ...)
                if row is ...:
                    raise self._refusal(number, "is past the end of this table")
                if not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
                    self._torn = line.rstrip(b"\0")  # A power cut can leave zeros.
                    return
                if problem := self._problem(line, row):
                    raise self._refusal(number, problem)
                self.rows, self._length = number - 1, self._length + len(line)

    def complete(self, records: Iterable[Record]) -> None:
        """Adds the remaining rows, each as soon as it is known."""
        lines = (csv_line(map(record.get, self.columns)) for record in records)
        first = next(lines, None)
        if first is None:
            return
        text = (("" if self._length else csv_line(self.columns)) + first).encode()
        if not text.startswith(self._torn):
            number = self.rows + 1 + bool(self._length)
            raise self._refusal(number, "is not the start of this table's next line")
        if not self.resume and self.path == self.target:
            with contextlib.suppress(OSError):  # `--resume` would prefer a stale one to this file.
                self.partial.unlink()
        self._stream.truncate(self._length)
        for data in itertools.chain([text], (line.encode() for line in lines)):
            while data:
                data = data[self._stream.write(data) :]
            self.rows += 1

    def _open(self) -> bool:
        """Chooses the file, and says whether it is a new one."""
        is_beside = self.partial.is_file() if self.resume else self.target.exists()
        self.path = self.partial if is_beside else self.target
        is_new = not self.path.exists()
        self.name += ".partial" if is_beside else ""
        try:
            self._stream = self.path.open("a+b", buffering=0)
        except OSError as error:
            raise files.unwritable(self.name, error) from None
        return is_new

    def _problem(self, line: bytes, row: Row | None) -> str | None:
        """Why a line is not this row or, with no row, the header."""
        if line.startswith(codecs.BOM_UTF8):
            return "starts with a byte-order mark, so another program has saved the file"
        if line.endswith(b"\r\n"):
            return "has a Windows line ending (CRLF), so another program has saved the file"
        fields = line.decode("ascii", "replace").removesuffix("\n").split(",")
        if len(fields) != len(self.columns):
            return "does not have this table's columns"
        found = dict(zip(self.columns, fields, strict=True))
        wanted: Record = row.outline() if row else {name: name for name in self.columns}
        limits = [name for name in (*LIMITS, *DISTANCES) if row and name in found]
        if row and any(_PADDED.fullmatch(found[name]) for name in limits):
            wanted = row.record()
        for name in sorted(found, key=limits.__contains__):  # A setting would explain a limit.
            expected = "" if wanted.get(name) is None else str(wanted[name])
            shown = f"has {inputs.quote(found[name])} for {name}"
            if (expected or name not in limits) and found[name] != expected:
                return f"{shown}, not {inputs.quote(expected)}"
            is_due = name in LIMITS or (name in limits and found[name])
            if row and is_due and not row.calculator.could_print(found[name]):
                return f"{shown}, which has been rounded or lacks the digits asked for"
        return None

    def _refusal(self, number: int, problem: str) -> InputError:
        return InputError(
            f"cannot resume {self.name!r}, which was made with other settings or changed: line "
            f"{number} {problem}; repeat the original command, or leave out "
            "--resume"
        )
