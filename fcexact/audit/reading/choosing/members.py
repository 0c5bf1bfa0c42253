"""From the columns that fit to all those that must be judged.

Choosing by fit must never hide a wrong entry. So a column that does not fit takes its meaning from
its name or from those around it, and one that is still unexplained is a doubt, which bars a pass.
"""

import collections
import itertools
from collections.abc import Iterator, Sequence
from decimal import Decimal, InvalidOperation

from fcexact import inputs
from fcexact.audit.reading import names
from fcexact.audit.reading.choosing import evidence
from fcexact.audit.reading.choosing.evidence import AXES, NO_COUNT, SIDES, Guess
from fcexact.audit.reading.choosing.series import MOST_COMPARED, Reading, Series
from fcexact.audit.reading.proposing.grids import Column
from fcexact.errors import option


def take_named(reading: Reading) -> None:
    """An expected limit that fits no sensitivity may be a median, if it is not the only limit."""
    said = reading.said
    has_observed = any(column.head.role != "expected" for column in said.limits)
    for column in said.limits:
        role = column.head.role
        if fit := reading.fit(column):
            series = Series(column, fit.guess, fit.bits)
        elif role == "expected" and has_observed:
            continue
        elif role in ("sensitivity", "expected"):
            series = Series(column, Guess("upper", NO_COUNT))
        elif role == "signal" and _is_best_fit(reading, column):
            continue
        else:
            series = Series(column, Guess(role if role in SIDES else ""))
        for axis in AXES:
            stated = said.values(axis, column)
            if axis not in reading.frame.columns and len(stated) == 1:
                series.set(axis, getattr(series.guess, axis) or stated[0].text)
        reading.series.append(series)


def take_fitting(reading: Reading) -> None:
    """Upper limits and their partners come first, since a column of zeros fits many lower ones."""
    unnamed = [] if reading.series else reading.spare(reading.own)
    fits = {column: fit for column in unnamed if (fit := reading.fit(column))}
    for side, near in (("upper", []), ("lower", reading.others)):
        for column in reading.spare(fits):
            fit = fits[column]
            if SIDES[fit.guess.role] == side and not _is_best_fit(reading, column):
                reading.series.append(Series(column, fit.guess, fit.bits))
        _take_partners(reading, reading.own + near, rough=False)


def take_the_rest(reading: Reading) -> None:
    """Any other column that might hold limits is judged, or is a doubt."""
    if not reading.said.limits:
        _continue_patterns(reading)
    _take_partners(reading, reading.own + reading.others, rough=True)
    lone, own = reading.lone()[:MOST_COMPARED], set(reading.own)
    for column in _unexplained(reading, reading.own + reading.others):
        lacks_upper = any(x.side == "lower" and _is_as_long(column, x.column) for x in lone)
        if column in own:
            is_setting = len(set(column.numbers)) == 1 and 0 < column.numbers[0] <= 0.05  # abs=0.01
            first = reading.series[0].column
            is_unhinted = reading.said.grid.is_typed and first.head.hint not in SIDES
            is_nameless = not reading.said.limits and (is_unhinted or _is_kin(column, first))
            is_number = column.is_whole and any(column.numbers)
            is_doubt = lacks_upper or (is_nameless and not is_setting and not is_number)
        else:
            is_doubt = lacks_upper and not _has_other_work(reading, column)
        if is_doubt or any(_resembles(reading, column, each.partners[0]) for each in lone):
            name = inputs.quote(column.head.name) if column.head.name else "another column"
            remedy = f"name the columns in order with {option('columns')}, and - for one to ignore"
            reading.doubts.append(
                f"{column.places[0]}: {name} may hold limits too, but its numbers fit none; "
                + (remedy if column in reading.said.grid.columns else "audit the limits alone")
            )


def _take_partners(reading: Reading, columns: Sequence[Column], rough: bool) -> None:
    """Gives each lone end the column that holds the other, or with `rough` seems meant to."""
    lone, own = reading.lone(), set(reading.own)
    for column in _unexplained(reading, columns) if lone else ():
        found = [
            (evidence.measure(column, reading.frame, guess, rough), each)
            for each in lone[:MOST_COMPARED]
            for guess in each.partners
        ]
        if not found or (rough and column not in own and _has_other_work(reading, column)):
            continue
        fit, series = max(
            found, key=lambda x: (x[0].share, x[1].column.titles is column.titles, x[0].bits)
        )
        is_kin, side = _is_kin(column, series.column), SIDES[fit.guess.role]
        if rough:
            is_named = column.head.hint == side and (is_kin or side == "upper")
            is_near = fit.share > 0.5 and _resembles(reading, column, fit.guess)
            is_partner = is_named or (is_near and (column in own or side == "upper"))
        else:  # Zeros, or small numbers of any kind, agree with many a lower limit.
            is_telling = fit.bits > 0 or is_kin or (column in own and 0 in column.numbers)
            is_partner = fit.is_good or (fit.share > 0.5 and is_telling)
        if is_partner:
            reading.series.append(Series(column, fit.guess, max(fit.bits, 0)))
            lone.remove(series)


def _continue_patterns(reading: Reading) -> None:
    """A column among those of b = 0, 1 and 3 is that of b = 2, though it be a copy of another."""
    columns = [c for c in reading.own if c.numbers and c not in reading.frame.columns.values()]
    found = {each.column: each for each in reading.series}
    guesses = {i: found[c].guess for i, c in enumerate(columns) if c in found}
    counts = collections.Counter((c.titles, found[c].guess) for c in found)
    for i, column in [*enumerate(columns), *reversed([*enumerate(columns)])]:
        if column.is_index or (column in found and counts[column.titles, guesses[i]] < 2):
            continue
        for guess, is_between in itertools.islice(_continuations(guesses, i), 1):
            if column in found:
                counts[column.titles, guesses[i]] -= 1
                found[column].guess = guesses[i] = guess
            elif is_between or _resembles(reading, column, guess):
                found[column], guesses[i] = Series(column, guess), guess
                reading.series.append(found[column])
    left = [column for column in columns if column not in found and not column.is_index]
    if len(left) + len(found) == max(len(reading.said.options(axis)) for axis in AXES):
        reading.series += [Series(column, reading.series[0].guess) for column in left]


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


def _unexplained(reading: Reading, columns: Sequence[Column]) -> list[Column]:
    spare = reading.spare(columns)
    return [c for c in spare if not (c.is_index or _is_best_fit(reading, c))]


def _is_kin(column: Column, other: Column) -> bool:
    return names.stem(column.head.name) == names.stem(other.head.name)


def _is_as_long(column: Column, other: Column) -> bool:
    return len(column.texts) == len(other.texts)


def _is_best_fit(reading: Reading, column: Column) -> bool:
    n, b = (reading.frame.columns.get(axis) for axis in ("n", "b"))
    if n is None or not any(column.numbers):
        return False
    fixed = {0.0, *(float(x.guess.b) for x in reading.series[:1] if x.bits and x.guess.b)}
    return any(
        all(
            abs(x - max(n.sample.get(i, 0) - (b.sample.get(i, 0) if b else mean), 0)) < 0.051
            for i, x in column.sample.items()
        )
        for mean in fixed
    )


def _has_other_work(reading: Reading, column: Column) -> bool:
    """Whether a neighbouring array holds inputs, or is of a table that is read in its turn."""
    fit = reading.fit(column)
    if fit is None:
        return column.head.hint in (*AXES, "subscript")
    partner = Series(column, fit.guess).partners[0]
    is_paired = any(evidence.measure(c, reading.frame, partner).is_good for c in reading.others)
    return is_paired or any(SIDES[fit.guess.role] == each.side for each in reading.series)


def _resembles(reading: Reading, column: Column, guess: Guess) -> bool:
    """Whether it is mostly zero where the limits are, and within twice their size elsewhere."""
    pairs = list(evidence.pairs(column, reading.frame, guess))
    zeros = [abs(x) < 0.02 for x, exact, _ in pairs if not exact]
    sized = [exact / 2 - 0.1 < x < 2 * exact + 0.1 for x, exact, _ in pairs if exact]
    is_steady = len(set(column.numbers)) == 1
    return 2 * sum(sized) > len(sized) and 2 * sum(zeros) >= len(zeros) and not is_steady
