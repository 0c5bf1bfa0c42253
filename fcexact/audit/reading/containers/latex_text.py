"""LaTeX tables: whole documents, `tabular` environments, or their rows alone."""

import dataclasses
import itertools
import re
from collections.abc import Iterator

from fcexact.audit.reading.containers.plain_text import MARKDOWN, lines_of
from fcexact.audit.reading.containers.source import Line, Source, Span, masked, without

_GROUP = r"\{((?:[^{}]|\{[^{}]{0,200}\}){0,200})\}"
_SIGN = re.compile(r"\\begin\{(?:tabular|longtable|array)|^[^&\n]*+&.*\\\\", re.MULTILINE)
_COMMENT = re.compile(r"(?<!\\)%(?!(?<=\d%) ?(?:C\.?L|conf)).*")  # Not a level with a bare %.
_ROW_END = re.compile(
    r"\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm)\])?|\\tabularnewline|\\cr\b|(?=\\end\{)|\Z"
    rf"|\\begin\{{(?:tabular[x*]?|longtable|array|deluxetable)\}}(?:\[\w\]|{_GROUP})*+"
)
_FURNITURE = re.compile(
    r"\\(?:hline|toprule|midrule|bottomrule|addlinespace|centering|end(?:first)?head|end(?:last)?foot)\b"
    r"|\\(?:c(?:midrule|line)(?:\(\w*\))?|noalign|label|ref|cite|(?:row|cell|text)?color|h?phantom"
    rf"|footnote|tnote|[hv]space|end|begin){_GROUP}"
    rf"|\\multi(?:column|row){_GROUP}{_GROUP}|(?<=[\d\])$])\^\{{?(?:[a-z*]|\\dagger)\}}?(?!\w)"
)
_SYMBOLS = {
    rf"\\(?:diagbox|backslashbox){_GROUP}{_GROUP}": r"\1/\2",
    r"\\infty": "inf",
    r"\\pm\b": "±",
    r"\\leq?\b": "<",
    r"\\[lcv]?dots\b": "…",
    r"\\(?:num|text(?:bf|it|rm)?|math(?:bf|it|rm)|emph|bf|it|rm|left|right|mbox|underline|q?quad)\b"
    r"|\\[(),;:! ]|[$~]|\{(?!,\})|(?<!\{,)\}": "",
}
_SPAN = re.compile(r"\s*+\\multicolumn\{(\d{1,2})\}")
_FLOAT = re.compile(r"(?s)\\begin\{table.*?(?:\\end\{table|\Z)")
_AMPERSAND = re.compile(r"(?<!\\)&")


def source(plain: Source) -> Source | None:
    """The rows and the text around them, if this is LaTeX."""
    if not _SIGN.search(plain.text) or MARKDOWN.search(plain.text):
        return None
    comments = [match.span() for match in _COMMENT.finditer(plain.text)]
    code = without(plain.text, comments)
    text = masked(masked(code, _ROW_END), _FURNITURE)
    for pattern, symbol in _SYMBOLS.items():
        text = masked(text, pattern, symbol)
    lines = list(_lines(code, text))
    letters = list(text)
    for start, end in comments:
        if not code[code.rfind("\n", 0, start) + 1 : start].strip():  # It may be a title.
            letters[start:end] = plain.text[start:end]
    text, floats = "".join(letters), [match.span() for match in _FLOAT.finditer(code)]
    return dataclasses.replace(plain, form="LaTeX", text=text, lines=lines, floats=floats)


def _lines(code: str, text: str) -> Iterator[Line]:
    """A row may run over several lines of the file, and a line may hold several rows."""
    done = 0
    for row_end in _ROW_END.finditer(code):
        end = row_end.start()
        marks = [match.start() for match in _AMPERSAND.finditer(code, done, end)]
        start = end
        if marks:
            first = done + len(text[done : marks[0]].rstrip())
            start = max(done, code.rfind("\n", done, marks[0]) + 1)
            if not text[start : marks[0]].strip() and first > done:  # Its first cell is above.
                above = max(done, code.rfind("\n", done, first) + 1)
                start = above if len(text[above:first].split()) == 1 else start
        yield from lines_of(text, done, start)
        if marks:
            yield Line(start, end, list(_cells(code, [start - 1, *marks, end])))
        done = row_end.end()


def _cells(code: str, edges: list[int]) -> Iterator[Span]:
    for start, end in itertools.pairwise(edges):
        yield start + 1, end
        if span := _SPAN.match(code, start + 1, end):
            yield from [(end, end)] * (int(span[1]) - 1)
