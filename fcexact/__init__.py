"""Exact Feldman-Cousins intervals for a Poisson signal over a known background.

No events were seen where 3 were expected from background. At 90% confidence:

>>> import fcexact
>>> result = fcexact.interval(0, 3, "90%")
>>> print(result)
[0, 1.07827410552893275589630631723]
>>> 1 in result
True

The same in float64, and its distance from the exact value:

>>> lower, upper = fcexact.fast.interval(0, 3, 0.9)
>>> abs(upper - float(result.upper)) < 1e-12
True

The names in `__all__`, here and in `fcexact.fast`, `fcexact.audit` and `fcexact.testing`, are
public. Every other module is private.
"""

import importlib
from types import ModuleType

from fcexact import fast
from fcexact.errors import InputError, PrecisionError, RangeError
from fcexact.exact.calls import acceptance, accepted_set, interval, p_value, poisson, ratio
from fcexact.results import Acceptance, Interval

__version__ = "0.1.0"

__all__ = [
    "Acceptance",
    "InputError",
    "Interval",
    "PrecisionError",
    "RangeError",
    "acceptance",
    "accepted_set",
    "fast",
    "interval",
    "p_value",
    "poisson",
    "ratio",
]


def __getattr__(name: str) -> ModuleType:
    """Loads a public module on first use, so that one interval does not pay for it."""
    if name in ("audit", "paper", "plots", "testing", "variants"):
        return importlib.import_module(f"fcexact.{name}")
    raise AttributeError(f"module 'fcexact' has no attribute {name!r}")
