"""A Python function, called in a forked process."""

import faulthandler
import multiprocessing
import os
import signal
import sys
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from time import monotonic
from typing import Any, NamedTuple

from fcexact.audit import answers, returns
from fcexact.audit.answers import Answer, Case, Cause, Why
from fcexact.audit.arguments import Arguments
from fcexact.audit.running import Waiting
from fcexact.audit.running.expressions import Call, given
from fcexact.audit.running.groups import ProcessGroup, ending
from fcexact.audit.running.patience import Patience
from fcexact.errors import InputError

_IMPORT_SECONDS = 120  # ROOT's first import can take many.
_EXIT_SECONDS = 0.5


class _Worker(NamedTuple):
    group: ProcessGroup
    process: BaseProcess
    connection: Connection


class Function:
    """A callable, or what `--call` names. A module is imported in the other process only."""

    def __init__(
        self, function: Callable[..., object] | Call, arguments: Arguments, timeout: float
    ) -> None:
        self._function, self._arguments, self._patience = function, arguments, Patience(timeout)
        self._worker: _Worker | None = None
        self._doubt: str | None = None

    def notes(self, has_failed: bool) -> list[str]:
        """Sentences on what it is."""
        name = answers.printable(str(getattr(self._function, "__qualname__", self._function)))
        return [f"The function {name}.", *([self._doubt] if has_failed and self._doubt else [])]

    def ask(self, case: Case) -> Waiting[Answer]:
        """Its answer, or why there is none."""
        is_fresh = self._worker is None
        worker = self._worker or (yield from self._start())
        seconds, start = self._patience.seconds(is_fresh), monotonic()
        reply = yield from _exchange(worker, case, seconds)
        if isinstance(reply, InputError):
            raise reply
        self._patience.record(is_fresh, reply, monotonic() - start)
        if isinstance(reply, Why):
            self.close()
            return Answer(case, trouble=reply)
        return Answer(case, *reply)

    def close(self) -> None:
        """Ends all its processes."""
        if self._worker:
            (group, process, connection), self._worker = self._worker, None
            group.kill(process.pid if process.is_alive() else None)
            process.kill()
            process.join()
            connection.close()

    def _start(self) -> Waiting[_Worker]:
        group, (ours, theirs) = ProcessGroup(), multiprocessing.Pipe()
        passed = self._function, self._arguments, group, theirs
        process = multiprocessing.get_context("fork").Process(target=_serve, args=passed)
        with warnings.catch_warnings():  # The progress bar's thread holds no lock that is needed.
            warnings.simplefilter("ignore", DeprecationWarning)
            process.start()
        self._worker = worker = _Worker(group, process, ours)
        theirs.close()
        reply = yield from _exchange(worker, None, max(self._patience.timeout, _IMPORT_SECONDS))
        if isinstance(reply, Why):
            raise _unloaded(self._function, reply.detail)
        if isinstance(reply, InputError):
            raise reply
        self._doubt = reply
        return worker


def _unloaded(function: object, reason: str) -> InputError:
    return InputError(f"{given(function)} cannot be loaded: {reason}")


def _exchange(worker: _Worker, case: Case | None, seconds: float) -> Waiting[Any]:
    """The worker's next message, after sending it any case; or why none came."""
    deadline = monotonic() + seconds
    try:
        if case:
            worker.connection.send(case)
        while True:
            yield [worker.connection.fileno()]
            is_alive = worker.process.is_alive()
            if worker.connection.poll():
                return worker.connection.recv()
            if not is_alive:  # A child of the dead worker still holds the pipe open.
                raise EOFError
            if monotonic() > deadline:
                return Patience.time_out(seconds)
    except (EOFError, OSError):
        worker.process.join(_EXIT_SECONDS)
        return Why(Cause.CRASH, ending(worker.process.exitcode))


def _serve(
    function: Callable[..., object] | Call,
    arguments: Arguments,
    group: ProcessGroup,
    connection: Connection,
) -> None:
    """The other process. It first sends why the function cannot be called, or else any doubt."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    group.join()
    faulthandler.disable()
    with open(os.devnull, "r+", encoding="utf-8", errors="replace") as nowhere:
        for descriptor in range(3):  # What the subject prints must not mix with the report.
            os.dup2(nowhere.fileno(), descriptor)
        sys.stdout = sys.stderr = nowhere
        try:
            call = function.load() if isinstance(function, Call) else function
        except BaseException as error:
            connection.send(_unloaded(function, returns.failure(error)))
            return
        misfit = arguments.misfit(call)
        connection.send(InputError(misfit) if misfit else arguments.doubt(call))
        has_answered = False
        while True:
            case = connection.recv()
            try:
                answer = returns.returned(case, arguments, call(*arguments.values(case)))
                has_answered = True
            except BaseException as error:
                if not has_answered and returns.is_refused(error):
                    reason = f"{given(function)} cannot be called: {returns.failure(error)}"
                    connection.send(InputError(reason))
                    return
                answer = returns.raised(case, error)
            connection.send((answer.lower, answer.upper, answer.place, answer.trouble))
