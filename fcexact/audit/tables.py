"""The audit of tables: read their answers, judge them, and explain the wrong ones."""

import os
from collections.abc import Sequence

from fcexact.audit import options, reading
from fcexact.audit.judging import judge, try_answer
from fcexact.audit.options import Values
from fcexact.audit.report import Report
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import Printing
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
    construction, axes = options.chosen(method, n, b, cl, {"b_sigma": b_sigma})
    hints = reading.hints(axes, columns, across)._replace(method=construction)
    with progress_bar(None, "Reading", progress):
        answers, notes = reading.read(path, hints)
    options.check_convention(convention, (answer.method for answer in answers))
    printing = Printing.of(answers)
    allowed = options.tolerance(tolerance, None, printing)
    options.check_tolerance(allowed, (answer.case for answer in answers))
    trials = []
    with progress_bar(len(answers), "Checking", progress) as advance:
        for answer in answers:
            trials.append(try_answer(answer, allowed))
            advance()
    return summarise([judge(trials, allowed, convention, printing)], notes, progress)
