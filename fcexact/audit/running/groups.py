"""A process group that cannot outlive the audit, even if the audit is killed."""

import contextlib
import os
import signal
import subprocess
import sys

from fcexact.errors import InputError

# The leader waits for its input to close, which the end of the audit's process also does.
_LEADER = "import os; os.read(0, 1); os.killpg(0, 9)"

_lifelines: set[int] = set()


class ProcessGroup:
    """A subject joins the group `id`, and so does whatever it starts."""

    def __init__(self) -> None:
        if os.name != "posix":
            raise InputError(
                "auditing a function or program needs Linux, macOS or WSL; write its results to "
                "a table and audit that"
            )
        reader, self._lifeline = os.pipe()
        _lifelines.add(self._lifeline)
        arguments = [sys.executable, "-I", "-S", "-c", _LEADER]
        quiet = subprocess.DEVNULL
        self._leader = subprocess.Popen(
            arguments, stdin=reader, stdout=quiet, stderr=quiet, process_group=0
        )
        os.close(reader)
        self.id = self._leader.pid

    def join(self) -> None:
        """Moves a forked process into the group. With a lifeline it would keep a group alive."""
        os.setpgid(0, self.id)
        while _lifelines:
            os.close(_lifelines.pop())

    def kill(self, member: int | None) -> None:
        """Ends the group, and any group that this member, if not yet reaped, has made its own."""
        for group in filter(None, (self.id, member)):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(group, signal.SIGKILL)
        _lifelines.discard(self._lifeline)
        os.close(self._lifeline)
        self._leader.wait()


def ending(status: int | None) -> str:
    """How a process ended, in words."""
    if status is None:
        return "it closed its output"
    if status >= 0:
        return f"it exited with status {status}"
    return f"it was killed by signal {-status} ({signal.strsignal(-status)})"
