"""The options that supply what a file lacks, or settle what it leaves open."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.options import Axes
from fcexact.audit.reading.names import Column, column
from fcexact.constructions import Construction
from fcexact.errors import InputError

_IGNORED = ("-", "_", "")


class Hints(NamedTuple):
    """The options, checked."""

    axes: Axes
    columns: list[Column] | None
    across: str | None
    method: Construction | None = None


def hints(axes: Axes, columns: str | Sequence[str] | None, across: str | None) -> Hints:
    """`columns` names the columns in order, and `across` says what a wide table's heads are."""
    if across not in (None, "b", "n", "cl"):
        raise InputError(f"--across {inputs.quote(across)} must be b, n or cl")
    if len(axes.levels) > 1:
        raise InputError("--cl takes one level for a table")
    if columns is None:
        return Hints(axes, None, across)
    if across:
        raise InputError("give --columns or --across, not both")
    listed = columns.split(",") if isinstance(columns, str) else columns
    names = [str(name).strip() for name in (listed if isinstance(listed, Iterable) else [listed])]
    for name in names:
        if name not in _IGNORED and not column(name).role:
            raise InputError(
                f"--columns has {inputs.quote(name)}; use n, b, cl, lower, upper, interval, "
                "sensitivity, or - to ignore a column"
            )
    return Hints(axes, [column(name) for name in names], None)
