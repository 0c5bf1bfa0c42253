"""Hypothesis strategies of (n, b, cl)."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeAlias, Unpack

from hypothesis import assume, reject
from hypothesis import strategies as st

from fcexact import inputs
from fcexact.audit import options, reference, suite
from fcexact.audit.answers import Case
from fcexact.audit.arguments import Arguments, as_typed
from fcexact.constructions import FC, Construction, Keywords, Method
from fcexact.errors import InputError, RangeError
from fcexact.inputs import Number
from fcexact.testing import quantities, seams, sizes
from fcexact.testing.quantities import Floats
from fcexact.testing.seams import Bounds, FloatBounds, FloatCase
from fcexact.ulps import nudged

Levels: TypeAlias = Number | Iterable[Number] | Floats | None
Drawn: TypeAlias = tuple[int, Any, Any]  # The types depend on the size and the construction.

_ANY_LEVEL = st.sampled_from(seams.USUAL_LEVELS) | quantities.reals(0.5, 0.999)
_HIGHEST_MOVED_LEVEL = 0.9999
_NEAR = st.sampled_from([None, "wedge", None, "jump"])

# Decimal places of a background. A failure shrinks towards the first, and None keeps them all.
_PLACES = st.sampled_from([0, 1, 2, 3, *[None] * 12])
_MOST_PLACES = 10  # Past a birth.

_LEAST_HUGE = Fraction(10**16)  # From here b is passed exactly, so rounding cannot cross a birth.
_BESIDE_HUGE = Fraction(1, 10**6)


def cases(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
    method: Method | None = None,
    **keywords: Unpack[Keywords],
) -> st.SearchStrategy[Drawn]:
    """Cases of every kind, among them wedges and jumps if the bounds hold any.

    A failure shrinks to small n and to a b with few decimals.

    Parameters
    ----------
    min_n, max_n : int, default 0 and 200
        The range of the count, up to 1e1000.
    min_b, max_b : number, default 0 and 100
        The range of the background, up to 1e1000.
    cl : level, list of levels or strategy of floats, optional
        If not given, levels run from 0.5 to 0.9999, with weight on the published four.
    method : str, optional
        A construction, within whose limits the cases then stay. If it takes `off` or `total`,
        that is drawn in b's place, as an int.
    **keywords
        The method's parameters, as for `assert_matches`; and the largest `off` or `total`.

    Returns
    -------
    SearchStrategy
        Of (n, b, cl), as an int and two floats; past 2^53, as ints and fractions.

    Raises
    ------
    InputError
        If a bound or a level makes no sense.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None, database=None)
    ... @given(cases(max_n=20, max_b=15, cl="95%"))
    ... def test(case):
    ...     assert case[0] <= 20 and case[2] == 0.95
    >>> test()
    """
    kind = options.chosen(method, keywords)
    largest: Any = {**keywords}.get(kind.second.name)
    bounds = Bounds.parse(min_n, max_n, min_b, max_b if largest is None else largest)
    levels, within = _levels(cl), bounds.up_to(kind.largest)
    if within is None:
        kind.check(bounds.min_n, bounds.min_b, Fraction(1, 2), 1)  # It says why not.
    bounds = within or bounds
    floats = bounds.in_floats
    plain = quantities.plain_cases(floats, _backgrounds(floats), levels) if floats else st.nothing()

    @st.composite
    def drawn(draw: st.DrawFn) -> Drawn:
        if _is_huge(draw, bounds) or not floats:
            n, b = sizes.huge_case(_pick(draw), bounds)
            return _fitted(draw, (n, b, draw(levels)), bounds, kind)
        case, near = draw(plain), draw(_NEAR)
        if near and kind.has_correction:
            case = draw(_near_births(floats, levels, cl is None, near == "wedge")) or case
        return _fitted(draw, case, bounds, kind)

    return drawn()


def wedges(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
) -> st.SearchStrategy[Drawn]:
    """Cases whose accepted signals have a gap.

    Parameters
    ----------
    min_n, max_n, min_b, max_b, cl
        The bounds and the levels, as for `cases`.

    Returns
    -------
    SearchStrategy
        Of (n, b, cl), as an int and two floats; past 2^53, as ints and fractions.

    Raises
    ------
    InputError
        If a bound or a level makes no sense.

    Examples
    --------
    >>> import fcexact
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None, database=None)
    ... @given(wedges(max_b=15))
    ... def test(case):
    ...     assert len(fcexact.accepted_set(*case)) > 1
    >>> test()
    """
    return _seams(Bounds.parse(min_n, max_n, min_b, max_b), cl, past=True).filter(seams.has_wedge)


def jumps(
    *,
    min_n: Number = 0,
    max_n: Number = 200,
    min_b: Number = 0,
    max_b: Number = 100,
    cl: Levels = None,
) -> st.SearchStrategy[Drawn]:
    """Cases on either side of a jump in a limit, from a few ulps to 1e-6 away from it.

    Parameters
    ----------
    min_n, max_n, min_b, max_b, cl
        The bounds and the levels, as for `cases`.

    Returns
    -------
    SearchStrategy
        Of (n, b, cl), as an int and two floats; past 2^53, as ints and fractions.

    Raises
    ------
    InputError
        If a bound or a level makes no sense.

    Examples
    --------
    >>> from hypothesis import given, settings
    >>> @settings(max_examples=3, deadline=None, database=None)
    ... @given(jumps(max_n=0, min_b=3, max_b=4, cl=0.9))
    ... def test(case):
    ...     assert round(case[1], 3) == 3.454
    >>> test()
    """
    return _seams(Bounds.parse(min_n, max_n, min_b, max_b), cl, past=False)


def _is_huge(draw: st.DrawFn, bounds: Bounds) -> bool:
    """Where the bounds pass 1e12, three cases in four are drawn from all their range."""
    return bounds.is_huge and draw(st.integers(0, 3)) > 0


def _pick(draw: st.DrawFn) -> sizes.Pick:
    return lambda low, high: draw(st.integers(low, high))


def _fitted(draw: st.DrawFn, case: Drawn, bounds: Bounds, method: Construction) -> Drawn:
    """The case within a construction's limits, in the types that an audit would pass."""
    n, b, cl = case[0], as_typed(case[1]), case[2]
    if method.second.is_count:
        b = Fraction(max(math.floor(b), math.ceil(bounds.min_b)))
    if (highest := method.highest_count(b)) is not None and n > highest:
        assume(bounds.min_n <= highest)
        n = sizes.between(_pick(draw), bounds.min_n, highest)
    taken = Arguments.of((), method)
    given = suite.as_given(Case(n, b, cl), taken)
    try:
        reference.check(given, method)
    except InputError:
        reject()
    _, second, level = taken.values(given)
    return n, second, level


def _seams(bounds: Bounds, cl: Levels, past: bool) -> st.SearchStrategy[Drawn]:
    """Cases just past the birth of a wedge, or else right beside it."""
    levels, floats = _levels(cl), bounds.in_floats
    has_huge = bounds.max_n > _LEAST_HUGE and bounds.max_b > _LEAST_HUGE
    if not (floats or has_huge):
        raise RangeError(
            "past 1e12, wedges and jumps are sought where n is near b and above 1e16; raise max_n "
            "and max_b, or lower min_n and min_b"
        )

    @st.composite
    def drawn(draw: st.DrawFn) -> Drawn:
        if not floats or (has_huge and _is_huge(draw, bounds)):
            case = _huge_seam(draw, bounds, as_typed(draw(levels)), past)
        else:
            case = draw(_near_births(floats, levels, cl is None, past))
        return _fitted(draw, case, bounds, FC) if case else reject()

    return drawn()


def _huge_seam(draw: st.DrawFn, bounds: Bounds, cl: Fraction, past: bool) -> Drawn | None:
    """Wedges are wide with n a few standard deviations below b, and narrow far below it."""
    part = bounds._replace(min_b=max(bounds.min_b, _LEAST_HUGE))
    n, b = sizes.near_case(_pick(draw), part, -4, -2)
    if past:
        found = seams.wedge_ahead(n, b, cl)
    else:
        sides = seams.birth_ahead(n, b, cl, _BESIDE_HUGE)
        found = draw(st.sampled_from(sides)) if sides else None
    return None if found is None or found > bounds.max_b else (n, found, cl)


def _backgrounds(bounds: FloatBounds) -> Floats:
    def shortened(places: int | None, b: float) -> float:
        return b if places is None else min(_rounded_up(b, places), bounds.max_b)

    return st.builds(shortened, _PLACES, quantities.backgrounds(bounds.max_b, bounds.min_b))


def _levels(cl: Levels) -> Floats:
    if cl is None:
        return _ANY_LEVEL
    if isinstance(cl, st.SearchStrategy):
        return cl.map(lambda level: suite.float_level(inputs.level(level)))
    return st.sampled_from([suite.float_level(x) for x in options.axes(None, None, cl).levels])


@st.composite
def _near_births(
    draw: st.DrawFn, bounds: FloatBounds, levels: Floats, any_level: bool, past: bool
) -> FloatCase | None:
    """A case just past the birth of a wedge, or else right beside it; None if none was found."""
    # Wedges above the best fit need n < b, and are born as b grows. Those below it are born as the
    # level grows, so they are sought only if any level will do.
    b, cl = draw(_backgrounds(bounds)), draw(levels)
    fewer = min(bounds.max_n, math.ceil(bounds.max_b) - 1)
    above_possible = bounds.min_n <= fewer and bounds.min_b < bounds.max_b
    if any_level and (not above_possible or draw(st.integers(0, 3)) == 3):
        n = draw(st.integers(min(bounds.max_n, max(bounds.min_n, int(b) + 2)), bounds.max_n))
        if level := seams.birth_in_level(n, b, cl):
            past_it = _past(level, lambda moved: moved < 1 and seams.has_wedge((n, b, moved)))
            level = draw(past_it if past else _beside(level, (1 - level) / 100))
            return (n, b, level) if level <= _HIGHEST_MOVED_LEVEL else None
    if not above_possible:
        return None
    most = max(bounds.min_n, min(fewer, int(b)))
    n = draw(st.integers(bounds.min_n, most) | quantities.counts_near(b, most, 2, bounds.min_n))
    birth = seams.birth_in_b(n, b, cl, bounds.max_b)
    birth = birth or seams.birth_in_b(n, max(bounds.min_b, b - 3), cl, bounds.max_b)
    if birth is None:
        return None
    past_it = _past(birth, lambda moved: moved <= bounds.max_b and seams.has_wedge((n, moved, cl)))
    moved = draw(past_it if past else _beside(birth, 1))
    return n, min(max(moved, bounds.min_b), bounds.max_b), cl


def _past(birth: float, has_wedge: Callable[[float], bool]) -> Floats:
    """The birth rounded up: the more places, the narrower the wedge. It shrinks to the fewest."""

    def shortest(places: int) -> float:
        start = nudged(birth, 8)
        rounded = (_rounded_up(start, k) for k in range(places, _MOST_PLACES + 1))
        return next(filter(has_wedge, rounded), start)

    return st.integers(1, _MOST_PLACES).map(shortest)


def _beside(birth: float, scale: float) -> Floats:
    steps = st.builds(math.copysign, quantities.powers_of_ten(-14, -6), st.sampled_from([1, -1]))
    ulps = st.integers(-8, 8).map(lambda count: nudged(birth, count))
    return ulps | steps.map(lambda step: birth + scale * step)


def _rounded_up(value: float, places: int) -> float:
    return float(Fraction(math.ceil(Fraction(repr(value)) * 10**places), 10**places))
