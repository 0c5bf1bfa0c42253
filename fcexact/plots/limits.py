"""Upper limits against the background: for given counts, and those to be expected."""

import functools
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from fcexact import fast, inputs, ranges
from fcexact.constructions import Method, Parameters
from fcexact.errors import InputError
from fcexact.fast.calls import LARGEST
from fcexact.inputs import Number
from fcexact.models.declarations import BACKGROUND
from fcexact.plots import canvas
from fcexact.progress import steps
from fcexact.studies import bands, budget, projections, sensitivities

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 2000  # More than a figure has pixels across.
_EXACT_POINTS = 200  # Where float64 cannot be used,
_SLOW_POINTS = 40  # and where the method is slow besides.
_MAX_CURVES = 50
_MAX_BACKGROUNDS = 10_000


def upper_limits(
    ns: Iterable[Number] | Number = range(6),
    cl: Number = 0.9,
    *,
    b_max: Number = 15,
    ax: "Axes | None" = None,
    method: Method | None = None,
    **parameters: Unpack[Parameters],
) -> "Axes":
    """The upper limit against the background, for each count.

    Feldman and Cousins' is drawn both monotone and raw.

    Parameters
    ----------
    ns : number or iterable of numbers
        Up to 50 counts.
    cl, method, **parameters
        As for `fcexact.interval`.
    b_max : number
        The largest background.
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
    >>> upper_limits(0, b_max=3, ax=Figure().add_subplot()).get_title()
    'Upper limits, 90% CL'
    """
    canvas.need_matplotlib()
    construction = sensitivities.with_background(method, True, parameters)
    counts = ranges.listed("ns", ns, inputs.count, _MAX_CURVES)
    cl, top = inputs.level(cl), canvas.extent("b_max", b_max)
    if not counts:
        raise InputError("there are no counts to draw")
    canvas.coordinate("n", max(counts))
    budget.check_count(construction, max(counts), top, cl, canvas.DIGITS)
    is_fast = "fast" in construction.engines and max(counts) <= LARGEST and top <= LARGEST
    points = _POINTS if is_fast else _SLOW_POINTS if construction.is_slow else _EXACT_POINTS

    def limits(n: int, b: Fraction) -> tuple[float, float]:
        found = (
            fast.interval(n, float(b), cl)
            if is_fast
            else construction.interval(n, b, cl, canvas.DIGITS)
        )
        return float(found.upper), float(found.raw_upper)

    title = canvas.title("Upper limits", construction, cl)
    ax = canvas.axes(ax, title, "Background $b$", r"Upper limit on $\mu$")
    backgrounds = [top * index / points for index in range(points + 1)]
    across = [float(b) for b in backgrounds]
    colours = canvas.ordered_colours(len(counts))
    for n, colour in zip(steps(counts, "Drawing"), colours, strict=True):
        upper, raw = zip(*(limits(n, b) for b in backgrounds), strict=True)
        ax.plot(across, upper, color=colour, lw=1.3, label=f"$n$ = {canvas.number(n)}")
        if len(counts) > len(canvas.COLOURS):  # Too many to match to the legend by colour alone.
            at = points // 20
            plate = {"fc": "white", "ec": "none", "pad": 0.5}
            ax.text(
                across[at],
                upper[at],
                canvas.number(n),
                size="x-small",
                ha="center",
                va="center",
                bbox=plate,
            )
        if construction.has_correction:
            ax.plot(across, raw, color=colour, lw=1, ls=":")
    if construction.has_correction:
        ax.plot([], [], color="grey", lw=1.3, label="Monotone")
        ax.plot([], [], color="grey", lw=1, ls=":", label="Raw")
    ax.set(xlim=(0, float(top)), ylim=(0, None))
    ax.legend(
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
        ncols=1 + len(counts) // 17,
    )
    return ax


def expected_limits(
    bs: Iterable[Number] | Number,
    cl: Number = 0.9,
    *,
    luminosities: Iterable[Number] | None = None,
    monotone: bool = True,
    ax: "Axes | None" = None,
    method: Method | None = None,
    **parameters: Unpack[Parameters],
) -> "Axes":
    """The median upper limit with no signal, and its one- and two-sigma bands.

    Parameters
    ----------
    bs : number or iterable of numbers
        Up to 10,000 backgrounds; with `luminosities`, the one at luminosity 1.
    cl, monotone, method, **parameters
        As for `fcexact.interval`.
    luminosities : iterable of numbers, optional
        Draws the limit on the signal's rate against these.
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
    >>> expected_limits(0.2, luminosities=[1, 10], ax=Figure().add_subplot()).get_xlabel()
    'Luminosity $L$'
    """
    canvas.need_matplotlib()
    construction, cl = sensitivities.with_background(method, monotone, parameters), inputs.level(cl)
    backgrounds = sorted(ranges.listed("bs", bs, BACKGROUND.read, _MAX_BACKGROUNDS))
    title = canvas.title("Expected limits with no signal", construction, cl)
    if luminosities is None:
        places, scales = backgrounds, [Fraction(1)] * len(backgrounds)
        cases = [(construction, b) for b in backgrounds]
        labels = "Background $b$", r"Upper limit on $\mu$"
    elif len(backgrounds) != 1:
        raise InputError("with luminosities, give one background: that at luminosity 1")
    else:
        read = functools.partial(canvas.extent, "luminosity")
        places = scales = sorted(
            ranges.listed("luminosities", luminosities, read, _MAX_BACKGROUNDS)
        )
        title += f", $b$ = {canvas.number(backgrounds[0])} at $L$ = 1"
        cases = [projections.scaled(construction, backgrounds[0], scale) for scale in scales]
        labels = "Luminosity $L$", r"Upper limit on the rate $\mu/L$"
    if len(set(places)) < 2:
        raise InputError("a curve needs two backgrounds or more, or two luminosities")
    across = [canvas.coordinate("b", place) for place in places]
    canvas.coordinate("b", cases[-1][1])
    bands.check(*cases[-1], cl, canvas.DIGITS)
    rows = []
    for case, scale in zip(steps(cases, "Drawing"), scales, strict=True):
        limits = bands.expected_limits(*case, cl, canvas.DIGITS)
        rows.append(
            [float(x) / scale for x in (limits.median, *limits.one_sigma, *limits.two_sigma)]
        )
    median, low, high, lowest, highest = zip(*rows, strict=True)

    ax = canvas.axes(ax, title, *labels)
    ax.fill_between(across, lowest, highest, color="#F5D95B", lw=0, label=r"$\pm 2\sigma$")
    ax.fill_between(across, low, high, color="#5CB88A", lw=0, label=r"$\pm 1\sigma$")
    ax.plot(across, median, color=canvas.BLACK, lw=1.2, label="Median")
    if (
        across[0]
        and across[-1] >= 100 * across[0]
        and (luminosities is not None or across[-1] > 100)
    ):
        ax.set(xscale="log", yscale="log")
    else:
        ax.set_ylim(0, None)
    ax.set_xlim(across[0], across[-1])
    ax.legend(loc="upper left" if luminosities is None else "upper right", frameon=False)
    return ax
