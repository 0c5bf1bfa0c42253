"""NumPy's arrays, and spreadsheets."""

import contextlib
import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from fcexact import extras
from fcexact.audit.answers import described, printable
from fcexact.audit.reading.containers.files import check_size
from fcexact.audit.reading.containers.lines import Line, Source, row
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

    with _failing_as("a NumPy file"), warnings.catch_warnings(action="ignore"):
        loaded = np.load(io.BytesIO(data), allow_pickle=False)
        named = {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
    named = {name: array for name, array in named.items() if isinstance(array, np.ndarray)}
    _check_cells(sum(max(array.size, *array.shape, 0) for array in named.values()))
    records = [_records(name, array) for name, array in named.items() if array.dtype.names]
    numeric = {name: array for name, array in named.items() if array.dtype.kind in "iuf"}
    typed = [line for name, array in numeric.items() for line in _typed(name, array)]
    text = "\n".join(line.text for line in typed)
    return [*records, Source("NumPy arrays", text=text, places=[line.place for line in typed])]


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
    return [_sheet(name if len(cells) > 1 else "", rows) for name, rows in cells.items()]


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


def _typed(name: str, array: Any) -> Iterator[Line]:
    """One line for each row, with brackets that show the shape."""
    if not array.ndim:
        yield Line(_place(name, "its value"), f"{name}: {array}")
    elif array.size:
        rows = array.reshape(-1, array.shape[-1] if array.ndim > 1 else 1)
        blocks = [math.prod(array.shape[axis:-1]) for axis in range(array.ndim - 1)]
        for i, numbers in enumerate(rows):
            opens = "[" * sum(i % size == 0 for size in blocks)
            closes = "]" * sum((i + 1) % size == 0 for size in blocks)
            text = ", ".join(map(str, numbers))
            text = f"{opens}[{text}]{closes}," if blocks else f"{text},"
            yield Line(_place(name, f"row {i}"), text if i else f"{name} = [{text}")


def _records(name: str, array: Any) -> Source:
    rows = (row(_place(name, f"row {i}"), map(str, each)) for i, each in enumerate(array.ravel()))
    return Source("NumPy arrays", [row(_place(name, "the fields"), array.dtype.names), *rows])


def _sheet(name: str, rows: Iterable[Iterable[object]]) -> Source:
    # A spreadsheet shows 15 digits, and the rest is the noise of its arithmetic.
    texts = ([f"{x:.15g}" if isinstance(x, float) else str(x) for x in cells] for cells in rows)
    lines = [row(_place(name, f"row {i}"), cells) for i, cells in enumerate(texts, 1)]
    return Source("a spreadsheet", lines)


def _place(name: str, part: str) -> str:
    return f"{printable(name, 40)}, {part}" if name else part
