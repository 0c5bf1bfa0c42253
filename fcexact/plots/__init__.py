"""Figures of the studies. Each function draws on `ax`, or on a new figure, and returns the `Axes`.

They need matplotlib, which the `plot` extra installs.
"""

from fcexact.plots.audits import audit
from fcexact.plots.belts import belt
from fcexact.plots.coverages import coverage
from fcexact.plots.discoveries import discovery
from fcexact.plots.limits import expected_limits, upper_limits

__all__ = ["audit", "belt", "coverage", "discovery", "expected_limits", "upper_limits"]
