"""Results of public programs, whose true faults were found by reading their source."""

import collections

import pytest

from fcexact import audit
from validation.outside import DATA, needs_data
from validation.profiles import DEEP

pytestmark = needs_data

# The findings in docs/causes.md, and words of the commonest detail.
PEERS = {
    "juliet": ({"missed wedge": 17}, "it stops at a gap"),
    "ddcalc": ({"missed wedge": 9}, "it stops at a gap"),
    "gammapy_to_15": ({"capped range": 20}, "the signal is capped: the upper limit stops at 15"),
    "gammapy_toys": ({"random noise": 49}, "its limits scatter"),
    "feldcous": ({"sentinel value": 52, "unknown": 1}, "the upper limit is 4503599627370496"),
    "impois": ({"unknown": 17}, "only where b = 0"),
    "unified_ci": ({"not a number": 33, "unknown": 25, "missed wedge": 7}, "a limit is NaN"),
    "faintcos": ({"not a number": 14, "unknown": 5}, "a limit is NaN"),
    "counts_to_30": ({"capped range": 52}, "the counts seem capped"),
    "not_fc": ({"another construction": 52}, "(method central)"),
    "whole_best_fit": ({"unknown": 5, "missed wedge": 1}, "only where b is not whole"),
}
QUICK = ["gammapy_to_15", "gammapy_toys", "unified_ci", "not_fc", "whole_best_fit"]


@pytest.mark.parametrize("name", PEERS if DEEP else QUICK)
def test_each_gets_its_true_cause_or_none(name):
    report, (causes, words) = audit.table(DATA / f"peers/{name}.csv"), PEERS[name]
    assert collections.Counter(each.cause for each in report.findings) == causes
    assert words in collections.Counter(x.detail for x in report.findings).most_common(1)[0][0]
    assert len(str(report).splitlines()) <= 24


def audited(name, folder):
    """The quick profile reads only the rows at 90%."""
    head, *rows = (DATA / name).read_text().splitlines()
    rows = [row for row in rows if DEEP or row.split(",")[head.split(",").index("cl")] == "0.9"]
    (path := folder / "rows.csv").write_text("\n".join([head, *rows]))
    return audit.table(path)


def test_a_step_a_cap_and_wedges_in_one_program(tmp_path):
    findings = audited("peers/chocula.csv", tmp_path).findings
    causes = collections.Counter(each.cause for each in findings)
    assert [cause for cause, _ in causes.most_common()] == [
        "grid step",
        "capped range",
        "missed wedge",
    ]
    assert not DEEP or sorted(causes.values()) == [27, 183, 1300]
    # Its sums stop at a count of 50, and an error within its step of 0.05 is no sign of that.
    for each in findings:
        error = max(abs(x - y) for x, y in zip(each.got, each.expected, strict=True))
        assert each.cause != "capped range" or ("counts" in each.detail and error > 0.05)
        assert each.cause != "grid step" or "a step of 0.05;" in each.detail


def test_the_published_tables_never_undercover(tmp_path):
    lowest = audited("fc1998_poisson.csv", tmp_path).coverage
    assert len(lowest) >= (60 if DEEP else 15)
    assert all(each.coverage >= each.cl for each in lowest)


def test_a_program_passes_with_its_own_report_until_a_limit_gets_worse(tmp_path):
    text = (DATA / "peers/juliet.csv").read_text()
    (path := tmp_path / "juliet.csv").write_text(text)
    known = audit.table(path)
    assert audit.table(path, baseline=known).passed
    path.write_text(text.replace("0.874999999999959", "0.85"))
    assert [(x.n, x.b) for x in audit.table(path, baseline=known).findings] == [(1, 5)]
