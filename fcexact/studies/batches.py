"""A function mapped over many items by workers: in order, in batches, in bounded memory."""

import collections
import itertools
import os
import time
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

# `mapped`, once it has been told where to work.
Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Generator[Any, None, None]]

# A batch is long enough to hide the cost of sending it, and short enough to lose little.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 64
_BATCHES_PER_WORKER = 4
_WATCH_SECONDS = 2


class _Batch(NamedTuple, Generic[_Result]):
    results: list[_Result]
    error: Exception | None
    seconds: float


def mapped(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    executor: "Executor | None",
    workers: int | None = None,
    watch: Callable[[], object] = lambda: None,
) -> Generator[_Result, None, None]:
    """The same results and errors as `map`. `watch` is called now and then during a long wait."""
    if executor is None:
        yield from map(function, items)
        return
    from concurrent.futures import wait

    pending: collections.deque[Future[Any]] = collections.deque()

    def put(*call: Any) -> None:
        pending.append(executor.submit(*call))

    def get() -> Any:
        while not wait([pending[0]], _WATCH_SECONDS).done:
            watch()
        return pending.popleft().result()

    try:
        yield from in_batches(function, items, put, get, workers or os.cpu_count() or 1)
    finally:
        for future in pending:
            future.cancel()


def in_batches(
    function: Callable[[_Item], _Result],
    items: Iterable[_Item],
    put: Callable[..., None],
    get: Callable[[], Any],
    workers: int,
) -> Generator[_Result, None, None]:
    """`map`, where `put` queues a function and its arguments, and `get` gives the oldest result."""
    source, size, pending = iter(items), 1, 0
    while True:
        while pending < _BATCHES_PER_WORKER * workers and (
            chunk := list(itertools.islice(source, size))
        ):
            put(_run, function, chunk)
            pending += 1
        if not pending:
            return
        results, error, seconds = get()
        pending -= 1
        yield from results
        if error:
            raise error
        wanted = _BATCH_SECONDS * len(results) / max(seconds, 1e-6)
        size = max(1, int(min(wanted, 2 * size, _LARGEST_BATCH)))


def _run(function: Callable[[_Item], _Result], items: list[_Item]) -> _Batch[_Result]:
    start, results, failure = time.perf_counter(), [], None
    try:
        for item in items:
            results.append(function(item))
    except Exception as error:  # The results before it are still wanted.
        failure = error
    return _Batch(results, failure, time.perf_counter() - start)
