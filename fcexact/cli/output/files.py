"""Output files. A file is replaced whole or not at all."""

import contextlib
import io
import os
import shutil
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from fcexact.errors import InputError, WorkError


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
            if not direct:
                cleanup.enter_context(claimed(target, str(path)))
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


@contextlib.contextmanager
def claimed(target: Path, name: str) -> Iterator[None]:
    """Keeps other writers away from a file, whether it exists yet or not.

    The lock is on a marker beside it, which outlasts the file's replacement, and on the file
    itself, which is all that a folder that cannot be written to allows. Windows has no such locks,
    but there a file that another process has open cannot be replaced.
    """
    marker = target.with_name(f".fcexact-{zlib.crc32(os.fsencode(target.name)):08x}.lock")
    with contextlib.ExitStack() as held:
        if sys.platform != "win32":
            if _lock(marker, os.O_CREAT, held, name):
                held.callback(marker.unlink, missing_ok=True)
            _lock(target, 0, held, name)
        yield


def _lock(path: Path, flags: int, held: contextlib.ExitStack, name: str) -> bool:
    """Whether the file could be opened."""
    import fcntl

    try:
        descriptor = os.open(path, os.O_WRONLY | flags, 0o666)
    except OSError:
        return False
    held.callback(os.close, descriptor)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        is_ours = os.path.samestat(os.fstat(descriptor), path.stat())
    except (BlockingIOError, FileNotFoundError):
        is_ours = False
    except OSError:  # Some network file systems have no locks.
        is_ours = True
    if not is_ours:
        raise WorkError(f"another process is writing {name!r}")
    return True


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
