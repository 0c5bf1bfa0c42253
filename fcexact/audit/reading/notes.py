"""The account of how a table was read, as a report words it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact import inputs, notation
from fcexact.audit.answers import printable
from fcexact.audit.reading import said, statements
from fcexact.audit.reading.columns import Column, text_of
from fcexact.audit.reading.containers.source import Source
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.recognition import AXES, NO_COUNT, Reading
from fcexact.audit.reading.said import ONE_SIGMA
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
    is_guessed = len(first.origins) + (readings[0].n == NO_COUNT) < len(AXES)
    how = " (recognised from the numbers)" if is_guessed else ""
    yield f"{where[0].upper()}{where[1:]}: {_summary(family, readings)}{how}."
    for axis, origin in first.origins.items():
        value, *others = dict.fromkeys(getattr(reading, axis) for reading in readings)
        if origin and isinstance(value, str) and not others:
            yield f"{'CL' if axis == 'cl' else first.name(axis)} = {value} from {origin}."
    yield from (f"An empty {name} repeats the one above." for name in first.column.block.merged)
    stated, name = first.said.get("method"), text_of(first.methods.name, 0)
    claimed = text_of(stated.values[0], 0) if stated and stated.is_clear else ""
    if "method" in given.values and claimed not in ("", name):
        yield f"It is judged as {name}, though it says that it holds {claimed}."
    elif len(said.methods(first.said, given)) > 1:
        verb = "ignore" if name == FC.name else f"allow for, as {name} does,"
        yield f"By their numbers, these limits {verb} the error of b."
    role, n, b, cl = readings[0][:4]
    if name == FC.name and n != NO_COUNT and (role != first.end or (b == "0" and cl in ONE_SIGMA)):
        yield "These are error bars, which fcexact.fast.error_bars gives for any count."


def _summary(family: Sequence[Series], readings: list[Reading]) -> str:
    """Such as "lower and upper limits for b = 0 at 68.27%, n from 0"."""
    kinds = ("sensitivities" if x.n == NO_COUNT else _NOUNS[x.role] for x in readings)
    text = inputs.joined(sorted(set(kinds))).replace(" limits and upper", " and upper")
    first, sources = family[0], ""
    for axis, words in (("b", f"for {first.name('b')} ="), ("cl", "at"), ("n", "with n =")):
        found = list(dict.fromkeys(getattr(reading, axis) for reading in readings))
        if values := [x for x in found if isinstance(x, str) and x != NO_COUNT]:
            text += f" {words} {listed([*map(_per_cent, values)] if axis == 'cl' else values)}"
        elif isinstance(found[0], Column):
            sources += f", {first.name(axis)} from {_called(found[0])}"
    used = {x for each in readings for x in (*each[1:4], *dict(each.methods.parameters).values())}
    used |= {each.column for each in family}
    left = [x for x in first.column.block.columns if x not in used and x.values]
    ignored = listed([*map(_called, left[:20])] if not first.region.is_typed else [])
    return text + sources + (f"; ignored {ignored}" if ignored else "")


def _called(column: Column) -> str:
    name, beside = column.head.name, column.block.columns
    if name == "position":
        first, second = column.values[:2]
        return f"{first:g}" + ("" if second - first == 1 else f" in steps of {second - first:g}")
    if name and sum(other.head.name == name for other in beside) < 2:
        return name if column.start < 0 or name == "its keys" else f"'{printable(name, 20)}'"
    return f"column {[*beside, column].index(column) + 1}"


def _per_cent(text: str) -> str:
    level = statements.level(text)
    return f"{notation.verbatim(100 * level)}%" if isinstance(level, Fraction) else text
