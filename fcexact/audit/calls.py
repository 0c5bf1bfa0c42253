"""The three audits: get the subject's answers, judge them, and explain the wrong ones."""

import contextlib
import os
from collections.abc import Callable, Sequence

from fcexact import inputs
from fcexact.audit import causes, options, reading, reference, suite
from fcexact.audit.answers import Answer, Cause
from fcexact.audit.judging import Trial, judge, try_answer
from fcexact.audit.options import Values
from fcexact.audit.report import Report
from fcexact.audit.running import Subject
from fcexact.audit.running.functions import Function
from fcexact.audit.running.programs import Program
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import DEFAULT, Printing, Tolerance
from fcexact.errors import RangeError
from fcexact.inputs import Number
from fcexact.progress import progress as progress_bar
from fcexact.variants.methods import FC, Method

_SILENT_CASES = 20  # A subject that lets its first so many cases time out is asked no more.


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
    return _report(trials, allowed, convention, notes, printing, progress)


def function(
    f: Callable[[int, float, float], object] | str,
    *,
    n: Values = None,
    b: Values = None,
    cl: Values = None,
    tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: str | None = None,
    b_sigma: Number | None = None,
    timeout: Number = 5,
    progress: bool = False,
) -> Report:
    """Audits `f(n, b, cl)`, which returns (lower, upper). It may be named as "module:function".

    It runs in a process of its own. `n`, `b` and `cl` replace the default suite. `method`
    names the construction to judge it by, in which an empty interval has NaN at both ends.
    """
    subject = Function(f, options.seconds(timeout))
    rules = options.convention(raw, monotone), options.method(method, b_sigma) or FC
    return _ask(subject, options.axes(n, b, cl), tolerance, *rules, progress)


def command(
    argv: Sequence[str | os.PathLike[str]] | str,
    *,
    n: Values = None,
    b: Values = None,
    cl: Values = None,
    tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: str | None = None,
    b_sigma: Number | None = None,
    timeout: Number = 5,
    progress: bool = False,
) -> Report:
    """Audits a program that reads lines `n b cl` and writes a line `lower upper` for each.

    It is started without a shell. The options are those of `function`.
    """
    subject = Program(argv, options.seconds(timeout))
    rules = options.convention(raw, monotone), options.method(method, b_sigma) or FC
    return _ask(subject, options.axes(n, b, cl), tolerance, *rules, progress)


def _ask(
    subject: Subject,
    axes: options.Axes,
    tolerance: Number | None,
    convention: bool | None,
    method: Method,
    progress: bool,
) -> Report:
    allowed = Tolerance(DEFAULT if tolerance is None else inputs.mean("tolerance", tolerance))
    options.check_convention(convention, [method])
    cases, note = suite.cases(axes, method)
    for case in cases:
        reference.check(case, method)
    trials: list[Trial] = []
    notes = [note]
    with contextlib.closing(subject), progress_bar(len(cases), "Checking", progress) as advance:
        for case in cases:
            if len(trials) == _SILENT_CASES and all(_timed_out(trial.answer) for trial in trials):
                notes.append(f"It never answered, so {len(cases) - len(trials):,} were not tried.")
                break
            trials.append(try_answer(subject.ask(case)._replace(method=method), allowed))
            advance()
    return _report(trials, allowed, convention, [subject.describe(), *notes], None, progress)


def _timed_out(answer: Answer) -> bool:
    return answer.trouble is not None and answer.trouble.cause is Cause.TIME_OUT


def _report(
    trials: list[Trial],
    tolerance: Tolerance,
    monotone: bool | None,
    notes: list[str],
    printing: Printing | None,
    progress: bool,
) -> Report:
    judgement = judge(trials, tolerance, monotone)
    with progress_bar(len(judgement.failures()), "Finding causes", progress) as advance:
        found = causes.explain(judgement, advance)
    return summarise(judgement, found, notes, printing)
