"""All contact with mpmath. Numbers cross as (mantissa, exponent) pairs, which lose nothing."""

import functools
import os
import threading
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import mpmath
from mpmath import libmp

if TYPE_CHECKING:
    from fcexact.mpf import Mpf as Mpf
else:
    Mpf = mpmath.mpf

Dyadic: TypeAlias = tuple[int, int]  # mantissa × 2^exponent
Function: TypeAlias = Literal["exp", "ln", "loggamma", "erf", "erfc"]

NAN: Mpf = mpmath.nan
INFINITY: Mpf = mpmath.inf

_KERNELS = {"exp": libmp.mpf_exp, "ln": libmp.mpf_log}

# mpmath caches constants such as ln 2 as a value and a precision that it updates one after the
# other. A thread that read between the two updates would get a wrong number.
_lock = threading.Lock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


@functools.cache
def _private_context() -> Any:
    return mpmath.MPContext()


def evaluate(function: Function, argument: Dyadic, bits: int) -> Dyadic:
    """An mpmath function of an exact argument, without touching the global precision."""
    with _lock:
        if function in _KERNELS:  # These two are called most, and a context doubles their time.
            return _from_raw(_KERNELS[function](libmp.from_man_exp(*argument), bits, "n"))
        context = _private_context()
        # Where erfc is 1 − erf it loses 1.4427 x² bits, and allows for 1.44 x², with x² < bits.
        context.prec = bits + bits // 256 if function == "erfc" else bits
        return from_mpf(getattr(context, function)(to_mpf(argument)))


def to_mpf(value: Dyadic) -> Mpf:
    """An ordinary mpf that holds every bit of the value."""
    number: Mpf = mpmath.mpf(value, prec=max(1, value[0].bit_length()))
    return number


def from_mpf(value: Any) -> Dyadic:
    """The exact value of a finite mpf. (Its `man_exp` drops the sign.)"""
    return _from_raw(value._mpf_)


def _from_raw(raw: tuple[int, int, int, int]) -> Dyadic:
    negative, mantissa, exponent, _ = raw
    if exponent and not mantissa:
        raise ValueError("the number is not finite")
    return -int(mantissa) if negative else int(mantissa), int(exponent)


def to_fraction(value: Dyadic) -> Fraction:
    """The same value, whose exponent must be small enough to expand."""
    mantissa, exponent = value
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)
