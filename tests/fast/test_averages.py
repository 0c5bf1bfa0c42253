import math

import pytest

import fcexact
from fcexact import fast


def test_the_reference_value():
    assert fast.sensitivity(3) == pytest.approx(4.42104534898701, abs=1e-13)


@pytest.mark.parametrize("monotone", [True, False])
@pytest.mark.parametrize(("b", "cl"), [(0, 0.9), (1e-5, 0.5), (2.5, "95%"), (7.25, "3sigma")])
def test_it_is_the_mean_of_the_oracles_limits(b, cl, monotone):
    terms = (
        math.exp(-b) * b**n / math.factorial(n)
        * float(fcexact.interval(n, b, cl, digits=17, monotone=monotone).upper)
        for n in range(45)
    )  # fmt: skip
    assert fast.sensitivity(b, cl, monotone=monotone) == pytest.approx(sum(terms), rel=1e-13)


def test_a_background_past_the_limit_is_refused():
    with pytest.raises(fcexact.RangeError, match=r"limit of 1e8 .*sensitivity with digits=4"):
        fast.sensitivity("1e400")
