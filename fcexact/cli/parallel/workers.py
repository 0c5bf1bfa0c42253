"""Where a table's cells are computed: here, in local processes, or on a Dask cluster."""

import contextlib
import functools
import sys

from fcexact import inputs
from fcexact.cli.parallel.clusters import cluster
from fcexact.errors import InputError
from fcexact.studies.batches import Mapper, mapped

_MAX_JOBS = 1024
_MOST_ON_WINDOWS = 61  # It cannot wait on many more pipes at once.


def mapper(jobs: str | None, scheduler: str | None) -> contextlib.AbstractContextManager[Mapper]:
    """What the options ask for. Nothing is started until it is entered."""
    if jobs is not None and scheduler is not None:
        raise InputError("give --jobs or --scheduler, not both")
    if scheduler is not None:
        return cluster(scheduler)
    count = 1 if jobs is None else inputs.whole("jobs", jobs, 1, _MAX_JOBS)
    if count == 1:
        return contextlib.nullcontext(functools.partial(mapped, executor=None))
    from fcexact.cli.parallel.processes import processes

    return processes(min(count, _MOST_ON_WINDOWS) if sys.platform == "win32" else count)
