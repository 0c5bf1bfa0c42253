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
from fcexact.audit.reading.containers.programs import DATA
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.recognition import AXES, NO_COUNT, SURE, Reading
from fcexact.audit.reading.said import Context
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.tokens import made
from fcexact.constructions import FC

# Beside a clear name, a column with one of these is a median, the best fit, or the like.
_VAGUE = ("expected", "signal", "result")
_OUR_LIMITS, _NO_LIMITS = ("lower", "upper", "sensitivity"), ("other", "best")
_NEAREST = 3  # Columns on each side among which the other end is sought.


def complete(found: list[Series], context: Context, is_meant: bool) -> None:
    """Gives a reading, in which some inputs may be empty, to each series that must be judged."""
    for family in by_family(found):
        _pass_over(family)
    found = [each for each in found if each.head.role not in _NO_LIMITS]
    is_sought = is_meant and not any(each.fit for each in found)
    for family in by_family(found):
        known = {each.column.block for each in family if each.fit}
        for each in family:
            if each.reading or said.is_left_out(each.said):
                continue
            is_claimed = _is_named(each, context, is_meant or bool(known))
            is_claimed |= each.column.block not in known and _is_titled(each)
            if (is_claimed or is_sought) and not known:
                each.reading = _roughly(each, context)
            if is_claimed and not each.reading:
                n = NO_COUNT if each.head.role in ("sensitivity", "expected") else ""
                each.reading = Reading(next(iter(each.roles)), n, "", "", each.methods)
    _pair(found)
    _follow_keys(found, context)
    for family in by_family(found):
        _share_level(family)
        _fill_in(family)
    _pair(found)


def by_family(found: Sequence[Series]) -> list[list[Series]]:
    """The series of one region, with those whose names differ only in a label, as in ul90."""
    stems = {names.stem(x.head.name) for x in found if x.head.is_labelled}
    families = collections.defaultdict(list)
    for each in found:
        stem = names.stem(each.head.name)
        families[stem if each.region.is_typed and stem in stems else each.region].append(each)
    return list(families.values())


def leaders(found: Sequence[Series]) -> list[Series]:
    """Each interval's upper end, or its only one."""
    return [x for x in found if not (x.partner and x.partner.reading and x.end == "lower")]


def _pass_over(family: list[Series]) -> None:
    """A vague name gives way to a clear one, and what is titled as another method is left out."""
    clear = {(x.head.role, x.head.labels) for x in family if x.head.strong}
    vague = _VAGUE if any(x.head.role in (*names.ENDS, "interval") for x in family) else ()
    is_ours = any(x.head.name == "format_version" for x in family[0].column.block.columns)
    borne = [x.said.get("method") for x in family if x.fit and x.end == "upper"][:_NEAREST]
    for each in family:
        head = each.head
        is_beaten = head.role in vague and not (head.labels or (each.fit and head.role != "signal"))
        is_twin = not head.strong and (head.role, head.labels) in clear
        if is_beaten or is_twin or (is_ours and head.name not in _OUR_LIMITS):
            each.column.head = Head(head.name, "best" if head.role == "signal" else "other")
        if said.is_left_out(each.said) and each.said["method"] in borne:
            del each.said["method"]  # Others under that title are Feldman and Cousins' after all.
        if each.head.role in _NO_LIMITS or said.is_left_out(each.said):
            each.fit = each.reading = None


def _is_named(each: Series, context: Context, is_expected: bool) -> bool:
    """Whether it is named as limits beside its inputs. Unless a table is expected, clearly so."""
    given = {name for name, stated in each.said.items() if stated.by != "variable"}
    given |= {*context.given.values, *(x.head.role for x in context.alongside(each.column))}
    count = len(given & {"cl", *names.SIDES}) + (each.head.role == "sensitivity")
    is_clear = each.head.strong and count > 1 + each.region.is_typed
    if each.region.is_typed and context.source.language not in DATA:  # Not "f(n=0, upper=50)".
        is_clear = is_clear and len(each.column.values) > 1 and not each.column.is_whole
    is_told = each.head.strong or bool(each.column.block.inputs)  # Not a bare "max".
    is_enough = is_clear or (is_expected and is_told and not each.region.is_typed)
    return is_enough and each.head.role in names.RESULTS and bool(given & set(names.SIDES))


def _roughly(each: Series, context: Context) -> Reading | None:
    """The nearest reading. Rough agreement cannot tell the level, so that must be stated."""
    (usual, stated), level = each.choices(context), each.stated("cl")
    limits = {role: cost for role, cost in each.roles.items() if role in ("lower", "upper")}
    has_level = "cl" in context.given.values or (level and level.is_clear)
    has_b = "b" in stated or len(each.column.values) > 2  # From so many it may be guessed.
    is_settled = len(stated) == len(AXES) and len(limits) == 1
    if is_settled or each.column.is_whole or not (has_level and has_b):
        return None
    return recognition.nearest(each.column, limits, usual | stated, each.methods)


def _is_titled(each: Series) -> bool:
    """Whether it stands under Feldman and Cousins' name, and is not a tidy grid of signals."""
    title, values = each.said.get("method"), each.column.values
    if not (title and title.is_clear and title.is_direct and FC.name in title.values):
        return False
    steps = {round(y - x, 6) for x, y in itertools.pairwise(values)}
    untidy = sum(not round(20 * value, 6).is_integer() for value in values)
    is_free = each.head.meaning in ("", *names.RESULTS)
    return is_free and len(steps) > 2 and untidy > 1 and 1 < max(values) < 1000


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


def _may_pair(each: Series, other: Series) -> bool:
    """Whether another series is free, about as long, and under the same labels and keys."""
    if other.partner or (other.end == each.end and (other.fit or other.head.role)):
        return False
    blocks = each.column.block, other.column.block
    if other.region is each.region and blocks[0] is not blocks[1] and len(blocks[0].columns) > 1:
        return False
    for name in each.said.keys() & other.said.keys():
        own, theirs = each.said[name], other.said[name]
        if own.by == theirs.by and own.values != theirs.values and isinstance(own.values[0], str):
            return False
    sizes = [len(x.column.cells) for x in (each, other)]
    keys = [[key.value for _, key in x.column.keys] for x in (each, other)]
    return keys[0] == keys[1] and abs(sizes[0] - sizes[1]) <= 1 + sizes[0] // 4


def _as_partner(each: Series, reading: Reading, other: Series) -> tuple[float, Reading] | None:
    """How well another series would do as the other end, by its numbers or else by its name."""
    theirs, end = other.column, "lower" if each.end == "upper" else "upper"
    is_input = theirs in reading[1:4] and (theirs.is_whole or not each.fit or each.fit.bits < SURE)
    if is_input or not _may_pair(each, other):
        return None
    roles = [role for role in other.roles if names.ENDS[role] == end] or [end]
    roles.sort(key=lambda role: (role == end) != (reading.role == each.end))  # Like with like.
    fits = [recognition.measure(theirs, reading._replace(role=role)) for role in roles]
    fit = max(fits, key=lambda x: x.share)
    is_beside = theirs.block is each.column.block
    is_kin = names.stem(each.head.name) == names.stem(other.head.name)
    if sum((fit.share > 0.5, fit.bits > 0, is_beside or is_kin)) > 1:
        return 1 + fit.share + (other.end == end), fit.reading
    is_respelt = len({re.sub(r"[\W\d_]", "", x.head.name) for x in (each, other)}) > 1  # eyl, eyh
    is_respelt &= is_kin and bool(other.head.name) and not (other.end or theirs.is_counting)
    if is_respelt or (other.end == end and (is_beside or is_kin)):
        return 1, fits[0].reading
    is_unnamed = is_beside and not (other.head.meaning or other.fit)
    if end == "upper":
        is_like = recognition.rough_error(theirs, fits[0].reading) < 1 / 2
    else:  # As in (0.0, 4.36), but not in (n, 0.0, 4.36), where it may be b.
        is_pair = sum(x.head == each.head for x in theirs.block.columns[:9]) == 2
        is_like = is_pair and is_kin and each.region.is_typed and not any(theirs.values)
    return (0, fits[0].reading) if is_unnamed and is_like else None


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
            title, given = group[0].stated(axis), context.given.values.get(group[0].name(axis))
            values = given or (title.values if title else ())
            _follow(group, [(Head("", axis), made(x)) for x in values if isinstance(x, str)])
        for column in context.near(group[0].column) if len(group) > 1 else ():
            _follow(group, [] if column in used else [(column.head, x) for x in column.numbers])
    for head, pairs in keyed.items():
        _follow([each for each, _ in pairs], [] if head.role else [key for _, key in pairs])


def _follow(group: list[Series], keys: list[Key]) -> None:
    for axis in ("cl", "b", "n") if len(keys) == len(group) else ():
        texts = [statements.canonical(axis, key.text) for _, key in keys]
        pairs = list(zip(group, texts, strict=True))
        found = [(getattr(each.reading, axis), text) for each, text in pairs if each.reading]
        is_levels = axis == "cl" and all(statements.is_usual_level(key.text) for _, key in keys)
        is_borne = is_levels or 2 * sum(value == text for value, text in found) > len(found)
        is_along = any(isinstance(value, Column) or value == NO_COUNT for value, _ in found)
        if found and not is_along and keys[0][0].role in (axis, "" if is_borne else axis):
            for each, text in pairs:
                for end in filter(None, (each, each.partner)):
                    old = end.stated(axis)
                    if not (old and old.is_clear and len(old.values) == 1):
                        end.said[end.name(axis)] = said.label(axis, (text,), "")
            return


def _labels(each: Series) -> tuple[object, ...]:
    return tuple(x.values for axis in AXES if (x := each.stated(axis)) and x.by == "label")


def _share_level(family: list[Series]) -> None:
    """Columns that their labels tell apart are at one level: that of the best fit."""
    best = max((each.fit for each in family if each.fit), key=lambda fit: fit.bits, default=None)
    are_apart = len({_labels(each) for each in leaders(family)}) == len(leaders(family)) > 2
    for each in family:
        if best and are_apart and each.reading and not each.stated("cl"):
            each.reading = each.reading._replace(cl=best.reading.cl)


def _fill_in(family: list[Series]) -> None:
    """A column with a label of its own takes its other inputs from the nearest that fits."""
    known = [(i, x.reading) for i, x in enumerate(family) if x.reading and x.fit][:200]
    seen = {(), *(_labels(each) for each in family if each.fit)}
    for i, each in enumerate(family) if known else ():
        reading, meaning = each.reading, each.head.meaning
        is_stray = not reading and _labels(each) not in seen and meaning in (*names.RESULTS, "")
        if (is_stray or (reading and "" in reading[1:4])) and not said.is_left_out(each.said):
            _, like = min(known, key=lambda entry: (abs(entry[0] - i) % 2, abs(entry[0] - i)))
            if reading:
                lacking = {x: getattr(like, x) for x in AXES if not getattr(reading, x)}
                each.reading = reading._replace(**lacking)
            elif each.column not in like[1:4] and not each.column.is_counting:
                each.reading = like._replace(role=meaning if meaning in names.ENDS else like.role)
