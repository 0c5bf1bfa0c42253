"""Which findings are excused: those with an allowed cause, and those that a baseline has."""

import collections
import json
import os
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, Self, TypeAlias

from fcexact import inputs
from fcexact.audit.answers import Answer, Cause, printable
from fcexact.audit.findings import Failure
from fcexact.audit.judging import Judgement
from fcexact.audit.report import FORMAT_VERSION, Report
from fcexact.constructions import SECOND_INPUTS
from fcexact.errors import InputError, option
from fcexact.results import input_text

Allow: TypeAlias = str | Iterable[str] | None
Baseline: TypeAlias = str | os.PathLike[str] | Report | Mapping[str, object] | None

_Key: TypeAlias = frozenset[tuple[str, Decimal | str]]

_LARGEST_EXPONENT = 10**5  # Past any limit, and still quick to turn into a fraction.
_FILE_IN_PLACE = re.compile(r"(.*?\.\w+), ")  # Before 0.3, a file's name only began the place.


class Known(NamedTuple):
    """A finding of the baseline."""

    case: _Key
    file: str | None
    limits: tuple[Decimal | None, Decimal | None] | None  # None if there was no answer.


class Gate(NamedTuple):
    """The causes that are allowed, and the findings that are known."""

    allowed: frozenset[Cause] = frozenset()
    known: tuple[Known, ...] | None = None

    @classmethod
    def of(cls, allow: Allow = None, baseline: Baseline = None) -> Self:
        """The gate that a user's options make."""
        return cls(_causes(allow), None if baseline is None else _read(baseline))

    def sort(
        self, failures: Iterable[Failure], judgements: Iterable[Judgement]
    ) -> tuple[list[Failure], list[Failure], int]:
        """The failures that count, those that are excused, and how many known ones now pass."""
        waiting: dict[_Key, list[Known]] = collections.defaultdict(list)
        for known in self.known or ():
            waiting[known.case].append(known)

        def earlier(answer: Answer) -> list[Known]:
            same_case = waiting.get(_key_of(answer), []) if waiting else []
            return [known for known in same_case if _is_same_file(known.file, answer.file)]

        counted: list[Failure] = []
        excused: list[Failure] = []
        for failure in failures:
            matches = earlier(failure.trial.answer)
            no_worse = [known for known in matches if _is_no_worse(failure, known)]
            for known in (no_worse or matches)[:1]:  # A file may hold one case twice.
                waiting[known.case].remove(known)
            is_excused = no_worse or failure.finding.cause in self.allowed
            (excused if is_excused else counted).append(failure)
        mended = 0
        for judgement in judgements:
            for trial in judgement.passes:
                for known in earlier(trial.answer)[:1]:
                    waiting[known.case].remove(known)
                    mended += 1
        return counted, excused, mended


def _causes(allow: Allow) -> frozenset[Cause]:
    """Names may be joined by commas, and have hyphens or underscores for spaces."""

    def plain(name: str) -> str:
        return " ".join(re.split(r"[\s_-]+", name.strip().lower()))

    named = {plain(cause): cause for cause in Cause}
    given = [] if allow is None else allow
    texts = [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    names = [name for text in texts for name in str(text).split(",") if name.strip()]
    for name in names:
        if plain(name) not in named:
            raise InputError(
                f"{option('allow')} takes causes, and {inputs.quote(name.strip())} is not one. "
                f"They are: {', '.join(Cause)}"
            )
    return frozenset(named[plain(name)] for name in names)


def _read(baseline: Baseline) -> tuple[Known, ...]:
    """What a report excused is as well known as what it failed."""
    report: Any = baseline.as_dict() if isinstance(baseline, Report) else baseline
    is_file = isinstance(baseline, str | os.PathLike)
    name = printable(os.fsdecode(report)) if is_file else f"of type {type(baseline).__name__}"
    try:
        if is_file:
            report = json.loads(Path(report).read_bytes())
        is_later = report["format_version"] > FORMAT_VERSION
        findings = [] if is_later else [*report["findings"], *report.get("excused", ())]
        known = tuple(map(_known, findings))
    except OSError as error:
        raise InputError(f"the baseline {name} cannot be read: {error.strerror}") from None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise InputError(
            f"the baseline {name} is not an audit's report in JSON, as "
            "`fcexact audit ... -o report.json` writes it"
        ) from None
    if is_later:
        raise InputError(f"the baseline {name} was written by a later fcexact; upgrade to read it")
    return known


def _known(finding: Mapping[str, Any]) -> Known:
    texts = {name: finding.get(name) for name in ("n", "mu", *SECOND_INPUTS)}
    case = _key(texts | {"cl": finding["cl"]})
    in_place = _FILE_IN_PLACE.match(finding.get("place") or "")
    file = finding.get("file") or (in_place and in_place[1])
    if not isinstance(file, str | None):
        raise TypeError(file)
    if (got := finding["got"]) is None:
        return Known(case, file, None)
    lower, upper = got if isinstance(got, list) else (None, got)
    return Known(case, file, (_limit(lower), _limit(upper)))


def _limit(text: str | None) -> Decimal | None:
    limit = None if text is None else Decimal(text)
    if limit is not None and abs(limit.adjusted()) > _LARGEST_EXPONENT:
        raise ValueError(text)
    return limit


def _key_of(answer: Answer) -> _Key:
    n, second, cl, mu = answer.case
    values = {"n": n, "mu": mu, answer.method.second.name: second, "cl": cl}
    return _key({name: input_text(value) for name, value in values.items() if value is not None})


def _key(texts: Mapping[str, str | None]) -> _Key:
    """The inputs by value, since a float and a fraction are not written alike."""

    def value(text: str) -> Decimal | str:
        try:
            return Decimal(text)
        except InvalidOperation:  # Such as 1/3, or 2sigma.
            return text

    return frozenset((name, value(text)) for name, text in texts.items() if text is not None)


def _is_same_file(one: str | None, other: str | None) -> bool:
    """One path may be longer, as it is when the audit is run from another folder."""
    parts = (PurePosixPath((path or "").replace("\\", "/")).parts[::-1] for path in (one, other))
    return all(first == second for first, second in zip(*parts, strict=False))


def _is_no_worse(failure: Failure, known: Known) -> bool:
    """Each limit is compared alone. No number at all is the largest error."""
    judgement, trial, answer = failure.judgement, failure.trial, failure.trial.answer
    if known.limits is None:
        return True
    if answer.trouble:
        return all(limit is None or not limit.is_finite() for limit in known.limits)
    if trial.exact.is_empty:
        return True
    tolerance = judgement.allowed(trial)
    ends = zip((answer.lower, answer.upper), known.limits, judgement.expected(trial), strict=True)
    for now, before, exact in ends:
        if now is None or (before is not None and not before.is_finite()):
            continue
        if not now.is_finite():
            return False
        known_error = 0 if before is None else abs(Fraction(before) - exact)
        if abs(Fraction(now) - exact) > known_error + tolerance.allowance(Fraction(now), exact):
            return False
    return True
