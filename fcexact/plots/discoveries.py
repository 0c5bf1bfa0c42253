"""The least detectable rate against the luminosity."""

import functools
import itertools
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import ranges
from fcexact.errors import InputError
from fcexact.exact.ball import Ball
from fcexact.exact.precision import settle
from fcexact.exact.search import last_positive
from fcexact.inputs import Number
from fcexact.multiprecision import to_fraction
from fcexact.plots import canvas
from fcexact.progress import steps
from fcexact.searches import reach
from fcexact.searches.excess import Counted
from fcexact.searches.significances import counted, given

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS, _SLOW_POINTS = 100, 40
_PIXELS = 1200  # Across. Steps that are closer than one are left out, and the points joined.
_SLOW_WORK = 3000  # Steps times count, between two points: about 3 s for an uncertain background.
_PLACES = 10**canvas.DIGITS  # At which a step is sought, between two points.


def discovery(
    b: Number,
    luminosities: Iterable[Number] = (1, 100),
    sigmas: Number = 5,
    *,
    power: Number = 0.5,
    b_sigma: Number | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The least detectable rate. It steps up wherever a discovery needs one more event.

    Parameters
    ----------
    b, sigmas, power, b_sigma
        As for `fcexact.discovery`. b and its error are those at luminosity 1.
    luminosities : iterable of numbers
        The curve runs from the least of them to the greatest.
    ax : matplotlib.axes.Axes, optional
        Where to draw, if not on a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a limit.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> discovery(0.01, [1, 2], ax=Figure().add_subplot()).get_xlabel()
    'Luminosity $L$'
    """
    canvas.need_matplotlib()
    unit, (sigmas, power) = counted(b, b_sigma), reach.goal(sigmas, power)
    read = functools.partial(canvas.extent, "luminosity")
    ends = sorted(ranges.listed("luminosities", luminosities, read, ranges.MAX_CELLS))
    if len(set(map(float, ends))) < 2:
        raise InputError("a curve needs two luminosities, such as 1,100")
    corners = _corners(unit, ends[0], ends[-1], sigmas)
    rates = []
    for luminosity, count in steps(corners, "Drawing"):
        model = reach.scaled(unit, luminosity)
        signal = settle(reach.least_signal(model, count, power), canvas.DIGITS, model.size(count))
        rates.append(canvas.coordinate("the rate", to_fraction(signal) / luminosity))

    background = " ± ".join(map(canvas.number, given(unit).values()))
    title = rf"Discovery at {canvas.number(sigmas)}$\sigma$, power {canvas.number(power)}"
    labels = "Luminosity $L$", r"Least detectable rate $\mu/L$"
    ax = canvas.axes(ax, f"{title}, $b/L$ = {background}", *labels)
    ax.plot([float(luminosity) for luminosity, _ in corners], rates, color=canvas.BLUE, lw=1.2)
    ax.set(xscale="log", yscale="log" if min(rates) else "linear")
    ax.set_xlim(float(ends[0]), float(ends[-1]))
    return ax


def _corners(
    unit: Counted, low: Fraction, high: Fraction, sigmas: Fraction
) -> list[tuple[Fraction, int]]:
    """Luminosities and the count that each needs. A step's luminosity comes with both counts."""
    points = _SLOW_POINTS if unit.is_slow else _POINTS
    shares = (index / points for index in range(1, points))
    inner = (Fraction(float(low) ** (1 - share) * float(high) ** share) for share in shares)
    places = [high, *sorted((x for x in inner if low < x < high), reverse=True), low]
    # The highest comes first, since it is the one that may be refused.
    found = [(x, reach.needed_count(reach.scaled(unit, x), sigmas)) for x in places][::-1]
    corners = found[:1]
    for (start, first), (end, last) in steps([*itertools.pairwise(found)], "Finding steps"):
        most = min(_PIXELS // points, 1 + _SLOW_WORK // last if unit.is_slow else _PIXELS)
        for count in range(first, last) if last - first <= most else ():
            step = _step(unit, count, sigmas, start, (end - start) / _PLACES)
            corners += [(step, count), (step, count + 1)]
        corners.append((end, last))
    return corners


def _step(
    unit: Counted, count: int, sigmas: Fraction, start: Fraction, stride: Fraction
) -> Fraction:
    """The last luminosity at which this count is enough."""

    def room(place: int) -> Ball:
        return -reach.shortfall(reach.scaled(unit, start + place * stride), count, sigmas)

    return start + stride * last_positive(room, _PLACES // 2, _PLACES)
