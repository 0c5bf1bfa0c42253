"""Which layout of a region is meant, and which of its columns hold limits."""

import math
from dataclasses import dataclass, field

from fcexact.audit.reading import names, recognition, said
from fcexact.audit.reading.columns import Column, Layout, Region
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.recognition import (
    AXES,
    MISS,
    NO_COUNT,
    Choice,
    Choices,
    Fit,
    Reading,
    Roles,
)
from fcexact.audit.reading.said import Context, Methods, Said, Stated

_ANY_ROLE = {"upper": 0, "lower": 0, "plus": 1, "minus": 1}
_FEW_TRIED = 5  # Columns that may fit nothing before a layout is given up.
_MARGIN = 3  # Bits by which a reading must beat the one that is said, or the likeliest layout.


@dataclass(eq=False)
class Series:
    """A column that may hold limits: what is said of it, what it fits, and what it is judged as."""

    column: Column
    region: Region
    said: Said
    methods: Methods
    fit: Fit | None = None
    reading: Reading | None = None
    partner: "Series | None" = None  # The other end of its intervals.
    origins: dict[str, str] = field(default_factory=dict)  # Of the inputs that are stated.

    @property
    def head(self) -> Head:
        """Its name."""
        return self.column.head

    @property
    def end(self) -> str:
        """Which end of the interval it gives, if that is known."""
        return names.ENDS.get(self.reading.role if self.reading else self.head.meaning, "")

    @property
    def roles(self) -> Roles:
        """What its name allows it to be. In a program, "up" and "down" may be distances."""
        head = self.head
        if head.role in names.ENDS:
            alike = {role: x for role, x in _ANY_ROLE.items() if names.ENDS[role] == head.role}
            return alike if alike and (self.region.is_typed or not head.strong) else {head.role: 0}
        if head.role in ("result", "interval"):
            return {"upper": 0, "lower": 1}
        return {"upper": 0} if head.role in names.RESULTS else _ANY_ROLE

    @property
    def ends(self) -> list[tuple["Series", Reading]]:
        """Its partner and itself, if they are judged, with their readings."""
        return [(each, each.reading) for each in (self.partner, self) if each and each.reading]

    def name(self, axis: str) -> str:
        """What the user calls an axis."""
        return self.methods.second if axis == "b" else axis

    def stated(self, axis: str) -> Stated | None:
        """What the file says of an axis."""
        return self.said.get(self.name(axis))

    def choices(self, context: Context) -> tuple[Choices, Choices]:
        """The usual ones, and those of the file and the options for any axis that they speak of."""
        found: Choices = {}
        for axis in AXES:
            own, given = self.stated(axis), context.option(self.name(axis), self.column)
            values = [value for stated in (given, own) if stated for value in stated.values]
            if own and (own.by == "column" or (axis == "n" and own.by != "label" and not given)):
                values = list(own.values) if own.by == "column" else []
            constants: Choice = {value: 0 for value in values if isinstance(value, str)}
            found[axis] = [{value: 0} for value in values if isinstance(value, Column)]
            found[axis] += [constants] if constants else []
        if self.head.role in ("sensitivity", "expected"):
            found["n"] = [{NO_COUNT: 0}]
        usual = recognition.usual_choices(self.column, context.near(self.column))
        return usual, {axis: each for axis, each in found.items() if each}


def sliced(region: Region, context: Context, needed: float) -> tuple[Layout, list[Series]]:
    """The layout that explains most numbers. Fits need more bits among more columns."""
    best: tuple[float, Layout, list[Series]] = -math.inf, [], []
    for tried, layout in enumerate(region.layouts()):
        found = _fitted(layout, region, context)
        is_named = not region.is_typed and any(x.head.role in names.RESULTS for x in layout)
        selecting = _MARGIN * max(sum(not each.column.is_whole for each in found) - 2, 0)
        selecting += _MARGIN * bool(tried and not region.is_typed)
        is_enough = is_named or sum(x.fit.bits for x in found if x.fit) >= needed + selecting
        for each in found:
            each.fit = each.fit if is_enough else None
            each.reading = each.fit and each.fit.reading
        fits = {each.column: each.fit for each in found if each.fit}
        used = {value for fit in fits.values() for value in fit[0][1:4]}
        left = [x.column for x in found if not x.fit and x.column not in used]
        gained = sum(fit.bits * len(x.numbers) / len(x.values) for x, fit in fits.items())
        missed = sum(bool(cell.value) for column in left for cell in column.numbers)
        score = (
            gained - (MISS + 0.5) * missed - _MARGIN * bool(tried) - selecting if fits else -1e18
        )
        best = max(best, (score, layout, found), key=lambda each: each[0])
        is_tall = any(isinstance(fit.reading.n, Column) for fit in fits.values()) or len(fits) == 1
        is_whole = is_tall and all(x.is_whole for x in fits.values())
        is_whole &= all(column.is_whole for column in left)
        if is_whole or (is_named and any(x.head.role in names.ENDS for x in layout)):
            break
    return best[1:]


def _fitted(layout: Layout, region: Region, context: Context) -> list[Series]:
    found, fitting, tried = [], 0, 0
    for column in layout:
        is_other = column.head.role in (*names.INPUTS, "other", "best") and not region.is_list
        if is_other or not (column.numbers or column.head.role in names.RESULTS):
            continue
        stated = context.said(column, region)
        all_methods = said.methods(stated, context.given)
        found.append(each := Series(column, region, stated, all_methods[0]))
        telling = len({value for value in column.values if value % 0.5})
        if telling >= min(3, len(column.cells) / 3) > 0 and (
            tried < _FEW_TRIED or 3 * fitting > tried
        ):
            for methods in all_methods:
                fit = _recognised(each, methods, context, is_open=len(all_methods) > 1)
                if fit and (not each.fit or fit.bits > each.fit.bits):
                    each.fit, each.methods = fit, methods
                if fit and fit.share > 0.75:
                    break
            fitting, tried = fitting + bool(each.fit), tried + 1
    return found


def _recognised(series: Series, methods: Methods, context: Context, is_open: bool) -> Fit | None:
    """What is said is tried first. If that leaves faults, so is all that is usual."""
    (usual, stated), column = series.choices(context), series.column
    is_settled = sum(len(x) == len(x[0]) == 1 for x in stated.values()) == len(AXES)
    if is_settled and column.head.role in names.ENDS and methods != Methods() and not is_open:
        return None  # There is nothing to find, and its limits are costly.
    fit = recognition.best_fit(column, series.roles, usual | stated, methods)
    is_free = not stated and not column.head.role and methods == Methods()
    if is_free or is_open or (fit and fit.is_whole):
        return fit
    for axis, choices in stated.items():
        is_counted = axis == "n" and isinstance(next(iter(choices[0])), Column)
        usual[axis] = choices if is_counted else choices + usual[axis]
    free = recognition.best_fit(column, _ANY_ROLE, usual, Methods())
    return free if free and free.bits > (fit.bits if fit else 0) + _MARGIN else fit
