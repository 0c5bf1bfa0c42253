"""LaTeX tables: whole documents, `tabular` environments, or their rows alone."""

import re
from collections.abc import Iterator

from fcexact.audit.reading.containers.lines import Line, Source, row
from fcexact.audit.reading.containers.plain_text import DISTANCES

_GROUP = r"\{((?:[^{}]|\{[^{}]{0,200}\}){0,200})\}"
_SIGN = re.compile(r"\\begin\{(?:tabular|longtable|array)|^[^&\n]*+&.*\\\\", re.MULTILINE)
_COMMENT = re.compile(r"(?<!\\)%(?!(?<=\d%) ?(?:C\.?L|conf))")  # Not a level with a bare %.
_ROW_END = re.compile(r"\\\\\*?(?:\[[^\]]{0,12}(?:pt|ex|em|mm|cm)\])?|\\tabularnewline|\\cr\b")
_START = re.compile(rf"\\begin\{{(?:tabular[x*]?|longtable|array)\}}(?:\[\w\]|{_GROUP})*+")
_FURNITURE = re.compile(
    r"\\(?:hline|toprule|midrule|bottomrule|addlinespace|centering|end(?:first)?head|end(?:last)?foot)\b"
    rf"|\\(?:c(?:midrule|line)(?:\(\w*\))?|noalign|label|rowcolor|h?phantom|end|begin){_GROUP}"
)
_SPAN = re.compile(rf"\\multicolumn\{{(\d{{1,2}})\}}{_GROUP}{_GROUP}")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (rf"\\(?:diagbox|backslashbox){_GROUP}{_GROUP}", r"\1/\2"),
        (rf"\\(?:footnote|tnote){_GROUP}|(?<=[\d\])$])\^\{{?(?:[a-z*]|\\dagger)\}}?(?!\w)", ""),
        (r"\\(?:times|cdot) ?10\^\{?([+-]?\d+)\}?", r"e\1"),
        (r"10\^\{?([+-]?\d+)\}?", r"1e\1"),
        (r"(?<=\d) e(?=[+-]?\d)", "e"),
        (
            r"\\(?:num|textbf|mathbf|textit|mathit|emph|mathrm|text|bf|left|right|mbox)\b|\\[()]|[${}]",
            "",
        ),
        (r"\\[,;:! ]|\\q?quad|~", " "),
        (r"\\(?=[%_&#])", ""),
        (r"\\infty", "inf"),
        (r"\\pm\b", "±"),
        (r"\\leq?\b", "<"),
    ]
]


def sources(text: str) -> list[Source] | None:
    """The rows and the text around them, if this is LaTeX."""
    if not _SIGN.search(text):
        return None
    lines: list[Line] = []
    start = 0  # Of the current table, since a caption may come after its rows.
    for line in _lines(text):
        if r"\begin{table" in line.text or r"\end{table" in line.text:
            start = len(lines) if r"\begin{table" in line.text else -1
        if line.text.startswith(r"\caption") and start > -1 and len(lines) > start:
            lines.insert(start, line)
        else:
            lines.append(line)
    return [Source("LaTeX", lines, text=text)]


def _lines(text: str) -> Iterator[Line]:
    """A row may run over several lines of the file, and a line may hold several rows."""
    parts: list[str] = []
    place = ""
    for number, whole in enumerate(text.split("\n"), 1):
        code, *comment = _COMMENT.split(whole, 1)
        if comment and not code.strip():
            yield Line(f"line {number}", comment[0].strip())
        elif r"\caption" in code:
            yield Line(f"line {number}", code[code.index(r"\caption") :])
            continue
        elif r"\begin{table" in code or r"\end{table" in code:
            yield Line(f"line {number}", code.strip())
        *ended, rest = _ROW_END.split(_FURNITURE.sub("", _START.sub("", code)))
        for index, part in enumerate([*ended, rest]):
            if part.strip():
                place = place if parts else f"line {number}"
                parts.append(part.strip())
            # Text with no & is a title, unless the next line goes on with one.
            if parts and (index < len(ended) or r"\end{" in code or _is_prose(parts)):
                yield _row(place, " ".join(parts))
                parts = []
    if parts:
        yield _row(place, " ".join(parts))


def _is_prose(parts: list[str]) -> bool:
    return len(parts) == 1 and "&" not in parts[0] and not re.fullmatch(r"[\d.$ ]+", parts[0])


def _row(place: str, text: str) -> Line:
    text = _SPAN.sub(lambda match: match[3] + "&" * (int(match[1]) - 1), text)
    cells = re.split(r"(?<!\\)&", text)
    for pattern, replacement in _REWRITES:
        cells = [pattern.sub(replacement, cell) for cell in cells]
    return row(place, (DISTANCES.sub("", cell) for cell in cells))
