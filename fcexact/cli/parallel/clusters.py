"""A Dask cluster as a place to compute a table's cells."""

import contextlib
import functools
import queue
import threading
import time
from collections.abc import Iterator
from typing import Any

from fcexact import __version__, inputs
from fcexact.errors import InputError, WorkError
from fcexact.extras import require
from fcexact.studies.batches import Mapper, mapped

_CONNECT_SECONDS = 4
_WORKER_SECONDS = 30  # How long a cluster may be without workers.


@contextlib.contextmanager
def cluster(address: str) -> Iterator[Mapper]:
    """Connects to a scheduler. Any trouble with it is a `WorkError`."""
    import logging
    from concurrent.futures import CancelledError

    require("distributed", "dask", "--scheduler")
    import distributed

    where = f"the scheduler at {inputs.quote(address)}"
    with contextlib.ExitStack() as cleanup:
        logging.disable()  # Dask logs a traceback for each failure that gets its own message here.
        cleanup.callback(logging.disable, logging.NOTSET)
        client = _connect(address, where)
        cleanup.callback(_close, client)
        try:
            threads = functools.partial(_threads, client, where)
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


def _connect(address: str, where: str) -> Any:
    import distributed

    try:
        host, port = distributed.comm.get_address_host_port(address)
    except (ValueError, NotImplementedError, IndexError):
        host, port = "", 0
    if not (host and 0 < port < 2**16):
        raise InputError(f"--scheduler {inputs.quote(address)} is not like tcp://HOST:PORT")
    outcome: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put(distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False))
        except Exception as error:
            outcome.put(error)

    # Dask's own time limit does not cover a port that accepts the call and then says nothing.
    threading.Thread(target=attempt, daemon=True).start()
    try:
        client = outcome.get(timeout=_CONNECT_SECONDS + 1)
    except queue.Empty:
        client = TimeoutError()
    if isinstance(client, Exception):
        reason = "is it running?" if isinstance(client, OSError) else inputs.quote(client)
        raise WorkError(f"cannot reach {where}; {reason}")
    return client


def _threads(client: Any, where: str) -> int:
    """How many cells the cluster can compute at once. It waits for a worker, if there is none."""
    deadline = time.monotonic() + _WORKER_SECONDS
    while time.monotonic() < deadline:
        try:
            if total := sum(client.nthreads().values()):
                return int(total)
        except (OSError, AttributeError, RuntimeError):  # A closed client has no `scheduler`.
            raise WorkError(f"lost {where}") from None
        time.sleep(0.2)
    raise WorkError(f"{where} has had no worker for {_WORKER_SECONDS} seconds")


def _close(client: Any) -> None:
    with contextlib.suppress(OSError):
        client.close(timeout=_CONNECT_SECONDS)


def _check_versions(client: Any) -> None:
    """Dask's own report needs no pickle, which a worker with another Python could not run."""
    report = client.get_versions(packages=["fcexact"])
    ours = report["client"]["packages"].get("fcexact")  # None in a clone that is not installed.
    for worker, versions in report["workers"].items():
        found = versions["packages"].get("fcexact")
        if found not in (__version__, ours):
            has = f"fcexact {found}" if found else "no fcexact"
            raise WorkError(f"the worker at {worker} has {has}; install fcexact {__version__}")
