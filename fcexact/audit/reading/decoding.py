"""A file's bytes as text."""

import codecs
import re
from pathlib import Path

from fcexact.errors import InputError, RangeError

MAX_BYTES = 100 * 10**6

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_SHAPES = {"x0x0": "UTF-16-LE", "0x0x": "UTF-16-BE", "x000": "UTF-32-LE", "000x": "UTF-32-BE"}
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook",
    b"%PDF-": "a PDF document",
    b"\x1f\x8b": "compressed with gzip",
    b"\x93NUMPY": "a NumPy array",
    b"root\x00": "a ROOT file",
    b"\x89HDF": "an HDF5 file",
    b"PAR1": "a Parquet file",
}
_CONTROL = re.compile("[\x00-\x08]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_PLAIN = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad\x1a")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000\x0c", " ")
    | {"\u2212": "-", "\r": "\n", "\u2028": "\n", "\u201c": '"', "\u201d": '"'}
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full-width ASCII
)


def text_of(path: Path) -> tuple[str, str]:
    """The text, with plain spaces, signs and line ends, and the name of its encoding."""
    data = _bytes_of(path)
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise InputError(f"it is {kind}, not text; save the table as CSV")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "UTF-8":
            raise InputError(f"it is not valid {encoding}: {error.reason}") from None
        # Digits and separators are the same in every such code page, so no number can change.
        text, encoding = data.decode("cp1252", errors="replace"), "Windows-1252"
    text = text.rstrip("\x00")
    if _CONTROL.search(text):
        raise InputError("it is binary, not text; save the table as CSV")
    text = _COLOUR.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n")
    return text.translate(_PLAIN), encoding


def _bytes_of(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            too_large = path.stat().st_size > MAX_BYTES
            chunks, size = [], 0
            while not too_large and (chunk := stream.read(1 << 20)):  # A pipe has no size.
                chunks.append(chunk)
                size += len(chunk)
                too_large = size > MAX_BYTES
    except (OSError, ValueError) as error:
        raise InputError(f"it cannot be read: {getattr(error, 'strerror', error)}") from None
    if too_large:
        raise RangeError("it is over the limit of 100 MB; audit it in parts")
    return b"".join(chunks)


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    # With no mark, the zero bytes of mostly ASCII text give the width and order of its units.
    start = data[:4000]
    shape = "".join("0" if start[i::4].count(0) > len(start) / 8 else "x" for i in range(4))
    return _SHAPES.get(shape, "UTF-8")
