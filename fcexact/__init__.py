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

TYPE_CHECKING = False  # Importing `typing` would delay the command's handling of Ctrl-C.
if TYPE_CHECKING:
    from fcexact import audit as audit
    from fcexact import fast
    from fcexact import paper as paper
    from fcexact import plots as plots
    from fcexact import testing as testing
    from fcexact import variants as variants
    from fcexact.constructions.calls import interval, p_value
    from fcexact.constructions.comparing import compare
    from fcexact.errors import InputError, PrecisionError, RangeError
    from fcexact.exact.calls import acceptance, accepted_set, poisson, ratio
    from fcexact.results import Acceptance, Interval, Piece
    from fcexact.searches.combining import CombinedInterval, combine
    from fcexact.searches.results import Discovery, Significance
    from fcexact.searches.significances import discovery, significance
    from fcexact.studies.belts import belt
    from fcexact.studies.coverages import coverage, lowest_coverage
    from fcexact.studies.grids import grid
    from fcexact.studies.results import ExpectedLimits, LowestCoverage, Stretch
    from fcexact.studies.sensitivities import expected_limits, sensitivity

__version__ = "0.3.0"

__all__ = [
    "Acceptance",
    "CombinedInterval",
    "Discovery",
    "ExpectedLimits",
    "InputError",
    "Interval",
    "LowestCoverage",
    "Piece",
    "PrecisionError",
    "RangeError",
    "Significance",
    "Stretch",
    "acceptance",
    "accepted_set",
    "belt",
    "combine",
    "compare",
    "coverage",
    "discovery",
    "expected_limits",
    "fast",
    "grid",
    "interval",
    "lowest_coverage",
    "p_value",
    "poisson",
    "ratio",
    "sensitivity",
    "significance",
]

# Each name is loaded on first use, so that a command pays only for what it needs.
_MODULES = ("audit", "errors", "fast", "paper", "plots", "testing", "variants")
_HOMES = {
    "constructions.calls": ("interval", "p_value"),
    "constructions.comparing": ("compare",),
    "errors": ("InputError", "PrecisionError", "RangeError"),
    "exact.calls": ("acceptance", "accepted_set", "poisson", "ratio"),
    "results": ("Acceptance", "Interval", "Piece"),
    "searches.results": ("Discovery", "Significance"),
    "searches.significances": ("discovery", "significance"),
    "searches.combining": ("CombinedInterval", "combine"),
    "studies.belts": ("belt",),
    "studies.coverages": ("coverage", "lowest_coverage"),
    "studies.grids": ("grid",),
    "studies.results": ("ExpectedLimits", "LowestCoverage", "Stretch"),
    "studies.sensitivities": ("expected_limits", "sensitivity"),
}

if not TYPE_CHECKING:  # A type checker would take any misspelt name for one that this gives.

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return importlib.import_module(f"fcexact.{name}")
        for home, names in _HOMES.items():
            if name in names:
                globals()[name] = getattr(importlib.import_module(f"fcexact.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module 'fcexact' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES, "__version__"})
