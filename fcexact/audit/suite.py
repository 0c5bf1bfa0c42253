"""The cases that a function or program is asked."""

import itertools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact import inputs, ranges
from fcexact.audit import reference
from fcexact.audit.answers import Case
from fcexact.audit.arguments import Arguments, as_decimal, as_typed
from fcexact.audit.options import Axes
from fcexact.audit.tolerance import EXACT_DOUBLES
from fcexact.constructions import Construction
from fcexact.errors import InputError, RangeError, option
from fcexact.inputs import Level, Sigma
from fcexact.models.declarations import BACKGROUND

# Feldman and Cousins' Tables II to IX. They hold many wedges, and 244 monotone corrections.
_COUNTS = list(range(21))
_BACKGROUNDS = [Fraction(k, 2) for k in (*range(9), *range(10, 31, 2))]
_LEVELS: list[Level] = [Fraction(level) for level in ("0.9", "0.95", "0.6827", "0.99")]

EXTRA = {
    "narrow last wedges": "4 14.1 0.9, 7 14.4 0.95, 2 14.7 0.99, 1 10.1 0.9, 1 14.4 0.9",
    "either side of a birth": "0 3.453 0.9, 0 3.454 0.9, 10 14.459 0.95, 10 14.46 0.95",
    "wedges below": "16 0 0.9973, 16 0.5 0.9973, 10 0 0.9701, 20 0 0.987",
    "other levels": "0 3 0.5, 5 2.2 0.8, 3 0.1 0.9973, 2 7.7 0.999, 3 0 0.9999994267",
}

# Grids end near 50, factorials at 170, and e^(−λ) near 710.
_SIZES = (25, 30, 40, 50, 70, 100, 200, 500, 720, 800, 10**3, 10**4, 10**5, 10**6)

# Past the 90% table, slow constructions are asked about two backgrounds only.
_FEW_BACKGROUNDS = [Fraction(0), Fraction(3)]
_LARGEST_SLOW = 1000

_SIGNALS = [
    *map(Fraction, ["0.1", "0.5", "1", "1.5", "2", "2.75", "3.5", "5", "7", "10", "14", "20"])
]
_LARGEST_SENSITIVITY = 1000  # Each needs about 18 √b limits.
_EVERY_COUNT = 50  # With more possible counts than this, an even spread of them is tried.


def cases(
    axes: Axes, arguments: Arguments, signals: Sequence[Fraction] = ()
) -> tuple[list[Case], str]:
    """The cases, each of which the construction can answer, and a sentence on them."""
    method, axes = arguments.method, _for_subject(axes, signals, arguments)
    if not any(axes) and not signals:
        found = [as_given(case, arguments) for case in _default(method, arguments)]
        return _answerable(found, method), "Cases: the default suite."
    seconds = axes.backgrounds or _usual_seconds(method)
    levels = axes.levels or _LEVELS[:1]
    assumed = [] if axes.backgrounds else [_usual(method, method.second.name, "the published b")]
    assumed += [] if axes.levels else ["CL = 0.9"]
    firsts = (axes.counts or signals or _COUNTS) if {"n", "mu"} & {*arguments.names} else [None]
    ranges.check_cells("the suite", len(firsts) * len(seconds) * len(levels))
    if "n" in arguments.names:
        found = _intervals(axes.counts, seconds, levels, method)
        assumed = assumed if axes.counts else [_usual(method, "n", "n = 0 to 20"), *assumed]
    else:
        is_counts = "mu" in arguments.names
        found = list(_others((signals or _SIGNALS) if is_counts else [None], seconds, levels))
        assumed = ["the usual mu", *assumed] if is_counts and not signals else assumed
    found = [as_given(case, arguments) for case in found]
    for case in found:
        reference.check(case, method)
    return found, f"Cases: those given{', with ' if assumed else ''}{inputs.joined(assumed)}."


def as_given(case: Case, arguments: Arguments) -> Case:
    """The case in floats, or exactly if it is past their whole numbers or below their range."""
    n, b, cl, mu = case
    is_told = arguments.has_level or not isinstance(cl, Sigma)
    if case.size <= EXACT_DOUBLES and all(float(x) for x in (b, mu) if x):
        return Case(
            n, float(b), float_level(cl) if is_told else cl, None if mu is None else float(mu)
        )

    def exact(value: Level | float) -> Fraction:
        return Fraction(as_decimal(as_typed(value))) if arguments.is_text else as_typed(value)

    level = exact(float_level(cl) if isinstance(cl, Sigma) else cl) if is_told else cl
    return Case(n, exact(b), level, None if mu is None else exact(mu))


def float_level(cl: Level | float) -> float:
    """The level as a float."""
    if float(cl) == 1:
        raise RangeError("as a float, a level this near 1 is 1; audit a table of results instead")
    return float(cl)


def _for_subject(axes: Axes, signals: Sequence[Fraction], arguments: Arguments) -> Axes:
    """What a subject is not told can have only one value. For a background, that is 0 if unsaid."""
    takes, second = f"the subject takes {arguments}", arguments.method.second
    for name, values in (("n", axes.counts), ("mu", signals)):
        if values and name not in arguments.names:
            raise InputError(f"{takes}, so leave out {option(name)} or see {option('arguments')}")
    if not arguments.has_level and len(axes.levels) != 1:
        raise InputError(f"{takes} and no level, so give exactly one in {option('cl')}")
    if second.name in arguments.names:
        return axes
    if not axes.backgrounds and second is BACKGROUND:
        return axes._replace(backgrounds=[Fraction(0)])
    if len(axes.backgrounds) != 1:
        raise InputError(
            f"{takes} and no {second.name}, so give exactly one in {option(second.name)}"
        )
    return axes


def _usual(method: Construction, name: str, with_background: str) -> str:
    is_plain = method.second is BACKGROUND and method.audit_cases() is None
    return with_background if is_plain else f"the usual {name}"


def _usual_seconds(method: Construction) -> list[Fraction]:
    own = sorted({b for _, b, _ in method.audit_cases() or ()})
    return own[: len(_BACKGROUNDS)] or _BACKGROUNDS


def _intervals(
    counts: list[int], seconds: list[Fraction], levels: list[Level], method: Construction
) -> list[Case]:
    """Counts that cannot occur are left out, unless none can."""
    found = [
        (n, b, cl)
        for cl, b in itertools.product(levels, seconds)
        for n in counts or _usual_counts(method.highest_count(b))
    ]
    possible = [(n, b, cl) for n, b, cl in found if _can_occur(n, method.highest_count(b))]
    return [Case(*case) for case in possible or found]


def _can_occur(n: int, highest: int | None) -> bool:
    return highest is None or n <= highest


def _usual_counts(highest: int | None) -> Sequence[int]:
    if highest is None:
        return _COUNTS
    if highest <= _EVERY_COUNT:
        return range(highest + 1)
    return [highest * k // _COUNTS[-1] for k in _COUNTS]


def _others(
    signals: Sequence[Fraction | None], backgrounds: list[Fraction], levels: list[Level]
) -> Iterator[Case]:
    """Accepted counts at these signals or, for None, sensitivities."""
    for cl, b, mu in itertools.product(levels, backgrounds, signals):
        yield Case(None, b, cl, mu)


def _answerable(found: list[Case], method: Construction) -> list[Case]:
    """A default suite stops where the construction does. If it has no case, that is the error."""
    kept, refusals = [], []
    for case in found:
        try:
            reference.check(case, method)
        except InputError as error:
            refusals.append(error)
        else:
            kept.append(case)
    if not kept:
        raise refusals[0]
    return kept


def _default(method: Construction, arguments: Arguments) -> Iterator[Case]:
    few = _FEW_BACKGROUNDS if method.is_slow else _BACKGROUNDS
    if "mu" in arguments.names:
        yield from _others(_SIGNALS, _BACKGROUNDS, _LEVELS)
        for size in map(float, _SIZES):
            yield from (
                Case(None, b, 0.9, mu) for mu, b in ((size, size), (size, 0.0), (1.0, size))
            )
    elif "n" not in arguments.names:
        yield from _others([None], few, _LEVELS[:1] if method.is_slow else _LEVELS)
        largest = _LARGEST_SENSITIVITY if reference.has_float64(method) else _SIZES[0]
        sizes = [size for size in _SIZES if size <= largest and not method.is_slow]
        yield from (Case(None, float(size), 0.9) for size in sizes)
    elif (own := method.audit_cases()) is not None:
        yield from (Case(*case) for case in own)
    else:
        yield from _intervals(_COUNTS, _BACKGROUNDS, _LEVELS[:1], method)
        yield from _intervals(_COUNTS, few, _LEVELS[1:], method)
        for n, b, cl in (case.split() for group in EXTRA.values() for case in group.split(",")):
            yield Case(int(n), float(b), float(cl))
        for size in (size for size in _SIZES if size <= _LARGEST_SLOW or not method.is_slow):
            yield from (Case(n, float(b), 0.9) for n, b in ((size, size), (size, 0), (0, size)))
