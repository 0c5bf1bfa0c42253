"""Opening a file, whatever holds its table. A format is a function in one of the two lists."""

from fcexact.audit.reading.containers import (
    binary,
    decoding,
    files,
    html_text,
    json_text,
    latex_text,
    programs,
)
from fcexact.audit.reading.containers.source import Source

# Each gives its sources, or None if the content is of another format.
_BINARY = (binary.arrays, binary.sheets)
_TEXT = (json_text.notebook, json_text.source, html_text.source, latex_text.source)


def opened(path: str) -> tuple[list[Source], str]:
    """What a file holds, and words such as " in UTF-8" on how it is stored."""
    data, is_packed = files.bytes_of(path)
    for read_bytes in _BINARY:
        if (found := read_bytes(data)) is not None:
            return found, ""
    original, encoding = decoding.text_of(data)
    plain = Source("text", original, decoding.normalised(original))
    plain.encoding = "" if is_packed else encoding
    formats = (each for read in _TEXT if (each := read(plain)) is not None)
    source = programs.source(plain, path) or next(formats, plain)
    return [source], f" in {encoding}"
