"""Coverage against the true signal."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from fcexact import inputs, ranges
from fcexact.constructions import FOR_COVERAGE, SECOND_INPUTS, Keywords, named, with_sigma
from fcexact.errors import InputError
from fcexact.inputs import NO_B, Number
from fcexact.plots import canvas
from fcexact.studies import coverages
from fcexact.studies.arcs import CoverageCurve, Setting
from fcexact.studies.coverages import CoverageMethod
from fcexact.studies.sweep import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 600  # Across the whole range, besides those at the jumps.
_MAX_CURVES = 20


def coverage(
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    mu_max: Number = 15,
    monotone: bool = True,
    methods: Iterable[CoverageMethod] | CoverageMethod | None = None,
    sigma: Number | None = None,
    ax: "Axes | None" = None,
    method: Iterable[CoverageMethod] | CoverageMethod | None = None,
    **keywords: Unpack[Keywords],
) -> "Axes":
    """The coverage against the true signal, with every jump in its exact place.

    Parameters
    ----------
    b, cl, monotone, sigma, **keywords
        As for `fcexact.coverage`. An error goes to the methods that need one, or else to all.
    mu_max : number
        The largest signal.
    method, methods : str or iterable of str, optional
        One construction, or several to compare. These are two spellings of one argument.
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
    >>> coverage(3, mu_max=2, method=["fc", "upper"], ax=Figure().add_subplot()).get_ylabel()
    'Coverage'
    """
    canvas.need_matplotlib()
    if method is not None and methods is not None:
        raise InputError("methods is another spelling of method; give only one of them")
    background, given = inputs.with_error(b, with_sigma(sigma, keywords))
    names = ranges.listed("method", methods if method is None else method, lambda x: x, _MAX_CURVES)
    settings = [
        Setting.parse(name, background, cl, monotone, own, for_curve=True)
        for name, own in zip(names, _shared_out(given, names), strict=True)
    ]
    if not settings:
        raise InputError("there are no methods to draw")
    first, truth, level = settings[0]
    top = canvas.extent("mu_max", mu_max)
    top = min(top, first.highest_signal or top)
    window = Window.over(truth, Fraction(0), top)
    allowed = [coverages.curve(setting, window, canvas.DIGITS) for setting in settings]
    curves = [_points(curve) for curve in allowed]
    title = f"Coverage, ${first.truth.name}$ = {canvas.number(truth)}, {canvas.level(level)}"
    ax = canvas.axes(ax, title, r"True signal $\mu$", "Coverage")
    for index, (setting, (signals, heights)) in enumerate(zip(settings, curves, strict=True)):
        label = canvas.label(setting.construction)
        colour = canvas.COLOURS[index % len(canvas.COLOURS)]
        width = 1 + 0.4 * (len(curves) - 1 - index)  # Methods often share an arc.
        ax.plot(
            signals, heights, color=colour, lw=width, label=f"{label} (min. {min(heights):.4g})"
        )
    ax.axhline(float(level), color=canvas.BLACK, lw=0.8, ls="--", label="Nominal")
    lowest = min(float(level), *(min(heights) for _, heights in curves))
    highest = max(max(heights) for _, heights in curves)
    span = max(highest - lowest, 1e-12)
    # The legend goes in a strip of its own, below the curves.
    room = 0.06 + 0.1 * math.ceil((len(curves) + 1) / 2)
    ax.set(xlim=(0, float(top)), ylim=(lowest - room * span, highest + 0.04 * span))
    ax.legend(loc="lower center", frameon=False, ncols=2, fontsize="small")
    return ax


def _shared_out(keywords: dict[str, object], names: list[object]) -> list[dict[str, object]]:
    """The keywords for each method. A parameter goes to those that need it, or else to all."""
    taken = [named(name, FOR_COVERAGE).keywords() if name else [] for name in names]
    spare = set(keywords).difference(*taken).union(SECOND_INPUTS)
    return [{k: x for k, x in keywords.items() if k in own or k in spare} for own in taken]


def _points(curve: CoverageCurve) -> tuple[list[float], list[float]]:
    points = list(curve.points(_POINTS))
    return [float(mu) for mu, _ in points], [height for _, height in points]
