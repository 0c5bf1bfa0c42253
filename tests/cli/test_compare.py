import json

import pytest

import fcexact


def records(run, line, status=0):
    return json.loads(run(f"compare {line} --format json", status).stdout)


def test_each_method_that_fits_gives_its_own_interval(run):
    results = fcexact.compare(8, off=15, tau=5, digits=6)
    assert results == {
        method: fcexact.interval(8, off=15, tau=5, digits=6, method=method)
        for method in ("on-off", "likelihood")
    }
    assert records(run, "8 --off 15 --tau 5 --digits 6") == [x.as_dict() for x in results.values()]


def test_only_methods_that_use_every_uncertainty_are_compared():
    results = fcexact.compare(1, 1, efficiency_sigma=0.1, digits=2)
    assert set(results) == {"conrad", "upper", "central", "mid-p", "cls", "hill"}


def test_a_method_past_its_limits_is_left_out_by_name(run):
    result = run("compare 1e5 1e5 --format csv")
    assert "Left out giunti: n = 100000 is too large" in result.stderr
    assert "giunti" not in result.stdout
    assert "too large" in run("compare 1e5 1e5+-10", 2).stderr


@pytest.mark.parametrize(
    ("line", "found"),
    [
        ("6 3 --quoted 0.15,8.47 --cl 0.9", {("fc", "monotone", "0.9"), ("fc", "raw", "0.9")}),
        ("0 2 --quoted 0,1.26 --cl 0.9", {("fc", "monotone", "0.9")}),  # As in the 1998 table.
        ("0 --total 10 --quoted 0.3085", {("central", "raw", "0.95")}),  # 1 − 0.025^(1/10)
    ],
)
def test_a_quoted_limit_is_traced(run, line, found):
    assert {(x["method"], x["convention"], x["cl"]) for x in records(run, line)} == found


def test_with_no_match_the_nearest_three_are_given(run):
    nearest = records(run, "3 3 --quoted 4.40 --cl 0.9", 1)
    assert [record["method"] for record in nearest] == ["fc", "fc", "cls"]


@pytest.mark.parametrize("quoted", ["1,2,3", "2,1", "four", "-1", "1/3", "0"])
def test_a_bad_quote(run, quoted):
    assert "quoted = " in run(f"compare 3 3 --quoted={quoted}", 2).stderr
