"""What the subject may be computing instead: another construction, or another level."""

import functools
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact.audit import reference
from fcexact.audit.answers import Answer, Case, Cause, Why
from fcexact.audit.causes.evidence import PATTERN, End
from fcexact.audit.reference import Limits
from fcexact.constructions import FC, Construction
from fcexact.constructions.calls import p_value
from fcexact.errors import InputError, PrecisionError
from fcexact.fast.calls import LARGEST
from fcexact.models.declarations import BACKGROUND
from fcexact.results import exactly, input_text

_USUAL = [*map(Fraction, ["0.9", "0.95", "0.6827", "0.99", "0.68", "0.9545", "0.9973", "0.8"])]
_MISTAKEN: dict[str, Callable[[Fraction], Fraction]] = {
    "1 - CL": lambda cl: 1 - cl,
    "(1 + CL)/2, as if it were one-sided": lambda cl: (1 + cl) / 2,
    "2 CL - 1, as if it were two-sided": lambda cl: 2 * cl - 1,
}

# How b may be treated, and the words for it.
_AS_GIVEN, _SUBTRACTED, _IGNORED = "", " for b = 0, with b then subtracted", " for b = 0"
_KNOWN = ", with the estimate of the background taken as exact"

# Larger cases are not put to another construction, which could take seconds over each.
_LARGEST_SLOW, _LARGEST_SENSITIVITY = 100, 30


class Rival(NamedTuple):
    """A construction, a way to treat b, and a change of level. None keeps what was asked for."""

    why: Why
    method: Construction | None = None
    background: str = _AS_GIVEN
    level: Callable[[Fraction], Fraction] | None = None

    def question(self, answer: Answer) -> Answer:
        """The same answer, as one to the question that this rival asks."""
        case = answer.case
        if self.level:
            case = case._replace(cl=self.level(Fraction(repr(float(case.cl)))))
        return answer._replace(case=case, method=self.method or answer.method)

    def limits(self, answer: Answer) -> Limits | None:
        """Its limits, unless it refuses the case or would be slow."""
        asked = self.question(answer)
        case, method = asked.case, asked.method
        if self.background:
            case = case._replace(b=_estimate(answer) if self.background == _KNOWN else 0.0)
        if not 0 < float(case.cl) < 1 or not _is_affordable(case, method, bool(self.method)):
            return None
        try:
            reference.check(case, method)
            found = reference.estimate(case, method)
        except (InputError, PrecisionError):
            return None
        if self.background != _SUBTRACTED:
            return found
        moved = (limit - Fraction(answer.case.b) for limit in found[:3])
        given = (x if x is not None and x.is_finite() else 0 for x in (answer.lower, answer.upper))
        signed = [limit < 0 for limit in given]  # A subject may or may not cut them off at 0.
        lower, monotone, raw = (
            x if keep else max(x, Fraction(0))
            for x, keep in zip(moved, (*signed, signed[1]), strict=True)
        )
        return Limits(lower, monotone, raw, is_empty=not raw)


def constructions(own: Construction, case: Case) -> Iterator[Rival]:
    """Every one with the same inputs, then each with b merely subtracted or left out."""
    if case.mu is not None:
        return
    others = [each for each in own.alternatives() if each.pair != own.pair]
    if own.parameters and own.second is BACKGROUND:
        others = [*FC.alternatives(), *others]
    for method in others:
        yield Rival(_named(method, _AS_GIVEN), method)
    if own.truth is BACKGROUND and own.second is not BACKGROUND:
        yield Rival(_named(FC, _KNOWN), FC, _KNOWN)
    if own.second is BACKGROUND and case.n is not None:
        quick = [method for method in (own, *others) if not method.is_slow]
        for treatment in (_SUBTRACTED, _IGNORED):
            yield from (Rival(_named(method, treatment), method, treatment) for method in quick)


def levels(wrong: Sequence[End]) -> Iterator[Rival]:
    """The usual levels; those that a misunderstanding gives; then the one that the limits imply."""
    asked = {Fraction(repr(float(limit.case.cl))) for limit in wrong}
    tried = list(_USUAL)
    if len(asked) == 1:
        tried += (change(*asked) for change in _MISTAKEN.values())
    else:
        for text, change in _MISTAKEN.items():
            yield Rival(Why(Cause.OTHER_LEVEL, f"this is the answer for {text}"), level=change)
    tried += _implied(wrong)
    # On a grid, a few limits fit a level close to the one asked for by chance.
    is_coarse, is_scan = any(x.step > x.allowed for x in wrong), any(x.step for x in wrong)
    for level in dict.fromkeys(tried):
        margin = 0.1 if is_coarse or (is_scan and level not in _USUAL) else 0
        if 0 < level < 1 and any(abs(level - cl) > margin * (1 - cl) for cl in asked):
            why = Why(Cause.OTHER_LEVEL, f"this is the answer for CL = {input_text(level)}")
            yield Rival(why, level=functools.partial(_constant, level))


def _estimate(answer: Answer) -> Fraction:
    """The background that its construction subtracts from a large count."""
    return LARGEST - answer.method.best_fit(LARGEST, Fraction(answer.case.b))


def _constant(level: Fraction, _: Fraction) -> Fraction:
    return level


def _named(method: Construction, treatment: str) -> Why:
    name = "" if treatment else f" (method {method.name})"
    return Why(Cause.OTHER_METHOD, f"this is the {method.title} interval{treatment}{name}")


def _is_affordable(case: Case, method: Construction, is_other: bool) -> bool:
    if case.size > LARGEST or not is_other:
        return case.size <= LARGEST
    if case.is_sensitivity:
        return reference.has_float64(method) or (
            case.b <= _LARGEST_SENSITIVITY and not method.is_slow
        )
    return not (method.is_slow or method.largest) or case.size <= _LARGEST_SLOW


def _implied(wrong: Sequence[End]) -> Iterator[Fraction]:
    """The shortest levels that most limits allow, if taken as printed and if taken more loosely.

    The p-value jumps at an edge, so a limit there allows a whole range of levels.
    """
    usable = [limit for limit in wrong if _has_p_value(limit)]
    for share in (0.01, 0.5, 1) if len(usable) >= PATTERN else ():
        ranges = [
            sorted(_level_at(x, x.got + way * share * x.slack) for way in (-1, 1)) for x in usable
        ]
        ends = [end for pair in ranges for end in (*pair, sum(pair) / 2)]
        levels = (round(Fraction(end), places) for places in (2, 3, 4) for end in ends)
        yield max(levels, key=lambda level: sum(low <= level <= high for low, high in ranges))


def _has_p_value(limit: End) -> bool:
    if limit.case.n is None or not reference.has_float64(limit.trial.answer.method):
        return False
    # Further out, a float could not tell how unlikely the count is.
    return limit.case.size <= 10**6 and limit.slack < limit.got < 2 * limit.exact + 10


def _level_at(limit: End, signal: float) -> float:
    """The level at which the count is just accepted at this signal."""
    return 1 - float(exactly(p_value(limit.n, signal, limit.b, digits=6)))
