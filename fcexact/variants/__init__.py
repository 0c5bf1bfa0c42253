"""Other constructions of an interval, each with every digit right.

>>> from fcexact import variants
>>> print(variants.upper(0, 3), variants.roe_woodroofe(0, 3, digits=5))
empty [0, 2.4359]
"""

from fcexact.variants.calls import (
    binomial,
    central,
    cls,
    conrad,
    gaussian,
    giunti,
    hill,
    on_off,
    roe_woodroofe,
    uncertain_background,
    upper,
)
from fcexact.variants.results import GaussianInterval

__all__ = [
    "GaussianInterval",
    "binomial",
    "central",
    "cls",
    "conrad",
    "gaussian",
    "giunti",
    "hill",
    "on_off",
    "roe_woodroofe",
    "uncertain_background",
    "upper",
]
