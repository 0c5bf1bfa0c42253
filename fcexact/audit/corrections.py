"""The diff that corrects the wrong entries of text files."""

import collections
import io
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

_CONTEXT, _MOST_PLACES = 3, 40
_FIGURES = re.compile(r"([+\u2212-]?)\d*(\.|,|\{,\})?(\d*)(?:([eEdD])([+-]?)(\d+))?")
_OF_THE_TITLE = (Cause.OTHER_LEVEL, Cause.OTHER_BACKGROUND, Cause.OTHER_METHOD)
_ENDS = ("lower", "upper")
_NOT_PLAIN = "it is not typed as a plain number"
_NO_END = b"\n\\ No newline at end of file\n"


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


def _sentence(path: str, why: str, places: list[str]) -> str:
    more = f" or {len(places) - 1:,} more" if places[1:] else ""
    return f"{printable(path, 200)}: the diff does not change {places[0]}{more}, as {why}."


def wrong_ends(judgement: Judgement, row: int, entries: dict[str, Entry]) -> list[str]:
    """Which of one answer's entries are wrong."""
    wrong = judgement.wrong_ends(judgement.trials[row]) if row in judgement.failures else ()
    return [end for end in itertools.compress(_ENDS, wrong) if end in entries]


def _wrong_entries(table: Table, judgement: Judgement) -> Iterator[tuple[int, Entry, Fraction]]:
    for row, trial in judgement.failures.items():
        for end in wrong_ends(judgement, row, table.entries[row]):
            yield row, table.entries[row][end], judgement.expected(trial)[_ENDS.index(end)]


def _reason(table: Table, judgement: Judgement, row: int, entry: Entry) -> str:
    """Why an entry is left as it is. A lone one that suits another title is only a slip."""
    found, case = causes.explain(judgement), table.answers[row].case
    cause = found[row].cause
    alike = itertools.islice((why for why in found.values() if why.cause == cause), 2)
    if not table.source.encoding:
        return "the file is not plain text"
    if cause in _OF_THE_TITLE and len(list(alike)) >= min(2, len(table.answers)):
        return f"the numbers are right for {cause}, and the title may be what is wrong"
    if judgement.trials[row].exact.is_empty:
        return "the interval is empty"
    if sum(answer.case == case for answer in table.answers[max(row - 1, 0) : row + 2]) > 1:
        return "its case comes twice, and the label may be what is wrong"
    return "" if entry.token.kind is Kind.NUMBER else _NOT_PLAIN


def _retyped(old: str, entry: Entry, exact: Fraction, judgement: Judgement) -> str:
    """The right number, written as the wrong one was, with more places if it had too few."""
    match = _FIGURES.fullmatch(old)
    if match is None and entry.token.text.strip("+-") not in ("nan", "inf"):
        return ""
    sign, mark, decimals, letter, plus, power = match.groups("") if match else [""] * 6
    value = exact if entry.best is None else abs(exact - Fraction(entry.best))
    is_scientific = value and letter and (letter in "eE" or int(power))  # But not Fortran's D0.
    exponent = notation.rounded(value, 20).adjusted() if is_scientific else 0
    scale = Fraction(10) ** exponent
    usual = min(judgement.printing.decimals if judgement.printing else 2, 2)
    places, allowed = max(len(decimals), usual), judgement.tolerance.allowance(exact, exact)
    while places < _MOST_PLACES and abs(round(value / scale, places) * scale - value) > allowed:
        places += 1
    text = notation.fixed(value / scale, places).replace(".", mark or entry.mark)
    if letter:
        text += letter + ("-" if exponent < 0 else plus and "+") + f"{abs(exponent):0{len(power)}}"
    return (sign if entry.best is not None or sign == "+" else "") + text


def _patch(path: str, source: Source, edits: dict[tuple[int, int], str]) -> bytes:
    """No edit adds or removes a line, so the two versions are compared line by line."""
    parts: list[str] = []
    done = 0
    for (start, end), text in sorted(edits.items()):
        parts += (source.original[done:start], text)
        done = end
    texts = source.original, "".join(parts) + source.original[done:]
    old, new = (io.BytesIO(x.encode(source.encoding, "surrogateescape")).readlines() for x in texts)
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
    return b"".join(x if x.endswith(b"\n") else x + _NO_END for x in lines)


def _quoted(name: str) -> bytes:
    """As git writes a name with a space or an unusual character."""
    plain = os.fsencode(name.replace(os.sep, "/"))
    escaped = re.sub(rb'[\x00-\x1f"\\]', lambda match: b"\\%03o" % match[0][0], plain)
    return b'"%s"\n' % escaped if escaped != plain or b" " in plain else plain + b"\n"
