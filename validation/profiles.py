"""How hard the property tests try. `FCEXACT_PROFILE=deep` runs many more, with a fresh seed."""

import math
import os

from hypothesis import HealthCheck, settings

_SCALES = {"quick": 1, "deep": 25}
_NAME = os.environ.get("FCEXACT_PROFILE", "quick")
if _NAME not in _SCALES:
    raise SystemExit(f"FCEXACT_PROFILE is {_NAME!r}; it must be quick or deep")


DEEP = _NAME == "deep"


def effort(examples: int) -> settings:
    """Settings for a test that runs this many examples in the quick profile."""
    return settings(
        max_examples=examples * _SCALES[_NAME],
        derandomize=_NAME == "quick",
        database=None,
        deadline=None,
        print_blob=True,
        suppress_health_check=[HealthCheck.too_slow],
    )


def thinned(examples: int) -> settings:
    """The same for a slow test, of whose examples the quick profile runs a quarter."""
    return effort(examples if DEEP else math.ceil(examples / 4))
