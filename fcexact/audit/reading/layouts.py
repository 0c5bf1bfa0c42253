"""Which cells of a row are its inputs, and which of them make each answer."""

import collections
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.answers import printable
from fcexact.audit.reading.names import INPUTS, RESULTS, Column, is_unnamed
from fcexact.errors import InputError

_SHOWN = 4


class Group(NamedTuple):
    """The positions of one answer's cells by role, and the input that its head fixes."""

    cells: dict[str, int]
    label: tuple[str, str] | None


class Layout(NamedTuple):
    """A block's columns, sorted out."""

    columns: list[Column]
    inputs: dict[str, int]
    groups: list[Group]

    @property
    def used(self) -> set[int]:
        """The positions that are read."""
        return {*self.inputs.values(), *(i for group in self.groups for i in group.cells.values())}

    def has(self, axis: str) -> bool:
        """Whether the table itself gives n, b or the level for every answer."""
        labels = (group.label and group.label[0] == axis for group in self.groups)
        return axis in self.inputs or all(labels)

    def describe(self) -> str:
        """A sentence on the columns."""
        parts = [
            self._named(role, i) for role, i in sorted(self.inputs.items(), key=lambda x: x[1])
        ]
        label = self.groups[0].label
        if label:
            parts.append(
                f"{len(self.groups):,} value{'s' * (len(self.groups) > 1)} of {label[0]} across"
            )
        else:
            parts += (self._named(role, i) for role, i in self.groups[0].cells.items())
        used = self.used
        ignored = [c.name or f"column {i + 1}" for i, c in enumerate(self.columns) if i not in used]
        return f"Columns: {', '.join(parts)}" + (
            f"; ignored {listed(ignored)}." if ignored else "."
        )

    def _named(self, role: str, position: int) -> str:
        name = self.columns[position].name
        if name.lower() == role:
            return role
        return f"{role} from " + (
            f"column {position + 1}" if is_unnamed(name) else f"'{printable(name, 20)}'"
        )


def layout(columns: list[Column], place: str) -> Layout:
    """A clear name wins over a vague one. Two equally good names for one role are refused."""
    rivals = collections.defaultdict(list)
    for position, each in enumerate(columns):
        if each.role:
            rivals[each.label, each.role].append(position)
    chosen: dict[tuple[str, str] | None, dict[str, int]] = collections.defaultdict(dict)
    for (label, role), positions in rivals.items():
        best = [i for i in positions if columns[i].strong] or positions
        exact = [i for i in best if columns[i].name == role]
        first, *others = exact or best
        if others:
            raise InputError(
                f"{place}: both {inputs.quote(columns[first].name)} and "
                f"{inputs.quote(columns[others[0]].name)} could be {role}; name the columns in "
                "order with --columns, and - for one to ignore"
            )
        chosen[label][role] = first
    given = {role: i for role, i in chosen.get(None, {}).items() if role in INPUTS}
    has_n = "n" in given
    groups = [
        Group(cells, label) for label, roles in chosen.items() if (cells := _results(roles, has_n))
    ]
    if not groups:
        raise InputError(
            f"{place}: none of {listed([c.name for c in columns])} names a limit; name the columns "
            "in order, as in --columns n,b,lower,upper"
        )
    return Layout(columns, given, groups)


def _results(roles: dict[str, int], has_n: bool) -> dict[str, int]:
    """The one set of results to read, where a table has several."""
    ends: dict[str, int] = {role: roles[role] for role in ("lower", "upper") if role in roles}
    if "sensitivity" in roles and not (has_n and (ends or "interval" in roles)):
        return {"sensitivity": roles["sensitivity"]}
    if "upper" not in ends and "result" in roles and ends:
        return ends | {"upper": roles["result"]}
    return ends or {role: roles[role] for role in [x for x in RESULTS if x in roles][:1]}


def listed(items: list[str], longest: int = 20) -> str:
    """The first few of some names or places."""
    more = f" and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(printable(item, longest) for item in items[:_SHOWN]) + more
