"""A process group that cannot outlive the audit, even if the audit is killed."""

import contextlib
import os
import signal
import subprocess
import sys

from fcexact.errors import InputError

# The leader waits for its input to close, which the end of the audit's process also does.
_LEADER = "import os; os.read(0, 1); os.killpg(0, 9)"


class Group:
    """A subject joins the group `id`, and so does whatever it starts."""

    def __init__(self) -> None:
        if os.name != "posix":
            raise InputError(
                "auditing a function or program needs Linux, macOS or WSL; write its results to "
                "a table and audit that"
            )
        reader, self.lifeline = os.pipe()
        arguments = [sys.executable, "-I", "-S", "-c", _LEADER]
        quiet = subprocess.DEVNULL
        self._leader = subprocess.Popen(
            arguments, stdin=reader, stdout=quiet, stderr=quiet, process_group=0
        )
        os.close(reader)
        self.id = self._leader.pid

    def kill(self, member: int | None) -> None:
        """Ends the group, and any group that this member, if not yet reaped, has made its own."""
        for group in filter(None, (self.id, member)):
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(group, signal.SIGKILL)
        os.close(self.lifeline)
        self._leader.wait()


def ending(status: int | None) -> str:
    """How a process ended, in words."""
    if status is None:
        return "it closed its output"
    if status >= 0:
        return f"it exited with status {status}"
    return f"it was killed by signal {-status} ({signal.strsignal(-status)})"
