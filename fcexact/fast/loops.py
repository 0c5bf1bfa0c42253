"""The kernels over a batch. The batches are lists in plain Python, and arrays under numba."""

from typing import Any

from fcexact.fast.averages import mean_upper_limits
from fcexact.fast.limits import limits


def fill_limits(monotone: bool, n: Any, b: Any, cl: Any, alpha: Any, low: Any, high: Any) -> None:
    """Writes each case's lower and upper limit. The counts come as floats, like the rest."""
    for i in range(len(b)):
        low[i], high[i], _ = limits(int(n[i]), b[i], cl[i], alpha[i], monotone)


def fill_sensitivities(
    monotone: bool, b: Any, cl: Any, alpha: Any, negligible: Any, means: Any, raws: Any
) -> None:
    """Writes each case's mean upper limit, and its mean raw one."""
    for i in range(len(b)):
        means[i], raws[i] = mean_upper_limits(b[i], cl[i], alpha[i], monotone, negligible[i])
