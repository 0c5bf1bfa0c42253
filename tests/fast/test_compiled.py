"""What is imported when, and the disk cache. Each test needs a process of its own."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fcexact
from fcexact.fast import compiled, limits, tails

needs_numba = pytest.mark.skipif(not importlib.util.find_spec("numba"), reason="no numba")

# The real loops take ten seconds to compile. This one calls a single kernel in another file.
SMALL_LOOP = """
import numpy as np
from fcexact.fast import compiled
from fcexact.fast.probability import stirling

def loop(flag, out):
    out[0] = stirling(100)

function, out = compiled.version_of(loop), np.zeros(1)
function(True, out)
print(round(out[0] * 1200), len(function.stats.cache_hits))
"""


def python(*arguments, folder=None, **variables):
    names = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")}
    command = [sys.executable, "-B", *arguments]
    return subprocess.check_output(command, cwd=folder, env=names | variables, text=True).split()


@pytest.fixture
def copy(tmp_path):
    """A folder with a copy of the package, and the small loop."""
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fcexact.__file__).parent, tmp_path / "fcexact", ignore=ignore)
    (tmp_path / "small.py").write_text(SMALL_LOOP)
    return tmp_path


def test_numpy_and_numba_are_loaded_only_when_needed():
    script = """
import sys, fcexact
def loaded(): print(",".join(name for name in ("numpy", "numba") if name in sys.modules) or "-")
fcexact.interval(0, 3), fcexact.fast.interval(0, 3), fcexact.paper.interval(0, 3)
fcexact.fast.sensitivity(3), loaded()
fcexact.fast.intervals(range(100), 3), fcexact.fast.sensitivity([1, 2]), loaded()
"""
    assert python("-c", script) == ["-", "numpy"]


@pytest.mark.parametrize(
    ("hide", "variables"), [("sys.modules['numba'] = None", {}), ("", {"NUMBA_DISABLE_JIT": "1"})]
)
def test_a_large_call_without_numba(hide, variables):
    script = f"""
import sys
{hide}
from fcexact import fast
from fcexact.fast import batches, compiled
batches.WORTH_COMPILING = 0
print(compiled.available(), fast.intervals([0, 6], 3)[1][0], fast.sensitivity([3])[0])
"""
    available, *values = python("-c", script, **variables)
    assert available == "False"
    assert [*map(float, values)] == pytest.approx([1.07827410552893, 4.42104534898701], abs=1e-13)


@needs_numba
def test_the_cache_is_used_until_a_kernel_changes(copy):
    assert python("small.py", folder=copy) == ["1", "0"]
    assert python("small.py", folder=copy) == ["1", "1"]
    kernel = copy / "fcexact" / "fast" / "probability.py"
    kernel.write_bytes(kernel.read_bytes().replace(b"(1 / 12 -", b"(2 / 12 -"))
    assert python("small.py", folder=copy) == ["2", "0"]


@needs_numba
def test_no_place_for_a_cache(copy):
    blocked = copy / "__pycache__"  # A file in the way stops even a superuser.
    blocked.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    assert python("small.py", folder=copy, **homes) == ["1", "0"]
    assert not list(copy.rglob("*.nbi"))


@pytest.mark.parametrize(
    ("module", "name", "value"), [(tails, "NOISE", 1e-10), (limits, "wedge_peak", limits.limit)]
)
def test_the_fingerprint_covers_constants_and_calls(monkeypatch, module, name, value):
    before = compiled.fingerprint()
    monkeypatch.setattr(module, name, value)
    assert compiled.fingerprint() != before
