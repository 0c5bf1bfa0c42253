"""Published tables and other programs' results, which the project does not carry."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("FCEXACT_SHARED", Path(__file__).parents[2] / "shared")) / "data"

needs_data = pytest.mark.skipif(
    not DATA.exists(), reason="FCEXACT_SHARED does not hold the published tables"
)
