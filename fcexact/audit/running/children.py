"""One run of a program: lines in, lines out, and a deadline."""

import contextlib
import os
import re
import selectors
import subprocess
from time import monotonic

from fcexact.audit.answers import Cause, Why, printable
from fcexact.audit.running.groups import Group, ending

_LONGEST_LINE = 1 << 16
_POLL_SECONDS = 0.05
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")


class Child:
    """A started program. Raises OSError if it cannot be started."""

    def __init__(self, arguments: list[str]) -> None:
        self._group = Group()
        self._output, their_output = _terminal()
        self._errors, their_errors = os.pipe()
        their_input, self._input = os.pipe()
        self._selector = selectors.DefaultSelector()
        self._pending, self._last_errors, self._process = b"", b"", None
        try:
            self._process = subprocess.Popen(
                arguments,
                stdin=their_input,
                stdout=their_output,
                stderr=their_errors,
                process_group=self._group.id,
            )
        except BaseException:
            self.close()
            raise
        finally:
            for descriptor in (their_input, their_output, their_errors):
                os.close(descriptor)
        os.set_blocking(self._input, False)  # A program that never reads must not hang the audit.
        for descriptor in (self._output, self._errors):
            self._selector.register(descriptor, selectors.EVENT_READ)

    @property
    def status(self) -> int | None:
        """Its exit status, once it has ended."""
        return self._process.poll() if self._process else None

    def send(self, line: str) -> None:
        """Writes a line. Output that was left over cannot be the answer to it, and is dropped."""
        self._pending = b""
        with contextlib.suppress(OSError):
            os.write(self._input, f"{line}\n".encode())

    def end_input(self) -> None:
        """Closes its input."""
        if self._input >= 0:
            os.close(self._input)
            self._input = -1

    def receive(self, timeout: float) -> str | Why:
        """Its next line that is not blank or a # comment, or why there is none."""
        deadline, ended = monotonic() + timeout, False
        while True:
            while b"\n" in self._pending or len(self._pending) > _LONGEST_LINE:
                line, _, self._pending = self._pending.partition(b"\n")
                text = _COLOUR.sub(b"", line).decode(errors="replace").strip()
                if text and not text.startswith("#"):
                    return text
            if ended:
                return self._crash()
            if monotonic() > deadline:
                return Why(Cause.TIME_OUT, f"it gave no answer in {timeout:.3g} s")
            exited = self.status is not None
            if not self._read() and (exited or self._output not in self._selector.get_map()):
                ended, self._pending = True, self._pending + b"\n"

    def close(self) -> None:
        """Ends it and whatever it started."""
        self._group.kill(self._process.pid if self._process and self.status is None else None)
        if self._process:
            self._process.kill()
            self._process.wait()
        self.end_input()
        self._selector.close()
        os.close(self._output)
        os.close(self._errors)

    def _read(self) -> bool:
        """Waits briefly, takes in what has come, and says whether anything did."""
        closed = self._output not in self._selector.get_map()
        ready = self._selector.select(0 if closed else _POLL_SECONDS)
        for key, _ in ready:
            try:
                data = os.read(key.fd, _LONGEST_LINE)
            except OSError:  # This is how a terminal ends on Linux.
                data = b""
            if not data:
                self._selector.unregister(key.fd)
            elif key.fd == self._output:
                self._pending += data
            else:
                self._last_errors = (self._last_errors + data)[-1000:]
        return bool(ready)

    def _crash(self) -> Why:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._process:
                self._process.wait(10 * _POLL_SECONDS)
        self._read()
        *_, last = ["", *self._last_errors.decode(errors="replace").strip().splitlines()]
        return Why(
            Cause.CRASH, ending(self.status) + (f", saying: {printable(last)}" if last else "")
        )


def _terminal() -> tuple[int, int]:
    """The two ends of a terminal. Programs flush each line to one, which they do not to a pipe."""
    import tty

    try:
        ours, theirs = os.openpty()
    except OSError:
        return os.pipe()
    tty.setraw(theirs)
    return ours, theirs
