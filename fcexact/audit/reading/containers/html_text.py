"""HTML: the rows of its tables, and the text around them."""

import dataclasses
import html
import re

from fcexact.audit.reading.containers import decoding
from fcexact.audit.reading.containers.plain_text import MARKDOWN, lines_of
from fcexact.audit.reading.containers.source import Line, Source, Span, masked

_SIGN = re.compile(r"<(?:tr|html|!doctype html)[\s>]", re.IGNORECASE)
_HIDDEN = re.compile(r"(?is)<style\b.*?(?:</style>|\Z)|<!--.*?(?:-->|\Z)")
_TAG = re.compile(r"<(/?)([a-zA-Z!]\w*+)([^<>]*+)>")
_BLOCK_END = re.compile(r"(?i)</(?:p|h\d|caption|div|li|tr|title)>|<table\b")
_ENTITY = re.compile(r"&#?\w{1,12};")
_WIDEST_SPAN = 100


def source(plain: Source) -> Source | None:
    """The rows and the titles, if this is HTML."""
    if not _SIGN.search(plain.text) or MARKDOWN.search(plain.text):  # Markdown may hold HTML.
        return None
    page = masked(plain.text, _HIDDEN)
    bare = list(masked(masked(page, "(?i)<sup>", " ^"), _TAG))
    for match in _BLOCK_END.finditer(page):
        bare[match.start() + 1] = "\n"
    text = _ENTITY.sub(_character, "".join(bare))
    lines: list[Line] = []
    done = 0
    for row in _rows(page):
        lines += [*lines_of(text, done, row.start), row]
        done = row.end
    lines += lines_of(text, done, len(text))
    return dataclasses.replace(plain, form="HTML", text=text, lines=lines)


def _character(entity: re.Match[str]) -> str:
    return decoding.normalised(html.unescape(entity[0])).ljust(len(entity[0]))


def _rows(page: str) -> list[Line]:
    """End tags may be left out, so a row or a cell also ends where the next begins."""
    rows: list[Line] = []
    cells: list[Span] = []
    covered: dict[int, int] = {}  # Rows that a cell above still spans, by column.
    opened = None
    for tag in _TAG.finditer(page + "</table>"):
        name = tag[2].lower()
        if name not in ("td", "th", "tr", "table"):
            continue
        if opened:
            for extra in range(_span(opened, "colspan")):
                covered[len(cells)] = _span(opened, "rowspan") - 1
                cells.append((tag.start() if extra else opened.end(), tag.start()))
        opened = tag if name in ("td", "th") and not tag[1] else None
        while opened and covered.get(len(cells)):
            covered[len(cells)] -= 1
            cells.append((tag.start(), tag.start()))
        if name in ("tr", "table") and cells:
            rows.append(Line(cells[0][0], cells[-1][1], cells))
            cells = []
        if name == "table":
            covered.clear()
    return rows


def _span(tag: re.Match[str], attribute: str) -> int:
    match = re.search(rf"(?i){attribute}\W{{1,3}}([1-9][0-9]{{0,8}})", tag[3])
    return min(int(match[1]), _WIDEST_SPAN) if match else 1
