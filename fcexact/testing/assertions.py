"""An audit of one case, as an assertion."""

from collections.abc import Callable

from fcexact import inputs
from fcexact.audit import answers, causes, suite
from fcexact.audit.findings import finding
from fcexact.audit.judging import judge, try_answer
from fcexact.audit.tolerance import Tolerance
from fcexact.errors import InputError
from fcexact.inputs import Number


def assert_matches(
    function: Callable[[int, float, float], object],
    n: Number,
    b: Number,
    cl: Number,
    *,
    tolerance: Number = 0.01,
    rel_tolerance: Number = 0,
    monotone: bool = True,
) -> None:
    """Raises AssertionError, with the cause, unless `function(n, b, cl)` gives the exact limits.

    A limit may be off by `tolerance` or by `rel_tolerance` times itself, whichever is larger. Next
    to a jump, the answer for inputs a few ulps away is right too.
    """
    __tracebackhide__ = True
    if not callable(function):
        raise InputError(f"function = {inputs.quote(function)} is not a function")
    case = suite.float_case(inputs.count(n), inputs.mean("b", b), inputs.level(cl))
    allowed = Tolerance(
        inputs.mean("tolerance", tolerance), inputs.mean("rel_tolerance", rel_tolerance)
    )
    monotone, crash = inputs.flag("monotone", monotone), None
    try:
        answer = answers.returned(case, function(case.n or 0, float(case.b), float(case.cl)))
    except Exception as error:
        answer, crash = answers.raised(case, error), error
    judgement = judge([try_answer(answer, allowed)], allowed, monotone)
    for why in causes.explain(judgement).values():
        found = finding(judgement, judgement.trials[0], why)
        coverage = " The interval is too short, which loses coverage." * found.shortens
        raise AssertionError(
            f"{found}: {found.detail}.{coverage} The tolerance is {allowed}."
        ) from crash
