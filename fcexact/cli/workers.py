"""Where a table's cells are computed: here, in local processes, or on a Dask cluster."""

import contextlib
import functools
import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

from fcexact import __version__, inputs
from fcexact.errors import InputError, WorkError
from fcexact.extras import require
from fcexact.studies.batches import mapped

Mapper = Callable[[Callable[[Any], Any], Iterable[Any]], Generator[Any, None, None]]

_MAX_JOBS = 1024
_CONNECT_SECONDS = 4
WORKER_SECONDS = 30  # How long a cluster may be without workers.


def mapper(jobs: str | None, scheduler: str | None) -> contextlib.AbstractContextManager[Mapper]:
    """What the options ask for. Nothing is started until it is entered."""
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    if scheduler is not None:
        return _cluster(scheduler)
    count = 1 if jobs is None else inputs.whole("jobs", jobs, 1, _MAX_JOBS)
    if count == 1:
        return contextlib.nullcontext(functools.partial(mapped, executor=None))
    return _processes(count)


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


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Mapper]:
    import logging

    logging.disable()  # Dask logs a traceback for each failure that gets its own message here.
    try:
        yield from _connected(address)
    finally:
        logging.disable(logging.NOTSET)


def _connected(address: str) -> Iterator[Mapper]:
    from concurrent.futures import CancelledError

    require("distributed", "dask", "--scheduler")
    import distributed

    where = f"the scheduler at {inputs.quote(address)}"
    try:
        host, port = distributed.comm.get_address_host_port(address)
    except (ValueError, NotImplementedError, IndexError):
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise InputError(f"--scheduler {inputs.quote(address)} is not like tcp://HOST:PORT")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, TypeError) as error:
        reason = f" ({inputs.shorten(str(error))})" if isinstance(error, TypeError) else ""
        raise WorkError(f"cannot reach {where}{reason}; is it running?") from None

    def threads() -> int:
        """Waits for a worker, if there is none."""
        deadline = time.monotonic() + WORKER_SECONDS
        try:
            while not (total := sum(client.nthreads().values())):
                if time.monotonic() > deadline:
                    raise WorkError(f"{where} has had no worker for {WORKER_SECONDS} seconds")
                time.sleep(0.2)
        except (OSError, AttributeError, RuntimeError):  # A closed client has no `scheduler`.
            raise WorkError(f"lost {where}") from None
        return int(total)

    try:
        count = threads()
        _check_versions(client)
        executor = client.get_executor(pure=False)
        yield functools.partial(mapped, executor=executor, workers=count, watch=threads)
    except (CancelledError, distributed.comm.CommClosedError, distributed.KilledWorker):
        raise WorkError(f"lost {where}, or its workers keep dying") from None
    except Exception:
        if client.status != "running":
            raise WorkError(f"lost {where}") from None
        raise
    finally:
        with contextlib.suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


def _check_versions(client: Any) -> None:
    def installed() -> str:  # It is local so that it travels whole, to workers without fcexact.
        try:
            import fcexact
        except ImportError:
            return "no fcexact"
        return f"fcexact {fcexact.__version__}"

    for worker, found in client.run(installed, on_error="ignore").items():
        if found != f"fcexact {__version__}":
            raise WorkError(f"the worker at {worker} has {found}; install fcexact {__version__}")
