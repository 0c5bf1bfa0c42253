import pytest

import fcexact
from validation.harness import float64
from validation.harness.regions import REGIONS, within_tolerance
from validation.profiles import thinned


@pytest.mark.parametrize("region", REGIONS, ids=lambda region: f"{region.call}: {region.name}")
def test_float64_matches_the_oracle(region):
    region.run(thinned(region.examples), within_tolerance)


@pytest.mark.parametrize(
    "case", [(0, 4.909768619167044, 1 - 2**-53), (136, 155.3772250432219, 1 - 2**-53)]
)
def test_a_jump_at_a_level_near_one_is_passed_by_a_fraction_of_an_ulp(case):
    measurement = float64.interval(case)
    assert measurement.error <= float64.TOLERANCE
    fcexact.testing.assert_matches(
        lambda *inputs: fcexact.fast.interval(*inputs, monotone=False),
        *case,
        tolerance=1e-9,
        monotone=False,
    )
