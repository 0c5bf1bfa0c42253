"""JSON: records, columns or rows at any depth, as we and pandas write them; and notebooks."""

import json
import re
from collections.abc import Iterator
from typing import Any

from fcexact.audit.answers import printable
from fcexact.audit.reading import names
from fcexact.audit.reading.containers import plain_text
from fcexact.audit.reading.containers.lines import Line, Source, row
from fcexact.audit.reading.numbers import is_number
from fcexact.errors import InputError, RangeError

_DEEPEST = 50
_MOST_KEYS = 1000
_COMMENT = re.compile(r"^[ \t]*+(?://|#|```).*", re.MULTILINE)
_SPACE = re.compile(r"[\s,]*")
_STRING = r'"(?:[^"\\\n]++|\\.)*+"'
_SCALAR = re.compile(rf"{_STRING}|-?\d[\d.eE+-]*+|NaN|-?Infinity")
_CONTENT = re.compile(rf'"(?:source|text|text/plain)": ?\[?((?:\s*+{_STRING},?(?!:))++)')

_Grid = tuple[list[Any], list[list[Any]]]  # Names, and rows.


class _Text(str):
    """A string, or a number with the digits that it was given, and where it is in the file."""

    span: tuple[int, int]
    place: str  # Empty if the file has one line.


def notebook(text: str) -> list[Source] | None:
    """Each cell and each printed output, with the lines that they have in the file."""
    if not (text.lstrip().startswith("{") and '"cell_type"' in text and '"nbformat"' in text):
        return None
    found, number, counted = [], 1, 0
    for content in _CONTENT.finditer(text):
        lines, places = [], []
        for string in re.compile(_STRING).finditer(text, *content.span(1)):
            number, counted = number + text.count("\n", counted, string.start()), string.start()
            parts = _values(string[0], number)[0].removesuffix("\n").split("\n")
            lines += parts
            places += [f"line {number}"] * len(parts)
        found.append(plain_text.source("\n".join(lines), places)._replace(form="a notebook"))
    return found


def sources(text: str) -> list[Source] | None:
    """The tables that name their columns, and the rest as text, if this is JSON."""
    bare = _COMMENT.sub("", text)
    if not re.match(r"\s*+[\[{]", bare):
        return None
    try:
        values = _values(bare)
    except InputError as error:
        if isinstance(error, RangeError) or re.match(r'\s*+(?:\[\s*+)?\{\s*+"[^\W\d]', bare):
            raise
        return None  # Such as a printed array, a title in brackets, or a list in C.
    used: list[_Text] = []
    tables = list(_tables(values[0] if len(values) == 1 else values, (), {}, used))
    comments = [Line("a comment", match[0]) for match in _COMMENT.finditer(text)]
    edges = [0, *sorted(edge for each in used for edge in each.span), len(bare)]
    rest = "read".join(bare[i:j] for i, j in zip(edges[::2], edges[1::2], strict=True))
    found = [Source("JSON", comments + lines) for lines in tables]
    return [*found, Source("JSON", text=rest if used else text)]


def _values(text: str, first_line: int = 1) -> list[Any]:
    """One value, or one on each line."""
    decoder = json.JSONDecoder(
        parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=tuple
    )
    scalars, line, counted = _SCALAR.finditer(text), first_line, 0
    has_lines = "\n" in text.strip()

    def located(value: Any, depth: int = 0) -> Any:
        nonlocal line, counted
        if depth > _DEEPEST:
            raise _too_deep()
        if isinstance(value, tuple):
            return {str(located(key)): located(part, depth + 1) for key, part in value}
        if isinstance(value, list):
            return [located(part, depth + 1) for part in value]
        if isinstance(value, str):
            value = _Text(value)
            value.span = start, _ = next(scalars).span()
            line, counted = line + text.count("\n", counted, start), start
            value.place = f"line {line}" if has_lines else ""
        return value

    values, position = [], len(text) - len(text.lstrip())
    try:
        while position < len(text):
            value, position = decoder.raw_decode(text, position)
            values.append(located(value))
            position = gap.end() if (gap := _SPACE.match(text, position)) else position
    except json.JSONDecodeError as error:
        number = first_line + error.lineno - 1
        raise InputError(f"line {number} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise _too_deep() from None
    return values


def _too_deep() -> RangeError:
    return RangeError(f"its JSON is nested more than {_DEEPEST} deep; give the table alone")


def _tables(
    value: Any, path: tuple[str, ...], outer: dict[str, str], used: list[_Text]
) -> Iterator[list[Line]]:
    """`outer` holds the keys of the enclosing objects that have one value, such as the level."""
    if isinstance(value, dict):
        outer = outer | _settings(value)
    if grid := _as_grid(value, bool(path)):
        titles = [f"{key}: {text}" for key, text in outer.items()] + list(path[-1:])
        used += (x for cells in grid[1] for cell in cells for x in _texts(cell))
        yield [Line("its outer object", x) for x in titles] + [*_lines(*grid, ".".join(path))]
        return
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        if _is_nested(part):
            yield from _tables(part, (*path, str(key)), outer, used)


def _lines(head: list[Any], rows: list[list[Any]], path: str) -> Iterator[Line]:
    yield row("the keys", head)
    start = f"{printable(path, 60)}, " if "." in path else ""
    for i, cells in enumerate(rows, 1):
        places = [x[-1].place if x else "" for x in map(_texts, cells)]
        place = next(filter(None, places), f"{start}entry {i}")
        yield row(place, map(_cell, cells))._replace(places=[x or place for x in places])


def _texts(cell: Any) -> list[_Text]:
    return [x for x in (cell if isinstance(cell, list) else [cell]) if isinstance(x, _Text)]


def _settings(value: dict[str, Any]) -> dict[str, str]:
    """Its keys that state an input or hold words, with those of an object such as "meta"."""
    scalars = ((key, text) for key, text in _flat(value).items() if isinstance(text, str))
    kept = [(k, x) for k, x in scalars if names.head(k).role in names.INPUTS or not is_number(x)]
    return dict(kept[:_DEEPEST])


def _as_grid(value: Any, is_inner: bool) -> _Grid | None:
    """The value as a table, if it is one and names a limit. A whole file may be bare rows."""
    if isinstance(value, dict):
        return _split(value) or _records([value]) or _columns(value) or _numbered(value)
    if not is_inner and all(isinstance(x, list) and all(map(_is_cell, x)) for x in value):
        return ([], value) if value else None
    return _records(value)


def _split(value: dict[str, Any]) -> _Grid | None:
    head = next((value[key] for key in ("columns", "header", "fields") if key in value), None)
    rows = next((value[key] for key in ("data", "rows", "values") if key in value), None)
    if not (isinstance(head, list) and isinstance(rows, list) and all(map(_is_cell, head))):
        return None
    head, rows = [*map(_cell, head)], [each if isinstance(each, list) else [each] for each in rows]
    index = value.get("index")
    if isinstance(index, list) and len(index) == len(rows):
        return ["", *head], [[i, *each] for i, each in zip(index, rows, strict=True)]
    return head, rows


def _records(values: list[Any]) -> _Grid | None:
    if not all(isinstance(value, dict) for value in values):
        return None
    records = [_flat(value) for value in values]
    keys = list(dict.fromkeys(key for record in records for key in record))
    limits = [key for key in keys if names.head(key).role in names.RESULTS]
    if not limits or len(keys) > _MOST_KEYS:
        return None
    cells = ((key, record.get(key)) for record in records for key in limits)
    if all(_is_cell(cell) and (_holds_pairs(key) or not _is_nested(cell)) for key, cell in cells):
        return keys, [[record.get(key) for key in keys] for record in records]
    return None


def _columns(value: dict[str, Any]) -> _Grid | None:
    columns = {
        key: {str(i): x for i, x in enumerate(part)} if isinstance(part, list) else part
        for key, part in value.items()
        if _is_nested(part) and part and (isinstance(part, list) or all(map(is_number, part)))
    }
    index = list(next(iter(columns.values()), ()))
    if any(list(x) != index or not all(map(_is_cell, x.values())) for x in columns.values()):
        return None
    return _records([{"": i} | {key: x[i] for key, x in columns.items()} for i in index])


def _numbered(value: dict[str, Any]) -> _Grid | None:
    """Records under keys that may be n."""
    if not all(is_number(key) and isinstance(part, dict) for key, part in value.items()):
        return None
    return _records([{"": key} | part for key, part in value.items()])


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    """A record with the named keys of its inner objects, where they do not clash."""
    parts = {k: x for k, x in record.items() if isinstance(x, dict) and not any(map(is_number, x))}
    inner = {key: x for part in parts.values() for key, x in part.items()}
    if len(inner) < sum(map(len, parts.values())):
        return record
    own = {key: x for key, x in record.items() if key not in parts}
    return own | {key: x for key, x in inner.items() if key not in own}


def _holds_pairs(key: str) -> bool:
    return names.head(key).role in ("interval", "result")


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _is_cell(value: Any) -> bool:
    is_pair = isinstance(value, list) and len(value) == 2 and not any(map(_is_nested, value))
    return is_pair or not _is_nested(value)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_cell(item) or 'nan' for item in value[:3])}]"
    return "" if value is None else "{}" if isinstance(value, dict) else str(value)
