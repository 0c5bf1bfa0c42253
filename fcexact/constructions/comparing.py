"""Every rule's interval for one measurement."""

from fractions import Fraction
from typing import Unpack

from fcexact import inputs
from fcexact.constructions import Construction, Keywords
from fcexact.constructions.calls import parse
from fcexact.errors import RangeError
from fcexact.inputs import NO_B, Level, Number
from fcexact.results import Interval


def compare(
    n: Number,
    b: Number = NO_B,
    cl: Number = 0.9,
    *,
    digits: int = 30,
    monotone: bool = True,
    **keywords: Unpack[Keywords],
) -> dict[str, Interval]:
    """The interval by each method that fits the measurement.

    Parameters
    ----------
    n, b, cl, digits, monotone, **keywords
        As for `interval`. The keywords choose the model.

    Returns
    -------
    dict
        From each method's name to its `Interval`. A method whose limits the case is past, such as
        "giunti" above 10,000 counts, is left out.

    Raises
    ------
    InputError
        If an argument makes no sense.
    RangeError
        If the case is past the limits of every method.

    Examples
    --------
    >>> for method, result in compare(3, total=10, digits=3).items():
    ...     print(method, result)
    binomial [0.115, 0.617]
    upper [0, 0.552]
    central [0.0873, 0.607]
    mid-p [0.107, 0.571]
    likelihood [0.109, 0.558]
    """
    first, second = parse(None, b, monotone, keywords)
    case = inputs.count(n), second, inputs.level(cl), inputs.digits(digits)
    return {each.name: each.interval(*case) for each in fitting(first, *case)[0]}


def fitting(
    first: Construction, n: int, b: Fraction, cl: Level, digits: int
) -> tuple[list[Construction], dict[str, RangeError]]:
    """This construction and its alternatives; and apart from them, each that refuses the case."""
    taken, refused = [], {}
    for each in (first, *(other for other in first.alternatives() if other.pair != first.pair)):
        try:
            each.check(n, b, cl, digits)
            taken.append(each)
        except RangeError as error:
            refused[each.name] = error
    if not taken:
        raise refused[first.name]
    return taken, refused
