"""An audit of one case, as an assertion."""

from collections.abc import Callable, Sequence
from typing import Unpack

from fcexact import inputs
from fcexact.audit import causes, options, reference, returns, suite
from fcexact.audit.answers import Answer, Case
from fcexact.audit.arguments import Arguments, listed
from fcexact.audit.examining import try_as_given, with_repeat
from fcexact.audit.findings import finding
from fcexact.audit.gate import Allow, Gate
from fcexact.audit.judging import judge
from fcexact.audit.tolerance import EXACT_DOUBLES
from fcexact.constructions import Keywords, Method
from fcexact.errors import InputError, option
from fcexact.inputs import Number


class _Default(float):
    """A tolerance that can be told from the same number given by a user."""


_BY_CONSTRUCTION = _Default(0.01)


def assert_matches(
    function: Callable[..., object],
    n: Number,
    b: Number = inputs.NO_B,
    cl: Number = 0.9,
    *,
    tolerance: Number = _BY_CONSTRUCTION,
    rel_tolerance: Number = 0,
    monotone: bool | None = True,
    arguments: str | Sequence[str] | None = None,
    method: Method | None = None,
    allow: Allow = None,
    **keywords: Unpack[Keywords],
) -> None:
    """Asserts that a function gives the exact limits for one case.

    Next to a jump, the answer for inputs a few ulps away is right too.

    Parameters
    ----------
    function : callable
        `function(n, b, cl)` returns (lower, upper), or the upper limit alone.
    n, b, cl : number
        The case. The method's second input, `off` or `total`, may stand in b's place.
    tolerance : number, optional
        The absolute error allowed: 0.01, or a hundredth of the width for "binomial".
    rel_tolerance : number or str, default 0
        A share of the limit, such as "0.1%", or past 2^53 of its distance from the best fit. The
        larger of the two errors is allowed.
    monotone : bool or None, default True
        Whether the upper limit is the monotone one or the raw one. With None, either is right.
    arguments : str or sequence of str, optional
        What the function takes, in order, from n, b, off, total, cl and alpha (1 − CL).
    method : str, optional
        The construction to judge by.
    allow : str or list of str, optional
        Causes that are excused, such as "missed wedge".
    **keywords
        The method's parameters (`b_sigma`, `efficiency_sigma`, `tau`), and `off` or `total`.

    Raises
    ------
    AssertionError
        If a limit is wrong, or the function raises an exception. The message gives the cause.
    InputError
        If an option makes no sense, or the function cannot be called as asked.

    Examples
    --------
    >>> assert_matches(lambda n, b, cl: (0.15, 8.47), 6, 3, 0.9)
    >>> assert_matches(lambda n, b, cl: (8.47, 0.15), 6, 3, 0.9)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: n = 6, b = 3, CL = 0.9: got [8.47, 0.15], expected ...; swapped limits...
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"function = {inputs.quote(function)} is not a function")
    names, (value, given) = listed(arguments), inputs.with_error(b, keywords)
    construction = options.chosen(method, given, names)
    taken, gate = Arguments.of(names, construction), Gate.of(allow)
    if b is inputs.NO_B or given.get(construction.second.name) is not None:
        value = construction.pick(construction.second, value, given)
    if "n" not in taken.names:
        raise InputError(f"{option('arguments')} needs n here; an audit takes other subjects")
    if misfit := taken.misfit(function):
        raise InputError(misfit)
    asked = Case(inputs.count(n), construction.second.read(value), inputs.level(cl))
    case = suite.as_given(asked, taken)
    reference.check(case, construction)
    allowed = options.tolerance(None if tolerance is _BY_CONSTRUCTION else tolerance, rel_tolerance)
    convention = None if monotone is None else inputs.flag("monotone", monotone)

    answer, crash = _call(function, taken, case)
    trial = try_as_given(answer, taken, allowed)
    if not judge([trial], allowed, convention).failures:
        return
    if answer.limits:
        trial = with_repeat(trial, _call(function, taken, case)[0], allowed)
    judgement = judge([trial], allowed, convention)
    why = causes.explain(judgement)[0]
    if why.cause in gate.allowed:
        return
    found = finding(judgement, trial, why)
    coverage = " The interval is too short, which loses coverage." if found.shortens else ""
    is_other = trial.right_if_raw or trial.right_if_monotone
    hint = f" If that is meant, pass monotone={not monotone}." if is_other else ""
    within = allowed.text(construction, case.size > EXACT_DOUBLES)
    raise AssertionError(
        f"{found}: {found.detail}.{hint}{coverage} The tolerance is {within}."
    ) from crash


def _call(
    function: Callable[..., object], arguments: Arguments, case: Case
) -> tuple[Answer, Exception | None]:
    try:
        return returns.returned(case, arguments, function(*arguments.values(case))), None
    except Exception as error:
        return returns.raised(case, error), error
