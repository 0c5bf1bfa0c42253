import pytest

from validation.profiles import effort
from validation.regions import REGIONS, within_tolerance


@pytest.mark.parametrize("region", REGIONS, ids=lambda region: f"{region.call}: {region.name}")
def test_float64_matches_the_oracle(region):
    region.run(effort(region.examples), within_tolerance)
