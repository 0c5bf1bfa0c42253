"""The command line, run in this process."""

import contextlib
import io
import shlex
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
