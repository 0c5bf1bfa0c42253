"""Output files. A file is replaced whole or not at all, and never if the command reads it."""

import contextlib
import errno
import io
import os
import shutil
import stat
import sys
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, BinaryIO, TextIO

from fcexact.errors import InputError, WorkError

_STANDARD_INPUT = "-"
_LOCKED_BYTE = 2**31 - 2  # Windows locks bytes, even against readers. This one is past any table.


def check_targets(targets: Sequence[Path], reads: Iterable[str | None]) -> None:
    """Refuses to write one file twice, or to write over one that is read, under any of its names.

    `reads` may be long, and is gone through only if a target exists.
    """
    plain = [os.path.realpath(path) for path in targets if is_plain_file(path)]
    for path in targets:
        if plain.count(os.path.realpath(path)) > 1:
            raise InputError(f"{str(path)!r} would be written twice; give each output its own file")
    existing = {identity: path for path in targets if (identity := _identity(path))}
    for source in reads if existing else ():
        if source and (target := existing.get(_identity(source) or ())):
            name = "standard input" if source == _STANDARD_INPUT else repr(source)
            also = "" if source == str(target) else f", as {name}"
            raise InputError(
                f"{str(target)!r} is one of this command's inputs{also}, and would be written "
                "over; write to another file"
            )


def _identity(path: str | Path) -> tuple[int, ...] | None:
    """What all the names of an ordinary file share. Writing to a device or a pipe loses nothing."""
    try:
        found = os.fstat(0) if path == _STANDARD_INPUT else os.stat(path)
    except (OSError, ValueError):
        return None
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None


def check_writable(path: Path) -> None:
    """Refuses, before long work, a file that could not be written after it. It changes nothing."""
    if is_plain_file(path) or path.is_dir():  # To open a pipe and close it would end its reader.
        with replacing(path, is_trial=True):
            pass


@contextlib.contextmanager
def destination(path: Path | None, is_for_screen: bool) -> Iterator[TextIO]:
    """A standard stream, or one whose text becomes the file once all of it is written.

    Only text for a screen follows the stream's encoding. Any other has the bytes that a file gets.
    """
    standard = _standard_stream(path) if path else sys.stdout
    if isinstance(standard, io.TextIOWrapper) and not (is_for_screen or standard.isatty()):
        standard.reconfigure(encoding="utf-8", errors="surrogateescape", newline="")
    if path is None or standard:
        yield standard or sys.stdout
        return
    with replacing(path) as binary:
        stream = io.TextIOWrapper(binary, "utf-8", "surrogateescape", newline="")
        yield stream
        stream.detach()


@contextlib.contextmanager
def replacing(path: Path, is_trial: bool = False) -> Iterator[BinaryIO]:
    """A stream whose bytes become the file once all of them are written, unless it is a trial."""
    with contextlib.ExitStack() as cleanup:
        try:
            target = Path(os.path.realpath(path))  # A link stays a link.
            # A device or a pipe cannot be replaced, and a folder fails to open.
            direct = path.exists() and not path.is_file()
            if not direct:
                cleanup.enter_context(claimed(target, str(path)))
            draft = path if direct else target.with_name(f".fcexact-{os.urandom(6).hex()}.tmp")
            stream = draft.open("wb" if direct else "xb")
        except OSError as error:
            raise unwritable(str(path), error) from None
        if not direct:
            cleanup.callback(draft.unlink, missing_ok=True)
        with stream:
            yield stream
            if direct or is_trial:
                return
            synchronise(stream)
        put_in_place(draft, target)


def unwritable(name: str, error: OSError) -> InputError:
    """The refusal of a file that cannot be opened for writing."""
    return InputError(f"{name!r} cannot be written: {error.strerror}")


def synchronise(stream: IO[bytes]) -> None:
    """Puts a draft on the disk. Otherwise a power cut could lose both it and what it replaces."""
    stream.flush()
    try:
        os.fsync(stream.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Not every file system can.
            raise


def put_in_place(draft: Path, target: Path) -> None:
    """Replaces a file by a closed draft, and keeps its permissions."""
    if target.exists():
        shutil.copymode(target, draft)
    draft.replace(target)


@contextlib.contextmanager
def claimed(target: Path, name: str) -> Iterator[None]:
    """Keeps other writers away from a file, whether it exists yet or not.

    The lock is on a marker beside it, which outlasts the file's replacement. The file itself is
    not held: Windows cannot replace an open file, and on SMB a lock bars our own other streams.
    """
    marker = target.with_name(f".fcexact-{zlib.crc32(os.fsencode(target.name)):08x}.lock")
    with contextlib.ExitStack() as held:
        with contextlib.suppress(OSError):  # A table can be resumed in a folder that is read-only.
            stream = held.enter_context(marker.open("ab"))
            lock(stream, name)
            held.callback(_release, stream, marker)
        try:
            if target.is_file():
                with target.open("ab") as old:  # A read-only file is refused, not replaced.
                    lock(old, name)
        except OSError as error:
            raise unwritable(name, error) from None
        yield


def _release(stream: IO[bytes], marker: Path) -> None:
    if sys.platform == "win32":  # It removes no open file, so nor one that the next writer holds.
        stream.close()
    with contextlib.suppress(OSError):
        marker.unlink()


def lock(stream: IO[bytes], name: str) -> None:
    """Holds a file until this stream is closed, or refuses if another process holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            stream.seek(_LOCKED_BYTE)
            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        is_ours = os.path.samestat(os.fstat(stream.fileno()), os.stat(stream.name))
    except (BlockingIOError, PermissionError, FileNotFoundError):
        is_ours = False
    except OSError:  # Some network file systems have no locks.
        is_ours = True
    if not is_ours:
        raise WorkError(f"another process is writing {name!r}")


def is_plain_file(path: Path) -> bool:
    """Whether the path is, or would be, an ordinary file that nothing else here writes to."""
    return (os.path.isfile(path) or not os.path.exists(path)) and not _standard_stream(path)


def _standard_stream(path: Path) -> TextIO | None:
    """The one that the path names. Replacing the file behind `/dev/stdout >> log` would wipe it."""
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError):
            if os.path.samestat(path.stat(), os.fstat(stream.fileno())):
                return stream
    return None
