"""Files that invite a wrong verdict, and files as a physicist might type them."""

import contextlib
import re
from pathlib import Path

import pytest

from fcexact import InputError

TEXTS = [Path(__file__).with_name(name).read_text("utf-8") for name in ("slips.txt", "typed.txt")]
FILE = re.compile(r"^=== (\S+)(.*) -> (.*)\n((?:(?!===).*\n)*)", re.MULTILINE)
FILES = [file for text in TEXTS for file in FILE.findall(text)]


@pytest.mark.parametrize(("name", "words", "due", "text"), FILES, ids=[x[0] for x in FILES])
def test_the_verdict_or_the_refusal(judge, name, words, due, text):
    options = dict(word.split("=") for word in words.split())
    if due == "no pass":
        with contextlib.suppress(InputError):
            assert not judge(text, name).passed
    elif due.startswith("refused"):
        with pytest.raises(InputError, match=due.split("'")[1]):
            judge(text, name, **options)
    else:
        report = judge(text, name, **options)
        wrong = sorted(float(x.b) if x.n is None else x.n for x in report.findings)
        found = " ".join([f"{report.checked}:", *(f"{x:g}" for x in wrong)])
        assert found == due, report.notes
