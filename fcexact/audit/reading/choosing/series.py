"""A reading of a grid: its columns of limits, and what each of them is taken to hold."""

import collections
from collections.abc import Iterable
from dataclasses import dataclass, field

from fcexact.audit.reading.choosing import evidence, frames
from fcexact.audit.reading.choosing.evidence import NO_COUNT, SIDES, Fit, Frame, Guess
from fcexact.audit.reading.choosing.statements import Statements
from fcexact.audit.reading.proposing.grids import Column
from fcexact.errors import InputError

OPPOSITE = {"lower": "upper", "upper": "lower", "minus": "plus", "plus": "minus"}
MOST_COMPARED = 40  # Series that a column is set against, so that time is linear in columns.


class Lacking(InputError):
    """Too little is known of some numbers to call them limits."""


@dataclass(eq=False)
class Series:
    """A column of limits, with the origin of each of its inputs that is stated."""

    column: Column
    guess: Guess
    bits: float = 0
    origins: dict[str, str] = field(default_factory=dict)

    @property
    def side(self) -> str:
        """Which end it gives. One of unknown role is taken for the upper."""
        return SIDES.get(self.guess.role, "upper")

    @property
    def partners(self) -> list[Guess]:
        """The other end, in the same form and then in the other."""
        role = OPPOSITE[self.guess.role or "upper"]
        forms = (x for x in sorted(SIDES, key=role.__ne__) if SIDES[x] == SIDES[role])
        return [self.guess._replace(role=x) for x in forms]

    def set(self, key: str, value: str) -> None:
        """Changes the role or one input."""
        self.guess = self.guess._replace(**{key: value})


class Reading:
    """A grid in one frame. `members` finds its series, and `bindings` settles their inputs."""

    def __init__(self, said: Statements, frame: Frame, fits: dict[Column, Fit]) -> None:
        self.said, self.frame, self._fits = said, frame, fits
        near = said.grid.neighbours()
        self.own = [*near.before, *said.grid.columns, *near.after]
        self.others = list(near.others)
        self.series: list[Series] = []
        self.notes: list[str] = []
        self.doubts: list[str] = []  # About numbers that may be limits, but are not judged.

    def fit(self, column: Column) -> Fit | None:
        """What a column fits best, if that is good."""
        fit = self._fits.get(column)
        if not fit and (choices := frames.choices(self.said, self.frame, column, rough=False)):
            fit = evidence.best_fit(column, self.frame, choices)
        return fit if fit and fit.is_good else None

    def spare(self, columns: Iterable[Column]) -> list[Column]:
        """Those that hold numbers, and have no name or use."""
        used = {*self.frame.columns.values(), *(each.column for each in self.series)}
        return [c for c in columns if c not in used and not c.head.role and c.numbers]

    def share(self) -> float:
        """Of the entries that agree with it."""
        some = self.series[:MOST_COMPARED]
        return sum(evidence.measure(x.column, self.frame, x.guess).share for x in some) / len(some)

    def ordered(self) -> list[Series]:
        """The series, in the order of their columns."""
        position = {column: i for i, column in enumerate(self.own + self.others)}
        return sorted(self.series, key=lambda each: position[each.column])

    def groups(self) -> list[dict[str, Series]]:
        """The series by side, in pairs for the same inputs or alone."""
        groups: list[dict[str, Series]] = []
        waiting: dict[object, collections.deque[dict[str, Series]]] = {}
        for each in self.ordered():
            if queue := waiting.get((each.side, each.guess[1:])):
                queue.popleft()[each.side] = each
            else:
                groups.append({each.side: each})
                key = OPPOSITE[each.side], each.guess[1:]
                waiting.setdefault(key, collections.deque()).append(groups[-1])
        return groups

    def lone(self) -> list[Series]:
        """The series that lack their other end."""
        single = (each for group in self.groups() if len(group) == 1 for each in group.values())
        return [each for each in single if each.guess.n != NO_COUNT]
