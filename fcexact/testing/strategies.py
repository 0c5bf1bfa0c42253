"""Hypothesis strategies of (n, b, cl)."""

import math
from collections.abc import Iterable
from typing import TypeAlias

from hypothesis import assume
from hypothesis import strategies as st

from fcexact import inputs
from fcexact.audit import options, suite
from fcexact.inputs import Number
from fcexact.testing import parts, seams
from fcexact.testing.parts import Floats
from fcexact.testing.seams import Bounds, Case
from fcexact.ulps import nudged

Levels: TypeAlias = Number | Iterable[Number] | Floats | None

_ANY_LEVEL = st.sampled_from(seams.USUAL_LEVELS) | parts.reals(0.5, 0.999)
_HIGHEST_MOVED_LEVEL = 0.9999


def cases(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
) -> st.SearchStrategy[Case]:
    """Cases of every kind, among them wedges and jumps if the bounds hold any.

    `cl` is a level, several levels or a strategy of floats. If it is not given, levels run from 0.5
    to 0.9999, with weight on the published four. A failure shrinks to small whole n and b.
    """
    bounds, levels = Bounds.parse(min_n, max_n, min_b, max_b), _levels(cl)
    plain = parts.plain_cases(bounds, parts.backgrounds(bounds.max_b, bounds.min_b), levels)

    @st.composite
    def mixed(draw: st.DrawFn) -> Case:
        case, kind = draw(plain), draw(st.sampled_from(["plain", "wedge", "plain", "jump"]))
        if kind == "plain":
            return case
        return draw(_near_births(bounds, levels, cl is None, kind == "wedge")) or case

    return mixed()


def wedges(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
) -> st.SearchStrategy[Case]:
    """Cases whose accepted signals have a gap. The options are those of `cases`."""
    bounds = Bounds.parse(min_n, max_n, min_b, max_b)
    found = _near_births(bounds, _levels(cl), cl is None, past=True)
    return found.map(_found).filter(seams.has_wedge)


def jumps(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
) -> st.SearchStrategy[Case]:
    """Cases on either side of a jump in a limit, from a few ulps to 1e-6 away from it."""
    bounds = Bounds.parse(min_n, max_n, min_b, max_b)
    return _near_births(bounds, _levels(cl), cl is None, past=False).map(_found)


def _found(case: Case | None) -> Case:
    assume(case)
    assert case
    return case


def _levels(cl: Levels) -> Floats:
    if cl is None:
        return _ANY_LEVEL
    if isinstance(cl, st.SearchStrategy):
        return cl.map(lambda level: suite.float_level(inputs.level(level)))
    return st.sampled_from([suite.float_level(x) for x in options.axes(None, None, cl).levels])


@st.composite
def _near_births(
    draw: st.DrawFn, bounds: Bounds, levels: Floats, any_level: bool, past: bool
) -> Case | None:
    """A case just past the birth of a wedge, or else right beside it; None if none was found.

    Wedges above the best fit need n < b, and are born as b grows. Those below it are born as the
    level grows, so they are sought only if any level will do.
    """
    b, cl = draw(parts.backgrounds(bounds.max_b, bounds.min_b)), draw(levels)
    fewer = min(bounds.max_n, math.ceil(bounds.max_b) - 1)
    above_possible = bounds.min_n <= fewer and bounds.min_b < bounds.max_b
    if any_level and (not above_possible or draw(st.integers(0, 3)) == 3):
        n = draw(st.integers(min(bounds.max_n, max(bounds.min_n, int(b) + 2)), bounds.max_n))
        if level := seams.birth_in_level(n, b, cl):
            level = draw(_beside(level, (1 - level) / 100, past))
            return (n, b, level) if level <= _HIGHEST_MOVED_LEVEL else None
    if not above_possible:
        return None
    most = max(bounds.min_n, min(fewer, int(b)))
    n = draw(st.integers(bounds.min_n, most) | parts.counts_near(b, most, 2, bounds.min_n))
    birth = seams.birth_in_b(n, b, cl, bounds.max_b)
    birth = birth or seams.birth_in_b(n, max(bounds.min_b, b - 3), cl, bounds.max_b)
    if birth is None:
        return None
    return n, min(max(draw(_beside(birth, 1, past)), bounds.min_b), bounds.max_b), cl


def _beside(birth: float, scale: float, past: bool) -> Floats:
    if past:
        widths = parts.powers_of_ten(1, 9).map(lambda inverse: scale / inverse)
        return widths.map(lambda width: nudged(birth + width, 8))
    steps = st.builds(math.copysign, parts.powers_of_ten(-14, -6), st.sampled_from([1, -1]))
    ulps = st.integers(-8, 8).map(lambda count: nudged(birth, count))
    return ulps | steps.map(lambda step: birth + scale * step)
