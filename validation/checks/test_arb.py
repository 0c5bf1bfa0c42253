"""Arb proves the oracle's results, and refuses to prove wrong ones."""

import itertools
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb
from hypothesis import given
from hypothesis import strategies as st

import fcexact
from fcexact.results import exactly
from fcexact.testing import quantities
from validation.harness import strategies as s
from validation.harness.claims import experiment, oracle_claim, prove_oracle
from validation.profiles import DEEP, thinned
from validation.references.arb.experiment import Experiment, Unproved
from validation.references.arb.proof import prove

PUBLISHED_B = [Fraction(k, 2) for k in range(9)] + list(range(5, 16))
PUBLISHED = list(itertools.product(range(21), PUBLISHED_B, ["0.6827", "0.9", "0.95", "0.99"]))
EXTREME_LEVELS = st.integers(16, 299).map(lambda k: 1 - Fraction(1, 10**k)) | st.sampled_from(
    ["1sigma", "3sigma", "5sigma", "37sigma"]
)

DRAWN = {
    "to 30": (s.cases(30, cl=s.LEVELS), 80),
    "to 1,000": (s.cases(1000, cl=s.LEVELS), 50),
    "wedge births": (s.exact_births(60, +1) | s.exact_births(60, -1), 60),
    "flat roots": (s.flat_roots(300), 30),
    "1e3 to 1e6": (s.large_cases(3, 6), 70),
    "1e6 to 1e12": (s.large_cases(6, 12), 90),
    "seams, 1e3 to 1e12": (s.large_seams(3, 12), 30),
    "extreme levels": (
        s.cases_at(quantities.backgrounds(300), 300, EXTREME_LEVELS)
        | s.large_cases(3, 12, EXTREME_LEVELS),
        10,
    ),
}


def test_the_published_cells():
    assert len(PUBLISHED) == 1680
    for cell in PUBLISHED[:: 1 if DEEP else 43]:
        prove_oracle(experiment(*cell))


@pytest.mark.parametrize("name", DRAWN)
def test_drawn_cases(name):
    cases, examples = DRAWN[name]

    @thinned(examples)
    @given(cases)
    def check(case):
        prove_oracle(experiment(*case))

    check()


def consistent(case, claim):
    """The claim with `minus` and `plus` moved along with its limits, so they give nothing away."""
    best = max(case.n - case.b, 0)
    return claim._replace(minus=best - claim.lower, plus=claim.upper - best)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("inputs", "names"),
    [
        ((0, 3, "0.9"), "upper"),
        ((0, 3, "0.9"), "raw_upper"),
        ((10, 14, "0.95"), "upper"),
        ((4, 15, "0.9"), "raw_upper"),
        ((6, 3, "0.9"), "lower"),
        ((6, 3, "0.9"), "upper raw_upper"),
        ((16, 0, "0.9973"), "lower"),
        ((0, "1e12", "0.9"), "upper"),
        (("1e12", "1e12", "0.9"), "upper raw_upper"),
        (("1e12", "9e11", "5sigma"), "lower"),
    ],
    ids=str,
)
def test_a_change_in_the_28th_digit_is_rejected(inputs, names, sign):
    case = experiment(*inputs)
    claim = consistent(case, oracle_claim(case, 60)._replace(digits=30))
    prove(case, claim)
    for name in names.split():
        value = getattr(claim, name)
        unit = Fraction(10) ** (math.floor(math.log10(value)) - 27)
        claim = claim._replace(**{name: value + sign * unit})
    with pytest.raises(Unproved, match=r"accepted|monotone limit"):
        prove(case, consistent(case, claim))


@pytest.mark.parametrize("name", ["minus", "plus"])
def test_a_distance_wrong_where_its_limit_cannot_show_it_is_rejected(name):
    case = experiment("1e40", 0, "0.9")
    claim = prove_oracle(case)
    with pytest.raises(Unproved, match=r"accepted|monotone limit"):
        prove(case, claim._replace(**{name: getattr(claim, name) * (1 + Fraction(1, 10**27))}))


@pytest.mark.parametrize(
    ("inputs", "step"), [((4, 15, "0.9"), 1), ((0, "2.5", "0.9"), 1), ((16, 0, "0.9973"), -1)]
)
def test_stopping_before_the_last_wedge_is_rejected(inputs, step):
    case, pieces = experiment(*inputs), fcexact.accepted_set(*inputs, digits=40)
    short = {"raw_upper": pieces[-2][1]} if step > 0 else {"lower": pieces[1][0]}
    claim = oracle_claim(case, 40)._replace(digits=30, **{k: exactly(v) for k, v in short.items()})
    with pytest.raises(Unproved, match="a wedge beyond the limit is accepted"):
        prove(case, consistent(case, claim))


@pytest.mark.parametrize("inputs", [(0, 3, "0.9"), (10, 14, "0.95"), (0, "1e9", "0.9")])
def test_the_raw_limit_is_rejected_as_the_monotone_one(inputs):
    case = experiment(*inputs)
    claim = oracle_claim(case)
    with pytest.raises(Unproved, match="is born above the monotone limit"):
        prove(case, consistent(case, claim._replace(upper=claim.raw_upper)))


def test_a_ball_too_wide_to_decide_is_a_failure():
    vague = Experiment(6, Fraction(3), "0.9", lambda k, mean, bits: arb(0.5, 0.5))
    with pytest.raises(Unproved, match="too wide"):
        prove(vague, oracle_claim(vague))


def test_the_proof_loads_neither_the_package_nor_mpmath():
    script = "import sys; from validation.references.arb import jumps, proof; print(*sys.modules)"
    root = Path(__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert "flint" in loaded
    assert not {"fcexact", "mpmath"} & set(loaded)
