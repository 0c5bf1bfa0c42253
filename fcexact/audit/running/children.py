"""One run of a program: lines in, and lines out."""

import contextlib
import os
import re
import selectors
import subprocess

from fcexact.audit.answers import Cause, Why, printable
from fcexact.audit.returns import place
from fcexact.audit.running.groups import ProcessGroup, ending
from fcexact.audit.running.pool import Selector

_LONGEST_LINE = 1 << 16
_READS = 64  # At one go, so that a program that never stops writing still meets its deadline.
_EXIT_SECONDS = 0.5
_COLOUR = re.compile(rb"\x1b\[[\d;]*m")

# As Python and gfortran report where they stopped.
_SOURCE_LINE = re.compile(r'File "([^"\n]+)", line (\d{1,9})|At line (\d{1,9}) of file (\S+)')


class Child:
    """A started program. Raises OSError if it cannot be started."""

    def __init__(self, arguments: list[str]) -> None:
        self._group = ProcessGroup()
        self._output, their_output = _terminal()
        self._errors, their_errors = os.pipe()
        their_input, self._input = os.pipe()
        self._selector = Selector()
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

    @property
    def descriptors(self) -> list[int]:
        """Those on which more may come."""
        return [key.fd for key in self._selector.get_map().values()]

    def reply(self) -> str | Why | None:
        """Its next line that is not blank or a # comment, or why none can come; None if not yet."""
        for _ in range(_READS):
            if line := self._line():
                return line
            exited = self.status is not None
            if not self._read():
                if not exited and self._output in self._selector.get_map():
                    return None
                self._pending += b"\n"
                return self._line() or self._crash()
        return self._line()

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

    def _line(self) -> str | None:
        while b"\n" in self._pending or len(self._pending) > _LONGEST_LINE:
            line, _, self._pending = self._pending.partition(b"\n")
            text = _COLOUR.sub(b"", line).decode(errors="replace").strip()
            if text and not text.startswith("#"):
                return text
        return None

    def _read(self) -> bool:
        """Takes in what has come, and says whether anything did."""
        ready = self._selector.select(0)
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
                self._last_errors = (self._last_errors + data)[-4000:]
        return bool(ready)

    def _crash(self) -> Why:
        with contextlib.suppress(subprocess.TimeoutExpired):
            if self._process:
                self._process.wait(_EXIT_SECONDS)
        self._read()
        errors = self._last_errors.decode(errors="replace").strip()
        said = "".join(f", saying: {printable(line)}" for line in errors.splitlines()[-1:])
        places = [each.groups() for each in _SOURCE_LINE.finditer(errors)]
        found = [(one or other, int(line or number)) for one, line, number, other in places]
        where = "".join(f", at {place(*each)}" for each in found[-1:])
        return Why(Cause.CRASH, ending(self.status) + said + where)


def _terminal() -> tuple[int, int]:
    """The two ends of a terminal. Programs flush each line to one, which they do not to a pipe."""
    import tty

    try:
        ours, theirs = os.openpty()
    except OSError:
        return os.pipe()
    tty.setraw(theirs)
    return ours, theirs
