"""Each pair of a model and a rule works in vectors, strategies, assertions and audits."""

import json

import pytest
from hypothesis import given

import fcexact
from fcexact import audit
from fcexact.constructions import PAIRS
from fcexact.testing import assert_matches, cases
from validation.profiles import DEEP, effort

# An uncertain efficiency costs a second for each interval.
PARAMETERS = {"b_sigma": "0.5", "tau": "2", **({"efficiency_sigma": "20%"} if DEEP else {})}


def options_of(pair):
    given = {name: PARAMETERS[name] for name in pair.keywords() if name in PARAMETERS}
    return {"method": pair.name, **given}


@pytest.fixture(params=PAIRS, ids=lambda pair: "-".join([pair.name, *pair.keywords()]))
def pair(request):
    return request.param


def test_a_vector_passes_and_a_wrong_limit_fails(run, pair):
    options, second = options_of(pair), pair.second.name
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in options.items())
    bound = "--max-b 1" if second == "b" else f"--{second} 6"
    line = f"vectors {flags} {bound} --max-n 3 --seed 2 --count 1 --digits 6 --format json"
    (row,) = json.loads(run(line).stdout)
    limits, case = (
        [float(row[end]) for end in ("lower", "upper")],
        (row["n"], row[second], row["cl"]),
    )

    def function(n, value, cl):
        assert isinstance(value, float if second == "b" else int)
        return limits

    options |= {"arguments": f"n,{second},cl", "tolerance": 1e-4}
    assert_matches(function, *case, **options)
    limits[1] *= 1.01
    inputs = dict(zip(("n", second, "cl"), case, strict=True))
    (finding,) = audit.function(function, **inputs, **options).findings
    assert float(finding.expected[1]) == pytest.approx(limits[1] / 1.01, rel=1e-5)
    assert str(finding).startswith(f"n = {row['n']}, {second} = {row[second]}, CL")


def test_drawn_cases_are_within_the_limits(pair):
    options, second = options_of(pair), pair.second.name
    largest = "max_b" if second == "b" else second
    construction = fcexact.constructions.choose(
        options.pop("method"), **options, **({} if second == "b" else {second: 1})
    )

    @effort(8)
    @given(cases(method=pair.name, max_n="1e30", **{largest: "1e30"}, **options))
    def check(case):
        n, value, _ = case
        assert max(n, value) <= (construction.largest or 10**30)
        assert isinstance(value, int) or second == "b"
        assert n <= value or second != "total"

    check()


def test_clopper_and_pearsons_name_means_the_binomial_interval():
    def function(n, total, cl):  # With no success the upper limit has a closed form.
        return 0, 1 - ((1 - cl) / 2) ** (1 / total)

    @effort(5)
    @given(cases(method="clopper-pearson", max_n=0, min_b=1))
    def check(case):
        assert_matches(function, *case, method="clopper-pearson", tolerance=1e-12)

    check()
    assert audit.function(function, method="clopper-pearson", n=0).passed
