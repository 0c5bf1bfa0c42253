"""One run of a program: lines in, and text out."""

import contextlib
import os
import re
import subprocess

from fcexact.audit.answers import Cause, Why, printable
from fcexact.audit.returns import place
from fcexact.audit.running.groups import ProcessGroup, ending

_CHUNK = 1 << 16
_KEPT_OUTPUT, _KEPT_ERRORS = 1 << 20, 4000  # Bytes, the last that it wrote for a case.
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
        self._their_input, self._input = os.pipe()
        self.descriptors = [self._output, self._errors]  # Those on which more may come.
        self._written, self._last_errors, self._process = b"", b"", None
        self.has_ended = False
        try:
            self._process = subprocess.Popen(
                arguments,
                stdin=self._their_input,
                stdout=their_output,
                stderr=their_errors,
                process_group=self._group.id,
            )
        except BaseException:
            self.close()
            raise
        finally:
            for descriptor in (their_output, their_errors):
                os.close(descriptor)
        for descriptor in (self._input, *self.descriptors):
            os.set_blocking(descriptor, False)

    @property
    def status(self) -> int | None:
        """Its exit status, once it has ended."""
        return self._process.poll() if self._process else None

    def send(self, line: str) -> None:
        """Writes a line. Output that was left over cannot be the answer to it, and is dropped."""
        self._written = b""
        with contextlib.suppress(OSError):
            os.write(self._input, f"{line}\n".encode())

    def end_input(self) -> None:
        """Closes its input."""
        if self._input >= 0:
            os.close(self._input)
            self._input = -1

    @property
    def text(self) -> str:
        """What it wrote since it was sent a line, but for a line that it may yet finish."""
        is_whole = self.has_ended or len(self._written) == _KEPT_OUTPUT
        written = self._written if is_whole else self._written.rpartition(b"\n")[0]
        return _COLOUR.sub(b"", written).decode(errors="replace")

    @property
    def errors(self) -> str:
        """The end of what it wrote to standard error."""
        return self._last_errors.decode(errors="replace").strip()

    def read(self) -> None:
        """Takes in what has come, and notes if no more can."""
        for _ in range(_READS):
            exited = self.status is not None
            if not self._read():
                self.has_ended = exited or self._output not in self.descriptors
                break
        if self.has_ended and self._process:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_EXIT_SECONDS)
            self._read()

    def crash(self) -> Why:
        """How it ended, with its last words."""
        lines = self.errors.removesuffix("Execution halted").strip().splitlines()  # As R ends.
        said = "".join(f", saying: {printable(line)}" for line in lines[-1:])
        places = [each.groups() for each in _SOURCE_LINE.finditer(self.errors)]
        found = [(one or other, int(line or number)) for one, line, number, other in places]
        where = "".join(f", at {place(*each)}" for each in found[-1:])
        return Why(Cause.CRASH, ending(self.status) + said + where)

    def has_refused_to_read(self) -> bool:
        """Whether it has failed with a message, and left its line unread."""
        os.set_blocking(self._their_input, False)
        try:
            return bool(self.status and self._last_errors and os.read(self._their_input, 1))
        except BlockingIOError:
            return False

    def close(self) -> None:
        """Ends it and whatever it started."""
        self._group.kill(self._process.pid if self._process and self.status is None else None)
        if self._process:
            self._process.kill()
            self._process.wait()
        self.end_input()
        for descriptor in (self._their_input, self._output, self._errors):
            os.close(descriptor)

    def _read(self) -> bool:
        """Takes in what has come, and says whether anything did."""
        has_come = False
        for descriptor in [*self.descriptors]:
            try:
                data = os.read(descriptor, _CHUNK)
            except BlockingIOError:
                continue
            except OSError:  # This is how a terminal ends on Linux.
                data = b""
            has_come = True
            if not data:
                self.descriptors.remove(descriptor)
            elif descriptor == self._output:
                self._written = (self._written + data)[-_KEPT_OUTPUT:]
            else:
                self._last_errors = (self._last_errors + data)[-_KEPT_ERRORS:]
        return has_come


def _terminal() -> tuple[int, int]:
    """The two ends of a terminal. Programs flush each line to one, which they do not to a pipe."""
    import tty

    try:
        ours, theirs = os.openpty()
    except OSError:
        return os.pipe()
    tty.setraw(theirs)
    return ours, theirs
