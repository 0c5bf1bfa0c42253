"""The confidence belt, with its wedges."""

from typing import TYPE_CHECKING

from fcexact import inputs
from fcexact.constructions import calls
from fcexact.inputs import Number
from fcexact.plots import canvas
from fcexact.studies import belts
from fcexact.studies.results import Stretch

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Pieces = dict[int, list[list[float]]]  # For each count, the [start, end] of each accepted piece.


def belt(
    b: Number,
    cl: Number = 0.9,
    *,
    mu_max: Number = 15,
    n: Number | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The accepted counts against the signal. With `n`, that count's raw interval is marked."""
    canvas.need_matplotlib()
    b, cl, top = inputs.mean("b", b), inputs.level(cl), canvas.extent("mu_max", mu_max)
    count = None if n is None else inputs.count(n)
    place = None if count is None else canvas.coordinate("n", count)
    stretches = belts.belt(b, cl, mu_max=top, digits=canvas.DIGITS)
    title = f"Confidence belt, $b$ = {canvas.number(b)}, {canvas.level(cl)}"
    ax = canvas.axes(ax, title, "Observed count $n$", r"Signal $\mu$")

    signals = [float(end) for stretch in stretches for end in (stretch.start, stretch.end)]
    left = [stretch.n1 - 0.5 for stretch in stretches for _ in range(2)]
    right = [stretch.n2 + 0.5 for stretch in stretches for _ in range(2)]
    shade = (canvas.BLUE, 0.22)
    ax.fill_betweenx(signals, left, right, fc=shade, ec=canvas.BLUE, lw=0.8, label="Accepted")
    _draw_wedges(ax, _pieces(stretches))
    if count is not None and place is not None:
        result = calls.interval(count, b, cl, digits=3, monotone=False)
        ends = [float(end) for end in calls.interval(count, b, cl, monotone=False)]
        ax.axvline(place, color=canvas.BLACK, lw=0.7, ls=":")
        label = rf"$n$ = {canvas.number(count)}: $\mu \in$ {result}"
        ax.plot([place] * 2, ends, color=canvas.BLACK, lw=2, marker="_", ms=9, label=label)
    ax.set(xlim=(-0.5, max(*right, (place or 0) + 0.5) + 1), ylim=(0, float(top)))
    ax.locator_params(axis="x", integer=True)
    ax.legend(loc="lower right" if not b or max(right) > 2 * b else "upper left", frameon=False)
    return ax


def _pieces(stretches: list[Stretch]) -> _Pieces:
    found: _Pieces = {}
    before = range(0)
    for stretch in stretches:
        now, start = range(stretch.n1, stretch.n2 + 1), float(stretch.start)
        for count in set(before).symmetric_difference(now):
            if count in now:
                found.setdefault(count, []).append([start, float(stretches[-1].end)])
            else:
                found[count][-1][1] = start
        before = now
    return found


def _draw_wedges(ax: "Axes", pieces: _Pieces) -> None:
    """Every piece of a count but its longest. An outline shows even the thinnest."""
    wedges = [
        (count, start, end - start)
        for count, own in pieces.items()
        for start, end in sorted(own, key=lambda piece: piece[1] - piece[0])[:-1]
    ]
    if wedges:
        counts, starts, heights = zip(*wedges, strict=True)
        ax.bar(counts, heights, 1, starts, color=canvas.RED, ec=canvas.RED, lw=0.8, label="Wedges")
