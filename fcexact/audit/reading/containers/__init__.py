"""Opening a file, whatever holds its table. A format is a function in one of the two lists."""

import re

from fcexact.audit.reading.containers import (
    binary,
    decoding,
    files,
    html_text,
    json_text,
    latex_text,
    plain_text,
)
from fcexact.audit.reading.containers.lines import Source

# Each gives its sources, or None if the content is of another format.
_BINARY = (binary.arrays, binary.sheets)
_TEXT = (json_text.notebook, json_text.sources, html_text.sources, latex_text.sources)

_PROGRAM = re.compile(
    r"\.(?:[ch](?:pp|xx|\+\+)?|cc|hh|cu|icc|inc|cs|f(?:or|77|9[05])?|pro|py[ix]?|pxd|r|m|jl|java|kt"
    r"|scala|[jt]s|go|rs|rb|pl|lua|swift|ya?ml|toml)(?:\.gz)?$",
    re.IGNORECASE,
)


def opened(path: str) -> tuple[list[Source], str]:
    """What a file holds, and words such as "in UTF-8" on how it is stored."""
    data = files.bytes_of(path)
    for read_bytes in _BINARY:
        if (found := read_bytes(data)) is not None:
            return found, ""
    text, encoding = decoding.text_of(data)
    if _PROGRAM.search(path):
        return [Source("source code", text=text)], f" in {encoding}"
    formats = (found for read in _TEXT if (found := read(text)) is not None)
    return next(formats, None) or [plain_text.source(text)], f" in {encoding}"
