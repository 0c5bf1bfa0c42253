"""Property tests for someone else's `function(n, b, cl)`, which returns (lower, upper).

>>> import fcexact
>>> from hypothesis import given, settings
>>> from fcexact.testing import assert_matches, cases
>>> @settings(max_examples=10, deadline=None, database=None)
... @given(cases(max_n=20, max_b=15))
... def test_limits(case):
...     assert_matches(fcexact.fast.interval, *case, monotone=None)
>>> test_limits()

The strategies need Hypothesis, which the `testing` extra installs.
"""

import importlib
from typing import TYPE_CHECKING

from fcexact.extras import require
from fcexact.testing.assertions import assert_matches

if TYPE_CHECKING:
    from fcexact.testing.strategies import cases, jumps, wedges

__all__ = ["assert_matches", "cases", "jumps", "wedges"]


if not TYPE_CHECKING:  # A type checker should still catch a misspelt name.

    def __getattr__(name: str) -> object:
        """Loads the strategies on first use, since nothing else here needs Hypothesis."""
        if name not in __all__:
            raise AttributeError(f"module 'fcexact.testing' has no attribute {name!r}")
        require("hypothesis", "testing", f"fcexact.testing.{name}")
        return getattr(importlib.import_module("fcexact.testing.strategies"), name)
