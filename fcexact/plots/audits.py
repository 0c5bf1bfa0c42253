"""An audit's errors over its cases."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact import inputs
from fcexact.constructions import SECOND_INPUTS
from fcexact.errors import InputError
from fcexact.models.declarations import BACKGROUND
from fcexact.plots import canvas
from fcexact.results import input_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fcexact.audit import Finding, Report
    from fcexact.audit.report import Curve, Place

_LINEAR = 100  # An axis that goes further than this is logarithmic above 1.
_TICKS = 6
_WIDER = 1.9
_LARGEST = Fraction(10**200)  # Of a case or an error, and the inverse of the smallest.
_BITMAP_POINTS = 5000  # More than this would make a vector file slow to open.


def audit(report: "Report", *, ax: "Axes | None" = None) -> "Axes":
    """Draws each case that an audit checked, with the failures coloured by their larger error.

    For sensitivities, which have no n, the error is drawn against b. If the report has a coverage,
    a second panel shows the worst of the subject's curves beside that of the exact limits.

    Parameters
    ----------
    report : Report
        What `fcexact.audit.table`, `function` or `command` returned.
    ax : Axes, optional
        Where to draw. The default is a new figure. The second panel takes half of its place.

    Returns
    -------
    Axes
        With the second input (b, off or total) across, and the count or the signal up.

    Raises
    ------
    InputError
        If `report` is not one.
    ImportError
        If matplotlib is not installed.

    Examples
    --------
    >>> import fcexact
    >>> from matplotlib.figure import Figure
    >>> report = fcexact.audit.function(lambda n, total, cl: (0, 1), n="0:2", total=5)
    >>> audit(report, ax=Figure().subplots()).get_xlabel()
    'The number of trials'
    """
    canvas.need_matplotlib()
    from matplotlib.colors import LogNorm

    from fcexact.audit import Report

    if not isinstance(report, Report):
        raise InputError("report must be what fcexact.audit.table, function or command returned")
    is_flat = all(n is None for n, _ in report._places)

    def points(places: "list[Place]") -> tuple[list[float], list[float]]:
        return [_on_axis(b) for _, b in places], [_on_axis(n or 0) for n, _ in places]

    findings = report.findings + report.excused
    failed = {_place(finding) for finding in findings}
    passed = points([place for place in report._places if place not in failed])
    errors = sorted(((_error(finding), finding) for finding in findings), key=lambda x: x[0])
    sizes = [error for error, _ in errors if error]
    wrong = points([_place(finding) for error, finding in errors if error])
    silent = points([_place(finding) for error, finding in errors if not error])

    title = f"Audit: {report.failed:,} of {report.checked:,} cases failed"
    title += f", {len(report.excused):,} excused" if report.excused else ""
    if any(max(n or 0, b) > _LARGEST for n, b in report._places):
        title += "\nInputs above 1e200 are drawn at 1e200"
    up = r"Signal $\mu$" if "mu" in report.inputs else "Observed count $n$"
    seconds = [SECOND_INPUTS[name] for name in report.inputs if name in SECOND_INPUTS]
    across = " or ".join("background $b$" if x is BACKGROUND else x.meaning for x in seconds)
    ax = canvas.axes(ax, title, across.capitalize(), "Error of the sensitivity" if is_flat else up)
    if report._curves and (panel := _beside(ax)):
        _coverage(panel, report._curves)
    bitmap = report.checked > _BITMAP_POINTS
    label = "Within tolerance (drawn at 0)" if is_flat else "Within tolerance"
    ax.scatter(*passed, s=6, color="0.7", lw=0, label=label, rasterized=bitmap)
    if sizes and is_flat:
        ax.scatter(wrong[0], sizes, s=8, color=canvas.RED, lw=0, label="Wrong", rasterized=bitmap)
    elif sizes:
        scale = LogNorm(min(sizes[0], sizes[-1] / 10), sizes[-1])
        dots = ax.scatter(*wrong, c=sizes, s=34, norm=scale, cmap="plasma_r", label="Wrong")
        dots.set(edgecolor=canvas.BLACK, linewidth=0.3, rasterized=bitmap)
        ax.figure.colorbar(dots, ax=ax, label="Error of the worse end")
    if silent[0]:
        ax.scatter(*silent, marker="x", s=34, color=canvas.BLACK, lw=1, label="No number")
    for axis, set_scale in enumerate(() if is_flat else (ax.set_xscale, ax.set_yscale)):
        values = passed[axis] + wrong[axis] + silent[axis]
        if len(set(values)) <= 1:
            (ax.set_yticks if axis else ax.set_xticks)(values[:1])
        elif max(values) > _LINEAR:
            set_scale("symlog", linthresh=1, linscale=math.log10(max(values)) / _TICKS)
            ax.locator_params(axis="y" if axis else "x", numticks=_TICKS)
        elif all(value.is_integer() for value in values):
            ax.locator_params(axis="y" if axis else "x", integer=True)
    ax.autoscale_view()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), frameon=False, ncols=3)
    return ax


def _beside(ax: "Axes") -> "Axes | None":
    """New axes to the right of these, if those are in a grid. Alone, they get a wider figure."""
    if (place := ax.get_subplotspec()) is None:
        return None
    if len(ax.figure.axes) == 1 and ax.figure is ax.figure.figure:
        ax.figure.figure.set_figwidth(_WIDER * ax.figure.figure.get_figwidth())
    halves = place.subgridspec(1, 2)
    ax.set_subplotspec(halves[0])
    return ax.figure.add_subplot(halves[1])


def _coverage(ax: "Axes", curves: "Sequence[Curve]") -> None:
    lowest = curves[0].lowest
    level = canvas.level(inputs.level(input_text(lowest.cl)))
    title = f"Coverage at {lowest.second} = {canvas.number(Fraction(lowest.b))}, {level}"
    canvas.axes(ax, title, r"True signal $\mu$", "Coverage")
    styles = ("The subject", canvas.RED, 1.1, 3), ("Exact limits", canvas.BLUE, 2.6, 2)
    for curve, (label, colour, width, order) in zip(curves, styles, strict=False):
        ax.plot(curve.signals, curve.coverages, color=colour, lw=width, zorder=order, label=label)
    ax.axhline(float(lowest.cl), color=canvas.BLACK, ls="--", lw=0.8, label="Claimed")
    ax.plot(lowest.mu, lowest.coverage, "o", color=canvas.RED, ms=5, zorder=4, clip_on=False)
    ax.set_xlim(0, lowest.mu_max)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), frameon=False, ncols=3)


def _on_axis(value: Fraction | float) -> float:
    return float(min(value, _LARGEST))


def _place(finding: "Finding") -> "Place":
    return finding.n if finding.mu is None else finding.mu, finding.b


def _error(finding: "Finding") -> float:
    """The larger error of the two ends, or 0 if there is no number to compare."""
    got, expected = (x if isinstance(x, tuple) else (x,) for x in (finding.got, finding.expected))
    pairs = [(x, y) for x, y in zip(got, expected, strict=False) if x is not None and y is not None]
    if not pairs or not all(Decimal.is_finite(x) for pair in pairs for x in pair):
        return 0.0
    error = max(abs(Fraction(x) - Fraction(y)) for x, y in pairs)
    return float(min(max(error, 1 / _LARGEST), _LARGEST))
