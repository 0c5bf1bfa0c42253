"""CSV and its kin, aligned text, and tables drawn with bars, as in Markdown."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence

from fcexact.audit.reading.containers.lines import Line, Source, trimmed
from fcexact.audit.reading.numbers import is_number, is_numeric

DISTANCES = re.compile(r" \(best fit [^()]{1,7000}\)")  # Our own, after ends that print alike.
MARKDOWN = re.compile(r"^ *+\|? *+:?--++:? *+\| *+:?--", re.MULTILINE)

_COMMENT = re.compile(r"\s*+\"?(?:#++(?!N/A|[A-Z/0]{3,6}[!?])|%++|//|!|<!--)")
_LATE_COMMENT = re.compile(r"\s#\s[^\"]*+$")
_RULE = re.compile(r"[\s+|:]*+[-=_~\u2500-\u257f]{2}[-=_~\u2500-\u257f\s+|:]*+|[-+|: ]*+")
_BAR = re.compile(r"(?<!\\)[|\u2502\u2503\u2551]")
_EMPHASIS = re.compile(r"\*\*|[`$]")
# A quoted or bracketed group, or words joined as a pair is: "0.00, 2.44" or "0.00 - 2.44".
_WORD = re.compile(
    r'"[^"]*+"|[\[(][^\[\]()]*+[\])]'
    r"|(?:[<\u2264] )?[^\s|]++(?:(?:(?<=[,;])\s++|\s[-\u2013]\s)[^\s|]++)?"
)
_PAIR_MARK = re.compile(r",|^[\[(]|\d ?(?:[-\u2013\u2014]|\.\.|to)-? ?\d")
_WRAPPED = re.compile(r"(?<= ) \\ *+$", re.MULTILINE)  # pandas goes on in another block.
_ROW_LABEL = re.compile(r"^( *+\w++) = (?=[\d.]++ ++[\[(<]?\d)")  # "n = 0   2.44"
_AMBIGUOUS = ("aligned text", "comma-separated text")
_SAMPLE = 400
_SAMPLED_WIDTH = 10_000
_LONGEST_FIELD = 20  # Lines that one quoted cell may run over.

Splitter = Callable[[str], tuple[str, ...]]


def source(text: str, places: Sequence[str] = ()) -> Source:
    """The lines, cut by whichever separator finds the numbers."""
    texts = _WRAPPED.sub("", DISTANCES.sub("", text)).split("\n")
    rows = [line for line in texts if re.search(r"\d", line) and not _COMMENT.match(line)]
    form = "a table with bars" if MARKDOWN.search(text) else _form(rows)
    split = SPLITTERS[form]
    lines = []
    for number, line in _joined(texts, split):
        place = places[number - 1] if places else f"line {number}"
        if mark := _COMMENT.match(line):
            lines.append(Line(place, line[mark.end() :].strip()))
        elif split is _by_bars and not _BAR.search(line):
            lines.append(Line(place, line.strip()))
        elif not line.strip() or not _RULE.fullmatch(line):
            cells = split(_LATE_COMMENT.sub("", line, 1) if " #" in line or "\t#" in line else line)
            lines.append(Line(place, line.strip() if cells else "", cells))
    return Source(form, _squeezed(lines, form), split is _by_spaces, text, places)


def _by_bars(line: str) -> tuple[str, ...]:
    cells = _BAR.split(_EMPHASIS.sub("", line).replace(r"\|", "/"))
    return trimmed(cells[1:] if _BAR.match(line) else cells)


def _by(delimiter: str) -> Splitter:
    def split(line: str) -> tuple[str, ...]:
        if '"' in line:
            try:
                return trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
            except csv.Error:  # A cell of over 128 kB, which is no number anyway.
                pass
        return trimmed(line.split(delimiter))

    return split


def _by_spaces(line: str) -> tuple[str, ...]:
    if line.lstrip().startswith("[") and line.rstrip(", ").endswith("]"):  # A printed array
        line = line.strip("[], ")
    return tuple(word.strip('"') for word in _WORD.findall(_ROW_LABEL.sub(r"\1=", line)))


SPLITTERS = {
    "a table with bars": _by_bars,
    "tab-separated text": _by("\t"),
    "semicolon-separated text": _by(";"),
    "aligned text": _by_spaces,
    "comma-separated text": _by(","),
}


def _form(lines: list[str]) -> str:
    """Bars, tabs and semicolons are not in a table by chance. Commas and spaces can be."""
    sample = [line[:_SAMPLED_WIDTH] for line in lines[:: len(lines) // _SAMPLE + 1]]

    def numbers(form: str) -> list[int]:
        # Otherwise two columns would pass for a pair, under the wrong separator.
        def counts(cell: str) -> bool:
            paired = form not in _AMBIGUOUS or bool(_PAIR_MARK.search(cell))
            loose = form in _AMBIGUOUS and ";" in cell and not cell.startswith(("[", "("))
            return is_number(cell) or (paired and not loose and is_numeric(cell))

        found = (sum(map(counts, SPLITTERS[form](line))) for line in sample)
        return [count for count in found if count > 1]

    scores = {form: numbers(form) for form in SPLITTERS}
    most_rows = max(map(len, scores.values()))
    for form, score in scores.items():
        if form not in _AMBIGUOUS and 2 * len(score) > most_rows:
            return form
    return max(_AMBIGUOUS, key=lambda form: sum(scores[form]))


def _joined(texts: list[str], split: Splitter) -> Iterator[tuple[int, str]]:
    """Numbered lines. One that a quoted cell runs on to is joined, unless it could be a row."""
    index = 0
    while index < len(texts):
        line, taken = texts[index], 1
        if line.count('"') % 2 and not _COMMENT.match(line):
            for extra, later in enumerate(texts[index + 1 : index + _LONGEST_FIELD], 2):
                if sum(map(is_number, split(later.partition('"')[0]))) > 1:
                    break
                if later.count('"') % 2:
                    line, taken = " ".join(texts[index : index + extra]), extra
                    break
        yield index + 1, line
        index += taken


def _squeezed(lines: list[Line], form: str) -> list[Line]:
    """Without columns that are empty throughout, or tabs that only align."""
    rows = [line.cells for line in lines if sum(map(bool, line.cells)) > 1]
    filled = {sum(map(bool, cells)) for cells in rows}
    if form.startswith("tab") and len(filled) == 1 and len(set(map(len, rows))) > 1:
        return [line._replace(cells=tuple(filter(None, line.cells))) for line in lines]
    margin = min((next(i for i, cell in enumerate(cells) if cell) for cells in rows), default=0)
    if not margin:
        return lines
    return [
        line if any(line.cells[:margin]) else line._replace(cells=line.cells[margin:])
        for line in lines
    ]
