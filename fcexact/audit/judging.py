"""Which answers are right, and in which convention."""

import dataclasses
import functools
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact.audit import reference
from fcexact.audit.answers import Answer, Why
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import Pair, Printing, Tolerance, largest_error
from fcexact.constructions import Construction


class Trial(NamedTuple):
    """An answer beside the exact limits, and whether it is right in each convention."""

    answer: Answer
    exact: Limits
    right_if_monotone: bool
    right_if_raw: bool

    @classmethod
    def of(cls, answer: Answer, exact: Limits, tolerance: Tolerance) -> "Trial":
        """The answer, judged by these limits."""
        right = exact.agree(answer, tolerance, True)
        is_same = exact.raw == exact.monotone
        return cls(
            answer, exact, right, right if is_same else exact.agree(answer, tolerance, False)
        )

    def is_right(self, monotone: bool) -> bool:
        """The verdict in one convention."""
        return self.right_if_monotone if monotone else self.right_if_raw


@dataclasses.dataclass
class Judgement:
    """The trials of one subject or table, and the rules by which they are judged."""

    trials: Sequence[Trial]
    tolerance: Tolerance
    convention: str  # "monotone", "raw" or "either"
    printing: Printing | None = None  # Only a table has one.
    causes: dict[int, Why] | None = dataclasses.field(default=None, init=False)  # Once found.

    @property
    def monotone(self) -> bool:
        """The convention that the exact limits are taken from."""
        return self.convention != "raw"

    @functools.cached_property
    def methods(self) -> list[Construction]:
        """The constructions that the answers are judged by."""
        return list(dict.fromkeys(trial.answer.method for trial in self.trials))

    @functools.cached_property
    def failures(self) -> dict[int, Trial]:
        """The wrong answers, by their positions."""
        monotone = self.monotone
        return {i: trial for i, trial in enumerate(self.trials) if not trial.is_right(monotone)}

    @functools.cached_property
    def passes(self) -> list[Trial]:
        """The right answers."""
        return [trial for trial in self.trials if trial.is_right(self.monotone)]

    def wrong_ends(self, trial: Trial) -> tuple[bool, bool]:
        """Whether the lower limit is wrong, and whether the upper one is."""
        answer, (lower, upper) = trial.answer, self.expected(trial)
        if trial.exact.is_empty:
            first, second = (x is not None and not x.is_nan() for x in (answer.lower, answer.upper))
            return first, second
        allows = self.allowed(trial).allows
        return not allows(answer.lower, lower), not allows(answer.upper, upper)

    def expected(self, trial: Trial) -> Pair:
        """The exact interval."""
        return trial.exact.pair(self.monotone)

    def allowed(self, trial: Trial) -> Tolerance:
        """The tolerance for that interval."""
        return self.tolerance.on(trial.answer, self.expected(trial))


def try_answer(answer: Answer, tolerance: Tolerance) -> Trial:
    """Judges one answer. Next to a jump it may be the answer to inputs a few ulps away."""
    digits, method = reference.digits(answer), answer.method
    trial = Trial.of(answer, reference.exact(answer.case, digits, method), tolerance)
    if _score(trial) == 2 or answer.trouble:
        return trial
    own = tolerance.on(answer, trial.exact.pair(True))
    slack = reference.FLOAT64_ERROR * max(Fraction(1), trial.exact.monotone)
    loose = dataclasses.replace(own, absolute=own.absolute + slack, is_default=False)
    for case in reference.neighbours(answer.case, method):
        if _score(Trial.of(answer, reference.estimate(case, method), loose)) > _score(trial):
            nearby = Trial.of(answer, reference.exact(case, digits, method), tolerance)
            trial = max(trial, nearby, key=_score)
    return trial


def votes(trials: Sequence[Trial]) -> tuple[int, int]:
    """How many answers are right only as monotone limits, and how many only as raw ones."""
    telling = [t.right_if_monotone for t in trials if t.right_if_monotone != t.right_if_raw]
    return sum(telling), len(telling) - sum(telling)


def judge(
    trials: Sequence[Trial],
    tolerance: Tolerance,
    monotone: bool | None,
    printing: Printing | None = None,
) -> Judgement:
    """With no convention given, the subject is held to the one that it follows more often."""
    if not any(trial.answer.method.has_correction for trial in trials):
        monotone = False
    if monotone is None:
        (for_monotone, for_raw), leaning = votes(trials), _leaning(trials)
        if not for_monotone + for_raw and leaning >= 0:
            return Judgement(trials, tolerance, "either", printing)
        monotone = for_monotone + leaning >= for_raw
    return Judgement(trials, tolerance, "monotone" if monotone else "raw", printing)


def _score(trial: Trial) -> int:
    return trial.right_if_monotone + trial.right_if_raw


def _leaning(trials: Sequence[Trial]) -> int:
    """Among answers that are wrong either way, the lead of those far nearer the monotone limit.

    A coarse subject has few right answers to vote with. A lead that could be chance counts as 0.
    """
    leans = []
    for answer, exact, *rights in trials:
        if not any(rights) and exact.raw != exact.monotone and answer.limits:
            monotone, raw = (
                largest_error(answer._replace(lower=None), exact.pair(x)) for x in (True, False)
            )
            leans.append((3 * monotone < raw) - (3 * raw < monotone))
    return sum(leans) if 4 * abs(sum(leans)) >= len(leans) else 0
