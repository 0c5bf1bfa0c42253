"""Lines of plain text, cut into cells by bars, tabs, semicolons, commas or spaces."""

import itertools
import re
from collections.abc import Iterator

from fcexact.audit.reading.containers.source import Line, Span

MARKDOWN = re.compile(r"^ *+\|? *+:?--++:? *+\| *+:?--", re.MULTILINE)
FORMS = {
    "|": "a table with bars",
    "\t": "tab-separated text",
    ";": "semicolon-separated text",
    ",": "comma-separated text",
    " ": "aligned text",
}

_CONTENT = re.compile(r"[^\W_].*")  # Lines with none, such as rules and empty rows, are passed.
_COMMENT = re.compile(r"\s*+\"?(?:#++(?!N/A|[A-Z/0]{3,6}[!?])|%++|//|!|<!--)")
_LATE_COMMENT = re.compile(r"\s(?:#|//|!)\s[^\"]*+$| \\ *+$")  # The last is pandas going on.
_BAR = re.compile(r"(?<!\\)[|\u2502\u2503\u2551]")
# A quoted or bracketed group, or words that are joined as in "0.00, 2.44", "b = 3" or "90% CL".
_ALIGNED_CELL = re.compile(
    r'"[^"]*+"|[\[(][^\[\]()]*+[\])]|(?:[<\u2264] )?\S++'
    r"(?:(?<=[,;=])\s++\S++|\s(?:=|±|\+/?-)\s++\S++|(?<=[.,]\d\d)\s(?:[-\u2013]|to)\s++\d\S*+"
    r"|(?<=%)\sC\.?L\.?)*+"
)
_DELIMITED = {
    mark: re.compile(rf' *+"(?:[^"]|"")*+" *+(?={mark}|$)|(?:[\[(][\d., ;]*+[\])]|[^{mark}])*+')
    for mark in "\t;,"
}
_LONGEST_FIELD = 2000  # Characters that one quoted cell may run over.


def lines_of(text: str, start: int, end: int, separator: str = " ") -> Iterator[Line]:
    """The lines with a letter or a digit. Bars part cells wherever they are found."""
    position = start
    while content := _CONTENT.search(text, position, end):
        first = max(text.rfind("\n", position, content.start()) + 1, position)
        last = _row_end(text, first, content.end(), separator)
        yield _line(text, first, last, separator)
        position = last


def split(text: str, start: int, end: int, separator: str) -> list[Span]:
    """The cells of one line."""
    if separator == " ":
        return [match.span() for match in _ALIGNED_CELL.finditer(text, start, end)]
    cells, position = [], start
    while position <= end and (cell := _DELIMITED[separator].match(text, position, end)):
        cells.append(cell.span())
        position = cell.end() + 1
    return cells


def _row_end(text: str, start: int, end: int, separator: str) -> int:
    """A quoted cell may run on to later lines, unless they could be rows."""
    while separator != " " and text.count('"', start, end) % 2:
        closing = text.find('"', end, end + _LONGEST_FIELD)
        if closing < 0 or re.search(rf"\d{separator}\d", text[end:closing]):
            break
        following = text.find("\n", closing)
        end = len(text) if following < 0 else following
    return end


def _line(text: str, start: int, end: int, separator: str) -> Line:
    comment = _COMMENT.match(text, start, end)
    first = comment.end() if comment else start
    late = _LATE_COMMENT.search(text, first, end)
    last = late.start() if late else end
    bars = [match.start() for match in _BAR.finditer(text, first, last)]
    if separator not in text[first:last]:
        separator = " "
    if bars and (separator == " " or not text[bars[0] - 1 : bars[0]].strip()):
        edges = [first - 1, *bars, last]
        cells = [(left + 1, right) for left, right in itertools.pairwise(edges)]
        has_edge = not text[first : bars[0]].strip()
        return Line(start, end, cells[has_edge:], "|", bool(comment))
    return Line(start, end, split(text, first, last, separator), separator, bool(comment))
