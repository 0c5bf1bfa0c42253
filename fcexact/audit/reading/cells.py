"""What a cell holds, and which separator and decimal mark make a text's cells numbers."""

import itertools
import re
from collections.abc import Iterable
from typing import NamedTuple

from fcexact.audit.reading import names, numbers, statements
from fcexact.audit.reading.containers import plain_text
from fcexact.audit.reading.containers.source import Line, Source, Span
from fcexact.audit.reading.tokens import Kind, Token, tokens

_BLANK = re.compile(r"-*|[\u2013\u2014…⋮]|\.{3}|#?n/?a|null|none|<na>", re.IGNORECASE)
_DECORATION = {*"[](){}\"'`$*†‡_^\\\n"}
# A cell's shape has 9 for each number. These are the parts that its numbers are, in order.
_SHAPES = {
    r"(?:[<≤=~≈≥]|[<>]=)?[+-]?9,?": ("value",),
    r"9(?:±|\+/?-|pm)9": ("value", "error"),
    r"[+-]?9(?:[,;\u2013\u2014…]|--?|\.\.+|to|<\w+<)?[+-]?9,?": ("lower", "upper"),
    r"9\+9[/,]?-9": ("best", "plus", "minus"),
    r"9-9[/,]?\+9": ("best", "minus", "plus"),
}
_SAMPLE, _SAMPLED_WIDTH = 100, 1000


class Cell(NamedTuple):
    """`parts` has its numbers, by what each is. A cell such as "n = 3" has the input's name."""

    start: int
    end: int
    text: str
    parts: dict[str, Token]

    @property
    def is_blank(self) -> bool:
        """Whether it says that it has no value."""
        return not self.parts and bool(_BLANK.fullmatch(self.text))

    @property
    def is_numeric(self) -> bool:
        """Whether it holds numbers that have no name or unit."""
        bare = (x for part, x in self.parts.items() if part not in names.INPUTS)
        return any(token.kind is Kind.NUMBER for token in bare)


class Row(NamedTuple):
    """A line, and its cells up to the last that is filled."""

    line: Line
    cells: list[Cell]

    @property
    def span(self) -> Span:
        """Without any comment after its cells."""
        return self.line.start, self.line.cells[-1][1]


def cell(text: str, span: Span, mark: str) -> Cell:
    """The cell in a span of a text, less its quotes, and the remark that ours may end with."""
    raw = text[span[0] : span[1]]
    inside = raw.strip()
    inside = inside[1:-1].strip() if inside[:1] == '"' == inside[1:][-1:] else inside
    inside = inside.partition(" (best fit ")[0]
    start = span[0] + raw.find(inside)
    end = start + len(inside)
    parts = _parts(text, start, end, mark) if len(inside) < 4 * numbers.LONGEST else {}
    return Cell(start, end, " ".join(inside.split()), parts)


def _parts(text: str, start: int, end: int, mark: str) -> dict[str, Token]:
    inside = text[start:end]
    if whole := "nan" if inside.lower() == "empty" else numbers.ungrouped(inside, mark):
        return {"value": Token(Kind.NUMBER, whole, start, end, float(whole))}
    found = [token for token in tokens(text, start, end, mark) if token.text not in _DECORATION]
    values = [token for token in found if token.is_number]
    if not values or (mark == "." and re.fullmatch(r"\d+,\d+", inside)):  # A comma for a point.
        return {}
    if len(found) == 1:
        return {"value": values[0]}
    shape = "".join(re.sub("[^+-].*", "9", x.text) if x.is_number else x.text for x in found)
    for pattern, parts in _SHAPES.items():
        if re.fullmatch(pattern, shape) and len(parts) == len(values):
            return dict(zip(parts, values, strict=True))
    is_label = len(values) == 1 and re.fullmatch(r"[\w.]*=9|9[CL.]+", shape)
    return {name: values[0] for name, _ in statements.head(inside).labels[:1]} if is_label else {}


def rows_of(source: Source) -> tuple[list[Row], str, str]:
    """The rows, the decimal mark, and what the form is called."""
    text, lines, form = source.text, source.lines, source.form
    if lines is not None:
        sample = lines[:: len(lines) // _SAMPLE + 1]
        mark = max(".,", key=lambda each: _score(text, sample, each))
    else:
        separator, mark = _notation(text)
        lines = list(plain_text.lines_of(text, 0, len(text), separator))
        has_bars = any(line.separator == "|" for line in lines)
        form = plain_text.FORMS["|" if has_bars else separator] if form == "text" else form
    return [found for line in lines if _has_content(found := row(text, line, mark))], mark, form


def _has_content(found: Row) -> bool:
    return not all(each.is_blank for each in found.cells)


def row(text: str, line: Line, mark: str) -> Row:
    """The cells of one line."""
    found = [cell(text, span, mark) for span in line.cells]
    while found and not found[-1].text:
        found.pop()
    return Row(line, found)


def _notation(text: str) -> tuple[str, str]:
    step = len(text) // _SAMPLE + 1
    found = (re.compile(r"\w").search(text, i, i + step) for i in range(0, len(text), step))
    starts = {text.rfind("\n", 0, match.start()) + 1 for match in found if match}
    spans = [(i, i + len(text[i : i + _SAMPLED_WIDTH].partition("\n")[0])) for i in starts]

    def score(choice: tuple[str, str]) -> int:
        lines = (line for span in spans for line in plain_text.lines_of(text, *span, choice[0]))
        weight = 3 if choice[0] in "\t;" else 2  # Commas and spaces can be in a table by chance.
        parted = (line for line in lines if line.separator in (choice[0], "|"))
        return weight * _score(text, parted, choice[1])

    return max(itertools.product([*filter(text.__contains__, "\t;,"), " "], ".,"), key=score)


def _score(text: str, lines: Iterable[Line], mark: str) -> int:
    """How many numbers and names these cells give. Two whole numbers are likelier one: 2,44."""
    total = 0
    for line in lines:
        for found in () if line.is_comment else (cell(text, x, mark) for x in line.cells[:_SAMPLE]):
            if not found.is_numeric:
                total += len(line.cells) > 1 and names.meaning(found.text).strong
            elif len(found.parts) != 2 or not re.fullmatch(r"[\d,]+|[\d.,]+ [\d.]+", found.text):
                total += sum(3 if "." in token.text else 1 for token in found.parts.values())
    return total
