"""The options that supply what a file lacks, or settle what it leaves open."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from fcexact import constructions, inputs
from fcexact.audit import options
from fcexact.audit.options import Values
from fcexact.audit.reading import statements
from fcexact.audit.reading.names import Head
from fcexact.errors import InputError, option
from fcexact.results import input_text

_IGNORED = ("-", "_", "")


class Hints(NamedTuple):
    """The options, checked. `values` has the texts of each input that was given."""

    values: Mapping[str, Sequence[str]] = {}
    columns: Sequence[Head] = ()
    across: str | None = None


def hints(
    columns: str | Sequence[str] | None = None, across: str | None = None, **given: Values
) -> Hints:
    """`columns` names the columns in order, and `across` says what a wide table's heads are."""
    sides = (*constructions.SECOND_INPUTS, "n", "cl")
    if across not in (None, *sides):
        choices = inputs.joined(sides, "or")
        raise InputError(f"{option('across')} {inputs.quote(across)} must be {choices}")
    if across and columns is not None:
        raise InputError(f"give {option('columns')} or {option('across')}, not both")
    values = _values({name: value for name, value in given.items() if value is not None})
    return Hints(values, [] if columns is None else _heads(columns), across)


def _values(given: dict[str, Values]) -> dict[str, list[str]]:
    seconds = [name for name in constructions.SECOND_INPUTS if name in given]
    if len(seconds) > 1:
        raise InputError(f"give only one of {inputs.joined([*map(option, seconds)])}")
    second = seconds[0] if seconds else "b"
    n, cl = given.pop("n", None), given.pop("cl", None)
    b, rest = inputs.with_error(given.pop(second, None), given)
    axes = options.axes(n, b, cl, constructions.SECOND_INPUTS[second])
    if len(axes.levels) > 1:
        raise InputError(f"{option('cl')} takes one level for a table")
    values = {
        name: [input_text(value) for value in each]
        for name, each in (("n", axes.counts), (second, axes.backgrounds), ("cl", axes.levels))
        if each
    }
    if "method" in rest:
        values["method"] = [constructions.named(rest.pop("method")).name]
    for name, value in rest.items():
        if name not in constructions.PARAMETERS:
            raise TypeError(f"unexpected keyword argument {name!r}")
        parsed = constructions.PARAMETERS[name].read(value)
        values[name] = [str(parsed) if isinstance(parsed, tuple) else input_text(parsed)]
    if "method" in values:  # A parameter that it needs may yet come from the table.
        name = values["method"][0]
        needed = constructions.REGISTRY[name].keywords()
        taken = {each: 1 for each in (*seconds, *rest, *needed) if each != "b"}
        kind = constructions.choose(name, **taken)  # It words any refusal.
        kind.pick(kind.second, b if second == "b" else None, {kind.second.name: 1})
    return values


def _heads(columns: str | Sequence[str]) -> list[Head]:
    listed = columns.split(",") if isinstance(columns, str) else columns
    texts = [str(name).strip() for name in (listed if isinstance(listed, Iterable) else [listed])]
    for text in texts:
        if text not in _IGNORED and not statements.head(text).role:
            raise InputError(
                f"{option('columns')} has {inputs.quote(text)}; use n, b, cl, lower, upper, "
                "interval, minus, plus, sensitivity, or - to ignore a column"
            )
    return [Head(role="other") if text in _IGNORED else statements.head(text) for text in texts]
