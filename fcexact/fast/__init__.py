"""The same answers in float64: far quicker than the oracle, and good to about twelve digits."""

from fcexact.fast.array_calls import error_bars, intervals, sensitivity
from fcexact.fast.calls import acceptance, interval, poisson, ratio

__all__ = ["acceptance", "error_bars", "interval", "intervals", "poisson", "ratio", "sensitivity"]
