"""The confidence belt: the accepted sets of the counts, read across instead of along."""

import itertools
from fractions import Fraction

from fcexact import inputs
from fcexact.constructions import FC
from fcexact.exact import calls, levels, pieces
from fcexact.exact.counts import Ranking
from fcexact.exact.precision import settle
from fcexact.inputs import Level, Number
from fcexact.search.rounding import Limit
from fcexact.studies import budget
from fcexact.studies.results import Stretch
from fcexact.studies.sweep import Cut, Walk, Window

_MORE_DIGITS = 0, 2, 6  # Tried in turn, beyond the shared ones, while two ends print alike.


def belt(
    b: Number, cl: Number = 0.9, *, mu_max: Number, mu_min: Number = 0, digits: int = 30
) -> list[Stretch]:
    """The stretches of the signal over which the accepted counts stay fixed.

    Parameters
    ----------
    b, cl
        As for `fcexact.interval`.
    mu_max, mu_min : number or str
        The signals at which the belt ends and starts.
    digits : int
        The significant digits of each end. If the window's signals share their leading digits,
        those and up to six more are added, where that tells more ends apart.

    Returns
    -------
    list of Stretch
        In order. Each unpacks as `start, end, n1, n2`.

    Raises
    ------
    InputError
        If an argument makes no sense, or `mu_max` is below `mu_min`.
    RangeError
        If the window holds too many stretches.

    Examples
    --------
    >>> for stretch in belt(3, mu_max=0.5, digits=4):
    ...     print(stretch)
    Stretch(start=0, end=0.1519, n1=0, n2=5)
    Stretch(start=0.1519, end=0.5000, n1=0, n2=6)
    >>> belt(1e7, mu_min=3000, mu_max=3001, digits=8)[1]
    Stretch(start=3000.5305, end=3001.0000, n1=9997468, n2=10007921)
    """
    b, cl, digits = inputs.mean("b", b), inputs.level(cl), inputs.digits(digits)
    window = Window.over(b, inputs.mean("mu_min", mu_min), inputs.mean("mu_max", mu_max))
    found = cuts(b, cl, window, digits)
    stretches, shared = _settled(found, digits, window.size), window.shared_digits()
    for more in _MORE_DIGITS if shared else ():
        if _blurred(stretches):
            longer = _settled(found, digits + shared + more, window.size)
            stretches = min(stretches, longer, key=_blurred)
    return stretches


def cuts(b: Fraction, cl: Level, window: Window, digits: int) -> list[Cut]:
    """The belt for parsed input. Only the counts that change in the window are visited."""

    def accepted(mu: Fraction) -> tuple[int, int]:
        return Ranking(mu, b).accepted(levels.alpha(cl))[:2] if mu + b else (0, 0)

    def upper_ends(n: int) -> list[Limit]:
        return window.inside(pieces.ends(calls.upper_side(n, b, cl)))

    def lower_ends(n: int) -> list[Limit]:
        return window.inside(pieces.ends(calls.lower_side(n, b, cl))) if n > b else []

    n1, n2 = accepted(window.high)
    if window.low == window.high:
        return [Cut(window.low, window.high, [(n1, n2)])]
    walks = (
        Walk(upper_ends, n1 - 1, -1),
        Walk(lower_ends, n2, -1),
        Walk(upper_ends, n1, +1),
        Walk(lower_ends, n2 + 1, +1),
    )
    budget.check_walks("the belt", walks, budget.most_counts(FC, b, window, digits))
    found = window.cuts([(n1, n2)], (event for walk in walks for event in walk.events()))
    # All counts up to b tie at zero, and some may be accepted there alone.
    if not window.low and (runs := [accepted(window.low)]) != found[0].runs:
        found.insert(0, Cut(window.low, window.low, runs))
    return found


def _settled(found: list[Cut], digits: int, size: int) -> list[Stretch]:
    ends = [settle(end, digits, size) for end in (found[0].start, *(cut.end for cut in found))]
    pairs = zip(found, itertools.pairwise(ends), strict=True)
    return [Stretch(*cut.runs[0], digits, start, end) for cut, (start, end) in pairs]


def _blurred(stretches: list[Stretch]) -> int:
    """How many of them have ends that print alike."""
    return sum(start == end for start, end in map(Stretch.texts, stretches))
