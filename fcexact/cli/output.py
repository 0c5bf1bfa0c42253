"""Output files. A file is replaced whole or not at all."""

import contextlib
import io
import os
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from fcexact.cli.formats import EXTENSIONS, Format
from fcexact.errors import InputError


def choose_format(path: Path | None, requested: Format | None) -> Format:
    """The format that the file's extension, or else `--format`, asks for."""
    if path is None:
        return requested or Format.TABLE
    implied = EXTENSIONS.get(path.suffix.lower())
    if requested and implied not in (None, Format.TABLE, requested):
        raise InputError(f"-o {str(path)!r} means {implied}, but --format says {requested}")
    chosen = requested or implied
    if chosen is None:
        raise InputError(
            f"-o {str(path)!r} names no format; end it in {', '.join(EXTENSIONS)}, or give --format"
        )
    return chosen


@contextlib.contextmanager
def destination(path: Path | None) -> Iterator[TextIO]:
    """A standard stream, or one whose text becomes the file once all of it is written."""
    standard = _standard_stream(path)
    if path is None or standard:
        yield standard or sys.stdout
        return
    with replacing(path) as binary, io.TextIOWrapper(binary, "utf-8", newline="") as stream:
        yield stream


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """A stream whose bytes become the file once all of them are written."""
    with contextlib.ExitStack() as cleanup:
        try:
            target = Path(os.path.realpath(path))  # A link stays a link.
            # A device or a pipe cannot be replaced, and a folder fails to open.
            direct = path.exists() and not path.is_file()
            if target.is_file():
                target.open("a").close()  # A read-only file is refused, not replaced.
            draft = path if direct else target.with_name(f".fcexact-{os.urandom(6).hex()}.tmp")
            stream = draft.open("wb" if direct else "xb")
        except OSError as error:
            raise InputError(f"-o {str(path)!r} cannot be written: {error.strerror}") from None
        if not direct:
            cleanup.callback(draft.unlink, missing_ok=True)
        with stream:
            yield stream
        if not direct:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)


def is_plain_file(path: Path) -> bool:
    """Whether the path is, or would be, an ordinary file that nothing else here writes to."""
    return (os.path.isfile(path) or not os.path.exists(path)) and not _standard_stream(path)


def _standard_stream(path: Path | None) -> TextIO | None:
    """The one that the path names. Replacing the file behind `/dev/stdout >> log` would wipe it."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            if path and os.path.samestat(path.stat(), os.fstat(stream.fileno())):
                return stream
    return None
