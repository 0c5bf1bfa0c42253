"""What a user's editor and `help()` can tell them."""

import inspect
import operator
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fcexact

MODULES = ("audit", "fast", "paper", "plots", "testing", "variants")
PUBLIC = [name for name in fcexact.__all__ if name not in MODULES]
PUBLIC += [f"{each}.{name}" for each in MODULES for name in getattr(fcexact, each).__all__]

PROGRAM = """
import fcexact
reveal_type(fcexact.interval(1).upper)
reveal_type(fcexact.fast.interval(1).upper)
rate: float = float(fcexact.interval(1, 2, method="giunti")[1] / 2.5)
stretches: list[fcexact.Stretch] = fcexact.belt(1, mu_max=1)
fcexact.intervall(1)
fcexact.interval(1, method="guinti")
fcexact.interval(1, b_sigm=1)
fcexact.interval(1).uper
fcexact.testing.casez
from fcexact.models import binomial, on_off
from fcexact.rules import bayes, tails
tails.Central().on(binomial.Binomial)
tails.Central().on(on_off.OnOff)  # It has no tails.
bayes.Bayes().on(binomial.Binomial)
class Undeclared(tails.TailRule):
    name, title, aliases = "undeclared", "Undeclared", ()
    balances = tails.Central.balances  # type: ignore
    p_value = tails.Central.p_value  # type: ignore
Undeclared()  # It does not say whether it covers.
"""


@pytest.mark.parametrize("name", PUBLIC)
def test_help_is_enough(name):
    public = operator.attrgetter(name)(fcexact)
    text = inspect.getdoc(public)
    assert text
    if inspect.isclass(public):
        return
    sections = dict(re.findall(r"^(\w+)\n-+\n(.*?)(?=^\w+\n-+$|\Z)", text, re.M | re.S))
    assert {"Parameters", "Raises", "Examples"} <= set(sections)
    assert "Returns" in sections or inspect.signature(public).return_annotation is None
    assert ">>> " in sections["Examples"]
    heads = re.findall(r"^\S[^:\n]*", sections["Parameters"], re.M)
    assert set(inspect.signature(public).parameters) <= set(re.findall(r"\w+", " ".join(heads)))


def test_a_type_checker_knows_the_results_and_catches_misspellings_and_unsuited_rules():
    command = [sys.executable, "-m", "mypy", "--config-file=", "--follow-imports=silent"]
    command += ["--no-site-packages", "--ignore-missing-imports", "-c", PROGRAM]
    output = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, text=True)
    assert re.findall(r'Revealed type is "(?:\w+\.)*(\w+)"', output.stdout) == ["Mpf", "float"]
    lines = re.findall(r"<string>:(\d+): error", output.stdout)
    assert lines == ["7", "8", "9", "10", "11", "15", "16", "21"]
