"""What columns take from those around them: the other end, keys across, and a sibling's inputs.

Choosing by fit must never hide a wrong column. So one that fits nothing is still judged if its
name, its title or its place says what it should hold.
"""

import collections
import itertools
import re
from collections.abc import Sequence

from fcexact.audit.reading import names, recognition, said, statements
from fcexact.audit.reading.columns import Column, Key
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.recognition import AXES, NO_COUNT, SURE, Reading
from fcexact.audit.reading.said import Context
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.tokens import made
from fcexact.constructions import FC

# Beside a clear name, a column with one of these is a median, the best fit, or the like.
_VAGUE = ("expected", "signal", "result")
_NEAREST = 3  # Columns on each side among which the other end is sought.


def complete(found: list[Series], context: Context, is_meant: bool) -> None:
    """Gives a reading, in which some inputs may be empty, to each series that must be judged."""
    for family in by_family(found):
        _pass_over(family)
    found = [each for each in found if each.column.head.role != "other"]
    is_sought = is_meant and not any(each.fit for each in found)
    for family in by_family(found):
        is_known = any(each.fit for each in family)
        for each in family:
            if not each.reading and not said.is_left_out(each.said):
                each.reading = _by_its_name(each, context, is_known, is_meant, is_sought)
    _pair(found)
    _follow_keys(found, context)
    for family in by_family(found):
        _fill_in(family)
    _pair(found)


def by_family(found: Sequence[Series]) -> list[list[Series]]:
    """The series of one region, with the lists whose names differ only in a label, as in ul90."""
    stems = {names.stem(x.column.head.name) for x in found if _labels(x.column.head)}
    families = collections.defaultdict(list)
    for each in found:
        stem = names.stem(each.column.head.name)
        families[stem if each.region.is_list and stem in stems else each.region].append(each)
    return list(families.values())


def leaders(found: Sequence[Series]) -> list[Series]:
    """Each interval's upper end, or its only one."""
    return [x for x in found if not (x.partner and x.partner.reading and x.end == "lower")]


def _labels(head: Head) -> tuple[object, ...]:
    return tuple(label for label in head.labels if label[0] != "method")


def _pass_over(family: list[Series]) -> None:
    """A vague name gives way to a clear one, and what is titled as another method is left out."""
    clear = {(x.column.head.role, x.column.head.labels) for x in family if x.column.head.strong}
    has_limits = any(x.column.head.role in (*names.ENDS, "interval") for x in family)
    is_ours = any(x.head.name == "format_version" for x in family[0].column.block.columns)
    borne = [x.said.get("method") for x in family if x.fit and x.end == "upper"][:_NEAREST]
    for each in family:
        head = each.column.head
        is_beaten = (
            head.role in _VAGUE and not head.labels and (head.role == "signal" or not each.fit)
        )
        is_twin = not head.strong and (head.role, head.labels) in clear
        if (
            is_twin
            or (is_beaten and has_limits)
            or (is_ours and head.name not in ("lower", "upper", "sensitivity"))
        ):
            each.column.head = head._replace(
                role="other", hint="best" if head.role == "signal" else ""
            )
        if said.is_left_out(each.said) and each.said["method"] in borne:
            del each.said["method"]  # Others under that title are Feldman and Cousins' after all.
        if each.column.head.role == "other" or said.is_left_out(each.said):
            each.fit = each.reading = None


def _by_its_name(
    each: Series, context: Context, is_known: bool, is_meant: bool, is_sought: bool
) -> Reading | None:
    """The reading of numbers that fit nothing, if names or a title say that they are limits."""
    column, method, level = each.column, each.said.get("method"), each.stated("cl")
    near = (x.head.role for x in context.near(column) if len(x.cells) == len(column.cells))
    given = {
        *(name for name, x in each.said.items() if x.by != "variable"),
        *near,
        *context.given.values,
    }
    is_named = column.head.role in names.RESULTS and given & set(names.SIDES)
    is_full = column.head.strong and len(given & {"cl", *names.SIDES}) > 1 + each.region.is_typed
    is_full |= column.head.role == "sensitivity" and not each.region.is_list
    is_titled = method and method.is_clear and method.is_direct and FC.name in method.values
    is_titled = is_titled and column.head.meaning in ("", *names.RESULTS) and _is_untidy(column)
    is_claimed = (
        is_named and (is_full or ((is_meant or is_known) and not each.region.is_typed))
    ) or (is_titled and (each.region.is_list or not is_known))
    has_level = "cl" in context.given.values or (level and level.is_clear)
    if (is_claimed or is_sought) and has_level and not is_known and not column.is_whole:
        usual, stated = each.choices(context)
        limits = {role: cost for role, cost in each.roles.items() if role in ("lower", "upper")}
        is_enough = len(column.values) > 2 or "b" in stated  # To guess a background roughly.
        is_open = len(stated) < len(AXES) or len(limits) > 1
        if (
            is_enough
            and is_open
            and (x := recognition.nearest(column, limits, usual | stated, each.methods))
        ):
            return x
    n = NO_COUNT if column.head.role in ("sensitivity", "expected") else ""
    return Reading(next(iter(each.roles)), n, "", "", each.methods) if is_claimed else None


def _is_untidy(column: Column) -> bool:
    """Limits have untidy digits, and no even steps as a grid of signals has."""
    steps = {round(y - x, 6) for x, y in itertools.pairwise(column.values)}
    untidy = sum(not round(20 * value, 6).is_integer() for value in column.values)
    return len(steps) > 2 and untidy > 1 and 1 < max(column.values) < 1000


def _pair(found: list[Series]) -> None:
    """Upper limits choose first, since a column of zeros fits many lower ones."""
    widths = collections.Counter(each.region for each in found)
    for at, each in sorted(enumerate(found), key=lambda x: (x[1].end != "upper", not x[1].fit)):
        if each.partner or not each.reading or each.reading.n == NO_COUNT:
            continue
        width = widths[each.region]
        steps = [-1, 1, -width, width, -(width // 2), width // 2, *range(-_NEAREST, _NEAREST + 1)]
        around = [found[at + step] for step in steps if step and 0 <= at + step < len(found)]
        claims = [(*x, other) for other in around if (x := _as_partner(each, each.reading, other))]
        if claims:
            _, reading, other = max(claims, key=lambda claim: claim[0])
            _join(each, other, reading)


def _as_partner(each: Series, reading: Reading, other: Series) -> tuple[float, Reading] | None:
    """How well another series would do as the other end, and its reading then."""
    own, theirs, end = each.column, other.column, "lower" if each.end == "upper" else "upper"
    is_as_long = abs(len(own.cells) - len(theirs.cells)) <= 2 + len(own.cells) // 4
    is_taken = other.partner or (other.end == each.end and (other.fit or theirs.head.role))
    is_input = theirs in reading[1:4] and (theirs.is_whole or not each.fit or each.fit.bits < SURE)
    both = [
        (x, other.said[name]) for name, x in each.said.items() if name in other.said and name != "n"
    ]
    is_apart = any(
        x.by == y.by and x.values != y.values and isinstance(x.values[0], str) for x, y in both
    )
    keys = [[key.value for _, key in column.keys] for column in (own, theirs)]
    if is_taken or is_input or is_apart or not is_as_long or keys[0] != keys[1]:
        return None
    roles = [role for role in other.roles if names.ENDS[role] == end] or [end]
    roles.sort(key=lambda role: (role == end) != (reading.role == each.end))
    fits = [recognition.measure(theirs, reading._replace(role=role)) for role in roles]
    fit = max(fits, key=lambda x: x.share)
    is_beside = theirs.block is own.block or other.region is each.region
    is_kin = names.stem(own.head.name) == names.stem(theirs.head.name)
    if fit.share > 0.5 and (fit.bits > 0 or is_beside or is_kin):
        return 1 + fit.share + (other.end == end), fit.reading
    letters = {re.sub(r"[\W\d_]", "", column.head.name) for column in (own, theirs)}
    is_named = (
        (is_beside or is_kin) if other.end == end else is_kin and len(letters) > 1 and not other.end
    )
    is_tuple = is_beside and is_kin and sum(x.head == own.head for x in own.block.columns[:9]) == 2
    is_next = is_beside and end == "upper" and not (theirs.head.meaning or other.fit)
    is_like = is_next and recognition.rough_error(theirs, fits[0].reading) < 1 / 2
    is_zero = is_tuple and each.region.is_typed and not any(theirs.values)
    return (bool(is_named), fits[0].reading) if is_named or is_like or is_zero else None


def _join(each: Series, other: Series, reading: Reading) -> None:
    """The two ends share their inputs, and all that is said of either."""
    each.partner, other.partner = other, each
    if other.fit and each.reading and not each.fit:
        reading = other.fit.reading._replace(role=reading.role)
        each.reading = reading._replace(role=each.reading.role)
    other.reading, other.methods = reading, each.methods
    for name in {*each.said, *other.said}:
        both = [x.said[name] for x in (each, other) if name in x.said]
        if sum(stated.by == "column" for stated in both) < 2:
            best = max(both, key=lambda stated: (stated.by in ("column", "label"), stated.is_clear))
            each.said[name] = other.said[name] = best


def _follow_keys(found: list[Series], context: Context) -> None:
    """Keys or a list with a value for each column give them all, if so named or if most agree."""
    keyed = collections.defaultdict(list)
    for family in by_family(found):
        used = {value for x in family if x.reading for value in x.reading[1:4]}
        group = [x for x in leaders(family) if x.column not in used and not x.column.is_whole]
        for each in group:
            for head, key in each.column.keys:
                keyed[head].append((each, (head, key)))
        for axis in AXES if len(group) > 1 else ():
            title = group[0].stated(axis)
            for values in (
                context.given.values.get(group[0].name(axis), ()),
                title.values if title else (),
            ):
                _follow(group, [(Head("", axis), made(x)) for x in values if isinstance(x, str)])
        for column in context.near(group[0].column) if len(group) > 1 else ():
            _follow(group, [] if column in used else [(column.head, x) for x in column.numbers])
    for head, pairs in keyed.items():
        _follow([each for each, _ in pairs], [] if head.role else [key for _, key in pairs])


def _follow(group: list[Series], keys: list[Key]) -> None:
    for axis in ("cl", "b", "n") if len(keys) == len(group) else ():
        texts = [statements.canonical(axis, key.text) for _, key in keys]
        found = [
            (getattr(x.reading, axis), text)
            for x, text in zip(group, texts, strict=True)
            if x.reading
        ]
        is_levels = axis == "cl" and all(statements.is_usual_level(key.text) for _, key in keys)
        is_borne = is_levels or 2 * sum(value == text for value, text in found) > len(found)
        is_along = any(isinstance(value, Column) or value == NO_COUNT for value, _ in found)
        if found and not is_along and keys[0][0].role in (axis, "" if is_borne else axis):
            for each, text in zip(group, texts, strict=True):
                for end in filter(None, (each, each.partner)):
                    old = end.stated(axis)
                    if not (old and old.is_clear and len(old.values) == 1):
                        end.said[end.name(axis)] = said.label(axis, (text,), "")
            return


def _fill_in(family: list[Series]) -> None:
    """A column with a label of its own takes its other inputs from the nearest that fits."""
    known = [(i, x.reading) for i, x in enumerate(family) if x.reading and x.fit][:200]
    for i, each in enumerate(family) if known else ():
        reading, meaning = each.reading, each.column.head.meaning
        is_labelled = any(x.by == "label" for name, x in each.said.items() if name != "method")
        is_stray = not reading and is_labelled and meaning in (*names.RESULTS, "")
        if (is_stray or (reading and "" in reading[1:4])) and not said.is_left_out(each.said):
            _, like = min(known, key=lambda entry: (abs(entry[0] - i) % 2, abs(entry[0] - i)))
            if reading:
                each.reading = reading._replace(
                    **{x: getattr(reading, x) or getattr(like, x) for x in AXES}
                )
            elif each.column not in like[1:4] and not each.column.is_counting:
                each.reading = like._replace(role=meaning if meaning in names.ENDS else like.role)
