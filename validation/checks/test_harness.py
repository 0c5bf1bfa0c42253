"""The harness's own parts: what it imports, what it reaches, how it judges and reports."""

import ast
import math
from pathlib import Path

import pytest
from hypothesis import Phase, find, settings

import fcexact
import validation.__main__ as report
from fcexact import fast
from fcexact.testing import quantities
from fcexact.ulps import nudged
from validation.harness import float64
from validation.harness import strategies as s
from validation.harness.regions import Region
from validation.profiles import effort
from validation.references import bare

BIRTH = 3.453662492688243  # The float nearest to a wedge's birth, for n = 0 at CL 0.9.


def test_the_bare_definition_shares_nothing_with_the_oracle():
    nodes = list(ast.walk(ast.parse(Path(bare.__file__).read_text(encoding="utf-8"))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert "decimal" in names
    assert not {name.split(".")[0] for name in names} & {"fcexact", "mpmath", "validation"}


@pytest.mark.parametrize(("step", "limit"), [(1, "raw_upper"), (-1, "lower")])
def test_births_come_within_ulps_of_a_jump(step, limit):
    def jumps(case):
        n, b, cl = case
        low, high = (getattr(fast.interval(n, b, nudged(cl, ulps)), limit) for ulps in (-4, 4))
        return abs(high - low) > 0.01

    n, b, cl = find(
        s.births(30, step), jumps, settings=settings(effort(500), phases=[Phase.generate])
    )
    assert len(fcexact.accepted_set(n, b, nudged(cl, 8))) > 1


@pytest.mark.parametrize(("ulps", "right"), [(2, True), (200, False)])
def test_the_other_side_of_a_jump_is_right_only_within_a_few_ulps(monkeypatch, ulps, right):
    beyond = fast.interval(0, BIRTH + 300 * math.ulp(BIRTH), 0.9)
    monkeypatch.setattr(fast, "interval", lambda *case: beyond)
    measurement = float64.interval((0, nudged(BIRTH, -ulps), nudged(0.9, -ulps)))
    assert (measurement.error <= float64.TOLERANCE) == measurement.backward == right


@pytest.mark.parametrize(("error", "status"), [(2e-13, 0), (2e-12, 1)])
def test_the_report_shows_errors_and_fails_on_a_large_one(monkeypatch, capsys, error, status):
    region = Region(
        "ratio", "somewhere", quantities.reals(0, 1), lambda x: float64.Measurement(error), 3
    )
    monkeypatch.setattr(report, "REGIONS", [region])
    assert report.main() == status
    (row,) = (line for line in capsys.readouterr().out.splitlines() if "somewhere" in line)
    assert row.count(f"{error:.1e}") == 2
