"""What goes to standard error: one message for each failure, and progress on long work."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import NoReturn

import typer

from fcexact.errors import InputError, PrecisionError

BAD_INPUT = 2
NOT_COMPLETED = 3

_QUIET_SECONDS = 0.3  # Work that ends sooner shows no progress bar.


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
        _discard_unwritten_output()
    except OSError as error:
        _discard_unwritten_output()
        _fail(f"could not write the output: {error.strerror}", NOT_COMPLETED)


def _fail(message: str, status: int) -> NoReturn:
    print(f"fcexact: error: {message}", file=sys.stderr)
    raise typer.Exit(status)


def _discard_unwritten_output() -> None:
    """Stops Python's own flush at exit from failing a second time."""
    with contextlib.suppress(OSError), open(os.devnull, "w") as nowhere:
        os.dup2(nowhere.fileno(), sys.stdout.fileno())


@contextlib.contextmanager
def progress(total: int | None) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each step. With no total, the bar only shows activity."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task("Computing", total=total)
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda: bar.advance(task)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
