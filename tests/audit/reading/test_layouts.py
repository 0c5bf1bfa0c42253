"""A table is judged alike in every layout and language, and no fault in one ever passes."""

import re
from unittest import mock

import pytest
from hypothesis import HealthCheck, Phase, given, settings

from fcexact import InputError
from fcexact.audit import causes
from fcexact.audit.answers import Cause, Why
from fcexact.audit.reading import ledger
from tests.audit.reading.layouts import LAYOUTS, Written
from tests.audit.reading.writing import BACKGROUNDS, files
from validation.profiles import DEEP, effort

SHARING_FILES = settings(effort(60), suppress_health_check=list(HealthCheck))


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_is_read_whole(read, name):
    table = Written(name, 8, BACKGROUNDS[0], (0.9, 0.95))
    assert sorted(row[:3] for row in read(table.text(), name)) == sorted(table.cases)


def patched(text, diff):
    lines, at = text.splitlines(keepends=True), 0
    for line in diff.decode().splitlines(keepends=True)[2:]:
        if hunk := re.match(r"@@ -(\d+)", line):
            at = int(hunk[1]) - 1
        elif line[0] in " +":
            lines[at], at = line[1:], at + 1
    return "".join(lines)


def unexplained(judgement):
    return dict.fromkeys(judgement.failures, Why(Cause.UNKNOWN, ""))


def check(judge, file):
    """Causes have their own tests, and are most of the cost where many entries are wrong."""
    try:
        with mock.patch.object(causes, "explain", unexplained):
            report = judge(file.text, file.name)
    except InputError as error:
        report = error.report
    if file.fault == "none":
        assert report is not None
        assert (report.passed, report.checked) == (True, len(file.cases))
    elif report is not None:
        assert not report.passed
        if file.fault not in ("column", "title"):
            assert {(x.n, x.b, float(x.cl)) for x in report.findings} <= file.blamed
    if file.slip:
        assert report is not None
        (finding,) = report.findings
        assert report.checked == len(file.cases)
        line = file.text.split("\n")[finding.line - 1]
        assert line[finding.column - 1 :].lstrip("+-").startswith(file.slip)
        assert patched(file.text, report.diff()) == file.clean


@settings(SHARING_FILES, max_examples=20_000 if DEEP else 60)
@given(files())
def test_a_right_table_passes_and_one_fault_never_does(judge, file):
    check(judge, file)


def test_the_faults_do_pass_without_the_ledger(judge, monkeypatch):
    monkeypatch.setattr(ledger, "doubts", lambda *_: [])

    @settings(SHARING_FILES, phases=[Phase.generate], report_multiple_bugs=False)
    @given(files(["malformed", "column"]))
    def unchecked(file):
        check(judge, file)

    with pytest.raises(AssertionError, match="assert not True"):
        unchecked()
