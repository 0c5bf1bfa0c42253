"""The Hypothesis strategies from which cases are built. Each shrinks towards its low end."""

import math
from typing import TypeAlias

from hypothesis import strategies as st

from fcexact.testing.seams import USUAL_LEVELS, FloatBounds, FloatCase
from fcexact.testing.sizes import STEPS
from fcexact.ulps import nudged

Floats: TypeAlias = st.SearchStrategy[float]
Counts: TypeAlias = st.SearchStrategy[int]

_SMALL = 20  # The published tables end about here.
_LARGE = 1000  # Above this, an even spread would leave out the lower decades.


def reals(low: float, high: float) -> Floats:
    """Floats spread evenly over a range, mixed with Hypothesis's own awkward ones."""
    even = st.integers(0, STEPS).map(lambda i: min(high, low + (high - low) * i / STEPS))
    return even | st.floats(low, high)


def powers_of_ten(low: float, high: float) -> Floats:
    """Floats spread evenly over a range of exponents."""
    return reals(low, high).map(lambda power: 10**power)


def whole_numbers(largest: float, smallest: float = 0) -> Floats:
    """Whole floats, and those within a few ulps or up to 0.01 of one."""
    whole = st.integers(int(smallest), int(largest)).map(float)
    gaps = st.builds(math.copysign, powers_of_ten(-15, -2), st.sampled_from([-1, 1]))
    return st.one_of(
        whole,
        st.builds(nudged, whole, st.integers(-3, 3)),
        st.builds(lambda value, gap: abs(value + gap), whole, gaps),
    )


def backgrounds(largest: float, smallest: float = 0) -> Floats:
    """Any background, with weight on small ones and on whole ones."""
    kinds = [
        whole_numbers(largest, smallest),
        reals(smallest, min(largest, smallest + _SMALL)),
        reals(smallest, largest),
    ]
    if largest > _LARGE:
        kinds.append(powers_of_ten(math.log10(max(smallest, 1)), math.log10(largest)))
    # Choosing the kind first keeps the kinds equally likely; `one_of` would flatten them.
    drawn = st.sampled_from(kinds).flatmap(lambda kind: kind)
    return drawn.map(lambda b: float(min(max(b, smallest), largest)))


def counts_near(mean: float, largest: int, sigmas: float = 4, smallest: int = 0) -> Counts:
    """Counts within some standard deviations of a mean, or as near it as the bounds allow."""
    reach = sigmas * math.sqrt(mean + 1)
    low, high = (min(largest, max(smallest, int(mean + side))) for side in (-reach, reach))
    return st.integers(low, high)


ORDINARY_LEVELS = st.sampled_from(USUAL_LEVELS) | reals(0.05, 0.999)


@st.composite
def plain_cases(
    draw: st.DrawFn, bounds: FloatBounds, b: Floats, cl: Floats, near_b: bool = False
) -> FloatCase:
    """(n, b, cl), with n near b or, unless `near_b`, small or anywhere."""
    background, low, high = draw(b), bounds.min_n, bounds.max_n
    counts = counts_near(background, high, smallest=low)
    if not near_b:
        anywhere = st.integers(low, high) | st.integers(low + (high - low) // 2, high)
        counts = st.integers(low, min(high, low + 10)) | counts | anywhere
    return draw(counts), background, draw(cl)
