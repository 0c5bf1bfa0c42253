"""Putting the cases to a function or program, until they run out or there is no point."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, Self

from fcexact import inputs
from fcexact.audit import options, suite
from fcexact.audit.answers import Answer, Case, Cause
from fcexact.audit.arguments import Arguments, implied_method
from fcexact.audit.causes.evidence import spread
from fcexact.audit.judging import Trial, judge, try_answer
from fcexact.audit.options import Values
from fcexact.audit.report import Interrupted, Report
from fcexact.audit.running import Subject, pool
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import Tolerance
from fcexact.constructions import FC, Construction
from fcexact.errors import option
from fcexact.inputs import Number
from fcexact.progress import progress as progress_bar

_SILENT_CASES = 20  # A subject that lets its first so many cases time out is asked no more.
_SAME_CRASHES = 50  # More than the default suite has at one background, or at large sizes.
_ASKED_TWICE = 5
_MOST_JOBS = 128

_NUMBER = re.compile(r"\d[\d.e+-]*(?![\d.e+-]*$)")  # But for a last one, which is the line's.


class Examination(NamedTuple):
    """What a subject is asked, and the construction that it is judged by."""

    method: Construction
    arguments: Arguments
    cases: list[Case]
    note: str

    @classmethod
    def of(
        cls,
        n: Values,
        b: Values,
        cl: Values,
        mu: Values,
        arguments: str | Sequence[str] | None,
        name: object,
        keywords: Mapping[str, object],
    ) -> Self:
        """The plan that a user's options make."""
        name = implied_method(arguments) if name is None else name
        method, axes = options.chosen(name, n, b, cl, keywords)
        taken = Arguments.parse(arguments, method := method or FC)
        return cls(method, taken, *suite.cases(axes, method, taken, options.signals(mu)))

    def rules(
        self, absolute: Number | None, relative: Number | None, raw: bool, monotone: bool | None
    ) -> tuple[Tolerance, bool | None]:
        """The tolerance and the convention. By default, accepted counts must be exact."""
        convention = options.convention(raw, monotone)
        options.check_convention(convention, [self.method])
        is_exact = absolute is None and "mu" in self.arguments.names
        allowed = options.tolerance(0 if is_exact else absolute, relative)
        options.check_tolerance(allowed, self.cases)
        return allowed, convention

    def jobs(self, jobs: object) -> int:
        """How many copies of the subject are worth starting."""
        return min(inputs.whole("jobs", jobs, 1, _MOST_JOBS), len(self.cases))


def examine(
    subjects: Sequence[Subject],
    plan: Examination,
    tolerance: Tolerance,
    monotone: bool | None,
    progress: bool,
) -> Report:
    """The report on these copies of one subject. On Ctrl-C it is raised, as `Interrupted`."""
    trials: dict[int, Trial] = {}
    is_interrupted = False
    try:
        with contextlib.ExitStack() as stack:
            for subject in subjects:
                stack.callback(subject.close)
            ending = _ask(subjects, plan, tolerance, trials, progress)
            if not ending:
                _ask_again(subjects, trials, tolerance)
    except KeyboardInterrupt:
        if not trials:
            raise
        is_interrupted, ending = True, "It was interrupted"
    judgement = judge([trials[i] for i in sorted(trials)], tolerance, monotone)
    notes = [*subjects[0].notes(bool(judgement.failures)), plan.note]
    if "n" not in plan.arguments.names:
        notes.append(f"It takes {plan.arguments}, and gives {plan.arguments.wanted}.")
    if untried := len(plan.cases) - len(trials):
        notes.append(f"{ending}, so {untried:,} were not tried.")
    if any(_timed_out(trial.answer) for trial in trials.values()):
        notes.append(f"If it is only slow, give it longer with {option('timeout')}.")
    report = summarise([judgement], notes, progress, untried)
    if is_interrupted:
        raise Interrupted(report)
    return report


def _ask(
    subjects: Sequence[Subject],
    plan: Examination,
    tolerance: Tolerance,
    trials: dict[int, Trial],
    progress: bool,
) -> str | None:
    """Adds a trial for each case, and says why if it ends early."""
    silent = crashes = 0
    last = None
    with progress_bar(len(plan.cases), "Checking", progress) as advance:
        for i, answer in pool.answers(subjects, plan.cases):
            trials[i] = try_answer(answer._replace(method=plan.method), tolerance)
            advance()
            crash = _crash(answer)
            crashes, last = crashes + 1 if crash == last else 1, crash
            silent += _timed_out(answer)
            if silent == len(trials) == _SILENT_CASES:
                return "It never answered"
            if crash and crashes == _SAME_CRASHES:
                return f"It crashed in the same way {crashes} times running"
    return None


def _ask_again(subjects: Sequence[Subject], trials: dict[int, Trial], tolerance: Tolerance) -> None:
    """Marks the wrong answers that come out differently a second time."""
    wrong = [
        i
        for i, trial in sorted(trials.items())
        if trial.answer.limits and not (trial.right_if_monotone or trial.right_if_raw)
    ]
    chosen = spread(wrong[: len(wrong) * 3 // 4 + 1], _ASKED_TWICE)  # The last are the slowest.
    for k, again in pool.answers(subjects, [trials[i].answer.case for i in chosen]):
        trials[chosen[k]] = with_repeat(trials[chosen[k]], again, tolerance)


def with_repeat(trial: Trial, again: Answer, tolerance: Tolerance) -> Trial:
    """The trial, marked if a second answer to its case is not the same."""
    first, allowed = trial.answer, tolerance.at(trial.answer.method, trial.exact.pair(True))
    varies = any(
        one.is_finite() and other.is_finite() and not allowed.allows(one, Fraction(other))
        for one, other in zip(first.limits, again.limits, strict=False)
    )
    return trial._replace(answer=first._replace(varies=varies))


def _timed_out(answer: Answer) -> bool:
    return answer.trouble is not None and answer.trouble.cause is Cause.TIME_OUT


def _crash(answer: Answer) -> str | None:
    """The crash without the numbers in its message, which change with the case."""
    if answer.trouble is None or answer.trouble.cause is not Cause.CRASH:
        return None
    return _NUMBER.sub("", answer.trouble.detail)
