"""All that the options and a file say about one column, whatever its numbers are."""

import bisect
import functools
import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from fcexact import constructions
from fcexact.audit.reading import statements
from fcexact.audit.reading.columns import Column, Input, Region, of_texts, text_of
from fcexact.audit.reading.containers.source import Source, line_around
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.statements import LIMIT_WORD, OTHER_METHOD, canonical
from fcexact.audit.reading.titles import Titles
from fcexact.constructions import FC, PARAMETERS, Construction
from fcexact.errors import option

ONE_SIGMA = ("0.6827", "1sigma", "0.68")  # People write 68% for any of them.
_VAGUE = set(constructions.KEYWORDS) - {"b_sigma"}  # With no method, "total = 4" may be anything.
_MAY_BE_OTHER = re.compile(r"^#define|\b(?:double|float|int|auto) b\b")
_NEAREST_LISTS = 6


class Stated(NamedTuple):
    """What is said of one input. The numbers may choose among its values."""

    values: tuple[Input, ...]
    origin: str
    by: str  # "column", "label", "title", "variable" or "option"
    is_clear: bool = True
    is_direct: bool = True  # No other table stands between the title and this one.


Said: TypeAlias = dict[str, Stated]


class Context(NamedTuple):
    """A source's titles and plain lists, and the options."""

    source: Source
    titles: Titles
    lists: Sequence[Column]
    given: Hints

    def said(self, column: Column, region: Region) -> Said:
        """A named column comes first, then a label, a title, and the name of the sheet."""
        sheet = statements.head(self.source.title).labels
        found = {name: label(name, values, "the sheet's name") for name, values in sheet}
        for name in set(self.titles.changes) - set(column.block.inputs):
            is_sure = name not in _VAGUE or "method" in self.titles.changes
            if column.numbers and is_sure and (stated := self._titled(name, column, region)):
                found[name] = stated
        for head, key in column.keys:
            if head.role:
                found[head.role] = label(head.role, (canonical(head.role, key.text),), "the header")
        for name, values in column.head.labels:
            found[name] = label(name, values, "its name" if region.is_typed else "the header")
        if "method" in self.given.values and is_left_out(found):
            del found["method"]
        inputs = column.block.inputs.items()
        return found | {name: Stated((x,), "", "column") for name, x in inputs if x is not column}

    def option(self, name: str, column: Column) -> Stated | None:
        """An option's values, which may be one for each row."""
        values: tuple[Input, ...] = tuple(self.given.values.get(name, ()))
        if len(values) == len(column.cells) > 1:
            values = (of_texts(option(name), tuple(self.given.values[name])),)
        return Stated(values, option(name), "option") if values else None

    def near(self, column: Column) -> list[Column]:
        """The other lists around a column, the nearest first."""
        at = bisect.bisect(self.lists, column.start, key=lambda each: each.start)
        around = self.lists[max(at - _NEAREST_LISTS, 0) : at + _NEAREST_LISTS // 2]
        others = [x for x in around if not x.start <= column.start <= x.end]
        return sorted(others, key=lambda x: (x.start > column.start, abs(x.start - column.start)))

    def alongside(self, column: Column) -> list[Column]:
        """Those of them that are as long."""
        return [other for other in self.near(column) if len(other.cells) == len(column.cells)]

    def _titled(self, name: str, column: Column, region: Region) -> Stated | None:
        """If titles differ from row to row, they make a column."""
        found = [self.titles.at(name, cell.start) if cell else None for cell in column.cells]
        distinct = {title.statement.values: title for title in reversed(found) if title}
        if len(distinct) > 1:
            texts = tuple(title.statement.values[0] if title else "" for title in found)
            return Stated((of_texts("its titles", texts),), "its titles", "title")
        if not distinct:
            return None
        (title,), text = distinct.values(), self.source.text
        start = region.start if column.start <= region.spans[0][1] else column.start
        is_near, position = self.titles.is_near(title, start), title.statement.start
        line = text[slice(*line_around(text, position))][:200].lower()
        if name != "cl" and re.match(r"\w\W", text[position : position + 2]):  # A bare "b = 2".
            is_prose = len(line.split()) > 6 and not re.search(rf"\b(?:cl|{LIMIT_WORD})\b", line)
            is_apart = not self.titles.is_near(title._replace(kind="variable"), start)
            if is_apart and (title.kind == "variable" or (is_prose and title.kind == "comment")):
                return None
        if name == "n" and title.kind == "variable":  # It is likelier the size of a list.
            return None
        if name == "b" and title.kind != "own" and _MAY_BE_OTHER.search(line):
            is_near = False
        by = "variable" if title.kind == "variable" else "title"
        values, place = label(name, title.statement.values, "").values, self.source.place(position)
        is_clear = is_near and title.statement.is_clear
        return Stated(values, place, by, is_clear, self.titles.is_direct(title, start))


def label(name: str, values: tuple[str, ...], origin: str) -> Stated:
    """What a name or a key states."""
    is_rounded = name == "cl" and {"0.68", "0.683"} & set(values)
    return Stated(ONE_SIGMA + values if is_rounded else values, origin, "label")


def is_left_out(said: Said) -> bool:
    """Whether it is titled as a method that it cannot be judged by."""
    stated = said.get("method", Stated((), "", ""))
    return stated.is_clear and OTHER_METHOD in stated.values and FC.name not in stated.values


class Methods(NamedTuple):
    """The construction of each row: a method's name, and its parameters."""

    name: Input = FC.name
    second: str = "b"
    parameters: tuple[tuple[str, Input], ...] = ()

    def at(self, row: int) -> Construction:
        """That of one row."""
        values = tuple((key, text_of(value, row)) for key, value in self.parameters)
        name = text_of(self.name, row) or FC.name
        return _chosen(name, self.second, values, self.name == FC.name)


def methods(said: Said, given: Hints) -> list[Methods]:
    """The one that is said. If only an error of b is, the limits may or may not allow for it."""
    options = {name: values[0] for name, values in given.values.items() if name in PARAMETERS}
    parameters = {name: x.values[0] for name, x in said.items() if name in PARAMETERS} | options
    stated = said.get("method")
    is_settled = stated and stated.is_clear and len(stated.values) == 1 and not is_left_out(said)
    name = stated.values[0] if stated and is_settled and not options else FC.name
    name = given.values.get("method", [name])[0]
    pairs = constructions.pairs_named(name) if isinstance(name, str) else constructions.PAIRS
    taken = [pair.second.name for pair in pairs]
    seconds = [x for source in (given.values, said) for x in taken if x in source]
    found = Methods(name, [*seconds, *taken][0], tuple(parameters.items()))
    if name == FC.name and [*parameters] == ["b_sigma"] and not options:
        takers = (pair.name for pair in pairs if "b_sigma" in pair.keywords())
        return [Methods(), *(found._replace(name=taker) for taker in takers)]
    return [found]


@functools.lru_cache(maxsize=256)
def _chosen(
    name: str, second: str, values: tuple[tuple[str, str], ...], is_open: bool
) -> Construction:
    """A parameter that a row's own method does not take, such as an error of b, is left out."""
    pairs = constructions.pairs_named(name)[: 1 if name == FC.name and not is_open else None]
    taken = {key for pair in pairs if pair.second.name == second for key in pair.keywords()}
    keywords: dict[str, object] = {key: text for key, text in values if text and key in taken}
    return constructions.choose(name, **keywords, **({} if second == "b" else {second: 0}))
