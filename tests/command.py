"""The command line, run in this process."""

import contextlib
import io
import shlex
import signal
from typing import NamedTuple

from fcexact.cli import terminal


class Outcome(NamedTuple):
    exit_code: int
    stdout: str
    stderr: str

    @property
    def output(self):
        return self.stdout + self.stderr


def invoke(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = terminal.run(shlex.split(line))
    return Outcome(status, out.getvalue(), err.getvalue())


def heed_ctrl_c():
    """For a child process, which would ignore it if the tests were started in the background."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
