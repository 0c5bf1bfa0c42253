"""Putting the cases to a function or program, until they run out or there is no point."""

import contextlib
import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

from fcexact import inputs
from fcexact.audit import options, suite
from fcexact.audit.answers import Answer, Case, Cause
from fcexact.audit.arguments import Arguments, as_typed, listed
from fcexact.audit.causes.evidence import spread
from fcexact.audit.gate import Gate
from fcexact.audit.judging import Trial, judge, try_answer
from fcexact.audit.report import Interrupted, Report
from fcexact.audit.running import Subject, pool
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import Tolerance, largest_error
from fcexact.errors import InputError, option
from fcexact.progress import progress as progress_bar

_SILENT_CASES = 20  # A subject that lets its first so many cases time out is asked no more.
_SAME_CRASHES = 50  # More than the default suite has at one background, or at large sizes.
_ASKED_TWICE = 5
_MOST_JOBS = 128

# Two readings of a float move a limit by far less than this times its size, over 1 − CL.
_READINGS_REACH = Fraction(1, 10**13)

_NUMBER = re.compile(r"\d[\d.e+-]*(?![\d.e+-]*$)")  # But for a last one, which is the line's.


class Examination(NamedTuple):
    """What a subject is asked, and the rules by which it is judged."""

    arguments: Arguments
    cases: list[Case]
    note: str
    tolerance: Tolerance
    monotone: bool | None
    gate: Gate
    seconds: float
    jobs: int
    progress: bool

    @classmethod
    def of(cls, given: Mapping[str, Any], named: Sequence[str], where: str, is_text: bool) -> Self:
        """The plan that a user's options make, all checked before anything is run.

        An expression or a template has `named` its own inputs, and is called `where` in messages.
        """
        if named and given["arguments"] is not None:
            raise InputError(f"{where} names its own inputs, so leave out {option('arguments')}")
        names = named or listed(given["arguments"])
        second, keywords = inputs.with_error(
            given["b"], {"b_sigma": given["b_sigma"], **given["keywords"]}
        )
        method = options.chosen(
            given["method"], keywords, names or ([] if second is None else ["b"])
        )
        if second is not None or keywords.get(method.second.name) is not None:
            second = method.pick(method.second, second, keywords)
        taken = Arguments.of(names, method, where if named else "")._replace(is_text=is_text)
        axes = options.axes(given["n"], second, given["cl"], method.second)
        cases, note = suite.cases(axes, taken, options.signals(given["mu"]))
        convention = options.convention(given["raw"], given["monotone"])
        options.check_convention(convention, [method])
        is_exact = given["tolerance"] is None and "mu" in names  # Accepted counts must be.
        allowed = options.tolerance(0 if is_exact else given["tolerance"], given["rel_tolerance"])
        options.check_tolerance(allowed, cases)
        gate, seconds = (
            Gate.of(given["allow"], given["baseline"]),
            options.seconds(given["timeout"]),
        )
        jobs = min(inputs.whole("jobs", given["jobs"], 1, _MOST_JOBS), len(cases))
        return cls(taken, cases, note, allowed, convention, gate, seconds, jobs, given["progress"])


def examine(subjects: Sequence[Subject], plan: Examination) -> Report:
    """The report on these copies of one subject. On Ctrl-C it is raised, as `Interrupted`."""
    trials: dict[int, Trial] = {}
    is_interrupted = False
    try:
        with contextlib.ExitStack() as stack:
            for subject in subjects:
                stack.callback(subject.close)
            ending = _ask(subjects, plan, trials)
            if not ending:
                _ask_again(subjects, trials, plan.tolerance)
    except KeyboardInterrupt:
        if not trials:
            raise
        is_interrupted, ending = True, "It was interrupted"
    judgement = judge([trials[i] for i in sorted(trials)], plan.tolerance, plan.monotone)
    notes = [*subjects[0].notes(bool(judgement.failures)), plan.note]
    if "n" not in plan.arguments.names:
        notes.append(f"It takes {plan.arguments}, and gives {plan.arguments.wanted}.")
    if untried := len(plan.cases) - len(trials):
        notes.append(f"{ending}, so {untried:,} were not tried.")
    if any(_timed_out(trial.answer) for trial in trials.values()):
        notes.append(f"If it is only slow, give it longer with {option('timeout')}.")
    report = summarise([judgement], notes, plan.progress, untried, gate=plan.gate)
    if is_interrupted:
        raise Interrupted(report)
    return report


def try_as_given(answer: Answer, arguments: Arguments, tolerance: Tolerance) -> Trial:
    """Judges an answer by the reading of its inputs that is nearest, if that could matter."""
    answer = answer._replace(method=arguments.method)
    trial, case = try_answer(answer, tolerance), answer.case
    if not answer.limits or (trial.right_if_monotone and trial.right_if_raw):
        return trial
    exact, level = trial.exact.pair(True), as_typed(case.cl)
    reach = _READINGS_REACH * Fraction(max(1, case.size)) / min(level, 1 - level)
    if tolerance.on(answer, exact).allowance(exact[0], exact[0]) > reach:
        return trial

    def merit(each: Trial) -> tuple[int, Fraction]:
        error = min(largest_error(answer, each.exact.pair(monotone)) for monotone in (True, False))
        return each.right_if_monotone + each.right_if_raw, -error

    others = (try_answer(answer._replace(case=x), tolerance) for x in arguments.readings(case))
    return max([trial, *others], key=merit)._replace(answer=answer)


def _ask(subjects: Sequence[Subject], plan: Examination, trials: dict[int, Trial]) -> str | None:
    """Adds a trial for each case, and says why if it ends early."""
    silent = crashes = 0
    last = None
    with progress_bar(len(plan.cases), "Checking", plan.progress) as advance:
        for i, answer in pool.answers(subjects, plan.cases):
            trials[i] = try_as_given(answer, plan.arguments, plan.tolerance)
            advance()
            crash = _crash(answer)
            crashes, last = crashes + 1 if crash == last else 1, crash
            silent += _timed_out(answer)
            if silent == len(trials) == _SILENT_CASES:
                return "It never answered"
            if crash and crashes == _SAME_CRASHES:
                return f"It failed in the same way {crashes} times running"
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
    first, allowed = trial.answer, tolerance.on(trial.answer, trial.exact.pair(True))
    varies = any(
        one.is_finite() and other.is_finite() and not allowed.allows(one, Fraction(other))
        for one, other in zip(first.limits, again.limits, strict=False)
    )
    return trial._replace(answer=first._replace(varies=varies))


def _timed_out(answer: Answer) -> bool:
    return answer.trouble is not None and answer.trouble.cause is Cause.TIME_OUT


def _crash(answer: Answer) -> str | None:
    """A crash or unreadable output, without the numbers that change with the case."""
    if answer.trouble is None or _timed_out(answer):
        return None
    return _NUMBER.sub("", answer.trouble.detail)
