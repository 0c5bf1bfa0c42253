"""An audit's errors over its cases."""

import math
from decimal import Decimal
from typing import TYPE_CHECKING

from fcexact.constructions import SECOND_INPUTS
from fcexact.constructions.declarations import BACKGROUND
from fcexact.errors import InputError
from fcexact.plots import canvas

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fcexact.audit import Finding, Report
    from fcexact.audit.report import Place

_LINEAR = 100  # An axis that goes further than this is logarithmic above 1.
_LARGEST_ERROR = 1e100
_BITMAP_POINTS = 5000  # More than this would make a vector file slow to open.


def audit(report: "Report", *, ax: "Axes | None" = None) -> "Axes":
    """Draws each case that an audit checked, with the failures coloured by their larger error.

    For sensitivities, which have no n, the error is drawn against b.

    Parameters
    ----------
    report : Report
        What `fcexact.audit.table`, `function` or `command` returned.
    ax : Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    Axes
        With the second input (b, off or total) across, and the count or the signal up.

    Raises
    ------
    InputError
        If `report` is not one, or a case is past what an axis can show.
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
        across = [canvas.coordinate("b", b) for _, b in places]
        return across, [canvas.coordinate("n", n or 0) for n, _ in places]

    failed = {_place(finding) for finding in report.findings}
    passed = points([place for place in report._places if place not in failed])
    errors = sorted(((_error(finding), finding) for finding in report.findings), key=lambda x: x[0])
    sizes = [error for error, _ in errors if error]
    wrong = points([_place(finding) for error, finding in errors if error])
    silent = points([_place(finding) for error, finding in errors if not error])

    title = f"Audit: {report.failed:,} of {report.checked:,} cases failed"
    up = r"Signal $\mu$" if "mu" in report.inputs else "Observed count $n$"
    seconds = [SECOND_INPUTS[name] for name in report.inputs if name in SECOND_INPUTS]
    across = " or ".join("background $b$" if x is BACKGROUND else x.meaning for x in seconds)
    ax = canvas.axes(ax, title, across.capitalize(), "Error of the sensitivity" if is_flat else up)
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
        if min(values) == max(values):
            (ax.set_yticks if axis else ax.set_xticks)(values[:1])
        elif max(values) > _LINEAR:
            set_scale("symlog", linthresh=1)
        elif all(value.is_integer() for value in values):
            ax.locator_params(axis="y" if axis else "x", integer=True)
    ax.autoscale_view()
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), frameon=False, ncols=3)
    return ax


def _place(finding: "Finding") -> "Place":
    return finding.n if finding.mu is None else finding.mu, finding.b


def _error(finding: "Finding") -> float:
    """The larger error of the two ends, or 0 if there is no number to compare."""
    got, expected = (x if isinstance(x, tuple) else (x,) for x in (finding.got, finding.expected))
    pairs = [(x, y) for x, y in zip(got, expected, strict=False) if x is not None and y is not None]
    if not pairs or not all(Decimal.is_finite(x) for pair in pairs for x in pair):
        return 0.0
    error = max(abs(float(x) - float(y)) or math.ulp(float(y)) for x, y in pairs)
    return min(error, _LARGEST_ERROR)
