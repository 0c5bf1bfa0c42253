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

The names in `__all__` are public, here and in the modules `fast`, `paper`, `variants`, `audit`,
`testing` and `plots`. Every other module is private.
"""

import importlib
from typing import TYPE_CHECKING

from fcexact import fast
from fcexact.constructions.calls import interval
from fcexact.errors import InputError, PrecisionError, RangeError
from fcexact.exact.calls import acceptance, accepted_set, p_value, poisson, ratio
from fcexact.results import Acceptance, Interval

if TYPE_CHECKING:
    from fcexact import audit as audit
    from fcexact import paper as paper
    from fcexact import plots as plots
    from fcexact import testing as testing
    from fcexact import variants as variants
    from fcexact.studies.belts import belt
    from fcexact.studies.coverages import coverage, lowest_coverage
    from fcexact.studies.grids import grid
    from fcexact.studies.sensitivities import expected_limits, sensitivity

__version__ = "0.1.0"

__all__ = [
    "Acceptance",
    "InputError",
    "Interval",
    "PrecisionError",
    "RangeError",
    "acceptance",
    "accepted_set",
    "belt",
    "coverage",
    "expected_limits",
    "fast",
    "grid",
    "interval",
    "lowest_coverage",
    "p_value",
    "poisson",
    "ratio",
    "sensitivity",
]

# These are loaded on first use, so that one interval does not pay for them.
_MODULES = ("audit", "paper", "plots", "testing", "variants")
_STUDIES = {
    "belt": "belts",
    "coverage": "coverages",
    "expected_limits": "sensitivities",
    "grid": "grids",
    "lowest_coverage": "coverages",
    "sensitivity": "sensitivities",
}


def __getattr__(name: str) -> object:
    if name in _MODULES:
        return importlib.import_module(f"fcexact.{name}")
    if name in _STUDIES:
        return getattr(importlib.import_module(f"fcexact.studies.{_STUDIES[name]}"), name)
    raise AttributeError(f"module 'fcexact' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_MODULES})
