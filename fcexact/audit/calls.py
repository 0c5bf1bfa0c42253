"""The audits of a function and of a program."""

import os
from collections.abc import Callable, Sequence
from typing import Unpack

from fcexact.audit import options
from fcexact.audit.examining import Examination, examine
from fcexact.audit.gate import Allow, Baseline
from fcexact.audit.options import Values
from fcexact.audit.report import Report
from fcexact.audit.running import expressions, templates
from fcexact.audit.running.functions import Function
from fcexact.audit.running.programs import Program
from fcexact.constructions import Method
from fcexact.errors import InputError
from fcexact.inputs import Number


def function(
    f: Callable[..., object] | str,
    *,
    n: Values = None,
    b: Values = None,
    cl: Values = None,
    mu: Values = None,
    arguments: str | Sequence[str] | None = None,
    tolerance: Number | None = None,
    rel_tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: Method | None = None,
    b_sigma: Number | None = None,
    allow: Allow = None,
    baseline: Baseline = None,
    timeout: Number = 5,
    jobs: int = 1,
    progress: bool = False,
    **keywords: Unpack[options.Keywords],
) -> Report:
    """Audits a Python function, which runs in a process of its own.

    Parameters
    ----------
    f : callable or str
        `f(n, b, cl)` returns (lower, upper), or the upper limit alone. It may be named as
        "module:function" or "file.py:function", or be written out as "module:f(n, bkg=b, cl=cl)".
        Counts are ints and the rest floats, but past 2^53 all are ints or fractions.
    n, b, cl : number, list or str, optional
        The cases to try, as in "0:4:0.5,10". With none of them, a default suite is tried.
    mu : number, list or str, optional
        The signals to try, for a subject that gives accepted counts.
    arguments : str or sequence of str, optional
        What the subject takes, in order, from n, mu, b, off, total, cl and alpha (1 − CL). With
        mu it gives the first and last accepted count, and with neither n nor mu a sensitivity.
    tolerance : number, optional
        The absolute error allowed: 0.01, or a hundredth of the width for "binomial".
    rel_tolerance : number or str, optional
        A share of the limit, such as "0.1%", or past 2^53 of its distance from the best fit. The
        larger of the two errors is allowed.
    raw, monotone : bool, optional
        The upper limit to judge by. With neither, it is the one that more cases follow.
    method : str, optional
        The construction to judge by, in which an empty interval has NaN at both ends.
    b_sigma : number or str, optional
        The background's standard deviation, such as 0.5 or "25%".
    allow : str or list of str, optional
        Causes whose findings are excused, such as "missed wedge".
    baseline : path or Report, optional
        An earlier report. A finding is excused if that has it, and its error is no larger.
    timeout : number, default 5
        Seconds for one case. The first call gets longer, for its set-up.
    jobs : int, default 1
        How many copies of the subject run at once.
    progress : bool, default False
        Whether to show a progress bar on a terminal.
    **keywords
        The method's other parameters (`efficiency_sigma`, `tau`), and `off` or `total` in
        place of `b`.

    Returns
    -------
    Report
        The verdict, and a finding with its cause for each wrong case.

    Raises
    ------
    InputError
        If an option makes no sense, or the function cannot be loaded or called as asked.
    Interrupted
        On Ctrl-C. It is a `KeyboardInterrupt` whose `report` has the cases judged so far.

    Examples
    --------
    >>> import fcexact
    >>> def upper_limit(b, n):
    ...     return fcexact.fast.interval(n, b, 0.95).upper
    >>> report = function(upper_limit, arguments="b,n", n="0:5", b=3, cl=0.9)
    >>> report.failed, report.findings[0].detail
    (6, 'this is the answer for CL = 0.95')
    """
    given = dict(locals())  # The options, by name.
    subject = expressions.Call.parse(f) if isinstance(f, str) else f
    if not isinstance(subject, expressions.Call) and not callable(subject):
        raise InputError(f"{expressions.given(f)} is not a function")
    named = subject.inputs if isinstance(subject, expressions.Call) else ()
    plan = Examination.of(given, named, expressions.given(f), is_text=False)
    subjects = [Function(subject, plan.arguments, plan.seconds) for _ in range(plan.jobs)]
    return examine(subjects, plan)


def command(
    argv: Sequence[str | os.PathLike[str]] | str,
    *,
    answer: str | None = None,
    n: Values = None,
    b: Values = None,
    cl: Values = None,
    mu: Values = None,
    arguments: str | Sequence[str] | None = None,
    tolerance: Number | None = None,
    rel_tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: Method | None = None,
    b_sigma: Number | None = None,
    allow: Allow = None,
    baseline: Baseline = None,
    timeout: Number = 5,
    jobs: int = 1,
    progress: bool = False,
    **keywords: Unpack[options.Keywords],
) -> Report:
    """Audits a program, which is started without a shell.

    Parameters
    ----------
    argv : sequence or str
        The program and its arguments. It reads lines `n b cl`, and for each writes a line
        `lower upper`, or the upper limit alone. With {n}, {b}, {cl} or the like among its
        arguments, it is run once for each case instead.
    answer : str, optional
        The form of its output, such as "from {lower} to {upper}". The last match counts.
    n, b, cl, mu, arguments
        The cases, and what the program reads, as for `function`.
    tolerance, rel_tolerance, raw, monotone, allow, baseline
        How it is judged, likewise.
    method, b_sigma, **keywords
        The construction to judge by, likewise.
    timeout, jobs, progress
        How it is run, likewise.

    Returns
    -------
    Report
        The verdict, and a finding with its cause for each wrong case.

    Raises
    ------
    InputError
        If an option makes no sense, or the program cannot be started.
    Interrupted
        On Ctrl-C. It is a `KeyboardInterrupt` whose `report` has the cases judged so far.

    Examples
    --------
    >>> import sys
    >>> command([sys.executable, "-c", "input(); print(0, 2.44)"], n=0, b=0).passed
    True
    """
    given = dict(locals())  # The options, by name.
    program = templates.Command.parse(argv)
    pattern = None if answer is None else templates.answer_pattern(answer)
    plan = Examination.of(given, program.inputs, templates.named(), is_text=True)
    subjects = [Program(program, pattern, plan.arguments, plan.seconds) for _ in range(plan.jobs)]
    return examine(subjects, plan)
