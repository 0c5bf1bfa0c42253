"""Why each wrong answer is wrong. A cause is the best fit to the evidence, and never a proof."""

from collections.abc import Callable

from fcexact.audit import reference
from fcexact.audit.answers import Cause, Why
from fcexact.audit.causes import gaps, levels, ranges, shifts, wedges
from fcexact.audit.causes.fits import Fit
from fcexact.audit.judging import Judgement, Trial
from fcexact.audit.tolerance import largest_error
from fcexact.constructions import FC

_UNKNOWN = Why(Cause.UNKNOWN, "no known cause fits")


def explain(judgement: Judgement, advance: Callable[[], None] = lambda: None) -> dict[int, Why]:
    """The cause of each failure, by its position."""
    failures = judgement.failures()
    plain = {i: why for i, trial in failures.items() if (why := _no_number(trial))}
    numeric = {i: trial for i, trial in failures.items() if i not in plain}
    patterns = [finder.fits(judgement, numeric) for finder in (ranges, levels, shifts)]
    causes = {}
    for i, trial in failures.items():
        fits = [pattern[i] for pattern in patterns if i in pattern]
        if i in numeric and not any(fit.systematic for fit in fits):
            is_fc = trial.answer.method == FC
            finders = (wedges.fit, _other_convention) if is_fc else (gaps.fit, _feldman_cousins)
            fits += filter(None, (finder(judgement, trial) for finder in finders))
        best = min(fits, key=Fit.rank, default=None)
        causes[i] = plain.get(i) or (best.why if best else _UNKNOWN)
        advance()
    return causes


def _no_number(trial: Trial) -> Why | None:
    limits = trial.answer.limits
    if trial.exact.is_empty and limits:
        return Why(Cause.EMPTY, "no signal is accepted, so each limit should be NaN")
    if any(limit.is_nan() for limit in limits):
        return Why(Cause.NOT_A_NUMBER, "a limit is NaN, or is missing")
    if any(limit.is_infinite() for limit in limits):
        return Why(Cause.SENTINEL, "a limit is infinite")
    return trial.answer.trouble


def _other_convention(judgement: Judgement, trial: Trial) -> Fit | None:
    other = not judgement.monotone
    if not trial.is_right(other):
        return None
    why = Why(Cause.OTHER_CONVENTION, f"this is the {'monotone' if other else 'raw'} upper limit")
    return Fit(why, largest_error(trial.answer, trial.exact.pair(other)))


def _feldman_cousins(judgement: Judgement, trial: Trial) -> Fit | None:
    limits, answer = reference.estimate(trial.answer.case), trial.answer
    right = [x for x in map(limits.pair, (True, False)) if judgement.tolerance.accepts(answer, x)]
    if not right:
        return None
    why = Why(Cause.OTHER_METHOD, "this is the Feldman-Cousins interval")
    return Fit(why, min(largest_error(answer, pair) for pair in right))
