"""HTML: the rows of its tables, and the text around them."""

import re
from html.parser import HTMLParser

from fcexact.audit.reading.containers.lines import Line, Source, row
from fcexact.audit.reading.containers.plain_text import MARKDOWN
from fcexact.errors import InputError

_SIGN = re.compile(r"<(?:tr|html|!doctype html)[\s>]", re.IGNORECASE)
_TAG = re.compile(r"</?[a-zA-Z][^<>\n]*+>")
_INLINE = {"a", "b", "i", "em", "strong", "span", "sub", "sup", "code", "font", "small", "var"}
_WIDEST_SPAN = 100


def sources(text: str) -> list[Source] | None:
    """The rows and the titles, if this is HTML."""
    if not _SIGN.search(text) or MARKDOWN.search(text):  # Markdown may hold some HTML.
        return None
    page = _Page()
    try:
        page.feed(text + "<p>")
    except (AssertionError, ValueError) as error:  # How the parser refuses a declaration.
        raise InputError(f"it is not valid HTML: {error}") from None
    bare = _TAG.sub(" ", text).replace("&lt;", "<").replace("&gt;", ">")
    return [Source("HTML", page.lines, text=bare)]


class _Page(HTMLParser):
    """End tags may be left out, so a row or a cell also ends where the next begins."""

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []
        self._place = ""
        self._cells: list[list[str]] = []
        self._words: list[str] = []
        self._in_row = False
        self._covered: dict[int, int] = {}  # Rows that a cell above still spans, by column.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th"):
            self._open_cell(*(_span(dict(attrs).get(name)) for name in ("colspan", "rowspan")))
        elif tag in ("tr", "table") or not (self._in_row or tag in _INLINE):
            self._end_line()
            self._in_row = tag == "tr"
            if tag == "table":
                self._covered.clear()
        elif tag in ("sub", "sup", "br"):
            self._words.append({"sub": "_", "sup": "^", "br": " "}[tag])

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "table") or not (self._in_row or tag in _INLINE):
            self._end_line()

    def handle_data(self, data: str) -> None:
        self._words.append(data)

    def _open_cell(self, columns: int, rows: int) -> None:
        while self._covered.get(len(self._cells)):
            self._covered[len(self._cells)] -= 1
            self._cells.append([])
        self._words = []
        for extra in range(columns):
            self._covered[len(self._cells)] = rows - 1
            self._cells.append([] if extra else self._words)

    def _end_line(self) -> None:
        texts = [" ".join("".join(words).split()) for words in self._cells or [self._words]]
        if self._cells:
            self.lines.append(row(self._place, (text.replace("\u2212", "-") for text in texts)))
        elif texts[0]:
            self.lines.append(Line(self._place, texts[0]))
        self._place, self._cells, self._words = f"line {self.getpos()[0]}", [], []
        self._in_row = False


def _span(text: str | None) -> int:
    return (
        min(max(int(text or 1), 1), _WIDEST_SPAN) if re.fullmatch(r"[0-9]{1,9}", text or "") else 1
    )
