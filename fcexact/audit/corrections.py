"""The diff that corrects the wrong entries of text files."""

import collections
import itertools
import os
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from fcexact import notation
from fcexact.audit import causes
from fcexact.audit.answers import Cause, Diff, printable
from fcexact.audit.judging import Judgement
from fcexact.audit.reading.containers.source import Source
from fcexact.audit.reading.entries import Entry, Table
from fcexact.audit.reading.tokens import Kind

_CONTEXT = 3
_FIGURES = re.compile(r"([+\u2212-]?)(\d*)(\.|,|\{,\})?(\d*)(?:([eEdD])([+-]?)(\d+))?")
_OF_THE_TITLE = {
    Cause.OTHER_LEVEL: "another confidence level",
    Cause.OTHER_BACKGROUND: "another background",
    Cause.OTHER_METHOD: "another construction",
}


class Judged(NamedTuple):
    """A table, its judgement, and the path by which a diff names its file."""

    table: Table
    judgement: Judgement
    path: str


def diff(found: Iterable[Judged]) -> Diff:
    """Each number keeps its decimals, mark and suffix, and each file its encoding and line ends."""
    edits: dict[str, dict[tuple[int, int], str]] = collections.defaultdict(dict)
    sources: dict[str, Source] = {}
    withheld: dict[tuple[str, str], list[str]] = collections.defaultdict(list)
    for table, judgement, path in found:
        source = sources[path] = table.source
        for row, entry, exact in _wrong_entries(table, judgement):
            start, end = source.start + entry.token.start, source.start + entry.token.end
            text = _retyped(source.original[start:end], entry, exact, judgement)
            if why := _reason(table, judgement, row, entry) or ("" if text else _NOT_PLAIN):
                withheld[path, why].append(source.place(entry.token.start))
            else:
                edits[path][start, end] = text
    patch = b"".join(_patch(path, sources[path], each) for path, each in edits.items())
    return Diff(patch, tuple(_sentence(*key, places) for key, places in withheld.items()))


_NOT_PLAIN = "it is not typed as a plain number"


def _sentence(path: str, why: str, places: list[str]) -> str:
    more = f" or {len(places) - 1:,} more" if places[1:] else ""
    return f"{printable(path, 200)}: the diff does not change {places[0]}{more}, as {why}."


def _wrong_entries(table: Table, judgement: Judgement) -> Iterator[tuple[int, Entry, Fraction]]:
    for row, trial in judgement.failures.items():
        ends = zip(
            ("lower", "upper"), judgement.wrong_ends(trial), judgement.expected(trial), strict=True
        )
        for end, is_wrong, exact in ends:
            if is_wrong and end in table.entries[row]:
                yield row, table.entries[row][end], exact


def _reason(table: Table, judgement: Judgement, row: int, entry: Entry) -> str:
    cause = causes.explain(judgement)[row].cause
    alike = (why for why in causes.explain(judgement).values() if why.cause == cause)
    is_shared = len(list(itertools.islice(alike, 2))) >= min(2, len(table.answers))
    if not table.source.encoding:
        return "the file is not plain text"
    if cause in _OF_THE_TITLE and is_shared:
        return (
            f"the numbers are right for {_OF_THE_TITLE[cause]}, and the title may be what is wrong"
        )
    if judgement.trials[row].exact.is_empty:
        return "the interval is empty"
    if any(
        x.case == table.answers[row].case
        for x in (*table.answers[max(row - 1, 0) : row], *table.answers[row + 1 : row + 2])
    ):
        return "its case comes twice, and the label may be what is wrong"
    return "" if entry.token.kind is Kind.NUMBER else _NOT_PLAIN


def _retyped(old: str, entry: Entry, exact: Fraction, judgement: Judgement) -> str:
    """The right number, written as the wrong one was. One with too few places gets the table's."""
    match = _FIGURES.fullmatch(old)
    if match is None and entry.token.text.strip("+-") not in ("nan", "inf"):
        return ""
    sign, _, mark, decimals, letter, power_sign, power = match.groups("") if match else [""] * 7
    value = exact if entry.best is None else abs(exact - Fraction(entry.best))
    exponent = (
        notation.rounded(value, 20).adjusted()
        if value and letter and int(power) + (letter in "eE")
        else 0
    )
    scaled = value / Fraction(10) ** exponent
    usual = judgement.printing.decimals if judgement.printing else 2
    places = len(decimals) if letter else max(len(decimals), min(usual, 2))
    while places < 40 and not _is_allowed(
        round(scaled, places) - scaled, exponent, exact, judgement
    ):
        places += 1
    text = notation.fixed(scaled, places).replace(".", mark or entry.mark)
    if letter:
        text += (
            f"{letter}{'-' if exponent < 0 else power_sign and '+'}{abs(exponent):0{len(power)}}"
        )
    return (sign if entry.best is not None or sign == "+" else "") + text


def _is_allowed(error: Fraction, exponent: int, exact: Fraction, judgement: Judgement) -> bool:
    return abs(error) * Fraction(10) ** exponent <= judgement.tolerance.allowance(exact, exact)


def _patch(path: str, source: Source, edits: dict[tuple[int, int], str]) -> bytes:
    """No edit adds or removes a line, so the two versions are compared line by line."""
    parts, done = [], 0
    for (start, end), text in sorted(edits.items()):
        parts += (source.original[done:start], text)
        done = end
    texts = source.original, "".join(parts) + source.original[done:]
    old, new = (
        re.findall(rb"[^\n]*+\n|[^\n]++", x.encode(source.encoding, "surrogateescape"))
        for x in texts
    )
    hunks: list[list[int]] = []
    for i in (i for i, line in enumerate(old) if line != new[i]):
        if not hunks or i - _CONTEXT > hunks[-1][1]:
            hunks.append([max(i - _CONTEXT, 0), 0])
        hunks[-1][1] = min(i + _CONTEXT + 1, len(old))
    lines = [b"--- " + _quoted(f"a/{path}"), b"+++ " + _quoted(f"b/{path}")]
    for first, last in hunks:
        lines.append(b"@@ -%d,%d +%d,%d @@\n" % ((first + 1, last - first) * 2))
        for before, after in zip(old[first:last], new[first:last], strict=True):
            lines += [b" " + before] if before == after else [b"-" + before, b"+" + after]
    return b"".join(
        x if x.endswith(b"\n") else x + b"\n\\ No newline at end of file\n" for x in lines
    )


def _quoted(name: str) -> bytes:
    """As git writes a name with a space or an unusual character."""
    plain = os.fsencode(name.replace(os.sep, "/"))
    escaped = re.sub(rb'[\x00-\x1f"\\]', lambda match: b"\\%03o" % match[0][0], plain)
    return b'"%s"\n' % escaped if escaped != plain or b" " in plain else plain + b"\n"
