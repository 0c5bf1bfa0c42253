from fractions import Fraction

import pytest
from flint import ctx, fmpq, fmpq_series

from fcexact import reversion

COUNT = 120


@pytest.fixture(scope="module")
def exact():
    """From FLINT's reversion of ζ = w √(2 (w − ln(1 + w))/w²), which uses no recurrence of ours."""
    cap, ctx.cap = ctx.cap, COUNT + 2
    try:
        quotient = fmpq_series([fmpq(2 * (-1) ** m, m + 2) for m in range(COUNT + 1)])
        series = (fmpq_series([0, 1]) * quotient.sqrt()).reversion()
    finally:
        ctx.cap = cap
    return [Fraction(int(w.p), int(w.q)) for w in series.coeffs()[1 : COUNT + 1]]


@pytest.mark.parametrize("width", [32, 100, 1000])
def test_coefficients_are_within_their_stated_error(exact, width):
    for got, w in zip(reversion.coefficients(COUNT, width), exact, strict=True):
        assert abs(got - w * 2**width) <= reversion.ERROR_UNITS


def test_the_sums_that_the_error_bounds_use(exact):
    assert sum(map(abs, exact[1:])) < Fraction("0.45")
    assert sum(m * abs(w) for m, w in enumerate(exact, 1)) <= 2
