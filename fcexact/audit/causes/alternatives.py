"""What the subject may be computing instead: another construction, or another level."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact.audit import reference
from fcexact.audit.answers import Answer, Case, Cause, Why
from fcexact.audit.causes.evidence import PATTERN, End, spread
from fcexact.audit.judging import Trial
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import Tolerance
from fcexact.constructions import FC, Construction
from fcexact.constructions.calls import p_value
from fcexact.errors import InputError, PrecisionError
from fcexact.models.declarations import BACKGROUND
from fcexact.results import exactly, input_text

_USUAL = [*map(Fraction, ["0.9", "0.95", "0.6827", "0.99", "0.68", "0.9545", "0.9973", "0.8"])]
_MISTAKEN: dict[str, Callable[[Fraction], Fraction]] = {
    "1 - CL": lambda cl: 1 - cl,
    "(1 + CL)/2, as if it were one-sided": lambda cl: (1 + cl) / 2,
    "2 CL - 1, as if it were two-sided": lambda cl: 2 * cl - 1,
}

# How b may be treated, and the words for it.
_SUBTRACTED, _IGNORED = " for b = 0, with b then subtracted", " for b = 0"
_KNOWN = ", with the estimate of the background taken as exact"

# Larger cases are not put to a slow construction, which could take seconds over each.
_LARGEST_SLOW, _LARGEST_SENSITIVITY = 100, 30


class Alternative(NamedTuple):
    """A construction, a way to treat b, and a change of level. None keeps what was asked for."""

    why: Why
    method: Construction | None = None
    background: str = ""
    level: Callable[[Fraction], Fraction] | None = None

    def trial(self, answer: Answer, tolerance: Tolerance) -> Trial | None:
        """The answer beside its limits, unless it refuses the case or would be slow."""
        case, method, b = answer.case, self.method or answer.method, Fraction(answer.case.b)
        if self.level:
            case = case._replace(cl=self.level(Fraction(repr(float(case.cl)))))
        asked = answer._replace(case=case, method=method)
        if self.background:
            known = answer.method.known_background(b) if self.background == _KNOWN else None
            case = case._replace(b=known or 0.0)
        if not 0 < float(case.cl) < 1 or (self.method and _is_slow(case, method)):
            return None
        try:
            reference.check(case, method)
            found = reference.estimate(case, method)
        except (InputError, PrecisionError):
            return None
        if self.background == _SUBTRACTED:  # A subject may or may not cut its limits off at 0.
            ends = zip((answer.lower, answer.upper), found.pair(False), strict=True)
            lower, upper = (x - b if got and got.is_signed() else x - min(x, b) for got, x in ends)
            found = Limits(lower, upper, upper, is_empty=not upper)
        return Trial.of(asked, found, tolerance)


def constructions(own: Construction, case: Case) -> Iterator[Alternative]:
    """Every one with the same inputs, then each with b merely subtracted or left out."""
    if case.mu is not None:
        return
    others = [each for each in own.alternatives() if each.pair != own.pair]
    if own.parameters and own.second is BACKGROUND:
        others = [*FC.alternatives(), *others]
    tried = [(method, "") for method in others]
    if own.truth is BACKGROUND and own.second is not BACKGROUND:
        tried.append((FC, _KNOWN))
    if own.second is BACKGROUND and case.n is not None:
        quick = [method for method in (own, *others) if not method.is_slow]
        tried += ((method, treatment) for treatment in (_SUBTRACTED, _IGNORED) for method in quick)
    for method, treatment in tried:
        detail = f"this is the {method.title} interval{treatment or f' (method {method.name})'}"
        yield Alternative(Why(Cause.OTHER_METHOD, detail), method, treatment)


def levels(limits: Sequence[End]) -> Iterator[Alternative]:
    """The usual levels; those that a misunderstanding gives; then the one that the limits imply."""
    wrong = [limit for limit in limits if limit.is_wrong]
    asked = {Fraction(repr(float(limit.case.cl))) for limit in wrong}
    tried = list(_USUAL)
    for text, change in _MISTAKEN.items():
        if len(asked) == 1:
            tried.append(change(*asked))
        else:
            yield Alternative(
                Why(Cause.OTHER_LEVEL, f"this is the answer for {text}"), level=change
            )
    # On a grid, a few limits fit a level close to the one asked for by chance.
    is_coarse, is_scan = any(x.step > x.allowed for x in wrong), any(x.step for x in wrong)
    for level in dict.fromkeys([*tried, *_implied(wrong)]):
        margin = 0.1 if is_coarse or (is_scan and level not in _USUAL) else 0
        if 0 < level < 1 and any(abs(level - cl) > margin * (1 - cl) for cl in asked):
            yield _at(level)


def _at(level: Fraction) -> Alternative:
    why = Why(Cause.OTHER_LEVEL, f"this is the answer for CL = {input_text(level)}")
    return Alternative(why, level=lambda _: level)


def _is_slow(case: Case, method: Construction) -> bool:
    if case.is_sensitivity and not reference.has_float64(method):
        return method.is_slow or case.b > _LARGEST_SENSITIVITY
    return bool(method.is_slow or method.largest) and case.size > _LARGEST_SLOW


def _implied(wrong: Sequence[End]) -> Iterator[Fraction]:
    """The shortest levels that most limits allow, if taken as printed and if taken more loosely.

    The p-value jumps at an edge, so a limit there allows a whole range of levels.
    """
    # Further out, a float could not tell how unlikely the count is.
    usable = [x for x in wrong if x.is_measured and x.slack < x.got < 2 * x.exact + 10]
    usable = [limit for limit in usable if limit.case.n is not None]
    usable = spread([x for x in usable if reference.has_float64(x.trial.answer.method)], 15)

    def level_at(limit: End, signal: float) -> float:
        return 1 - float(exactly(p_value(limit.n, signal, limit.b, digits=6)))

    for share in (0.01, 0.5, 1) if len(usable) >= PATTERN else ():
        ranges = [
            sorted(level_at(x, x.got + way * share * x.slack) for way in (-1, 1)) for x in usable
        ]
        ends = [end for pair in ranges for end in (*pair, sum(pair) / 2)]
        levels = (round(Fraction(end), places) for places in (2, 3, 4) for end in ends)
        yield max(levels, key=lambda level: sum(low <= level <= high for low, high in ranges))
