"""Results of public programs, whose true faults were found by reading their source."""

import collections

from fcexact import audit
from validation.outside import DATA, needs_data

pytestmark = needs_data

FIRST_FAULTS = {
    "chocula": "grid step: its limits lie on a grid with a step of 0.05",
    "gammapy_to_15": "capped range: the signal is capped: the upper limit stops at 15",
    "gammapy_toys": "random noise",
    "counts_to_30": "capped range: the counts seem capped",
    "not_fc": "another construction: this is the Classical central interval",
    "whole_best_fit": "unknown: the upper limit is too high, typically by 0.02, only where b is",
}


def test_each_gets_its_true_cause_first():
    reports = {name: audit.table(DATA / f"peers/{name}.csv") for name in FIRST_FAULTS}
    for name, report in reports.items():
        faults = " ".join(str(report).split()).partition("Faults ")[2]
        assert faults.partition(" ")[2].startswith(FIRST_FAULTS[name]), name
        assert len(str(report).splitlines()) <= 24
    causes = [each.cause for report in reports.values() for each in report.findings]
    assert causes.count("unknown") <= len(causes) / 10

    # Its sums stop at a count of 50, and an error within its step of 0.05 is no sign of that.
    chocula = reports["chocula"].findings
    assert collections.Counter(each.cause for each in chocula)["missed wedge"] == 27
    for each in (each for each in chocula if each.cause == "capped range"):
        assert "counts" in each.detail
        assert max(abs(x - y) for x, y in zip(each.got, each.expected, strict=True)) > 0.05
