"""The progress bar, in a pseudo-terminal."""

import os
import re
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty")

PROGRAM = """
import time
from fcexact import progress

def until_shown(label):
    end = time.monotonic() + 30
    while getattr(progress._display._shown, "label", "") != label and time.monotonic() < end:
        time.sleep(0.001)

progress._QUIET_SECONDS, progress._FRAME_SECONDS = 0.01, 0.01
with progress.watched():
    until_shown("Working")
    print("first line")
    with progress.progress(1, "Outer"):
        for step in progress.steps(range(4), "Inner"):
            if step == 2:
                until_shown("Inner")
                time.sleep(0.05)
    print("last line")
"""


def test_any_long_work_shows_a_bar_that_leaves_the_output_whole():
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    command, chunks = [sys.executable, "-c", PROGRAM], []
    with subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        with open(ours, "rb", 0) as terminal, pytest.raises((OSError, EOFError)):  # noqa: PT012
            while chunk := terminal.read(4096):
                chunks.append(chunk)
            raise EOFError
    text = b"".join(chunks).decode()
    assert re.search(r"Working.*first line.*Inner.*50%.*last line", text, re.DOTALL)
    erased = "\x1b[2K"
    assert f"{erased}first line\r\n" in text
    assert f"{erased}last line\r\n" in text
