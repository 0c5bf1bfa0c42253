"""Files that invite a wrong verdict."""

import re
from pathlib import Path

import pytest

from fcexact import InputError

TEXT = Path(__file__).with_name("slips.txt").read_text("utf-8")
FILES = re.findall(r"^=== (\S+)(.*) -> (.*)\n((?:(?!===).*\n)*)", TEXT, re.MULTILINE)


@pytest.mark.parametrize(("name", "words", "due", "text"), FILES, ids=[x[0] for x in FILES])
def test_the_verdict_or_the_refusal(judge, name, words, due, text):
    options = dict(word.split("=") for word in words.split())
    if due.startswith("refused"):
        with pytest.raises(InputError, match=due.split("'")[1]):
            judge(text, name, **options)
    else:
        report = judge(text, name, **options)
        wrong = sorted(float(x.b) if x.n is None else x.n for x in report.findings)
        found = " ".join([f"{report.checked}:", *(f"{x:g}" for x in wrong)])
        assert found == due, report.notes
