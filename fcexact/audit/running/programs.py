"""Any program, over the line protocol: it reads `n b cl` and writes `lower upper`."""

import os
import re
import shlex
from collections.abc import Iterable, Sequence
from time import monotonic

from fcexact import inputs
from fcexact.audit.answers import Answer, Case, Cause, Why, printable
from fcexact.audit.arguments import Arguments
from fcexact.audit.reading.numbers import plain_number
from fcexact.audit.running import Waiting
from fcexact.audit.running.children import Child
from fcexact.audit.running.patience import Patience
from fcexact.errors import InputError, spelt
from fcexact.results import input_text

_WORD = re.compile(r"[^\s,;()\[\]]+")


class Program:
    """A program and its arguments. Text is split as a shell would, but no shell is started."""

    def __init__(
        self, argv: Sequence[str | os.PathLike[str]] | str, arguments: Arguments, timeout: float
    ) -> None:
        try:
            words = shlex.split(argv) if isinstance(argv, str) else argv
            listed = words if isinstance(words, Iterable) else [words]
            self._argv = [os.fsdecode(word) for word in listed]
        except (TypeError, ValueError) as error:
            raise InputError(f"{_option()} {inputs.quote(argv)} cannot be read: {error}") from None
        if not self._argv:
            raise InputError(f"{_option()} is empty; give a program and its arguments")
        self._arguments, self._patience = arguments, Patience(timeout)
        self._children: list[Child] = []  # The second is there only to try ending its input.
        self._has_replied = self._needs_end_of_input = False

    def notes(self, has_failed: bool) -> list[str]:
        """Sentences on what it is, and how it was run."""
        notes = [f"The program {printable(shlex.join(self._argv), 60)}."]
        if self._needs_end_of_input:
            notes.append(
                "It answers only at the end of its input, so it was started for each case."
            )
        return notes

    def ask(self, case: Case) -> Waiting[Answer]:
        """Its answer, or why there is none."""
        reply = yield from self._exchange(" ".join(map(input_text, self._arguments.values(case))))
        if isinstance(reply, str):
            self._has_replied = True
            numbers = [plain_number(word) for word in _WORD.findall(reply)[:4]]
            if None not in numbers and (answer := self._arguments.answer(case, numbers)):
                return answer
            detail = f"it wrote '{printable(reply)}', not {self._arguments.wanted}"
            reply = Why(Cause.UNREADABLE, detail)
        self.close()  # A fresh start keeps later answers in step with their cases.
        return Answer(case, trouble=reply)

    def close(self) -> None:
        """Ends all its processes."""
        self._keep(0)

    def _keep(self, count: int) -> None:
        while len(self._children) > count:
            self._children.pop().close()

    def _exchange(self, line: str) -> Waiting[str | Why]:
        if self._needs_end_of_input:
            self.close()
        is_fresh, start = not self._children, monotonic()
        child = self._start(self._needs_end_of_input, line) if is_fresh else self._children[0]
        if not is_fresh:
            child.send(line)
        reply = yield from self._reply(line, self._patience.seconds(is_fresh))
        if len(self._children) == 1 or not self._needs_end_of_input:
            self._patience.record(is_fresh, reply, monotonic() - start)
        self._keep(1)
        if isinstance(reply, Why) and not is_fresh and child.status == 0:
            self.close()  # It had finished after its last answer, as some do after each.
            return (yield from self._exchange(line))
        return reply

    def _reply(self, line: str, seconds: float) -> Waiting[str | Why]:
        """Silence at first may be a long set-up, or a wait for the end of the input.

        So a second copy is given that end. It starts later, and can win only if the first waits.
        """
        start, children = monotonic(), self._children
        is_known = self._has_replied or self._needs_end_of_input
        while True:
            yield [descriptor for child in children for descriptor in child.descriptors]
            if reply := children[0].reply():
                return reply
            if len(children) == 2 and isinstance(reply := children[1].reply(), str):
                self._needs_end_of_input = True
                return reply
            if reply:
                self._keep(1)
            if monotonic() > start + seconds:
                return Patience.time_out(seconds)
            if not is_known and monotonic() > start + self._patience.timeout:
                is_known = True
                self._start(True, line)

    def _start(self, ends_input: bool, line: str) -> Child:
        try:
            self._children.append(child := Child(self._argv))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            name = self._argv[0]
            is_here = os.path.isfile(name) and "/" not in name
            hint = f"; write it as ./{printable(name)}" if is_here else ""
            reason = getattr(error, "strerror", error)
            raise InputError(
                f"{_option()} cannot start {inputs.quote(name)}: {reason}{hint}"
            ) from None
        child.send(line)
        if ends_input:
            child.end_input()
        return child


def _option() -> str:
    return spelt("argv", "--command")
