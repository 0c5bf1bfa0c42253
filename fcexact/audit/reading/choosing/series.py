"""From the columns that fit to all those that must be judged.

Choosing by fit must never hide a wrong entry. So a column that does not fit takes its meaning from
those around it, a value that one column alone suggests gives way to the table's, and whatever is
stated comes last and binds.
"""

import collections
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

from fcexact import inputs
from fcexact.audit.answers import printable
from fcexact.audit.reading import titles
from fcexact.audit.reading.choosing import evidence, frames
from fcexact.audit.reading.choosing.evidence import AXES, NO_COUNT, SIDES, Fit, Frame, Guess
from fcexact.audit.reading.choosing.statements import Statements, canonical, two_names
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.proposing.grids import Column
from fcexact.errors import InputError, option

_OPPOSITE = {"lower": "upper", "upper": "lower", "minus": "plus", "plus": "minus"}
_SURE = 12  # Bits with which a column stands by itself.
_MOST_PARTNERS = 40
_MEANINGS = {"n": "count", "b": "background", "cl": "confidence level"}


class Lacking(InputError):
    """Nothing says what one of the inputs is."""


@dataclass(eq=False)
class Series:
    """A column of limits, with the origin of each of its inputs that is stated."""

    column: Column
    guess: Guess
    bits: float = 0
    origins: dict[str, str] = field(default_factory=dict)

    def set(self, key: str, value: str) -> None:
        """Changes the role or one input."""
        self.guess = self.guess._replace(**{key: value})


class Reading:
    """A grid's columns of limits, and the frame that they share."""

    def __init__(self, said: Statements, frame: Frame, fits: dict[Column, Fit]) -> None:
        self.said, self.frame, self.fits = said, frame, fits
        self.series: list[Series] = []
        near = said.grid.neighbours()
        self.own = [*said.grid.columns, *near.siblings]
        self.others = list(near.others)
        self.notes: list[str] = []

        self._take_named()
        self._take_fitting()
        is_borne_out = self._share() > 0.5 and any(
            x.head.role == "position" for x in frame.columns.values()
        )
        self._bind_columns()
        self._take_the_rest()
        for key in ("cl", "b", "n", "role"):
            self._level_out(key)
        for axis in AXES:
            self._follow_lists(axis)
        # A wrong statement, or a wrong column of n, is the table's fault and not the reading's.
        self.is_doubtful = not (said.grid.is_named or is_borne_out or self._share() > 0.5)
        for axis in AXES:
            self._bind_statements(axis)
        self._bind_sides()
        self._check()

    def spare(self, columns: Sequence[Column]) -> list[Column]:
        """Those that hold numbers, and have no name or use."""
        used = {*self.frame.columns.values(), *(each.column for each in self.series)}
        return [c for c in columns if c not in used and not c.head.role and c.numbers]

    def _share(self) -> float:
        shares = [evidence.measure(x.column, self.frame, x.guess).share for x in self.series[:50]]
        return sum(shares) / (len(shares) or 1)

    # Which columns hold limits.

    def _take_named(self) -> None:
        has_observed = any(c.head.role != "expected" for c in self.said.limits)
        for column in self.said.limits:
            fit, role = self.fits.get(column), column.head.role
            if fit and fit.is_good:
                self.series.append(Series(column, fit.guess, fit.bits))
            elif role == "signal" and self._is_best_fit(column):
                continue
            elif role in ("sensitivity", "expected"):
                if role == "sensitivity" or not has_observed:  # Else it may well be a median.
                    self.series.append(Series(column, Guess("upper", NO_COUNT)))
            else:
                self.series.append(Series(column, Guess(role if role in SIDES else "")))
            if self.series and self.series[-1].column is column:
                self._fill_in(self.series[-1])

    def _fill_in(self, series: Series) -> None:
        for axis in AXES:
            stated = self.said.values(axis, series.column)
            if axis not in self.frame.columns and len(stated) == 1:
                series.set(axis, getattr(series.guess, axis) or stated[0].text)

    def _take_fitting(self) -> None:
        """The sure ones and the upper limits, then their partners, then any others that fit."""
        if self.series and not self._lone():
            return
        own, is_open = self.spare(self.own), not self.series
        fits = {column: fit for column in own if is_open and (fit := self._fit(column))}
        for column, fit in fits.items():
            if fit.is_good and (fit.bits >= _SURE or fit.guess.role == "upper"):
                self.series.append(Series(column, fit.guess, fit.bits))
        if not self.series and fits:
            column = max(fits, key=lambda each: fits[each].bits)
            self.series.append(Series(column, fits[column].guess, fits[column].bits))
        self._take_partners(own, rough=False)
        for column in self.spare(own):
            if column in fits and fits[column].is_good and not self._is_best_fit(column):
                self.series.append(Series(column, fits[column].guess, fits[column].bits))
        self._take_partners(own + self.others, rough=False)

    def _fit(self, column: Column) -> Fit | None:
        if column in self.fits:
            return self.fits[column]
        choices = frames.choices(self.said, self.frame, column, rough=False)
        return (choices and evidence.best_fit(column, self.frame, choices)) or None

    def _take_partners(self, columns: Sequence[Column], rough: bool) -> None:
        """Gives each lone end the column that holds, or seems meant to hold, the other end."""
        lone = self._lone()
        for column in self.spare(columns):
            if (
                self._is_index(column)
                or self._is_best_fit(column)
                or (rough and self._is_apart(column))
            ):
                continue
            found = [
                (evidence.measure(column, self.frame, guess, rough), each)
                for each in lone[:_MOST_PARTNERS]
                for guess in _partners(each.guess)
            ]
            fit, series = max(
                found,
                key=lambda x: (x[0].share, x[1].column.titles is column.titles, x[0].bits),
                default=(None, None),
            )
            if fit is None or series is None:
                continue
            is_empty = not any(column.numbers) and fit.share < 1 and column in self.others
            is_named = column.head.hint == SIDES[fit.guess.role] and self._may_be(column, fit.guess)
            if (rough and is_named) or (not is_empty and (fit.share > 0.5 or fit.bits > _SURE)):
                self.series.append(Series(column, fit.guess, max(fit.bits, 0)))
                lone.remove(series)

    def _take_the_rest(self) -> None:
        """A column that might be a limit is judged, or asked about."""
        if not self.said.limits:
            self._continue_patterns()
        self._take_partners(self.own + self.others, rough=True)
        lone = [
            guess for each in self._lone()[:_MOST_PARTNERS] for guess in _partners(each.guess)[:1]
        ]
        alike = [] if self.said.limits else [each.guess for each in self.series[:_MOST_PARTNERS]]
        rows = {len(each.column.texts) for each in self.series}
        own = set(self.own)
        for column in self.spare(self.own + self.others):
            if self._is_index(column) or self._is_best_fit(column) or self._is_apart(column):
                continue
            is_missing = len(column.texts) in rows and any(self._may_be(column, x) for x in lone)
            if is_missing or (column in own and any(self._resembles(column, x) for x in alike)):
                name = inputs.quote(column.head.name) if column.head.name else "another column"
                remedy = (
                    f"name the columns in order with {option('columns')}, and - for one to ignore"
                )
                raise InputError(
                    f"{column.places[0]}: {name} may hold limits too, but its numbers fit none; "
                    + (remedy if column in self.said.grid.columns else "audit the limits alone")
                )

    def _continue_patterns(self) -> None:
        """A column among those of b = 0, 1 and 3 is that of b = 2, whatever it holds."""
        if self.said.grid.is_typed:
            self.own.sort(key=_line)
        columns = [c for c in self.own if c.numbers and c not in self.frame.columns.values()]
        found = {each.column: each for each in self.series}
        guesses = {i: found[c].guess for i, c in enumerate(columns) if c in found}
        counts = collections.Counter((found[c].column.titles, found[c].guess) for c in found)
        for i, column in [*enumerate(columns), *reversed([*enumerate(columns)])]:
            is_repeat = column in found and counts[column.titles, found[column].guess] > 1
            if (column in found and not is_repeat) or self._is_index(column):
                continue
            for guess, is_between in _continuations(guesses, i):
                if column in found:
                    counts[column.titles, found[column].guess] -= 1
                    found[column].guess = guesses[i] = guess
                elif (is_between and column in self.said.grid.columns) or self._resembles(
                    column, guess
                ):
                    found[column], guesses[i] = Series(column, guess), guess
                    self.series.append(found[column])
                break
        width = max(len(self.said.options(axis)) for axis in AXES)
        left = [c for c in columns if c not in found and not self._is_index(c)]
        if left and len(left) + len(found) == width:  # An option has a value for each.
            self.series += (Series(c, self.series[0].guess) for c in left)

    def _lone(self) -> list[Series]:
        """The series that lack their other end, in the order of their columns."""
        self.series.sort(key=self._order().get)  # type: ignore[arg-type]
        waiting: dict[object, list[Series]] = collections.defaultdict(list)
        for each in self.series:
            side = SIDES.get(each.guess.role, "upper")
            if others := waiting[_OPPOSITE[side], each.guess[1:]]:
                others.pop(0)
            elif each.guess.n != NO_COUNT:
                waiting[side, each.guess[1:]].append(each)
        lone = {each for group in waiting.values() for each in group}
        return [each for each in self.series if each in lone]

    def _order(self) -> dict[Series, int]:
        position = {column: i for i, column in enumerate(self.own + self.others)}
        return {each: position[each.column] for each in self.series}

    def _is_index(self, column: Column) -> bool:
        """Whether it counts, or is one number throughout."""
        steps = {y - x for x, y in itertools.pairwise(column.numbers[:8])}
        return column.is_whole and len(column.numbers) > 1 and len(steps) == 1 and steps != {0}

    def _is_best_fit(self, column: Column) -> bool:
        n, b = (self.frame.columns.get(axis) for axis in ("n", "b"))
        if n is None or not any(column.numbers):
            return False
        fixed = {0.0, *(_float(each.guess.b) for each in self.series[:1])}
        return any(
            all(
                abs(x - max(n.sample.get(i, 0) - (b.sample.get(i, 0) if b else mean), 0)) < 0.051
                for i, x in column.sample.items()
            )
            for mean in fixed
        )

    def _is_apart(self, column: Column) -> bool:
        """Whether a neighbour has other work: as a list of inputs, or in a table of its own."""
        if column not in self.others:
            return False
        if column.head.hint in AXES or column.head.hint == "subscript":
            return True
        fit = self._fit(column)
        if fit is None or not fit.is_good:
            return False
        pair = (evidence.measure(c, self.frame, _partners(fit.guess)[0]) for c in self.others)
        return any(each.is_good for each in pair) or SIDES[fit.guess.role] in self._sides()

    def _sides(self) -> set[str]:
        return {SIDES.get(each.guess.role, "upper") for each in self.series}

    def _may_be(self, column: Column, guess: Guess) -> bool:
        """Whether a column could be a wrong attempt at the missing end."""
        if column.head.hint == SIDES[guess.role] and (column in self.own or any(column.numbers)):
            return True
        if SIDES[guess.role] == "upper" and column in self.said.grid.columns:
            return True
        return self._resembles(column, guess)

    def _resembles(self, column: Column, guess: Guess) -> bool:
        """Whether its numbers mostly rise and fall with the limits, and are of their size."""
        pairs = list(evidence.pairs(column, self.frame, guess))
        moves = [
            (x1 - x0) * (e1 - e0) for (x0, e0), (x1, e1) in itertools.pairwise(pairs) if e0 != e1
        ]
        sized = sum(exact / 4 - 0.3 <= x <= 4 * exact + 1 for x, exact in pairs)
        return (
            bool(moves)
            and 2 * sized > len(pairs)
            and 3 * sum(x > 0 for x in moves) > 2 * len(moves)
        )

    # Their inputs.

    def _bind_columns(self) -> None:
        """A column that looks like an input is that input, even where a guess fits better."""
        for axis in AXES:
            current = self.frame.columns.get(axis)
            if (current and current.head.role != "position") or not self.series:
                continue
            if (
                any(self.said.values(axis, each.column) for each in self.series[:1])
                and axis != "cl"
            ):
                continue
            named = [c for c in self.others if c.head.hint == axis and current]
            for column in self.spare(self.said.grid.columns + named):
                if self._looks_like(axis, column, current):
                    self._set_frame(axis, column)
                    break

    def _looks_like(self, axis: str, column: Column, position: Column | None) -> bool:
        if column.head.hint == "subscript" or len(column.texts) != len(self.series[0].column.texts):
            return False
        if axis == "cl":
            return all(canonical(axis, f"{x:g}", column) in frames.LEVELS for x in column.numbers)
        if position:
            shifts = collections.Counter(
                x - position.sample.get(i, 0) for i, x in column.sample.items()
            )
            shift, count = shifts.most_common(1)[0]
            starts_alike = column.numbers[:2] == position.numbers[:2]
            return starts_alike or (axis == "n" and abs(shift) <= 1 and 2 * count > shifts.total())
        n, columns = self.frame.columns.get("n"), self.said.grid.columns
        if axis == "n" or n not in columns or self.said.limits or len(self.series) > 2:
            return False
        first = min(columns.index(x.column) if x.column in columns else 0 for x in self.series)
        is_before = columns.index(column) < first and not self._is_best_fit(column)
        return is_before and not self._is_index(column) and not self._is_missing_end(column)

    def _is_missing_end(self, column: Column) -> bool:
        return any(self._may_be(column, _partners(each.guess)[0]) for each in self._lone())

    def _set_frame(self, axis: str, column: Column) -> None:
        self.frame = self.frame._replace(columns={**self.frame.columns, axis: column})
        for each in self.series:
            if getattr(each.guess, axis) != NO_COUNT:
                each.set(axis, "")

    def _level_out(self, key: str) -> None:
        """Columns differ in a guess only where that is what tells them apart."""
        if key in self.frame.columns:
            return
        groups = collections.defaultdict(list)
        for each in self.series:
            is_pair = len(self.series) == len(self._sides()) == 2
            groups[None if is_pair else each.column.titles].append(each)
        for group in groups.values():
            free = [each for each in group if self._is_free(each, key)]
            votes: dict[str, float] = collections.defaultdict(float)
            for each in free if key == "role" else group:
                if value := getattr(each.guess, key):
                    votes[value] += each.bits + 1e-3
            default = {"role": "upper", "n": NO_COUNT if "b" in self.frame.columns else ""}
            usual = max(votes, key=votes.__getitem__, default=default.get(key, ""))
            levelled = {each.guess._replace(**{key: usual}) for each in free}
            is_needed = len(levelled) < len(free) or (
                key == "role" and len(self._lone()) < len(free)
            )
            for each in free:
                if not is_needed or (not getattr(each.guess, key) and len(votes) < 2):
                    each.set(key, usual)

    def _is_free(self, series: Series, key: str) -> bool:
        role = series.column.head.role
        if key == "role":
            return role in ("", "result", "signal")
        if key == "n" and role in ("sensitivity", "expected"):
            return False
        return len(self.said.values(key, series.column)) != 1 or not role

    def _follow_lists(self, axis: str) -> None:
        """A list with a value for each column gives them all, if it is an option or most agree."""
        if axis in self.frame.columns or not self.series:
            return
        self._lone()
        given = self.said.options(axis)
        groups = collections.defaultdict(list)
        for each in self.series:
            if self._is_free(each, axis) and not each.column.head.labels:
                groups[each.guess.role].append(each)
        for group in groups.values():
            found = [getattr(each.guess, axis) for each in group]
            for texts, origin in self._lists(axis, group) if len(group) > 1 else ():
                agreeing = sum(x == y for x, y in zip(found, texts, strict=False))
                if len(texts) == len(group) and (texts == given or 2 * agreeing >= len(group)):
                    for each, text in zip(group, texts, strict=True):
                        each.set(axis, text)
                        each.origins[axis] = origin
                    break

    def _lists(self, axis: str, group: list[Series]) -> Iterator[tuple[list[str], str]]:
        first = group[0]
        stated = self.said.values(axis, first.column)
        yield [each.text for each in stated], stated[0].origin if stated else ""
        for column in self.said.grid.neighbours().lists:
            yield [canonical(axis, text, column) for text in column.texts], column.places[0]
        if (
            axis == "n"
            and first.guess.n.isdigit()
            and first.column.titles is group[-1].column.titles
        ):
            yield [str(int(first.guess.n) + i) for i in range(len(group))], ""

    def _bind_statements(self, axis: str) -> None:
        """A title binds the columns under it, and those that share their value."""
        current, given = self.frame.columns.get(axis), self.said.options(axis)
        if current:
            if given and not set(given) >= {canonical(axis, x, current) for x in current.texts}:
                self._set_frame(axis, self._option_column(axis, given))
            return
        found = collections.defaultdict(set)
        for each in self.series:
            found[each.column.titles].add(getattr(each.guess, axis))
        replaced = {}
        for each in self.series:
            value, stated = getattr(each.guess, axis), self.said.values(axis, each.column)
            if not stated or (value == NO_COUNT and not (given and self._is_free(each, axis))):
                continue
            match = next((x for x in stated if x.text == value), None)
            if (
                not match
                and not (given or each.column.head.role)
                and len(found[each.column.titles]) > 1
            ):
                continue  # One title cannot hold for columns that differ.
            replaced[value] = chosen = match or self._only(axis, stated)
            each.set(axis, chosen.text)
            each.origins[axis] = chosen.origin
            if not match and value and not self.notes:
                self.notes.append(f"Its numbers fit {self.said.name(axis)} = {value}.")
        for each in self.series:
            if axis not in each.origins and (same := replaced.get(getattr(each.guess, axis))):
                each.set(axis, same.text)
                each.origins[axis] = same.origin

    def _option_column(self, axis: str, given: list[str]) -> Column:
        rows = max(len(each.column.texts) for each in self.series)
        if len(given) not in (1, rows):
            name = option(self.said.name(axis))
            raise InputError(f"{name} gives {len(given):,} values for its {rows:,} rows")
        return Column(Head(role="option"), given * rows if len(given) == 1 else given)

    def _only(self, axis: str, stated: list[titles.Stated]) -> titles.Stated:
        name = self.said.name(axis)
        if len(stated) == 1 or stated[0].text == "0.6827":
            return stated[0]
        if self.said.options(axis):
            rows = len(self.series[0].column.texts)
            raise InputError(
                f"{option(name)} gives {len(stated):,} values for its {rows:,} rows and "
                f"{len(self.series):,} columns of limits"
            )
        raise InputError(
            f"its {_MEANINGS[axis]} could be {stated[0].text} ({stated[0].origin}) or "
            f"{stated[1].text} ({stated[1].origin}); give one with {option(name)}"
        )

    def _bind_sides(self) -> None:
        """Arrays named "lo" and "hi" are those ends, though each holds the other."""
        if len(self._sides()) == 2 and all(
            each.column.head.hint == _OPPOSITE[SIDES[each.guess.role]] for each in self.series
        ):
            for each in self.series:
                each.set("role", _OPPOSITE[each.guess.role])

    def _check(self) -> None:
        seen: dict[tuple[object, Guess], Series] = {}
        for each in self.series:
            place = each.column.places[0]
            for axis in AXES:
                text, name = getattr(each.guess, axis), self.said.name(axis)
                if titles.is_ambiguous(text):
                    raise InputError(
                        f"{each.origins.get(axis, place)}: {name} = {text} could have a decimal "
                        f"comma or a thousands mark; give {option(name)}"
                    )
                if not text and axis not in self.frame.columns:
                    raise (Lacking if axis == "n" else InputError)(
                        f"{place}: no {_MEANINGS[axis] if name == axis else name} is given for it, "
                        f"and its numbers fit no usual one; give {option(name)}"
                    )
            if each.guess.n == NO_COUNT and each.guess.role != "upper":
                raise Lacking(
                    f"{place}: it has a lower limit but no n; give {option('n')}, or name its "
                    f"column with {option('columns')}"
                )
            twin = seen.setdefault((each.column.head.labels, each.guess), each)
            if twin is not each and each.column.head.role and not self.said.given.columns:
                if labels := each.column.head.labels:
                    label = printable(" = ".join(labels[0]), 40)
                    raise InputError(f"{place}: {label} heads two columns; mend the header")
                raise two_names(twin.column, each.column, each.guess.role)


def _partners(guess: Guess) -> list[Guess]:
    """The other end, in the same form and in the other."""
    role = _OPPOSITE[guess.role or "upper"]
    return [
        guess._replace(role=x) for x in sorted(SIDES, key=role.__ne__) if SIDES[x] == SIDES[role]
    ]


def _continuations(guesses: dict[int, Guess], i: int) -> Iterator[tuple[Guess, bool]]:
    """What column i holds if two others, which differ only in b or in n, are in step with it."""
    for step, (first, second) in itertools.product((1, 2), ((-1, 1), (-1, -2), (1, 2))):
        near, far = guesses.get(i + step * first), guesses.get(i + step * second)
        for axis in ("b", "n"):
            if near and far and near != far == near._replace(**{axis: getattr(far, axis)}):
                try:
                    x, y = Decimal(getattr(near, axis)), Decimal(getattr(far, axis))
                except InvalidOperation:
                    continue
                value = (x + y) / 2 if first == -second else 2 * x - y
                if value >= 0 and (axis == "b" or value % 1 == 0):
                    yield near._replace(**{axis: f"{value.normalize():f}"}), first == -second


def _line(column: Column) -> int:
    digits = column.places[0].removeprefix("line ")
    return int(digits) if digits.isdigit() else 0


def _float(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return 0.0
