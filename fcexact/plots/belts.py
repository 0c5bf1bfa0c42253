"""The confidence belt, with its wedges."""

import itertools
import math
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Unpack

from fcexact import inputs
from fcexact.constructions import Keywords, Method
from fcexact.errors import InputError
from fcexact.inputs import NO_B, Number
from fcexact.plots import canvas
from fcexact.plots.count_axis import CountAxis
from fcexact.results import Interval, exactly
from fcexact.search.rounding import Limit
from fcexact.studies import belts, coverages
from fcexact.studies.arcs import Setting
from fcexact.studies.sweep import Window

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDEST = 500  # Signals that the belt is extended over, to take in a marked count's interval.
_SHARED_DIGITS = 4  # If the signals share more than these, they are drawn as offsets.
_SHADE = (canvas.BLUE, 0.22)


class _Band(NamedTuple):
    """A run of counts between two places on the signal's axis."""

    start: float
    end: float
    first: int
    last: int


def belt(
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    mu_max: Number = 15,
    mu_min: Number = 0,
    n: Number | None = None,
    ax: "Axes | None" = None,
    method: Method | None = None,
    **keywords: Unpack[Keywords],
) -> "Axes":
    """The accepted counts against the signal.

    Parameters
    ----------
    b, cl, mu_max, mu_min
        As for `fcexact.belt`. A belt far wider than its ends move has its middle cut out.
    n : int, optional
        A count whose raw interval is marked. The plot grows to hold it.
    ax : matplotlib.axes.Axes, optional
        Where to draw, if not on a new figure.
    method, **keywords
        As for `fcexact.interval`. For a construction other than Feldman and Cousins', the counts
        drawn are those whose interval holds the signal.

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
    >>> print(*belt(3, n=25, ax=Figure().add_subplot()).get_ylim())
    0.0 33.0
    """
    canvas.need_matplotlib()
    construction, b, cl = setting = Setting.parse(method, b, cl, False, keywords, for_curve=True)
    top = canvas.extent("mu_max", mu_max)
    top = min(top, construction.highest_signal or top)
    window = view = Window.over(b, inputs.mean("mu_min", mu_min), top)
    if window.low == window.high:
        raise InputError("mu_min and mu_max are equal, which leaves nothing to draw")
    marked = None if n is None else _marked(setting, n)
    if marked and not marked.is_empty:
        view = _holding(marked, window, setting)
        window = view if view.high - view.low <= _WIDEST else window
    origin = view.low if view.shared_digits() > _SHARED_DIGITS else Fraction(0)
    bands = _bands(setting, window, origin)
    is_open = construction.is_one_sided and not construction.highest_signal
    if is_open:  # The runs have no end, so they go off the page.
        edge = max(bands[-1].first, marked.n if marked else 0) + 5
        bands = [band._replace(last=edge) for band in bands]
    firsts, lasts = [band.first for band in bands], [band.last for band in bands]
    runs = [(min(firsts), max(firsts)), (min(lasts), max(lasts))]
    counts = CountAxis([*runs, (marked.n, marked.n)] if marked else runs)

    subject = f"Confidence belt, ${construction.truth.name}$ = {canvas.number(b)}"
    up = rf"Signal $\mu$ − {canvas.number(origin)}" if origin else r"Signal $\mu$"
    ax = canvas.axes(ax, canvas.title(subject, construction, cl), "Observed count $n$", up)
    _draw_bands(ax, bands, counts)
    if construction.has_correction:
        _draw_wedges(ax, bands, counts)
    if marked:
        _draw_interval(ax, marked, counts.place(marked.n), origin)
    counts.dress(ax, is_open=is_open)
    ax.set_ylim(float(view.low - origin), float(view.high - origin))
    ax.legend(loc="lower right" if not b or max(lasts) > 2 * b else "upper left", frameon=False)
    return ax


def _marked(setting: Setting, n: Number) -> Interval:
    construction, b, cl = setting
    result = construction.interval(inputs.count(n), b, cl, 3)
    canvas.coordinate("the upper limit", 0 if result.is_empty else exactly(result.upper))
    return result


def _holding(marked: Interval, window: Window, setting: Setting) -> Window:
    """The window, grown to hold an interval with a little room."""
    lower, upper = map(exactly, marked)
    low = window.low if lower >= window.low else Fraction(math.floor(lower))
    high = window.high if upper < window.high else Fraction(math.ceil(upper + (upper - low) / 50))
    return Window.over(setting.b, low, min(high, setting.construction.highest_signal or high))


def _bands(setting: Setting, window: Window, origin: Fraction) -> list[_Band]:
    construction, b, cl = setting
    if construction.has_correction:
        cuts = belts.cuts(b, cl, window, canvas.DIGITS)
    else:
        cuts = coverages.curve(setting, window, canvas.DIGITS).arcs()

    def place(signal: Limit) -> float:
        return float(window.low - origin + window.offset(signal))

    bands = [_Band(place(start), place(end), *run) for start, end, runs in cuts for run in runs]
    if not bands:
        raise InputError(f"no interval of {construction.name} holds these signals")
    return bands


def _draw_bands(ax: "Axes", bands: list[_Band], counts: CountAxis) -> None:
    """One outline for each series of bands that follow on from one another."""
    breaks = [i for i, (x, y) in enumerate(itertools.pairwise(bands), 1) if x.end != y.start]
    for start, stop in itertools.pairwise([0, *breaks, len(bands)]):
        series = bands[start:stop]
        signals = [end for band in series for end in (band.start, band.end)]
        left = [counts.place(band.first) - 0.5 for band in series for _ in range(2)]
        right = [counts.place(band.last) + 0.5 for band in series for _ in range(2)]
        label = None if start else "Accepted"
        ax.fill_betweenx(signals, left, right, fc=_SHADE, ec=canvas.BLUE, lw=0.8, label=label)


def _draw_wedges(ax: "Axes", bands: list[_Band], counts: CountAxis) -> None:
    """The pieces that start where n1 falls, or end where n2 does. An outline shows the thinnest."""
    wedges: list[tuple[int, float, float]] = []
    returned: dict[int, float] = {}
    entered: dict[int, float] = {}
    for before, after in itertools.pairwise(bands):
        signal = after.start
        returned |= dict.fromkeys(range(after.first, before.first), signal)
        entered |= dict.fromkeys(range(before.last + 1, after.last + 1), signal)
        left = [n for n in returned if n < after.first]
        wedges += [(n, returned.pop(n), signal) for n in left]
        right = range(after.last + 1, before.last + 1)
        wedges += [(n, entered.get(n, bands[0].start), signal) for n in right]
    wedges += [(n, start, bands[-1].end) for n, start in returned.items()]
    if wedges:
        places = [counts.place(n) for n, _, _ in wedges]
        starts, heights = [x for _, x, _ in wedges], [end - x for _, x, end in wedges]
        ax.bar(places, heights, 1, starts, color=canvas.RED, ec=canvas.RED, lw=0.8, label="Wedges")


def _draw_interval(ax: "Axes", marked: Interval, place: int, origin: Fraction) -> None:
    ax.axvline(place, color=canvas.BLACK, lw=0.7, ls=":")
    ends = [] if marked.is_empty else [float(exactly(end) - origin) for end in marked]
    label = rf"$n$ = {canvas.number(marked.n)}: $\mu \in$ {marked}"
    ax.plot([place] * len(ends), ends, color=canvas.BLACK, lw=2, marker="_", ms=9, label=label)
