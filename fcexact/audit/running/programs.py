"""Any program, over the line protocol: it reads `n b cl` and writes `lower upper`."""

import os
import re
import shlex
from collections.abc import Iterable, Sequence

from fcexact import inputs
from fcexact.audit.answers import Answer, Case, Cause, Why, printable
from fcexact.audit.reading.numbers import plain_number
from fcexact.audit.running.children import Child
from fcexact.errors import InputError
from fcexact.results import input_text

_START_SECONDS = 1.0  # Allowed on top of the timeout, when a case has to start the program.
_WORD = re.compile(r"[^\s,;()\[\]]+")


class Program:
    """A program and its arguments. Text is split as a shell would, but no shell is started."""

    def __init__(self, argv: Sequence[str | os.PathLike[str]] | str, timeout: float) -> None:
        try:
            words = shlex.split(argv) if isinstance(argv, str) else argv
            listed = words if isinstance(words, Iterable) else [words]
            self._arguments = [os.fsdecode(word) for word in listed]
        except (TypeError, ValueError) as error:
            raise InputError(f"--command {inputs.quote(argv)} cannot be read: {error}") from None
        if not self._arguments:
            raise InputError("--command is empty; give a program and its arguments")
        self._timeout = timeout
        self._child: Child | None = None
        self._has_replied = self._needs_end_of_input = False

    def describe(self) -> str:
        """A sentence on what it is, and how it was run."""
        how = " It answers only at the end of its input, so it was started for each case."
        name = printable(shlex.join(self._arguments), 60)
        return f"The program {name}.{how * self._needs_end_of_input}"

    def ask(self, case: Case) -> Answer:
        """Its answer, or why there is none."""
        line = f"{case.n} {input_text(case.b)} {input_text(case.cl)}"
        reply = self._exchange(line)
        if isinstance(reply, str):
            self._has_replied = True
            limits = [plain_number(word) for word in _WORD.findall(reply)[:3]]
            if len(limits) == 2 and None not in limits:
                return Answer(case, limits[0], limits[1])
            reply = Why(Cause.UNREADABLE, f"it wrote '{printable(reply)}', not two numbers")
        self.close()  # A fresh start keeps later answers in step with their cases.
        return Answer(case, trouble=reply)

    def close(self) -> None:
        """Ends all its processes."""
        if self._child:
            child, self._child = self._child, None
            child.close()

    def _exchange(self, line: str) -> str | Why:
        if self._needs_end_of_input:
            self.close()
        fresh = self._child is None
        child = self._child or self._start()
        child.send(line)
        if self._needs_end_of_input:
            child.end_input()
        reply = child.receive(self._timeout + _START_SECONDS * fresh)
        if isinstance(reply, str):
            return reply
        if reply.cause is Cause.CRASH:
            if fresh or child.status != 0:
                return reply
            self.close()  # It had finished after its last answer, as some do after each.
            return self._exchange(line)
        if not (self._has_replied or self._needs_end_of_input):
            child.end_input()
            if isinstance(child.receive(_START_SECONDS), str):
                self._needs_end_of_input = True
                return self._exchange(line)
        return Why(Cause.TIME_OUT, f"it gave no answer in {self._timeout:g} s")

    def _start(self) -> Child:
        try:
            self._child = Child(self._arguments)
        except InputError:
            raise
        except (OSError, ValueError) as error:
            name = self._arguments[0]
            is_here = os.path.isfile(name) and "/" not in name
            hint = f"; write it as ./{printable(name)}" if is_here else ""
            reason = getattr(error, "strerror", error)
            raise InputError(
                f"--command cannot start {inputs.quote(name)}: {reason}{hint}"
            ) from None
        return self._child
