"""Which answers are right, and in which convention."""

import dataclasses
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fcexact.audit import reference
from fcexact.audit.answers import Answer
from fcexact.audit.reference import Limits
from fcexact.audit.tolerance import Pair, Tolerance
from fcexact.constructions import FC, Construction


class Trial(NamedTuple):
    """An answer beside the exact limits, and whether it is right in each convention."""

    answer: Answer
    exact: Limits
    right_if_monotone: bool
    right_if_raw: bool

    def is_right(self, monotone: bool) -> bool:
        """The verdict in one convention."""
        return self.right_if_monotone if monotone else self.right_if_raw


@dataclasses.dataclass(frozen=True)
class Judgement:
    """All the trials, and the rules by which they are judged."""

    trials: Sequence[Trial]
    tolerance: Tolerance
    convention: str  # "monotone", "raw" or "either"

    @property
    def monotone(self) -> bool:
        """The convention that the exact limits are taken from."""
        return self.convention != "raw"

    @property
    def methods(self) -> list[Construction]:
        """The constructions that the answers are judged by."""
        return list(dict.fromkeys(trial.answer.method for trial in self.trials))

    def expected(self, trial: Trial) -> Pair:
        """The exact interval."""
        return trial.exact.pair(self.monotone)

    def failures(self) -> dict[int, Trial]:
        """The wrong answers, by their positions."""
        return {
            i: trial for i, trial in enumerate(self.trials) if not trial.is_right(self.monotone)
        }


def try_answer(answer: Answer, tolerance: Tolerance) -> Trial:
    """Judges one answer. Next to a jump it may be the answer to inputs a few ulps away."""
    digits, method = reference.digits(answer), answer.method
    limits = reference.exact(answer.case, digits, method)
    verdicts = _verdicts(answer, limits, tolerance)
    if not all(verdicts) and answer.trouble is None and answer.case.n is not None:
        slack = reference.FLOAT64_ERROR * max(Fraction(1), limits.monotone)
        loose = dataclasses.replace(tolerance, absolute=tolerance.absolute + slack)
        for case in reference.neighbours(answer.case, method):
            if _gains(_verdicts(answer, reference.estimate(case, method), loose), verdicts):
                nearby = reference.exact(case, digits, method)
                if _gains(found := _verdicts(answer, nearby, tolerance), verdicts):
                    limits, verdicts = nearby, found
    return Trial(answer, limits, *verdicts)


def votes(trials: Sequence[Trial]) -> tuple[int, int]:
    """How many answers are right only as monotone limits, and how many only as raw ones."""
    telling = [t.right_if_monotone for t in trials if t.right_if_monotone != t.right_if_raw]
    return sum(telling), len(telling) - sum(telling)


def judge(trials: Sequence[Trial], tolerance: Tolerance, monotone: bool | None) -> Judgement:
    """With no convention given, the subject is held to the one that it follows more often."""
    if all(trial.answer.method != FC for trial in trials):
        monotone = False
    if monotone is None:
        for_monotone, for_raw = votes(trials)
        if not for_monotone + for_raw:
            return Judgement(trials, tolerance, "either")
        monotone = for_monotone >= for_raw
    return Judgement(trials, tolerance, "monotone" if monotone else "raw")


def _verdicts(answer: Answer, limits: Limits, tolerance: Tolerance) -> tuple[bool, bool]:
    return limits.agree(answer, tolerance, True), limits.agree(answer, tolerance, False)


def _gains(new: tuple[bool, bool], old: tuple[bool, bool]) -> bool:
    return sum(new) > sum(old)
