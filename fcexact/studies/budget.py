"""The sizes at which a study that needs many exact intervals would run for over ten minutes."""

from collections.abc import Mapping
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import RangeError
from fcexact.results import input_text

# The largest size for up to so many digits.
SENSITIVITY = {30: 10**6, 100: 10**5, 300: 3000, 1000: 100}  # About 30 √b intervals.
SWEEP = {30: 10**4, 100: 10**4, 300: 10**3, 1000: 300}  # An interval for each count.
SLOW_SWEEP = {100: 300, 1000: 50}  # The same, for the three slow constructions.
SLOW_COVERAGE = {100: 5000, 1000: 300}  # About twenty of their intervals.


def check(
    subject: str, size: Fraction, digits: int, limits: Mapping[int, int], advice: str
) -> None:
    """Refuses a size that is past its limit."""
    largest = limits[min(most for most in limits if most >= digits)]
    if size > largest:
        fewer = "ask for fewer digits, or " if size <= max(limits.values()) else ""
        raise RangeError(
            f"{subject} = {inputs.shorten(input_text(size))} is above the limit of {largest:,} "
            f"at {digits} digits; {fewer}{advice}"
        )
