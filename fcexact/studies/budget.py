"""The sizes at which a study that needs many exact intervals would run for over ten minutes."""

from collections.abc import Mapping
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import RangeError
from fcexact.results import input_text

# The largest size for up to so many digits. docs/studies.md gives the times at these corners.
SENSITIVITY = {30: 10**6, 100: 10**5, 300: 10**3, 1000: 30}  # About 30 √b intervals.
SWEEP = {30: 10**4, 100: 10**4, 300: 10**3, 1000: 300}  # An interval for each count.
SLOW_SWEEP = {30: 50, 100: 20, 300: 0, 1000: 0}  # The same, where each takes a second.
SLOW_COVERAGE = {30: 500, 100: 100, 300: 20, 1000: 0}  # About ten of those.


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
