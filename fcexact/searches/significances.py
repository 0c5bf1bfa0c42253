"""The calls `significance` and `discovery`."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import cast

from fcexact import inputs
from fcexact.constructions.calls import parse
from fcexact.exact.precision import Real
from fcexact.inputs import NO_B, Number
from fcexact.searches import excess, reach
from fcexact.searches.excess import Counted, Measurement
from fcexact.searches.results import Discovery, Settled, Significance


def significance(
    n: Number,
    b: Number = NO_B,
    *,
    digits: int = 30,
    b_sigma: Number | None = None,
    off: Number | None = None,
    tau: Number | None = None,
) -> Significance:
    """The one-sided significance of n events over a background b.

    Parameters
    ----------
    n, b, digits, b_sigma, off, tau
        As for `fcexact.interval`. With `off`, it is the exact test given the sum of both counts.

    Returns
    -------
    Significance
        It unpacks as `p_value, z`. z is −inf for n = 0, and inf for events over no background.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a limit.

    Examples
    --------
    >>> print(significance(9, 3, digits=4))
    p_value = 0.003803, z = 2.669
    """
    model = measurement(b, {"b_sigma": b_sigma, "off": off, "tau": tau})
    return significance_of(model, inputs.count(n), inputs.digits(digits))


def discovery(
    b: Number,
    sigmas: Number = 5,
    *,
    power: Number = 0.5,
    digits: int = 30,
    b_sigma: Number | None = None,
) -> Discovery:
    """The count that would be a discovery over a background b, and the signal that gives it.

    Parameters
    ----------
    b, digits, b_sigma
        As for `fcexact.interval`.
    sigmas : number
        The one-sided significance that counts as a discovery, from 0 to 1,000.
    power : number
        The probability with which the signal is to be discovered, such as 0.5 or "90%".

    Returns
    -------
    Discovery
        It unpacks as `count, signal, p_value`.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is past a limit.

    Examples
    --------
    >>> print(discovery(3, digits=4))
    count = 16, signal = 12.67, p_value = 1.241e-7
    """
    model = counted(b, b_sigma)
    return discovery_of(model, *reach.goal(sigmas, power), inputs.digits(digits))[0]


def measurement(b: object, keywords: Mapping[str, object]) -> Measurement:
    """The model that a user's background and keywords stand for."""
    construction, second = parse(None, b, False, keywords)
    return cast("Measurement", construction.model(second))


def counted(b: object, b_sigma: object) -> Counted:
    """The same for a known or an uncertain background."""
    return cast("Counted", measurement(b, {"b_sigma": b_sigma}))


def significance_of(model: Measurement, n: int, digits: int) -> Significance:
    """`significance` for parsed input."""
    (fewer, p_value), size = excess.tails(model, n), model.size(n)
    if fewer == 0 or p_value == 0:
        z = Settled(math.inf if fewer else -math.inf)
    else:
        sign, distance = excess.deviations(fewer, p_value, size, digits)
        z = Settled.of(distance, digits, size, sign)
    return Significance(
        (("n", n), *given(model).items()), digits, (Settled.of(p_value, digits, size), z)
    )


def discovery_of(
    model: Counted, sigmas: Fraction, power: Fraction, digits: int
) -> tuple[Discovery, Real]:
    """`discovery` for parsed input, and its signal before rounding."""
    count = reach.needed_count(model, sigmas)
    signal = reach.least_signal(model, count, power)
    found = signal, excess.tails(model, count)[1]
    numbers = (Settled.of(number, digits, model.size(count)) for number in found)
    named = *given(model).items(), ("sigmas", sigmas), ("power", power)
    return Discovery(named, digits, (count, *numbers)), signal


def given(model: Measurement) -> dict[str, Fraction]:
    """The model's inputs, by their keywords."""
    names = model.second.name, *(parameter.name for parameter in model.parameters)
    return {name: getattr(model, name) for name in names}
