"""A file's bytes as text."""

import codecs
import re

from fcexact.audit.reading.containers.source import masked, with_plain_ends
from fcexact.errors import InputError, RangeError

_LONGEST_LINE = 5 * 10**6

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first.
    codecs.BOM_UTF32_LE: "UTF-32-LE",
    codecs.BOM_UTF32_BE: "UTF-32-BE",
    codecs.BOM_UTF16_LE: "UTF-16-LE",
    codecs.BOM_UTF16_BE: "UTF-16-BE",
}
_SHAPES = {"x0x0": "UTF-16-LE", "0x0x": "UTF-16-BE", "x000": "UTF-32-LE", "000x": "UTF-32-BE"}
_NOT_READ = {
    rb"PK\x03\x04": "a zip archive",
    rb"%PDF-": "a PDF document",
    rb"root\x00": "a ROOT file",
    rb"\x89HDF": "an HDF5 file",
    rb"PAR1\x15": "a Parquet file",
    rb"ARROW1\x00": "an Arrow file",
    rb"SIMPLE  = ": "a FITS file",
    rb"MATLAB \d\.\d MAT": "a MATLAB data file",
    rb"SQLite format 3": "an SQLite database",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"BZh\d1AY": "compressed with bzip2",
    rb"\xfd7zXZ": "compressed with xz",
    rb"\x28\xb5\x2f\xfd": "compressed with zstd",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"(?s).{257}ustar[\x00 ]": "a tar archive",
}
_CONTROL = re.compile("[\x00-\x08]")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_PLAIN = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad\x1a\x00", " ")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000\x0c", " ")
    | {"\u2212": "-", "\u2028": "\n", "\u201c": '"', "\u201d": '"'}
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # Full-width ASCII
)
_UNUSUAL = f"[{''.join(map(chr, _PLAIN))}]"


class NotText(InputError):
    """A file of no known format, which a folder may hold many of."""


def text_of(data: bytes) -> tuple[str, str]:
    """The text, and the name of an encoding in which it gives the same bytes back."""
    for start, kind in _NOT_READ.items():
        if re.match(start, data):
            raise InputError(f"it is {kind}, which fcexact does not read; save the table as CSV")
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if data.startswith(tuple(_MARKS)):
            raise InputError(f"it is not valid {encoding}: {error.reason}") from None
        # Digits and separators are the same in every such code page, so no number can change.
        text, encoding = data.decode("cp1252", errors="surrogateescape"), "Windows-1252"
    if _CONTROL.search(text.rstrip("\x00")):
        raise NotText("it is binary, not text; save the table as CSV")
    return text, encoding


def normalised(text: str) -> str:
    """The same length, with plain spaces, signs and line ends."""
    text = with_plain_ends(masked(text, _COLOUR) if "\x1b" in text else text)
    text = re.sub(_UNUSUAL, lambda match: match[0].translate(_PLAIN), text)
    _check_lines(text)
    return text


def _check_lines(text: str) -> None:
    start = 0
    while len(text) - start > _LONGEST_LINE:
        end = text.rfind("\n", start, start + _LONGEST_LINE + 1)
        if end < 0:
            number = text.count("\n", 0, start) + 1
            raise RangeError(f"line {number} is over the limit of 5 MB for a line; break it up")
        start = end + 1


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    # With no mark, the zero bytes of mostly ASCII text give the width and order of its units.
    start = data[:4000]
    shape = "".join("0" if start[i::4].count(0) > len(start) / 8 else "x" for i in range(4))
    return _SHAPES.get(shape, "UTF-8")
