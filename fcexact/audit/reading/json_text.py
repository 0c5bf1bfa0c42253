"""JSON: records, columns or rows, alone or inside one object, as we and pandas write them."""

import json
import re
from typing import Any

from fcexact.audit.reading.lines import Line, Source, trimmed
from fcexact.audit.reading.names import INPUTS, column
from fcexact.audit.reading.numbers import is_number
from fcexact.errors import InputError

_MOST_KEYS = 1000
_COMMENT = re.compile(r"^[ \t]*+(?://|#|```).*", re.MULTILINE)
_SPACE = re.compile(r"[\s,]*")


def source(text: str) -> Source | None:
    """The entries as lines, if this is JSON. Numbers keep the digits that they were given."""
    whole, text = text, _COMMENT.sub("", text)
    start = text.lstrip()[:200]
    if not start.startswith(("{", "[")):
        return None
    try:
        values = _values(text)
        comments = [Line("a comment", match[0]) for match in _COMMENT.finditer(whole)]
        return Source("JSON", comments + _lines(values[0] if len(values) == 1 else values))
    except json.JSONDecodeError as error:
        if not re.match(r"(?:\[\s*)?\{", start):
            return None  # Such as a printed array, or a title in brackets.
        raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError("its JSON is nested too deeply to be a table") from None


def _values(text: str) -> list[Any]:
    """One value, or one on each line."""
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
    values, position = [], len(text) - len(text.lstrip())
    while position < len(text):
        value, position = decoder.raw_decode(text, position)
        values.append(value)
        position = gap.end() if (gap := _SPACE.match(text, position)) else position
    return values


def _lines(value: Any) -> list[Line]:
    if isinstance(value, list):
        if all(isinstance(entry, dict) for entry in value):
            return _records([_flat(entry) for entry in value])
        return _grid(None, [entry if isinstance(entry, list) else [entry] for entry in value])
    tables = {key: part for key, part in value.items() if isinstance(part, list | dict) and part}
    roles = {column(key).role for key in value.keys() - tables}
    if roles & {"upper", "interval", "sensitivity"}:
        return _records([_flat(value)])
    outer = _flat(value) if roles or _inner(tables) else {}
    settings = (f"{key} = {part}" for key, part in outer.items() if _is_setting(key, part))
    return [Line("its outer object", text) for text in settings] + _nested(tables)


def _is_setting(key: str, part: Any) -> bool:
    return isinstance(part, str) and (column(key).role in INPUTS or not is_number(part))


def _inner(tables: dict[str, Any]) -> list[str]:
    """The keys that hold a whole table."""
    return [
        key
        for key, part in tables.items()
        if isinstance(part, list) and isinstance(part[0], list | dict)
        if key == "data" or not column(key).role
    ]


def _nested(tables: dict[str, Any]) -> list[Line]:
    inner = _inner(tables)
    if "data" in inner and isinstance(tables.get("columns"), list):
        rows = [row if isinstance(row, list) else [row] for row in tables["data"]]
        index = tables.get("index")
        if not isinstance(index, list) or len(index) != len(rows):
            return _grid(tables["columns"], rows)
        return _grid(
            ["", *tables["columns"]], [[i, *row] for i, row in zip(index, rows, strict=True)]
        )
    if inner:
        return [
            line for key in inner for line in [Line(f"the key {key!r}", key), *_lines(tables[key])]
        ]
    columns = {
        key: dict(enumerate(part)) if isinstance(part, list) else part
        for key, part in tables.items()
    }
    keys = list(dict.fromkeys(key for part in columns.values() for key in part))
    if not all(is_number(str(key)) for key in keys):  # The outer keys only number the records.
        return _records([_flat(part) for part in columns.values()])
    _check_width(len(columns))
    rows = [[key, *(part.get(key) for part in columns.values())] for key in keys]
    return _grid(["", *columns], rows)


def _records(records: list[dict[Any, Any]]) -> list[Line]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    _check_width(len(keys))
    return _grid(keys, [[record.get(key) for key in keys] for record in records])


def _check_width(keys: int) -> None:
    if keys > _MOST_KEYS:
        raise InputError(f"its JSON has more than {_MOST_KEYS:,} keys; give a list of records")


def _grid(head: list[Any] | None, rows: list[list[Any]]) -> list[Line]:
    named = [] if head is None else [("the keys", head)]
    places = [*named, *((f"entry {number}", row) for number, row in enumerate(rows, 1))]
    cut = ((place, trimmed(map(_cell, row))) for place, row in places)
    return [Line(place, " ".join(cells), cells) for place, cells in cut]


def _flat(record: dict[Any, Any]) -> dict[Any, Any]:
    """A record with the keys of its inner objects, where they do not clash."""
    inner = {k: v for part in record.values() if isinstance(part, dict) for k, v in part.items()}
    return inner | {key: part for key, part in record.items() if not isinstance(part, dict)}


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(_cell(item) or 'nan' for item in value[:3])}]"
    return "" if value is None else str(value)
