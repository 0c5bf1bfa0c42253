import csv
import json
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import fcexact
from fcexact import notation, variants
from fcexact.results import value_text

ROWS = list(csv.DictReader(Path(__file__).with_name("cls.csv").read_text().splitlines()))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['n']}-{row['b']}")
def test_the_reference_values(row):
    result = variants.cls(row["n"], row["b"], row["cl"])
    assert result.lower == 0
    assert value_text(result.upper, 30) == notation.significant(Fraction(row["upper"]), 30)


@pytest.mark.parametrize(
    ("n", "b", "factor"), [(0, "1e1000", 1), (5, "1e400", 1), ("1e400", "2e400", 2)]
)
def test_far_below_the_background_it_is_ln_10_over_one_less_n_over_b(n, b, factor):
    with mpmath.workdps(50):
        expected = mpmath.nstr(factor * mpmath.ln(10), 30)
    assert value_text(variants.cls(n, b).upper, 30) == expected


def test_at_a_huge_n_equal_to_b_it_is_the_half_normal_quantile():
    assert str(variants.cls("1e400", "1e400")) == "[0, 1.64485362695147271486384890799e+200]"


@pytest.mark.parametrize(("n", "cl"), [(0, 0.5), (7, "1e-200"), ("1e400", 0.3), (7, "30sigma")])
def test_with_no_background_it_is_the_classical_limit(n, cl):
    assert variants.cls(n, 0, cl).upper == variants.upper(n, 0, cl).upper


def test_the_registry_gives_it_every_command(run):
    def limit(n):
        return float(variants.cls(n, 3).upper)

    weights = [(n, float(fcexact.poisson(n, 0, 3))) for n in range(30)]
    assert float(fcexact.sensitivity(3, method="cls", digits=12)) == pytest.approx(
        sum(weight * limit(n) for n, weight in weights), rel=1e-11
    )
    missed = sum(float(fcexact.poisson(n, 4, 3)) for n in range(30) if limit(n) < 4)
    point, _, least = json.loads(run("coverage 3 --mu 4,6 --method CLs --format json").stdout)
    assert float(point["coverage"]) == pytest.approx(1 - missed, rel=1e-12)
    assert float(least["coverage"]) > 0.9
    run("table --n 0:3 --b 0,3 --method cls -o t.md")
    run("vectors --count 5 --method cls -o v.csv")
    for name in ("t.md", "v.csv"):
        assert json.loads(run(f"audit {name} --format json").stdout)["method"] == "cls"
    run("plot coverage 3 --mu-max 4 --method fc,cls -o c.svg")
    assert "CLs" in Path("c.svg").read_text()
