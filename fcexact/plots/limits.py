"""Upper limits against the background: for given counts, and those to be expected."""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import fast, inputs
from fcexact.errors import InputError, RangeError
from fcexact.fast.calls import check_size
from fcexact.inputs import Number
from fcexact.plots import canvas
from fcexact.studies import sensitivities
from fcexact.studies.grids import values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 2000  # More than a figure has pixels across.
_MAX_CURVES = 50
_MAX_BACKGROUNDS = 10_000


def upper_limits(
    ns: Iterable[Number] | Number = range(6),
    cl: Number = 0.9,
    *,
    b_max: Number = 15,
    ax: "Axes | None" = None,
) -> "Axes":
    """The monotone and raw upper limits against the background, for each count, in float64."""
    canvas.need_matplotlib()
    counts, cl, top = values(ns, inputs.count), inputs.level(cl), canvas.extent("b_max", b_max)
    _check_length("counts", len(counts), _MAX_CURVES)
    check_size("n", max(counts))
    check_size("b_max", top)
    ax = canvas.axes(
        ax, f"Upper limits, {canvas.level(cl)}", "Background $b$", r"Upper limit on $\mu$"
    )
    backgrounds = [float(top * index / _POINTS) for index in range(_POINTS + 1)]
    for index, n in enumerate(counts):
        results = [fast.interval(n, b, cl) for b in backgrounds]
        colour, label = canvas.COLOURS[index % len(canvas.COLOURS)], f"$n$ = {canvas.number(n)}"
        ax.plot(backgrounds, [x.upper for x in results], color=colour, lw=1.3, label=label)
        ax.plot(backgrounds, [x.raw_upper for x in results], color=colour, lw=1, ls=":")
    ax.plot([], [], color="grey", lw=1.3, label="Monotone")
    ax.plot([], [], color="grey", lw=1, ls=":", label="Raw")
    ax.set(xlim=(0, float(top)), ylim=(0, None))
    ax.legend(loc="upper right", frameon=False, ncols=1 + len(counts) // 5)
    return ax


def expected_limits(
    bs: Iterable[Number] | Number,
    cl: Number = 0.9,
    *,
    luminosities: Iterable[Number] | None = None,
    monotone: bool = True,
    ax: "Axes | None" = None,
) -> "Axes":
    """The median upper limit with no signal, and its bands, against the backgrounds `bs`.

    With `luminosities`, `bs` is the one background at luminosity 1, and the limit is on the rate.
    """
    canvas.need_matplotlib()
    backgrounds, cl = sorted(values(bs, lambda b: inputs.mean("b", b))), inputs.level(cl)
    title = f"Expected limits with no signal, {canvas.level(cl)}"
    if luminosities is None:
        places, scales = backgrounds, [Fraction(1)] * len(backgrounds)
        labels = "Background $b$", r"Upper limit on $\mu$"
    elif len(backgrounds) != 1:
        raise InputError("with luminosities, give one background: that at luminosity 1")
    else:
        places = scales = sorted(values(luminosities, lambda x: canvas.extent("luminosity", x)))  # type: ignore[arg-type]
        title += f", $b$ = {canvas.number(backgrounds[0])} $L$"
        backgrounds = [backgrounds[0] * scale for scale in scales]
        labels = "Luminosity $L$", r"Upper limit on the rate $\mu/L$"
    if len(set(places)) < 2:
        raise InputError("a curve needs two backgrounds or more, or two luminosities")
    _check_length("points", len(places), _MAX_BACKGROUNDS)
    across = [canvas.coordinate("b", place) for place in places]
    canvas.coordinate("b", backgrounds[-1])
    rows = []
    for b, scale in zip(backgrounds, scales, strict=True):
        limits = sensitivities.expected_limits(b, cl, digits=canvas.DIGITS, monotone=monotone)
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


def _check_length(things: str, count: int, most: int) -> None:
    if not count:
        raise InputError(f"there are no {things} to draw")
    if count > most:
        raise RangeError(f"{count:,} {things} are too many for one plot; give {most:,} or fewer")
