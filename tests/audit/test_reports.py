"""What a report says besides its findings: the gate, the cost, the witness, and its markup."""

import json
import math
import pickle
import re
import shlex
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

import fcexact
from fcexact import fast, plots
from fcexact.audit import markup, options
from fcexact.audit.answers import Answer, Case, Cause, Spot, Unread, Why
from fcexact.audit.gate import Gate
from fcexact.audit.judging import judge, try_answer
from fcexact.audit.report import unless_incomplete
from fcexact.audit.summary import summarise
from fcexact.constructions import FC, choose
from fcexact.errors import InputError
from validation.profiles import effort

CL = Fraction(9, 10)


def table(b=3, last=12, changes=None, file="t.csv", first_line=1):
    """Answers to four decimals, with some limits changed: {(n, end): text}."""
    answers = []
    for n in range(last + 1):
        texts = [f"{x:.4f}" for x in fast.interval(n, b, monotone=False)]
        limits = [Decimal((changes or {}).get((n, end), texts[end])) for end in (0, 1)]
        spots = {
            "lower_at": Spot(file, first_line + n, 1),
            "upper_at": Spot(file, first_line + n, 9),
        }
        answers.append(Answer(Case(n, Fraction(b), CL), *limits, f"line {first_line + n}", **spots))
    return answers


def reported(answers, allow=None, baseline=None, monotone=None, tolerance=None, **more):
    allowed = options.tolerance(tolerance, None)
    judgement = judge([try_answer(answer, allowed) for answer in answers], allowed, monotone)
    return summarise([judgement], ["A table."], gate=Gate.of(allow, baseline), **more)


def test_a_finding_points_at_the_wrong_number():
    report = reported(table(changes={(7, 0): "0.5", (9, 1): "12.9"}))
    assert [(x.file, x.line, x.column) for x in report.findings] == [
        ("t.csv", 8, 1),
        ("t.csv", 10, 9),
    ]
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_what_is_unread_bars_a_pass_but_hides_no_fault():
    unread = [Unread("t.csv", 20, "7.5 has no role")]
    for report in (reported(table(), unread=unread), summarise([], [], unread=unread)):
        assert (report.passed, report.verdict[:10]) == (False, "INCOMPLETE")
        with pytest.raises(InputError, match=r"line 20: 7.5 has no role") as refusal:
            unless_incomplete(report)
        assert refusal.value.report is report
    faulty = table(changes={(9, 1): "12.9"})
    assert unless_incomplete(reported(faulty, unread=unread)).verdict.startswith("FAILED")
    assert reported(faulty, allow=list(Cause), unread=unread).incomplete


# The gate.

WEDGE, SENTINEL = {(0, 1): "0.85"}, {(9, 1): "-999"}


def test_allowed_causes_are_excused():
    report = reported(table(2.5, changes=WEDGE | SENTINEL), allow="Missed-wedge, crash")
    assert ([x.n for x in report.findings], [x.n for x in report.excused]) == ([9], [0])
    assert reported(table(2.5, changes=WEDGE), allow=["missed wedge"]).passed
    with pytest.raises(InputError, match=r"'wedge' is not one.*missed wedge"):
        Gate.of("wedge")


@pytest.mark.parametrize(
    ("changes", "where", "failed", "excused", "mended"),
    [
        ({(8, 1): "10.5"}, {"first_line": 40}, 0, 1, 0),
        ({(8, 1): "10.5"}, {"file": "/src/lib/t.csv"}, 0, 1, 0),
        ({(8, 1): "10.5"}, {"file": "other/t.csv"}, 1, 0, 0),
        ({(8, 1): "10.495"}, {}, 0, 1, 0),
        ({(8, 1): "10.48"}, {}, 1, 0, 0),
        ({(8, 1): "10.7"}, {}, 0, 1, 0),
        ({(8, 1): "nan"}, {}, 1, 0, 0),
        ({(8, 1): "10.5", (8, 0): "1.4"}, {}, 1, 0, 0),  # Its larger error is the same.
        ({(9, 1): "12"}, {}, 1, 0, 1),
        ({}, {"last": 5}, 0, 0, 0),
    ],
)
def test_a_baseline_excuses_what_is_no_worse(tmp_path, changes, where, failed, excused, mended):
    before = reported(table(changes={(8, 1): "10.5"}, file="lib/t.csv"))
    (path := tmp_path / "base.json").write_text(json.dumps(before.as_dict()))
    report = reported(table(changes=changes, **{"file": "lib/t.csv"} | where), baseline=path)
    assert (report.failed, len(report.excused), report.mended) == (failed, excused, mended)


def test_one_known_finding_excuses_one_entry_and_stays_known():
    faulty = table(changes=SENTINEL)
    excusing = reported(faulty, baseline=reported(faulty))
    assert reported(faulty, baseline=excusing).passed
    assert reported(faulty + faulty, baseline=excusing).failed == 1


@pytest.mark.parametrize(
    ("place", "passed"), [(None, True), ("t.csv, line 3", True), ("u.csv, line 3", False)]
)
def test_a_released_report_is_a_baseline(place, passed):
    old = {"n": "0", "b": "2.50", "cl": "0.9", "got": ["0", "0.85"], "place": place}
    baseline = {"findings": [old], "format_version": 1}
    assert reported(table(2.5, changes=WEDGE), baseline=baseline).passed == passed


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n,b\n1,2",
        "[1]",
        '{"rows": [], "format_version": 1}',
        '{"findings": [3], "format_version": 1}',
        '{"findings": [{"cl": "0.9", "got": "1e999999999"}], "format_version": 1}',
        '{"findings": [], "format_version": 2}',
        None,
    ],
)
def test_a_baseline_that_is_not_a_report(tmp_path, text):
    if text is not None:
        (tmp_path / "x.json").write_text(text)
    with pytest.raises(InputError, match=r"the baseline .* (is not an|cannot be|was written by a)"):
        Gate.of(baseline=tmp_path / "x.json")


# The cost.


def direct_sum(limits, law):
    return lambda mu: sum(law(n, mu) for n, (low, high) in enumerate(limits) if low <= mu <= high)


def assert_is_lowest(lowest, limits, law):
    coverage = direct_sum(limits, law)
    assert lowest.coverage == pytest.approx(coverage(lowest.mu), abs=1e-12)
    signals = [x + step for pair in limits for x in pair for step in (-1e-9, 1e-9)]
    signals += [lowest.mu_max * k / 200 for k in range(200)]
    least = min(coverage(mu) for mu in signals if 0 <= mu < lowest.mu_max)
    assert lowest.coverage == pytest.approx(least, abs=1e-4)


@effort(6)
@given(
    st.sampled_from([0, 1.5, 3]),
    st.dictionaries(st.tuples(st.integers(0, 11), st.integers(0, 1)), st.floats(0, 15), max_size=4),
    st.booleans(),
)
def test_the_coverage_of_a_faulty_table_is_the_direct_sum(b, faults, has_lower):
    answers = table(b, changes={key: f"{value:.2f}" for key, value in faults.items()})
    lowers = [float(x.lower) if has_lower else fast.interval(x.case.n, b).lower for x in answers]
    limits = [(low - 0.01, float(x.upper) + 0.01) for low, x in zip(lowers, answers, strict=True)]
    (lowest,) = reported([x if has_lower else x._replace(lower=None) for x in answers]).coverage
    assert lowest.mu_max == pytest.approx(limits[-1][0])
    assert_is_lowest(
        lowest, limits, lambda n, mu: (mu + b) ** n * math.exp(-mu - b) / math.factorial(n)
    )


def test_the_coverage_of_a_binomial_subject_runs_to_1():
    method = choose("binomial", total=10)
    halves = [1.645 * math.sqrt(n * (10 - n) / 1000) + 0.05 for n in range(11)]
    limits = [(round(n / 10 - half, 3), round(n / 10 + half, 3)) for n, half in enumerate(halves)]
    answers = [
        Answer(Case(n, Fraction(10), CL), *map(Decimal, pair), method=method)
        for n, pair in enumerate(limits)
    ]
    (lowest,) = reported(answers, tolerance=0).coverage
    assert (lowest.mu_max, lowest.as_dict()["total"]) == (1, "10")
    assert_is_lowest(lowest, limits, lambda n, p: math.comb(10, n) * p**n * (1 - p) ** (10 - n))


def test_the_cost_is_told_and_drawn():
    report = reported(table(5, changes={(1, 1): "0.875"}))
    assert "covers 88.8% at mu = 1.184, b = 5, where it claims 90%" in str(report)
    plots.audit(report, ax=(figure := Figure()).subplots())
    own, exact = figure.axes[1].lines[:2]
    assert min(own.get_ydata()) == report.coverage[0].coverage < 0.9 <= min(exact.get_ydata())


def test_counts_that_were_not_asked_are_never_blamed():
    assert not reported(table(15, last=10)).coverage  # Later counts cover a signal of 0.
    assert not reported(table()[1:]).coverage
    (lowest,) = reported(table(changes={(12, 0): "40.1"})).coverage
    assert lowest.mu_max == pytest.approx(4.0, abs=0.01)


# The witness.


@pytest.mark.parametrize(
    ("b", "changes", "monotone"),
    [
        (2.5, WEDGE, None),
        (3, {(8, 0): "1.4"}, None),
        (3, {(8, 0): "1.6"}, None),
        (3, {(2, 1): "inf"}, None),
        (0, {(0, 1): "-999"}, None),
        (3, {}, True),  # The signal is accepted only at a larger background.
    ],
)
def test_the_witnesses_command_shows_the_disagreement(run, b, changes, monotone):
    report = reported(table(b, changes=changes), monotone=monotone)
    witness, (lower, upper) = report.witness, report.findings[0].got
    assert witness.command in str(report)
    words = shlex.join(shlex.split(witness.command)[1:])
    (row,) = re.findall(rf"^ *{witness.n} \|.* (yes|no)$", run(words).stdout, re.M)
    assert (row == "yes") == witness.accepted != (lower <= witness.mu <= upper)


def test_the_witness_for_accepted_counts():
    witness = reported([Answer(Case(None, Fraction(3), CL, 0.5), Decimal(0), Decimal(7))]).witness
    assert (witness.n, witness.mu, witness.accepted) == (7, 0.5, False)  # As in their Table I.


def test_a_case_past_the_range_of_floats():
    n = 10**400
    lower, upper = fcexact.interval(n, 0, digits=420)
    limits = Decimal(int(lower)), Decimal(int(upper) - 10**199)
    report = reported([Answer(Case(n, Fraction(0), CL), *limits, method=FC)], tolerance=2)
    assert limits[1] < report.witness.mu < int(upper)
    assert (report.witness.accepted, report.witness.command) == (True, None)


# Markup.


def hostile():
    crash = Why(Cause.CRASH, "]]><b>&amp; | `x` [a](b) \x1b\udcff\n# title")
    answers = table(2.5, changes=WEDGE, file="<a>\x00.csv")
    answers[4] = answers[4]._replace(lower=None, upper=None, trouble=crash)
    return reported(answers, allow="missed wedge", unread=[Unread("a&b", 3, "<i>")])


def test_junit_has_a_test_for_each_case():
    (suite,) = ElementTree.fromstring(markup.junit(hostile()).encode())
    totals = [suite.get(key) for key in ("tests", "failures", "errors", "skipped")]
    assert (totals, len(suite.findall("testcase"))) == (["14", "1", "1", "1"], 14)
    assert "]]><b>&amp; | `x`" in suite.find("testcase/failure").text


def test_a_subjects_text_stays_text_in_markdown():
    from markdown_it import MarkdownIt  # It comes with rich.

    page = MarkdownIt().enable("table").render(markup.markdown(hostile()))
    assert "<td>]]&gt;&lt;b&gt;&amp;amp; | `x` [a](b) \\x1b\\udcff\\n# title</td>" in page
    assert page.count("<td>") == 12
    assert not re.search("<[abi][> ]", page)
