"""Audits of functions and programs: ask the subject, judge its answers, and explain them."""

import contextlib
import os
from collections.abc import Callable, Sequence

from fcexact import inputs
from fcexact.audit import causes, options, reference, suite
from fcexact.audit.answers import Answer, Cause
from fcexact.audit.judging import Trial, judge, try_answer
from fcexact.audit.options import Values
from fcexact.audit.report import Report
from fcexact.audit.running import Subject
from fcexact.audit.running.functions import Function
from fcexact.audit.running.programs import Program
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import DEFAULT, Printing, Tolerance
from fcexact.constructions import FC, Construction
from fcexact.inputs import Number
from fcexact.progress import progress as progress_bar

_SILENT_CASES = 20  # A subject that lets its first so many cases time out is asked no more.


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
    method: Construction,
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
    return report(trials, allowed, convention, [subject.describe(), *notes], None, progress)


def _timed_out(answer: Answer) -> bool:
    return answer.trouble is not None and answer.trouble.cause is Cause.TIME_OUT


def report(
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
