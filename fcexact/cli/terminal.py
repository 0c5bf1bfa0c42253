"""How a command ends: one message for each failure, and an exit status."""

import contextlib
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import NoReturn

from fcexact.errors import InputError, PrecisionError, WorkError
from fcexact.extras import MissingExtra

FAULT_FOUND = 1
BAD_INPUT = 2
NOT_COMPLETED = 3


@contextlib.contextmanager
def reporting_failures() -> Iterator[None]:
    """Turns an expected failure into one line and an exit status."""
    try:
        yield
        sys.stdout.flush()
    except InputError as error:
        _fail(str(error), error, BAD_INPUT)
    except (PrecisionError, WorkError, MissingExtra) as error:
        _fail(str(error), error, NOT_COMPLETED)
    except KeyboardInterrupt as error:
        _fail("interrupted", error, NOT_COMPLETED)
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        discard_unwritten_output()
    except OSError as error:
        discard_unwritten_output()
        _fail(f"could not write the output: {error.strerror}", error, NOT_COMPLETED)


@contextlib.contextmanager
def stopping_cleanly() -> Iterator[None]:
    """Treats a request to terminate, such as a batch system's, as Ctrl-C."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _fail(message: str, error: BaseException, status: int) -> NoReturn:
    message = "; ".join([message, *getattr(error, "__notes__", ())])
    print(f"fcexact: error: {message}", file=sys.stderr)
    sys.exit(status)


def discard_unwritten_output() -> None:
    """Stops Python's own flush at exit from failing a second time."""
    with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
