"""The same answers in float64: far quicker than the oracle, and good to about twelve digits."""

from fcexact.fast.calls import acceptance, interval, poisson, ratio, sensitivity

__all__ = ["acceptance", "interval", "poisson", "ratio", "sensitivity"]
