"""Paths as files, and a file as bytes."""

import contextlib
import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from typing import IO

from fcexact.audit.answers import printable
from fcexact.errors import InputError, RangeError

STANDARD_INPUT = "-"
MAX_BYTES = 100 * 10**6

_CHUNK = 1 << 20


def under(folder: str) -> Iterator[str]:
    """The regular files at any depth, in order. Hidden folders and links to folders are left."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from filter(os.path.isfile, (os.path.join(parent, name) for name in sorted(names)))


def bytes_of(path: str) -> tuple[bytes, bool]:
    """The content, and whether it had to be unpacked from gzip."""
    try:
        if path == STANDARD_INPUT:
            data = _drained(sys.stdin.buffer)
        else:
            with open(path, "rb") as stream:
                check_size(os.fstat(stream.fileno()).st_size)
                data = _drained(stream)
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(io.BytesIO(data)) as unpacked:
                return _drained(unpacked, "unpacked, "), True
    except InputError:
        raise
    except (OSError, ValueError, EOFError, zlib.error) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', 0) or error}") from None
    return data, False


def check_size(size: int, when: str = "") -> None:
    """Refuses too many bytes."""
    if size > MAX_BYTES:
        raise RangeError(f"{when}it is over the limit of 100 MB; audit it in parts")


def _drained(stream: IO[bytes] | gzip.GzipFile, when: str = "") -> bytes:
    """A pipe has no size, and an archive may give a false one."""
    chunks, size = [], 0
    while chunk := stream.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size, when)
    return b"".join(chunks)


def name_of(path: str) -> str:
    """What a message calls a file."""
    if path == STANDARD_INPUT:
        return "standard input"
    return printable(os.path.basename(path) or path, 60)


@contextlib.contextmanager
def naming(path: str) -> Iterator[None]:
    """Puts the file's name before each refusal."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name_of(path)}: {error}") from None
