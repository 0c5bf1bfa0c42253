"""The advice in a refusal works: a user who follows it gets an answer."""

import re
from pathlib import Path

import pytest

import fcexact

LINES = Path(__file__).with_name("advice.txt").read_text(encoding="utf-8").splitlines()
CASES = [line.split(" | ") for line in LINES if line and not line.startswith("#")]


def refusal(run, line):
    if not line.startswith("fcexact."):
        return run(line, status=2).stderr
    with pytest.raises(fcexact.InputError) as raised:
        eval(line)
    return str(raised.value)


def assert_its_user_has_the_options(run, refused, message):
    """Those of this very command on the command line, and none in Python."""
    if flags := set(re.findall(r"(?<!\S)--[a-z-]+", message.partition("use fcexact ")[0])):
        assert not refused.startswith("fcexact.")
        command = re.match(r"plot \w+|\w+", refused)[0]
        assert flags <= set(re.findall(r"--[a-z-]+", run(f"{command} --help").stdout))


@pytest.mark.parametrize(("refused", "advice", "followed"), CASES, ids=[case[0] for case in CASES])
def test_following_the_advice(run, refused, advice, followed):
    message = refusal(run, refused)
    assert advice in message
    assert_its_user_has_the_options(run, refused, message)
    if followed == "as told":
        told = re.search(r"use (?:fcexact (.*?)(?: and |$)|(fcexact\..*\)))", message, re.MULTILINE)
        followed = told[1] or told[2]
    if followed.startswith("fcexact."):
        assert eval(followed) is not None
    else:
        run(followed)  # It checks the exit status.
