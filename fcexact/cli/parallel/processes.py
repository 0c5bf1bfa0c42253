"""Local processes as a place to compute a table's cells. They can be stopped at any moment.

A `ProcessPoolExecutor` cannot. Its workers share a pipe, so it hangs if one is killed while
replying, and Ctrl-C can leave its threads' locks held. Here each has a pipe, and there is no lock.
"""

import collections
import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from multiprocessing import connection, resource_tracker
from multiprocessing.process import BaseProcess
from typing import Any

from fcexact.errors import WorkError
from fcexact.studies.batches import Mapper, in_batches

_STOPS = {signal.SIGINT, signal.SIGTERM}


@contextlib.contextmanager
def processes(count: int) -> Iterator[Mapper]:
    """Starts up to this many, as work comes. Any trouble with them is a `WorkError`."""
    with contextlib.ExitStack() as cleanup:

        def mapped(
            function: Callable[[Any], Any], items: Iterable[Any]
        ) -> Generator[Any, None, None]:
            pool = cleanup.enter_context(contextlib.closing(_Pool(count)))
            return in_batches(function, items, pool.put, pool.get, count)

        yield mapped


class _Pool:
    """Calls go in, and their results come out in the same order."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._children: list[BaseProcess] = []
        self._idle: list[Any] = []  # Pipes, whose class depends on the system.
        # A call's place is a list, which is empty until its result comes.
        self._places: collections.deque[list[Any]] = collections.deque()
        self._unsent: collections.deque[tuple[object, list[Any]]] = collections.deque()
        self._busy: dict[Any, list[Any]] = {}

    def put(self, *call: object) -> None:
        """Queues a function and its arguments. It must return its errors, not raise them."""
        self._places.append([])
        self._unsent.append((call, self._places[-1]))
        self._exchange(0)

    def get(self) -> Any:
        """Waits for the oldest call's result."""
        place = self._places.popleft()
        while not place:
            self._exchange(None)
        return place[0]

    def close(self) -> None:
        """A cell that is under way could take a minute, and nobody is waiting for it."""
        for child in self._children:
            child.kill()
        for child in self._children:
            child.join()

    def _exchange(self, seconds: float | None) -> None:
        """Takes the replies that come in this time, and gives work to whoever is free."""
        try:
            ready: list[Any] = connection.wait(self._busy, seconds)
            for pipe in ready:
                self._idle.append(pipe)
                self._busy.pop(pipe).append(pipe.recv())
            while self._unsent and len(self._busy) < self._count:
                pipe = self._idle.pop() if self._idle else self._start()
                call, self._busy[pipe] = self._unsent.popleft()
                pipe.send(call)
        except (EOFError, OSError):
            raise WorkError("a worker process died") from None

    def _start(self) -> Any:
        # Forking would copy the progress bar's threads and locks in whatever state they are in.
        context = multiprocessing.get_context("spawn")
        try:
            with _undisturbed():
                ours, theirs = context.Pipe()
                with theirs:
                    child = context.Process(target=_serve, args=(theirs,), daemon=True)
                    child.start()
                self._children.append(child)
        except OSError as error:
            raise WorkError(f"could not start a worker process: {error.strerror}") from None
        return ours


@contextlib.contextmanager
def _undisturbed() -> Iterator[None]:
    """Holds back requests to stop. A child inherits that, so Ctrl-C spares its imports too."""
    if os.name != "posix":
        yield
        return
    resource_tracker.ensure_running()  # The first child would start it, which undoes the mask.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: connection.Connection) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    threading.Thread(target=follow, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            function, *arguments = pipe.recv()
            pipe.send(function(*arguments))
