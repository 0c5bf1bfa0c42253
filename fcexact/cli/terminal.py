"""How a command ends: one message for each failure, and an exit status."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import NoReturn

import typer

from fcexact.errors import InputError, PrecisionError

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
        _fail(str(error), BAD_INPUT)
    except PrecisionError as error:
        _fail(str(error), NOT_COMPLETED)
    except KeyboardInterrupt:
        _fail("interrupted", NOT_COMPLETED)
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        discard_unwritten_output()
    except OSError as error:
        discard_unwritten_output()
        _fail(f"could not write the output: {error.strerror}", NOT_COMPLETED)


def _fail(message: str, status: int) -> NoReturn:
    print(f"fcexact: error: {message}", file=sys.stderr)
    raise typer.Exit(status)


def discard_unwritten_output() -> None:
    """Stops Python's own flush at exit from failing a second time."""
    with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())
