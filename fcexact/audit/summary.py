"""A judgement and its causes, summed up as a report."""

import collections
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit.answers import Cause, Why
from fcexact.audit.findings import finding, misrounded
from fcexact.audit.judging import Judgement, votes
from fcexact.audit.reading.layouts import listed
from fcexact.audit.report import Finding, Report
from fcexact.audit.tolerance import Printing, decades, errors, largest_error
from fcexact.constructions import FC
from fcexact.results import input_text

# Faults that occur at every size, and so say nothing of where a subject's range ends.
_AT_ANY_SIZE = (Cause.MISSED_WEDGE, Cause.OTHER_CONVENTION)


def summarise(
    judgement: Judgement, causes: dict[int, Why], notes: Sequence[str], printing: Printing | None
) -> Report:
    """The notes say what the subject is, and how it was read or run."""
    findings = {i: finding(judgement, judgement.trials[i], why) for i, why in causes.items()}
    rounding = tuple(misrounded(judgement, printing)) if printing else ()
    digits, agreement = _agreement(judgement)
    reach = _right_up_to(judgement, set(causes))
    methods = judgement.methods
    names = {method.name for method in methods}
    rows = [
        ("Subject", " ".join(notes)),
        *[("Method", listed([*map(str, methods)], 60))] * (methods != [FC]),
        *[("Convention", _convention(judgement))] * (FC in methods),
        ("Agreement", agreement),
        ("Right", _range(judgement, causes, reach)),
        *_faults(list(findings.values())),
        *_examples(judgement, findings),
    ]
    if rounding:
        example = str(rounding[0]).rpartition(";")[0]
        ends = "1 end rounds" if len(rounding) == 1 else f"{len(rounding):,} ends round"
        rows.append(("Rounding", f"{ends} the other way, within tolerance, as at {example}"))
    checked, allowed = (
        len(judgement.trials),
        judgement.tolerance.allowance(Fraction(0), Fraction(0)),
    )
    verdict = (
        f"{'FAILED' if findings else 'PASSED'}: {checked:,} checked, {len(findings):,} failed, "
        f"at a tolerance of {judgement.tolerance}"
    )
    return Report(
        checked,
        judgement.convention,
        allowed,
        digits,
        reach,
        tuple(findings.values()),
        rounding,
        tuple(notes),
        verdict,
        tuple(rows),
        method=methods[0].name if len(names) == 1 else "mixed",
        b_sigma=methods[0].values_at(Fraction(1)).get("b_sigma") if len(methods) == 1 else None,
        _places=tuple(dict.fromkeys(trial.answer.case[:2] for trial in judgement.trials)),
    )


def _convention(judgement: Judgement) -> str:
    for_monotone, for_raw = votes(judgement.trials)
    if not for_monotone + for_raw:
        return f"{judgement.convention}: no case tells raw from monotone"
    counts = f"right only as monotone: {for_monotone:,}; only as raw: {for_raw:,}"
    return f"{judgement.convention} ({counts})"


def _agreement(judgement: Judgement) -> tuple[int | None, str]:
    """The digits to which all passing cases agree, relative to max(1, limit)."""
    passing = [trial for trial in judgement.trials if trial.is_right(judgement.monotone)]
    found = [pair for trial in passing for pair in errors(trial.answer, judgement.expected(trial))]
    worst = max((error / max(Fraction(1), exact) for error, exact in found), default=None)
    if not worst:
        return None, "no case passes" if worst is None else "every limit that passes is exact"
    digits = max(0, math.floor(-decades(worst)))
    if all(trial.answer.case.n is None for trial in passing):
        digits = min(digits, 12)  # The reference is float64 there.
    largest = notation.significant(max(error for error, _ in found), 2)
    return digits, f"{digits} digit{'s' * (digits != 1)} where it passes (largest error {largest})"


def _right_up_to(judgement: Judgement, failures: set[int]) -> Fraction | float | None:
    """The largest size of n and b that was checked and is below that of every failure."""
    sizes = [trial.answer.case.size for trial in judgement.trials]
    first_wrong = min((sizes[i] for i in failures), default=math.inf)
    return max((size for size in sizes if size < first_wrong), default=None)


def _range(judgement: Judgement, causes: dict[int, Why], reach: Fraction | float | None) -> str:
    def sizes(size: Fraction | float | None) -> str:
        return f"up to {inputs.shorten(input_text(size or 0))}"

    subject = "b" if judgement.trials[0].answer.case.n is None else "n and b"
    text = f"in every case with {subject} {sizes(reach)}"
    if reach is None:
        text = f"not even at the smallest {subject} checked"
    others = {i for i, why in causes.items() if why.cause not in _AT_ANY_SIZE}
    if (further := _right_up_to(judgement, others)) != reach:
        names = " and ".join(c for c in _AT_ANY_SIZE if any(w.cause is c for w in causes.values()))
        text += f"; {sizes(further)} but for {names.replace('wedge', 'wedges')}"
    return text


def _faults(findings: list[Finding]) -> Iterator[tuple[str, str]]:
    groups = collections.defaultdict(list)
    for each in findings:
        groups[each.cause].append(each)
    for index, (cause, group) in enumerate(sorted(groups.items(), key=lambda item: -len(item[1]))):
        text = f"{len(group):,} {cause}"
        if cause == Cause.SENTINEL:
            values = dict.fromkeys(each.detail.rpartition(" ")[2] for each in group)
            text += f" ({', '.join(list(values)[:3])})"
        if short := sum(each.shortens for each in group):
            text += f": {short:,} too short, which loses coverage"
        elif group[0].got is not None and cause != Cause.NOT_A_NUMBER:
            text += ": none too short"
        yield "" if index else "Faults", text


def _examples(judgement: Judgement, findings: dict[int, Finding]) -> Iterator[tuple[str, str]]:
    def error(i: int) -> Fraction:
        return largest_error(judgement.trials[i].answer, judgement.expected(judgement.trials[i]))

    def complexity(i: int) -> tuple[object, ...]:
        case = judgement.trials[i].answer.case
        return case.size, len(str(case)), (case.n or 0) + Fraction(case.b)

    if findings:
        worst, simplest = max(findings, key=error), min(findings, key=complexity)
        for label, i in {"Worst": worst, "Simplest": simplest}.items():
            same = label == "Simplest" and worst == simplest
            yield label, "the same case" if same else f"{findings[i]}: {findings[i].detail}"
