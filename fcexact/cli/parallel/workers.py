"""Where a table's cells are computed: here, in local processes, or on a Dask cluster."""

import contextlib
import functools
import os
import signal
import sys
import threading
from collections.abc import Iterator

from fcexact import inputs
from fcexact.cli.parallel.clusters import cluster
from fcexact.errors import InputError, WorkError
from fcexact.studies.batches import Mapper, mapped

_MAX_JOBS = 1024
_MOST_ON_WINDOWS = 61  # The limit of its process pools.


def mapper(jobs: str | None, scheduler: str | None) -> contextlib.AbstractContextManager[Mapper]:
    """What the options ask for. Nothing is started until it is entered."""
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    if scheduler is not None:
        return cluster(scheduler)
    count = 1 if jobs is None else inputs.whole("jobs", jobs, 1, _MAX_JOBS)
    if count == 1:
        return contextlib.nullcontext(functools.partial(mapped, executor=None))
    return _processes(min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count)


@contextlib.contextmanager
def _processes(count: int) -> Iterator[Mapper]:
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    # Forking would copy the progress bar's threads and locks in whatever state they are in.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve)
    try:
        yield functools.partial(mapped, executor=pool, workers=count)
    except BrokenExecutor:
        raise WorkError("a worker process died") from None
    finally:
        # A cell that is under way could take a minute, and nobody is waiting for it.
        for child in set(multiprocessing.active_children()) - others:
            child.terminate()
        pool.shutdown(cancel_futures=True)


def _serve() -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""
    import multiprocessing

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()
