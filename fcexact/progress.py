"""A progress bar on standard error, for work that turns out to be long."""

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator

_QUIET_SECONDS = 0.3  # Work that ends sooner shows no progress bar.


@contextlib.contextmanager
def progress(
    total: int | None, label: str = "Computing", shown: bool = True
) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each step. With no total, the bar only shows activity."""
    if not (shown and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(label, total=total)
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda: bar.advance(task)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
