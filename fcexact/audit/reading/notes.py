"""The account of how a table was read, as a report words it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit.answers import printable
from fcexact.audit.reading import statements
from fcexact.audit.reading.columns import Column, text_of
from fcexact.audit.reading.containers.source import Source
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.recognition import AXES, NO_COUNT, Reading
from fcexact.audit.reading.series import Series
from fcexact.constructions import FC

_SHOWN = 4
_NOUNS = {
    "lower": "lower limits",
    "upper": "upper limits",
    "minus": "distances down",
    "plus": "distances up",
}


def listed(items: Sequence[str], longest: int = 20) -> str:
    """The first few of some names or values."""
    more = f" and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(printable(item, longest) for item in items[:_SHOWN]) + more


def lines(source: Source, start: int, end: int) -> str:
    """Such as "lines 12 to 32"."""
    first, last = source.place(start), source.place(end)
    both = f"{first} to {last}" if source.places else f"lines {first[5:]} to {last[5:]}"
    return first if first == last else both


def account(family: Sequence[Series], source: Source, given: Hints) -> Iterator[str]:
    """What was judged, and where its inputs came from."""
    readings, first = [each.reading for each in family if each.reading], family[0]
    where = lines(source, min(x.column.start for x in family), max(x.column.end for x in family))
    is_guessed = any(
        axis not in first.origins and getattr(readings[0], axis) != NO_COUNT for axis in AXES
    )
    how = " (recognised from the numbers)" if is_guessed else ""
    yield f"{where[0].upper()}{where[1:]}: {_summary(family, readings)}{how}."
    for axis, origin in first.origins.items():
        (value, *others), own = (
            dict.fromkeys(getattr(x, axis) for x in readings),
            first.stated(axis),
        )
        clash = (
            f", though {own.origin} says {own.values[0]}" if own and value not in own.values else ""
        )
        if origin and isinstance(value, str) and not others:
            yield f"{'CL' if axis == 'cl' else first.name(axis)} = {value} from {origin}{clash}."
    yield from (f"An empty {name} repeats the one above." for name in first.column.block.merged)
    stated, name = first.said.get("method"), text_of(first.methods.name, 0)
    claimed = text_of(stated.values[0], 0) if stated and stated.is_clear else ""
    if "method" in given.values and claimed not in ("", name):
        yield f"It is judged as {name}, though it says that it holds {claimed}."
    elif (
        "b_sigma" in first.said
        and claimed in ("", FC.name)
        and not {"method", "b_sigma"} & {*given.values}
    ):
        verb = "ignore" if name == FC.name else f"allow for, as {name} does,"
        yield f"By their numbers, these limits {verb} the error of b."
    is_bar = [
        x.role in ("minus", "plus") or (x.b == "0" and x.cl in ("0.6827", "1sigma"))
        for x in readings
    ]
    if name == FC.name and readings[0].n != NO_COUNT and all(is_bar):
        yield "These are error bars, which fcexact.fast.error_bars gives for any count."


def _summary(family: Sequence[Series], readings: list[Reading]) -> str:
    """Such as "lower and upper limits for b = 0 at 68.27%, n from 0"."""
    kinds = ("sensitivities" if x.n == NO_COUNT else _NOUNS[x.role] for x in readings)
    text = inputs.joined(sorted(set(kinds))).replace(" limits and upper", " and upper")
    first, sources = family[0], ""
    for axis, word in (("b", "for"), ("cl", "at"), ("n", "with")):
        found = list(dict.fromkeys(getattr(reading, axis) for reading in readings))
        if values := [x for x in found if isinstance(x, str) and x != NO_COUNT]:
            shown = (
                listed([*map(_per_cent, values)])
                if axis == "cl"
                else f"{first.name(axis)} = {listed(values)}"
            )
            text += f" {word} {shown}"
        elif isinstance(found[0], Column):
            sources += f", {first.name(axis)} from {_called(found[0], axis)}"
    used = {x for each in readings for x in (*each[1:4], *dict(each.methods.parameters).values())}
    left = [
        x for x in first.column.block.columns if x not in used | {each.column for each in family}
    ]
    names = [_called(x, "") for x in left[:20] if x.values and not first.region.is_typed]
    return text + sources + (f"; ignored {listed(names)}" if names else "")


def _called(column: Column, axis: str) -> str:
    if column.head.name == "position":
        return text_of(column, 0) + (
            "" if axis == "n" else f" in steps of {column.values[1] - column.values[0]:g}"
        )
    if column.start < 0 or column.head.name == "its keys":
        return column.head.name
    is_named = (
        column.head.role or sum(x.head.name == column.head.name for x in column.block.columns) < 2
    )
    if column.head.name and is_named:
        return f"'{printable(column.head.name, 20)}'"
    return f"column {[*column.block.columns, column].index(column) + 1}"


def _per_cent(text: str) -> str:
    level = statements.level(text)
    return f"{notation.verbatim(100 * level)}%" if isinstance(level, Fraction) else text
