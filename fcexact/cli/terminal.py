"""How a command ends: one message for each failure, and an exit status."""

import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import TextIO

from fcexact.errors import InputError, PrecisionError, WorkError, on_command_line
from fcexact.extras import MissingExtra

FAULT_FOUND = 1
BAD_INPUT = 2
NOT_COMPLETED = 3


class _Closed(io.TextIOBase):
    """Stands in for a standard stream that the process was started without."""

    def write(self, text: str) -> int:
        raise OSError(errno.EBADF, "standard output is closed")


def run(words: list[str]) -> int:
    """Runs a command line, and gives its exit status. Only an audit's fault gives 1."""
    sys.stdout, sys.stderr = sys.stdout or _Closed(), sys.stderr or _Closed()
    if hasattr(sys.stdout, "reconfigure"):  # A user's text may not fit the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    before = on_command_line.set(True)
    try:
        from fcexact.cli import parser
        from fcexact.progress import watched

        with watched():
            status = parser.dispatch(words)
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error), error, BAD_INPUT)
    except (PrecisionError, WorkError, MissingExtra) as error:
        return _fail(str(error), error, NOT_COMPLETED)
    except KeyboardInterrupt as error:
        return _fail("interrupted", error, NOT_COMPLETED)
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        discard_unwritten(sys.stdout)
        return 0
    except OSError as error:
        discard_unwritten(sys.stdout)
        return _fail(f"could not write the output: {error.strerror}", error, NOT_COMPLETED)
    except Exception:  # A bug of ours. Python's own status for it would read as an audit's fault.
        import traceback

        say(traceback.format_exc().rstrip())
        return NOT_COMPLETED
    finally:
        on_command_line.reset(before)
    return status


def say(message: str) -> None:
    """Writes a line to standard error, if that can be done."""
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        discard_unwritten(sys.stderr)


def discard_unwritten(stream: TextIO | io.IOBase) -> None:
    """Stops Python's own flush at exit from failing a second time."""
    with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


@contextlib.contextmanager
def stopping_cleanly() -> Iterator[None]:
    """Treats a request to terminate, such as a batch system's, as Ctrl-C."""
    import signal
    import threading

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _fail(message: str, error: BaseException, status: int) -> int:
    try:
        sys.stdout.flush()
    except OSError:
        discard_unwritten(sys.stdout)
    say("fcexact: error: " + "; ".join([message, *getattr(error, "__notes__", ())]))
    return status
