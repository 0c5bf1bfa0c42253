"""The same kernels, compiled by numba if it is there. No other file knows of numba."""

import contextlib
import functools
import hashlib
import importlib
import pickle
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any, TypeAlias

Loop: TypeAlias = Callable[..., None]

_KERNELS = (
    *("probability", "pairs", "uniform", "compensated", "tails"),
    *("ordering", "limits", "averages", "loops"),
)

# Numba finds no folder to write to, the disk refuses a write, or a cached file is damaged.
_CACHE_FAULTS = RuntimeError, OSError, EOFError, pickle.UnpicklingError


def available() -> bool:
    """Whether numba loads and is switched on. Asking imports it."""
    return _numba() is not None


def threads() -> int:
    """The number of cores that this process may use, unless NUMBA_NUM_THREADS says otherwise."""
    return max(1, int(_numba().config.NUMBA_NUM_THREADS))


@functools.cache
def version_of(loop: Loop) -> Loop:
    """A loop of `fcexact.fast.loops` as machine code, which runs without the interpreter's lock."""
    numba = _numba()
    # Numba checks only the loop's own file for changes, but names the cache after the function.
    twin = FunctionType(loop.__code__, loop.__globals__)
    twin.__qualname__ = f"{loop.__name__}_{fingerprint()}"
    signature = numba.void(numba.boolean, *[numba.float64[::1]] * (loop.__code__.co_argcount - 1))
    compile_ = functools.partial(numba.njit, signature, nogil=True)
    with contextlib.suppress(*_CACHE_FAULTS):
        return compile_(cache=True)(twin)  # type: ignore[no-any-return]
    return compile_()(twin)  # type: ignore[no-any-return]


def fingerprint() -> str:
    """A digest of the kernels and their constants as loaded, since the files may be newer."""
    digest = hashlib.sha256()
    for name, value in _definitions():
        if isinstance(value, FunctionType):
            code = value.__code__
            value = value.__module__, code.co_name, code.co_code, code.co_consts, code.co_names
            value += (code.co_varnames,)
        if isinstance(value, int | float | tuple):
            digest.update(repr((name, value)).encode())
    return digest.hexdigest()[:16]


@functools.cache
def _numba() -> Any:
    try:
        import numba
        from numba.extending import register_jitable
    except ImportError:  # Also what it raises beside a NumPy that is too new for it.
        return None
    if numba.config.DISABLE_JIT:
        return None
    for kernel in {value for _, value in _definitions() if isinstance(value, FunctionType)}:
        register_jitable(kernel)
    return numba


def _definitions() -> Iterator[tuple[str, Any]]:
    for module in _KERNELS:
        yield from vars(importlib.import_module(f"fcexact.fast.{module}")).items()
