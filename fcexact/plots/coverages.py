"""Coverage against the true signal."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from fcexact.errors import InputError
from fcexact.exact.precision import settle, size_of
from fcexact.fast.tails import at_least, two_tails
from fcexact.inputs import Number
from fcexact.multiprecision import to_fraction
from fcexact.plots import canvas
from fcexact.studies import coverages
from fcexact.studies.coverages import Setting
from fcexact.studies.grids import values

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 600  # Across the whole range, besides those at the jumps.


def coverage(
    b: Number,
    cl: Number = 0.9,
    *,
    mu_max: Number = 15,
    monotone: bool = True,
    methods: Iterable[str] | str = "fc",
    sigma: Number | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """The coverage of each method, with its minimum. `sigma` is for "uncertain-background"."""
    canvas.need_matplotlib()
    names, top = values(methods, str), canvas.extent("mu_max", mu_max)
    averaged = [name for name in names if "uncertain" in name.lower()]
    policies = [
        Setting.parse(
            name, b, cl, monotone, {"b_sigma": sigma} if name in (averaged or names) else {}
        )
        for name in names
    ]
    if not policies:
        raise InputError("there are no methods to draw")
    for policy in policies:
        coverages.check_range(policy, top, canvas.DIGITS)
    curves = [_curve(policy, top) for policy in policies]
    b, level = policies[0].b, policies[0].cl
    title = f"Coverage, $b$ = {canvas.number(b)}, {canvas.level(level)}"
    ax = canvas.axes(ax, title, r"True signal $\mu$", "Coverage")
    for index, (policy, (signals, heights)) in enumerate(zip(policies, curves, strict=True)):
        each = policy.construction
        label = each.title + ", raw" * (each.has_correction and not each.monotone)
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


def _curve(policy: Setting, top: Fraction) -> tuple[list[float], list[float]]:
    """The jumps are placed by the oracle, and the arcs between them drawn in float64."""
    signals, heights, b, size = [], [], float(policy.b), size_of(policy.b + top)
    for arc in coverages.arcs(policy, Fraction(0), top):
        start, end = (float(to_fraction(settle(x, 17, size))) for x in (arc.start, arc.end))
        steps = 1 + int(_POINTS * (end - start) / top)
        for mu in (start + (end - start) * step / steps for step in range(steps + 1)):
            inside = sum(1 - two_tails(first - 1, last + 1, mu, b) for first, last in arc.runs)
            signals.append(mu)
            heights.append(inside + (0 if arc.onward is None else at_least(arc.onward, mu, b)))
    return signals, heights
