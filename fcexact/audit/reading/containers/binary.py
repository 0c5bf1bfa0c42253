"""NumPy's arrays, and spreadsheets."""

import contextlib
import dataclasses
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fcexact import extras
from fcexact.audit.answers import described, printable
from fcexact.audit.reading.containers.decoding import normalised
from fcexact.audit.reading.containers.files import check_size
from fcexact.audit.reading.containers.source import Line, Source
from fcexact.errors import InputError, RangeError

_NPY, _ZIP, _XLS = b"\x93NUMPY", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOKS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_MOST_CELLS = 10**7
_ADDRESS = re.compile(rb' r="([A-Z]{1,3})(\d{1,7})"')


def arrays(data: bytes) -> list[Source] | None:
    """The arrays in an npy or npz file, as they would be typed. Pickled objects are refused."""
    if not (data.startswith(_NPY) or any(name.endswith(".npy") for name in _members(data))):
        return None
    import numpy as np

    stream, named = io.BytesIO(data), {}
    with _failing_as("a NumPy file"), warnings.catch_warnings(action="ignore"):
        if not data.startswith(_NPY):
            named = dict(np.load(stream, allow_pickle=False))
        while data.startswith(_NPY, stream.tell()):  # `save` may be called again on one file.
            named[f"array {len(named) + 1}" if named else ""] = np.load(stream, allow_pickle=False)
    named = {name: array for name, array in named.items() if isinstance(array, np.ndarray)}
    _check_cells(sum(max(array.size, *array.shape, 0) for array in named.values()))
    records = [_records(name, array) for name, array in named.items() if array.dtype.names]
    plain = {k: x for k, x in named.items() if x.dtype.kind in ("iuf" if x.ndim else "iufU")}
    rows = [row for name, array in plain.items() for row in _typed(name, array)]
    typed = of_rows("NumPy arrays", rows)
    return [*records, dataclasses.replace(typed, lines=None, language="numpy")]


def sheets(data: bytes) -> list[Source] | None:
    """Each sheet of an xlsx, xls or ods file."""
    if not (data.startswith(_XLS) or _WORKBOOKS.intersection(_members(data))):
        return None
    extras.require("python_calamine", "sheets", "reading a spreadsheet")
    from python_calamine import CalamineWorkbook

    with _failing_as("a spreadsheet"):
        _check_extents(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        cells = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    return [_sheet(name, len(cells) > 1, rows) for name, rows in cells.items()]


def _members(data: bytes) -> list[str]:
    if not data.startswith(_ZIP):
        return []
    with (
        _failing_as("a spreadsheet or a zip archive"),
        zipfile.ZipFile(io.BytesIO(data)) as archive,
    ):
        check_size(sum(member.file_size for member in archive.infolist()), "unpacked, ")
        return archive.namelist()


def _check_extents(data: bytes) -> None:
    """The library sets memory aside for the whole rectangle up to a sheet's furthest cell."""
    for name in _members(data):
        if name.startswith("xl/worksheets/"):
            found = _ADDRESS.findall(zipfile.ZipFile(io.BytesIO(data)).read(name)) or [(b"A", b"1")]
            last = max((letters for letters, _ in found), key=lambda x: (len(x), x))
            width = sum((letter - 64) * 26**i for i, letter in enumerate(reversed(last)))
            _check_cells(width * max(int(number) for _, number in found))


def _check_cells(count: int) -> None:
    if count > _MOST_CELLS:
        raise RangeError(f"it spans over {_MOST_CELLS:,} cells; audit it in parts")


@contextlib.contextmanager
def _failing_as(kind: str) -> Iterator[None]:
    """A damaged file can raise anything in a library, up to a panic in Rust."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(f"it cannot be read as {kind}: {described(error)}") from None


def _typed(name: str, array: Any) -> Iterator[tuple[str, list[str]]]:
    """As it would be typed: a line for each row, with brackets that show the shape."""
    label = re.sub(r"\W", "_", name or "array")
    if not array.ndim:
        yield _place(name, "its value"), [f"{label} = {array}"]
    elif array.size:
        rows = array.reshape(-1, array.shape[-1] if array.ndim > 1 else 1)
        blocks = [math.prod(array.shape[axis:]) // rows.shape[1] for axis in range(array.ndim)]
        for i, numbers in enumerate(rows):
            sizes = [*blocks[:-1], 1] if array.ndim > 1 else blocks
            opens = "[" * sum(i % size == 0 for size in sizes)
            closes = "]" * sum((i + 1) % size == 0 for size in sizes)
            text = f"{opens}{', '.join(map(str, numbers))}{closes},"
            yield _place(name, f"row {i}"), [text if i else f"{label} = {text}"]


def _records(name: str, array: Any) -> Source:
    rows = ((_place(name, f"row {i}"), [*map(str, x)]) for i, x in enumerate(array.ravel()))
    return of_rows("NumPy arrays", [(_place(name, "the fields"), array.dtype.names), *rows], name)


def _sheet(name: str, is_one_of_many: bool, rows: Iterable[Iterable[object]]) -> Source:
    # A spreadsheet shows 15 digits, and the rest is the noise of its arithmetic.
    texts = ([f"{x:.15g}" if isinstance(x, float) else str(x) for x in cells] for cells in rows)
    shown = name if is_one_of_many else ""
    filled = ((_place(shown, f"row {i}"), cells) for i, cells in enumerate(texts, 1) if any(cells))
    return of_rows("a spreadsheet", filled, name)


def of_rows(form: str, rows: Iterable[tuple[str, Sequence[str]]], title: str = "") -> Source:
    """Each row, with its place, as a line of cells between tabs."""
    texts, lines, places, position = [], [], [], 0
    for place, cells in rows:
        start, spans = position, []
        for cell in cells:
            spans.append((position, position + len(cell)))
            position += len(cell) + 1
        texts.append("\t".join(cells))
        lines.append(Line(start, position - 1, spans))
        places.append((start, place))
    text = "\n".join(texts)
    return Source(form, text, normalised(text), lines, title=title, places=places)


def _place(name: str, part: str) -> str:
    return f"{printable(name, 40)}, {part}" if name else part
