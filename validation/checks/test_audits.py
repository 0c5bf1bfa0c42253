"""Audits of the published tables and of other programs' results, whose faults are known."""

import collections
import csv

import pytest

from fcexact import audit, fast
from validation.outside import DATA, needs_data
from validation.profiles import DEEP

pytestmark = needs_data


def causes(report):
    return collections.Counter(finding.cause for finding in report.findings)


@pytest.mark.parametrize(
    ("name", "options", "checked", "convention", "faults"),
    [
        ("fc1998_sensitivity.csv", {}, 80, "monotone", {}),
        ("peers/root.csv", {}, 420, "raw", {"missed wedge": 37}),
        ("peers/fcpy.csv", {}, 420, "raw", {"missed wedge": 10}),
        ("samples/pasted.txt", {"cl": 0.9}, 77, "monotone", {}),
        ("samples/wide.tex", {"cl": 0.95}, 18, "either", {}),
        ("samples/upper_only.csv", {"cl": 0.9}, 56, "monotone", {}),
        ("samples/mistyped.csv", {"cl": 0.9, "b": 0}, 12, "either", {"shifted rows": 8}),
    ],
)
def test_known_faults(name, options, checked, convention, faults):
    report = audit.table(DATA / name, **options)
    assert (report.checked, report.convention, causes(report)) == (checked, convention, faults)
    assert len(str(report).splitlines()) <= 24


def test_the_published_tables_pass_with_seven_ends_noted():
    report = audit.table(DATA / "fc1998_poisson.csv")
    assert (report.checked, report.failed, report.convention) == (1680, 0, "monotone")
    assert len(report.rounded_the_other_way) == 7
    assert "7 ends round the other way" in str(report)


def test_roots_zeros_and_nines_are_named():
    report = audit.table(DATA / "peers/root_hard.csv")
    marked = [each for each in report.findings if each.got[0] == -999 or each.got[1] == 0]
    assert [each.cause for each in marked] == ["sentinel value"] * 6
    assert "sentinel value (0, -999)" in str(report)


def test_sensitivities_made_with_root(tmp_path):
    """The deep profile reads all 1,000 rows, and the quick one the first 100."""
    rows = (DATA / "peers/pybbsens_FC90.dat").read_text().splitlines()[: 1000 if DEEP else 100]
    (path := tmp_path / "FC90.dat").write_text("\n".join(rows))
    short = sum(
        fast.sensitivity(b, monotone=False) - float(mean) > 0.01 for b, mean in csv.reader(rows)
    )
    assert short == 637 if DEEP else short > 0
    assert causes(audit.table(path, cl=0.9, raw=True)) == {"missed wedge": short}
