"""A Python function, called in a forked process."""

import faulthandler
import functools
import importlib
import multiprocessing
import os
import sys
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from pathlib import Path
from time import monotonic
from typing import Any, NamedTuple

from fcexact import inputs
from fcexact.audit import answers
from fcexact.audit.answers import Answer, Case, Cause, Why
from fcexact.audit.running.groups import Group, ending
from fcexact.errors import InputError

_IMPORT_SECONDS = 120  # ROOT's first import can take many.
_POLL_SECONDS = 0.05


class _Worker(NamedTuple):
    group: Group
    process: BaseProcess
    connection: Connection


class Function:
    """A callable, or "module:function". A module is imported in the other process only."""

    def __init__(self, function: Callable[..., object] | str, timeout: float) -> None:
        if isinstance(function, str):
            if not all(function.rpartition(":")):
                raise InputError(f"--call {inputs.quote(function)} is not MODULE:FUNCTION")
        elif not callable(function):
            raise InputError(f"f = {inputs.quote(function)} is not a function")
        self._function, self._timeout = function, timeout
        self._worker: _Worker | None = None

    def describe(self) -> str:
        """A sentence on what it is."""
        name = getattr(self._function, "__qualname__", self._function)
        return f"The function {answers.printable(str(name))}."

    def ask(self, case: Case) -> Answer:
        """Its answer, or why there is none."""
        worker = self._worker or self._start()
        reply = self._exchange(worker, case, self._timeout)
        if isinstance(reply, Why):
            self.close()
            return Answer(case, trouble=reply)
        return Answer(*reply)

    def close(self) -> None:
        """Ends all its processes."""
        if self._worker:
            (group, process, connection), self._worker = self._worker, None
            group.kill(process.pid if process.is_alive() else None)
            process.kill()
            process.join()
            connection.close()

    def _start(self) -> _Worker:
        group, (ours, theirs) = Group(), multiprocessing.Pipe()
        arguments = self._function, group, theirs
        process = multiprocessing.get_context("fork").Process(target=_serve, args=arguments)
        with warnings.catch_warnings():  # The progress bar's thread holds no lock that is needed.
            warnings.simplefilter("ignore", DeprecationWarning)
            process.start()
        self._worker = _Worker(group, process, ours)
        theirs.close()
        if problem := self._exchange(self._worker, None, max(self._timeout, _IMPORT_SECONDS)):
            reason = problem.detail if isinstance(problem, Why) else problem
            raise InputError(f"--call {inputs.quote(self._function)} cannot be loaded: {reason}")
        return self._worker

    @staticmethod
    def _exchange(worker: _Worker, case: Case | None, timeout: float) -> Any:
        """The worker's next message, after sending it any case; or why none came."""
        deadline = monotonic() + timeout
        try:
            if case:
                worker.connection.send(case)
            while not worker.connection.poll(min(_POLL_SECONDS, timeout)):
                # A child of a dead worker may still hold the pipe open.
                if not worker.process.is_alive() and not worker.connection.poll():
                    raise EOFError
                if monotonic() > deadline:
                    return Why(Cause.TIME_OUT, f"it gave no answer in {timeout:g} s")
            return worker.connection.recv()
        except (EOFError, OSError):
            worker.process.join(_POLL_SECONDS * 10)
            return Why(Cause.CRASH, ending(worker.process.exitcode))


def _serve(function: Callable[..., object] | str, group: Group, connection: Connection) -> None:
    """The other process. It first sends why the function cannot be loaded, or None."""
    os.setpgid(0, group.id)
    os.close(group.lifeline)
    faulthandler.disable()
    with open(os.devnull, "r+", encoding="utf-8", errors="replace") as nowhere:
        for descriptor in range(3):  # What the subject prints must not mix with the report.
            os.dup2(nowhere.fileno(), descriptor)
        sys.stdout = sys.stderr = nowhere
        try:
            call = _load(function) if isinstance(function, str) else function
        except BaseException as error:
            connection.send(answers.described(error))
            return
        connection.send(None)
        while True:
            case = connection.recv()
            try:
                answer = answers.returned(case, call(*case))
            except BaseException as error:
                answer = answers.raised(case, error)
            connection.send(answer)


def _load(name: str) -> Callable[..., object]:
    module, _, attribute = name.rpartition(":")
    folder = Path.cwd()
    if module.endswith(".py"):
        folder, module = folder / Path(module).parent, Path(module).stem
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    if (folder / f"{module}.py").exists():
        sys.modules.pop(module, None)  # The file wins over a module that we have loaded.
    found = functools.reduce(getattr, attribute.split("."), importlib.import_module(module))
    if not callable(found):
        raise TypeError(f"{attribute} is not a function")
    return found
