"""Judgements and their causes, summed up as a report."""

import collections
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from fcexact import inputs, notation
from fcexact.audit import causes, reference
from fcexact.audit.answers import Case, Cause, Diff, Unread
from fcexact.audit.cost import cost
from fcexact.audit.findings import Failure, finding, misrounded
from fcexact.audit.gate import Gate
from fcexact.audit.judging import Judgement, votes
from fcexact.audit.report import Finding, Report, wrapped
from fcexact.audit.tolerance import DEFAULT, EXACT_DOUBLES, decades, errors, largest_error
from fcexact.audit.witness import witness
from fcexact.errors import spelt
from fcexact.progress import progress as progress_bar
from fcexact.results import input_text

Labelled: TypeAlias = tuple[str, str]  # A label, and its text.
Size: TypeAlias = Fraction | float

_SCREEN = 23  # Lines, with one left for the prompt.
_NOTE_LINES, _LISTED = 5, 10
_UNREAD_LISTED = 4
_ZERO = Fraction(0)

# Faults that occur at every size, and so say nothing of where a subject's range ends.
_AT_ANY_SIZE = {
    Cause.MISSED_WEDGE: "missed wedges",
    Cause.OTHER_CONVENTION: "the other convention",
    Cause.GRID_STEP: "the grid step",
}

# The detail of these tells of the whole subject. That of the others tells of one case.
_OF_THE_SUBJECT = (
    Cause.GRID_STEP,
    Cause.NOISE,
    Cause.CAPPED,
    Cause.OTHER_METHOD,
    Cause.OTHER_LEVEL,
    Cause.OTHER_BACKGROUND,
    Cause.UNKNOWN,
)

_PLAIN = (Cause.MISSED_WEDGE, Cause.SENTINEL, Cause.SWAPPED, Cause.NO_LOWER)  # The name says it.

# Errors grow with the limits, so the worst case is sought among those that people meet.
_ORDINARY_SIZE = 20


def summarise(
    judgements: Sequence[Judgement],
    notes: Sequence[str],
    progress: bool = False,
    untried: int = 0,
    *,
    unread: Sequence[Unread] = (),
    diff: Diff | None = None,
    gate: Gate | None = None,
) -> Report:
    """One report on them all. The notes say what the subject is, and how it was read or run."""
    with progress_bar(None, "Finding causes", progress):
        wrong = [
            Failure(each, each.trials[i], finding(each, each.trials[i], why))
            for each in judgements
            for i, why in causes.explain(each).items()
        ]
    failures, excused, mended = (gate or Gate()).sort(wrong, judgements)
    cases = [trial.answer.case for each in judgements for trial in each.trials]
    methods = list(dict.fromkeys(method for each in judgements for method in each.methods))
    seconds = list(dict.fromkeys(method.second.name for method in methods)) or ["b"]
    first = ["n"] if any(case.n is not None for case in cases) else []
    first += ["mu"] if any(case.mu is not None for case in cases) else []
    rounding = tuple(end for each in judgements for end in misrounded(each))
    digits, agreement = _agreement(judgements)
    convention, conventions = _convention(judgements)
    has_conventions = "mu" not in first and any(method.has_correction for method in methods)
    named = inputs.joined(first + seconds)
    verdict = _verdict(judgements, len(failures), untried, len(unread), len(excused), mended)
    is_plain = all(method.has_correction for method in methods)
    examples, others = _examples(failures, named)
    coverage, shown = cost(judgements), witness(sorted(failures, key=_complexity))
    passes = [trial.answer for each in judgements for trial in each.passes]
    is_mixed = bool(failures) and len(judgements) > 1  # Then the room goes to the wrong entries.
    rows = [
        ("Method", "" if is_plain else _first_few([*map(str, methods)])),
        ("Convention", conventions if has_conventions and not is_mixed else ""),
        ("Agreement", "" if "mu" in first or is_mixed else agreement),
        ("Right", "" if is_mixed or not cases else _range(cases, wrong, named)),
        ("Rounding", "" if is_mixed else _rounding(rounding)),
        *_faults([failure.finding for failure in failures]),
        ("Coverage", coverage.sentence),
        *examples,
        *([("Witness", shown.text), ("", shown.command or "")] if shown else []),
        ("Excused", _tally([failure.finding for failure in excused])),
        *_unread(unread),
    ]
    values = methods[0].texts() if len(methods) == 1 else {}
    names = {method.name for method in methods} or {"fc"}
    sigma = values.get("b_sigma", "%")
    return Report(
        len(cases),
        convention,
        max((each.tolerance.allowance(_ZERO, _ZERO) for each in judgements), default=DEFAULT),
        digits,
        _right_up_to(cases, wrong),
        tuple(failure.finding for failure in failures),
        rounding,
        tuple(notes),
        verdict,
        _on_one_screen(verdict, notes, [row for row in rows if row[1]], others),
        method=names.pop() if len(names) == 1 else "mixed",
        b_sigma=None if sigma.endswith("%") else Fraction(sigma),
        _places=tuple(dict.fromkeys((x.n if x.mu is None else x.mu, x.b) for x in cases)),
        parameters=tuple(values.items()),
        inputs=("n", *(["mu"] if "mu" in first else []), *seconds, "cl"),
        rel_tolerance=max((each.tolerance.relative for each in judgements), default=_ZERO),
        partial=bool(untried),
        unread=tuple(unread),
        excused=tuple(failure.finding for failure in excused),
        mended=mended,
        coverage=coverage.lowest,
        witness=shown,
        _diff=diff or Diff(),
        _curves=coverage.curves,
        _passes=tuple((x.case, x.method.second.name, x.file) for x in passes),
    )


def _verdict(
    judgements: Sequence[Judgement],
    failed: int,
    untried: int,
    unread: int,
    excused: int,
    mended: int,
) -> str:
    answers = [trial.answer for each in judgements for trial in each.trials]
    word, checked = "FAILED" if failed else "PASSED", f"{len(answers):,}"
    if not failed and (unread or not answers):
        word = "INCOMPLETE"
    if untried:
        word = "FAILED (partial)" if failed else "PARTIAL"
        checked += f" of {len(answers) + untried:,}"
    is_huge = any(answer.case.size > EXACT_DOUBLES for answer in answers)
    texts = [x.tolerance.text(method, is_huge) for x in judgements for method in x.methods]
    tolerances = _first_few(list(dict.fromkeys(texts)), "or")
    others = {"excused": excused, "mended": mended, "unread": unread}
    text = f"{word}: {checked} checked, {failed:,} failed"
    text += "".join(f", {count:,} {name}" for name, count in others.items() if count)
    text += f", at a tolerance of {tolerances}" if tolerances else ""
    intervals = [
        each for each in answers if each.case.n is not None and each.limits and not each.is_empty
    ]
    for name in ("lower", "upper"):
        alone = sum(len(x.limits) == 1 and getattr(x, name) is not None for x in intervals)
        if alone:
            share = "" if alone == len(intervals) else f" in {alone:,} of them"
            text += f"; only {name} limits were checked{share}"
    return text


def _unread(unread: Sequence[Unread]) -> list[Labelled]:
    texts = [str(each) for each in unread[:_UNREAD_LISTED]]
    if left := len(unread) - len(texts):
        texts.append(f"{left:,} more, in {spelt('the list `unread`', '--format json')}")
    return [("" if i else "Unread", text) for i, text in enumerate(texts)]


def _tally(findings: Sequence[Finding]) -> str:
    counts = collections.Counter(each.cause for each in findings)
    return ", ".join(f"{count:,} {cause}" for cause, count in counts.most_common())


def _told(found: Finding) -> str:
    return str(found) if found.cause in _OF_THE_SUBJECT else f"{found}: {found.detail}"


def _first_few(words: list[str], last: str = "and") -> str:
    more = [f"{len(words) - 3:,} more"] if len(words) > 4 else words[3:]
    return inputs.joined(words[:3] + more, last)


def _on_one_screen(
    verdict: str, notes: Sequence[str], rows: list[Labelled], others: Sequence[Failure]
) -> tuple[Labelled, ...]:
    """Notes give way first, down to a few lines; then entries, and the rows that say least."""

    def room(*more: Labelled) -> int:
        return _SCREEN - sum(len(wrapped(*row)) for row in [("", verdict), *rows, *more])

    text, kept = " ".join(notes), len(notes)
    for count in range(min(len(others), _LISTED), -1, -1):
        texts = [str(x) if x.cause in _PLAIN else _told(x) for *_, x in others[:count]]
        if left := len(others) - count:
            texts.append(f"{left:,} more, in {spelt('the findings', '--format csv')}")
        listed = [("" if i else "Others", each) for i, each in enumerate(texts)]
        if room(*listed) >= min(_NOTE_LINES, len(wrapped("", text))):
            rows = [*rows, *listed]
            break
    while kept > 1 and len(wrapped("", text)) > max(_NOTE_LINES, room()):
        kept -= 1
        text = f"{' '.join(notes[:kept])} The JSON has {len(notes) - kept:,} more notes."
    rows = [("Subject", text), *rows]
    for label in ("Rounding", "Agreement", "Right", "Simplest", "Convention"):
        if room() < 0:
            rows = [row for row in rows if row[0] != label]
    return tuple(rows)


def _convention(judgements: Sequence[Judgement]) -> tuple[str, str]:
    followed = {each.convention for each in judgements} - {"either"} or {"either"}
    name = followed.pop() if len(followed) == 1 else "mixed"
    for_monotone, for_raw = votes([trial for each in judgements for trial in each.trials])
    if not for_monotone + for_raw:
        return name, f"{name}: no case that passes tells raw from monotone"
    return name, f"{name} (right only as monotone: {for_monotone:,}; only as raw: {for_raw:,})"


def _agreement(judgements: Sequence[Judgement]) -> tuple[int | None, str]:
    """The digits to which all passing cases agree, relative to max(1, limit)."""
    passing = [(each, trial) for each in judgements for trial in each.passes]
    found = [pair for each, trial in passing for pair in errors(trial.answer, each.expected(trial))]
    worst = max((error / exact if exact > 1 else error for error, exact in found), default=None)
    if not worst:
        return None, "every limit that passes is exact" if passing else ""
    digits = max(0, math.floor(-decades(worst)))
    if all(trial.answer.case.is_sensitivity for _, trial in passing):
        digits = min(digits, reference.SENSITIVITY_DIGITS)
    largest = notation.significant(max(error for error, _ in found), 2)
    count = "1 digit" if digits == 1 else f"{digits} digits"
    return digits, f"{count} where it passes (largest error {largest})"


def _rounding(ends: Sequence[Finding]) -> str:
    if not ends:
        return ""
    count = "1 end rounds" if len(ends) == 1 else f"{len(ends):,} ends round"
    return f"{count} the other way, within tolerance, as at {str(ends[0]).rpartition(';')[0]}"


def _right_up_to(cases: Sequence[Case], failures: Sequence[Failure]) -> Size | None:
    """The largest size of n and b that was checked and is below that of every failure."""
    first_wrong = min((failure.case.size for failure in failures), default=math.inf)
    return max((size for case in cases if (size := case.size) < first_wrong), default=None)


def _up_to(size: Size) -> str:
    return f"up to {inputs.shorten(input_text(size))}"


def _range(cases: Sequence[Case], failures: Sequence[Failure], named: str) -> str:
    passed, reach = len(cases) - len(failures), _right_up_to(cases, failures)
    text = f"in {passed:,} of the {len(cases):,} cases" if passed else "in no case"
    if reach or not failures:
        text = f"in every case with {named} {_up_to(reach or 0)}"
    others = [each for each in failures if each.finding.cause not in _AT_ANY_SIZE]
    if (further := _right_up_to(cases, others)) and further != reach:
        met = {each.finding.cause for each in failures if each.case.size <= further}
        names = inputs.joined([name for cause, name in _AT_ANY_SIZE.items() if cause in met])
        scope = "" if reach else f"with {named} "
        text += f"; {scope}{_up_to(further)} but for {names}"
    return text


def _faults(findings: list[Finding]) -> Iterator[Labelled]:
    """The commonest first. The first three have a row each, and the rest share one."""
    groups = collections.defaultdict(list)
    for each in findings:
        groups[each.cause].append(each)
    ranked = sorted(groups.values(), key=len, reverse=True)
    for index, group in enumerate(ranked[:3]):
        yield "" if index else "Faults", _fault(group)
    yield "", ", ".join(f"{len(group):,} {group[0].cause}" for group in ranked[3:])


def _fault(group: list[Finding]) -> str:
    cause, details = group[0].cause, collections.Counter(each.detail for each in group)
    text = f"{len(group):,} {cause}"
    if cause == Cause.SENTINEL:
        values = dict.fromkeys(detail.rpartition(" ")[2] for detail in details)
        text += f" ({', '.join(list(values)[:3])})"
    parts = []
    if cause in _OF_THE_SUBJECT:
        detail, count = details.most_common(1)[0]
        parts.append(detail if count == len(group) else f"in {count:,}, {detail}")
    if short := sum(each.shortens for each in group):
        parts.append(f"{short:,} too short")
    elif group[0].got is not None and cause != Cause.NOT_A_NUMBER:
        parts.append("none too short")
    return f"{text}: {'; '.join(parts)}" if parts else text


def _complexity(failure: Failure) -> tuple[Size, int, Fraction]:
    case = failure.case
    return case.size, len(str(case)), (case.n or 0) + Fraction(case.b)


def _examples(failures: Sequence[Failure], named: str) -> tuple[list[Labelled], list[Failure]]:
    """The worst and the simplest, and the other wrong entries of any file."""

    def error(failure: Failure) -> Fraction:
        return largest_error(failure.trial.answer, failure.judgement.expected(failure.trial))

    if not failures:
        return [], []
    simplest = min(failures, key=_complexity)
    bound = max(_ORDINARY_SIZE, 2 * simplest.case.size)
    ordinary = [failure for failure in failures if failure.case.size <= bound]
    worst = max(ordinary, key=error)
    scope = "" if len(ordinary) == len(failures) else f"(with {named} {_up_to(bound)}) "
    rows = [("Worst", scope + _told(worst.finding))]
    rows += [] if worst is simplest else [("Simplest", _told(simplest.finding))]
    return rows, [x for x in failures if x.finding.place and x is not worst and x is not simplest]
