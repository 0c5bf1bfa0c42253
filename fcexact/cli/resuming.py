"""A CSV table that keeps its finished rows when it is interrupted, and is completed later."""

import contextlib
import itertools
import os
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from fcexact import inputs
from fcexact.cli.formats import Record
from fcexact.errors import InputError, WorkError
from fcexact.results import LIMITS

_LONGEST_LINE = 1 << 16
_LIMIT = re.compile(r"nan|-?\d+(\.\d+)?(e[-+]\d+)?")


class Draft:
    """The file that rows are added to.

    That is the table's own file, unless there is one already and it is not being resumed. Then it
    is FILE.partial, which replaces the old table once it is complete.
    """

    def __init__(self, path: Path, resume: bool) -> None:
        self.target = Path(os.path.realpath(path))  # A link stays a link.
        self.partial = self.target.with_name(self.target.name + ".partial")
        beside = self.partial.is_file() if resume else self.target.exists()
        self.path = self.partial if beside else self.target
        self.name, self.resume = str(path) + ".partial" * beside, resume
        self.rows, self._torn, self._length = 0, b"", 0
        self._stream: BinaryIO

    @contextlib.contextmanager
    def opened(self) -> Iterator[None]:
        """Holds the file. After a failure it is kept if it has rows, and the message says so."""
        is_new = not self.path.exists()
        try:
            if self.target.exists():
                self.target.open("a").close()  # A read-only file is refused, not replaced.
            self._stream = self.path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"-o {self.name!r} cannot be written: {error.strerror}") from None
        with self._stream:
            self._lock()
            try:
                yield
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
            if self.target.exists():
                shutil.copymode(self.target, self.path)
            self.path.replace(self.target)

    def skip_finished(self, columns: list[str], expected: Iterable[Record]) -> None:
        """Counts the rows to keep. Each must have the inputs and settings that it would get now."""
        self._stream.seek(0)
        if not self.resume:
            return
        with open(self._stream.fileno(), "rb", closefd=False) as reader:
            lines = iter(lambda: reader.readline(_LONGEST_LINE), b"")
            header: Record = {name: name for name in columns}
            wanted = itertools.chain([header], expected)
            for number, line in enumerate(lines, 1):
                record = next(wanted, None)
                if record is None:
                    raise self._refusal(number, "is past the end of this table")
                if not line.endswith(b"\n") and len(line) < _LONGEST_LINE:
                    self._torn = line.rstrip(b"\0")  # A power cut can leave zeros.
                    return
                self._check(number, line, columns, record)
                self.rows, self._length = number - 1, self._length + len(line)

    def complete(self, header: str, lines: Iterable[str]) -> None:
        """Adds the remaining rows, each as soon as it is known."""
        source = iter(lines)
        first = next(source, None)
        if first is None:
            return
        text = (("" if self._length else header) + first).encode()
        if not text.startswith(self._torn):
            number = self.rows + 1 + bool(self._length)
            raise self._refusal(number, "is not the start of this table's next line")
        if not self.resume and self.path == self.target:
            with contextlib.suppress(OSError):  # `--resume` would prefer a stale one to this file.
                self.partial.unlink()
        self._stream.truncate(self._length)
        for data in itertools.chain([text], (line.encode() for line in source)):
            while data:
                data = data[self._stream.write(data) :]
            self.rows += 1

    def _check(self, number: int, line: bytes, columns: list[str], wanted: Record) -> None:
        fields = line.decode("ascii", "replace").removesuffix("\n").split(",")
        if len(fields) != len(columns):
            raise self._refusal(number, "does not have this table's columns")
        for name, field in zip(columns, fields, strict=True):
            if name in wanted and (number == 1 or name not in LIMITS):
                expected = "" if wanted[name] is None else str(wanted[name])
                if field != expected:
                    found = f"{inputs.quote(field)} for {name}, not {inputs.quote(expected)}"
                    raise self._refusal(number, f"has {found}")
            elif not (_LIMIT.fullmatch(field) or (not field and name in ("minus", "plus"))):
                raise self._refusal(number, f"has {inputs.quote(field)} for {name}")

    def _refusal(self, number: int, problem: str) -> InputError:
        return InputError(
            f"cannot resume {self.name!r}, which was made with other settings or changed: line "
            f"{number} {problem}; repeat the original command, or leave out --resume"
        )

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise WorkError(f"another process is writing {self.name!r}") from None
            except OSError:  # Some network file systems have no locks.
                pass
