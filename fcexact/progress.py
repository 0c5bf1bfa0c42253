"""A progress bar on standard error, for work that turns out to be long.

Pieces of work can be nested, and share the one bar. A command runs inside `watched`, so it shows
activity even where nothing counts its steps.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TextIO, TypeVar

_Item = TypeVar("_Item")

_QUIET_SECONDS = 0.5  # Work that ends sooner shows no progress bar.
_FRAME_SECONDS = 0.1


@dataclass(eq=False)
class _Work:
    label: str
    total: int | None
    clock: Callable[[], float] = time.monotonic
    done: int = 0
    start: float = field(init=False)

    def restart(self) -> None:
        self.start = self.clock()

    def advance(self) -> None:
        self.done += 1


class _Display:
    """The work in hand, outermost first, and a thread that draws the most telling piece of it."""

    def __init__(self) -> None:
        self.work: list[_Work] = []
        self.lock = threading.RLock()
        self._shown: _Work | None = None
        self._bar: Any = None

    @contextlib.contextmanager
    def showing(self, work: _Work) -> Iterator[None]:
        ended, thread = threading.Event(), None
        work.restart()
        if not self.work:
            thread = threading.Thread(target=self._watch, args=(sys.stderr, ended), daemon=True)
            thread.start()
        self.work.append(work)
        try:
            yield
        finally:
            self.work.remove(work)
            if thread:
                ended.set()
                thread.join()
                self.clear()

    def clear(self) -> None:
        if self._shown:
            self._bar.stop()
        self._shown = None

    def _watch(self, terminal: TextIO, ended: threading.Event) -> None:
        while not ended.wait(_FRAME_SECONDS):
            with self.lock, contextlib.suppress(OSError):  # The terminal may have been closed.
                long = [work for work in self.work if work.clock() > work.start + _QUIET_SECONDS]
                # A count that is under way tells most, and otherwise the innermost piece does.
                counted = [work for work in long if work.total and work.done]
                if long:
                    self._draw(terminal, counted[0] if counted else long[-1])

    def _draw(self, terminal: TextIO, work: _Work) -> None:
        from rich.console import Console
        from rich.progress import Progress

        if not self._shown:
            own: dict[str, Any] = {"redirect_stdout": False, "redirect_stderr": False}
            console = Console(file=terminal)
            self._bar = Progress(console=console, transient=True, auto_refresh=False, **own)
            self._bar.start()
        if work is not self._shown:
            for task in self._bar.task_ids:
                self._bar.remove_task(task)
            self._bar.add_task(work.label, total=None if work.total == 1 else work.total)
        self._shown = work
        self._bar.update(self._bar.task_ids[0], completed=work.done, refresh=True)


_display = _Display()


class _Terminal:
    """A standard stream that takes the bar away before it is written to."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with _display.lock:
            _display.clear()
            for work in _display.work:
                work.restart()
            return self._stream.write(text)

    def writelines(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.write(text)


@contextlib.contextmanager
def watched() -> Iterator[None]:
    """Shows activity whenever a command works for long without writing to the terminal."""
    before = sys.stdout, sys.stderr
    if not sys.stderr.isatty():
        yield
        return
    # By the processor's clock, so that a command which waits for typed input stays quiet.
    with _display.showing(_Work("Working", None, time.process_time)):
        sys.stdout, sys.stderr = (_Terminal(each) if each.isatty() else each for each in before)
        try:
            yield
        finally:
            sys.stdout, sys.stderr = before


@contextlib.contextmanager
def progress(
    total: int | None, label: str = "Computing", shown: bool = True
) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each step. With no total, the bar only shows activity."""
    work = _Work(label, total)
    with _display.showing(work) if shown and sys.stderr.isatty() else contextlib.nullcontext():
        yield work.advance


def steps(items: Collection[_Item], label: str) -> Iterator[_Item]:
    """The same items, counted if they are part of some work that is being shown."""
    with progress(len(items), label, shown=bool(_display.work)) as advance:
        for item in items:
            yield item
            advance()
