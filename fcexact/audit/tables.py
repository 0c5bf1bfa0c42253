"""The audit of tables: read their answers, judge them, and explain the wrong ones."""

import os
from collections.abc import Sequence

from fcexact import inputs
from fcexact.audit import options, reading, reference
from fcexact.audit.calls import report
from fcexact.audit.judging import try_answer
from fcexact.audit.options import Values
from fcexact.audit.report import Report
from fcexact.audit.tolerance import DEFAULT, Printing, Tolerance
from fcexact.errors import RangeError
from fcexact.inputs import Number
from fcexact.progress import progress as progress_bar


def table(
    path: str | os.PathLike[str],
    *,
    cl: Values = None,
    b: Values = None,
    n: Values = None,
    tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: str | None = None,
    b_sigma: Number | None = None,
    columns: str | Sequence[str] | None = None,
    across: str | None = None,
    progress: bool = False,
) -> Report:
    """Audits a file of intervals or sensitivities. `cl`, `b` and `n` supply what it lacks.

    The tolerance is 0.01 if not given, or a unit of the table's last place if that is coarser.
    The method is the one that the table names if not given, or else Feldman-Cousins.
    """
    convention = options.convention(raw, monotone)
    given = None if tolerance is None else Tolerance(inputs.mean("tolerance", tolerance))
    hints = reading.hints(options.axes(n, b, cl), columns, across)
    hints = hints._replace(method=options.method(method, b_sigma))
    with progress_bar(None, "Reading", progress):
        answers, notes = reading.read(path, hints)
    options.check_convention(convention, (answer.method for answer in answers))
    printing = Printing.of(answers)
    allowed = given or Tolerance(DEFAULT, printing=printing)
    if allowed.absolute < 100 * reference.FLOAT64_ERROR and any(a.case.n is None for a in answers):
        raise RangeError("sensitivities are checked in float64; give a tolerance of 1e-9 or more")
    trials = []
    with progress_bar(len(answers), "Checking", progress) as advance:
        for answer in answers:
            trials.append(try_answer(answer, allowed))
            advance()
    return report(trials, allowed, convention, notes, printing, progress)
