"""`combine`: its result, its command and its refusals. Its numbers are checked in `validation`."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import fcexact
from fcexact import InputError, RangeError
from fcexact.models.channels import limits
from fcexact.models.channels.likelihood import Channels

BS, SIGNALS = [0.2, 2.8], [0.5, 0.5]
LISTS = "--n 3,0 --b 0.2,2.8 --signal 0.5,0.5"


def test_the_result_behaves_as_an_interval():
    result = fcexact.combine(np.array([3, 0]), iter(BS), tuple(SIGNALS), "90%", digits=6)
    lower, upper = result
    assert (lower, upper) == (result.lower, result.upper)
    assert (f"{result:.2f}", 1 in result, 7 in result) == ("[0.86, 6.53]", True, False)
    assert result.best_fit == pytest.approx(2.6)  # 3/(0.4 + μ) = 1
    assert (result.minus, result.plus) == pytest.approx((2.6 - lower, upper - 2.6))
    assert pickle.loads(pickle.dumps(result)) == result
    assert repr(result) == (
        "CombinedInterval(n=[3, 0], b=[0.2, 2.8], signal=[0.5, 0.5], cl=0.9, lower=0.861051, "
        "upper=6.53089, best_fit=2.60000, method=fc)"
    )
    assert "<th>best_fit</th><td>2.60000</td>" in result._repr_html_()


def test_rational_results_on_a_rounding_boundary():
    """The best fit is 3 − 0.5, and with no event the limit is z²/2 over the total signal."""
    assert fcexact.combine([3, 0], [0.25, 2], SIGNALS, digits=1).as_dict()["best_fit"] == "2"
    none = fcexact.combine([0, 0], BS, [1, 1], "1sigma", digits=1, method="likelihood")
    assert (str(none), none.upper) == ("[0, 0.2]", 0.25)


def test_likelihood_takes_many_channels_of_any_size():
    """Each count is its mean at μ = 1e201, where the error is 1/√(Σ s²/n) to 200 digits."""
    bs = [10**400 * i for i in range(1, 51)]
    result = fcexact.combine([b + 10**201 for b in bs], bs, [1] * 50, "1sigma", method="likelihood")
    error = sum(1 / i for i in range(1, 51)) ** -0.5
    found = [float(x / 10**200) for x in (result.best_fit, result.minus, result.plus)]
    assert found == pytest.approx([10, error, error], rel=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 2], [1], [1, 2]), "ns, bs and signals have 2, 1 and 2 values"),
        (([1, 2], [1, -2], [1, 2]), "channel 2: b = -2 is negative"),
        (([1.5], [1], [1]), "channel 1: n = 1.5 is not a whole number"),
        (([1, 2], [1, 2], [0, 0]), "no channel has a signal"),
        (([], [], []), "no channel has a signal"),
        (([1, 2], [0, 2], [0, 1]), "channel 1: n = 1 cannot occur"),
        ((3, [1], [1]), "ns = 3 must list a number for each channel"),
        (("12", BS, SIGNALS), "ns = '12' must list"),
        (([1, 2], {1, 2}, SIGNALS), "bs = .* must list"),
        ((iter(int, 1), BS, SIGNALS), "more than 10,000 channels"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        fcexact.combine(*arguments)


@pytest.mark.parametrize(
    ("ns", "bs", "signals", "message"),
    [
        ([1] * 20, range(20), [1] * 20, "too many or too large.*digits; add up"),
        ([1000] * 3, [900, 1000, 1100], [1] * 3, "too many or too large.*digits; add up"),
        ([10**20, 1], [10**20, 1], [1, 1], "too many or too large.*digits; add up"),
        ([1, 2], [1, 2], [1, "1e-40"], "above 1e30"),
        ([1, 2], ["1e-200", 2], [1, 1], "between 0 and 1e-100"),
        ([1, 2], [1, "1." + "0" * 40 + "1"], [1, 1], "differ by less than 1e-30"),
    ],
)
def test_what_fc_refuses_is_left_to_likelihood(ns, bs, signals, message):
    with pytest.raises(RangeError, match=f"{message}.*or use method='likelihood'"):
        fcexact.combine(ns, bs, signals)
    assert fcexact.combine(ns, bs, signals, method="likelihood").upper > 0


def test_fewer_digits_are_advised_where_they_help(monkeypatch):
    monkeypatch.setattr(limits, "_FORESEEN", 60_000)
    case = [200, 100], [200, 90], [1, 1]
    with pytest.raises(RangeError, match="ask for 17 digits or fewer"):
        fcexact.combine(*case, digits=100)
    assert fcexact.combine(*case, digits=17).upper > 0


@pytest.mark.parametrize(("number", "events"), [(2, 10_000), (3, 70), (4, 10), (5, 2)])
def test_the_stated_sizes_are_taken(number, events):
    signals = [Fraction(i + 1) for i in range(number)]
    channels = Channels([events] * number, [Fraction(events)] * number, signals, 30)
    assert limits._fits(channels, Fraction(9, 10), 30)


def test_the_command_writes_the_results_record(run):
    record = fcexact.combine([3, 0], BS, SIGNALS, "95%", digits=8, method="likelihood").as_dict()
    line = f"combine {LISTS} --cl 95% --digits 8 --method rolke --format"
    assert json.loads(run(f"{line} json").stdout) == record
    assert run(f"{line} csv").stdout.splitlines() == [
        ",".join(record),
        ",".join(map(str, record.values())),
    ]


def test_a_file_of_channels(run):
    text = "# 95% CL\nbin;Observed;bkg;expected signal\na_1;3;0,2;0,5\n*b;0;2,8;0,5\nc;4;3;0\n"
    Path("bins.csv").write_text(text)
    lines = run("combine bins.csv --digits 3 --format markdown").stdout.splitlines()
    assert lines[0].endswith("CL = 0.95")
    assert lines[4].startswith(r"| a\_1 | 3 | 0.2 | 0.5 | [1.24, 16.1] |")  # [0.62, 8.05] over 0.5
    assert lines[6] == "| c | 4 | 3 | 0 | no signal |  |"
    assert lines[7].startswith("| added up | 7 | 6 | 1 | [0, 7.81] |")  # Table VI
    assert str(fcexact.combine([3, 0], BS, SIGNALS, 0.95, digits=3)) in lines[8]
    assert "written over" in run("combine bins.csv -o bins.csv", 2).stderr
    assert Path("bins.csv").read_text() == text


def test_many_channels_are_not_listed(run):
    Path("bins.txt").write_text("n b s\n" + "".join(f"{i} {i} 1\n" for i in range(1, 102)))
    lines = run("combine bins.txt --method likelihood --digits 3").stdout.splitlines()
    assert "101 channels are too many to list" in lines[0]
    assert [line.split("|")[0].strip() for line in lines[4:]] == ["added up", "combined"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("n,b\n1,2\n", "", "line 2: it has no signal"),
        ("n,b,s\n1,2,1\n1,-2,1\n", "", "line 3: b = '-2' is negative"),
        ("n,b,s,b_sigma\n1,2,1,0.5\n", "", "line 2: it gives b_sigma"),
        ("n,b,s\n1,2+-0.5,1\n", "", "an error cannot be given"),
        ("n,b,s,cl\n1,2,1,0.9\n1,3,1,0.95\n", "", "line 3: its cl is not that"),
        ("n,b,s,cl\n1,2,1,0.9\n", "--cl 95%", "line 2: its cl is not that"),
        ("n,b,s\n1,2,1\n", "--n 1", "either a file of channels, or all"),
        ("n,b,s\n1,2,1\n", "--method cls", "use fc or likelihood"),
    ],
)
def test_the_command_refuses(run, text, options, message):
    Path("bins.csv").write_text(text)
    assert message in run(f"combine bins.csv {options}", 2).stderr
