"""Which statement holds where: a title holds until the next, or to the end of its block."""

import bisect
import collections
import re
from collections.abc import Sequence
from typing import NamedTuple

from fcexact.audit.reading import statements
from fcexact.audit.reading.containers.programs import DATA
from fcexact.audit.reading.containers.source import Source, Span, without
from fcexact.audit.reading.statements import Statement

_DECIMAL = re.compile(r"\d[.,]\d")
_OPENING = re.compile(r"""\b(\w{2,80}+)(?:["']? ?[:=] ?\{|(?:\([^()]*+\))? ?[:{] *+$)""")
_FEWEST = 3  # Decimals that could be a table.
# Lines of other matter over which each kind of title stays clear. "own" heads or shares a table.
_REACH = {"own": 10**9, "prose": 6, "comment": 2, "variable": 0}


class Title(NamedTuple):
    """A statement, and the least indentation of the lines that it is about."""

    statement: Statement
    kind: str
    indent: int = 0


class Titles:
    """All that a source states outside its tables of rows."""

    def __init__(self, source: Source, rows: Sequence[Span], comments: Sequence[Span]) -> None:
        text, bare = without(source.text, rows), without(source.text, comments)
        lines = [match.span() for match in re.finditer(r"\S.*", text)]
        found = [_stated(text, *line, source.language) for line in lines]
        self.spans = sorted((x.start, x.end) for each in found for x in each if x.name != "method")
        self._source, self._code = source, without(bare, self.spans)
        self._data = [match.start() for match in _DECIMAL.finditer(self._code)]
        worded = (line for line in lines if re.search("[a-zA-Z]", self._code[slice(*line)]))
        self._idle = [start for start, end in worded if not self.holds(start, end)]
        self._comments = [start for start, _ in comments]
        self._open: dict[str, list[Title]] = collections.defaultdict(list)
        self.changes: dict[str, list[tuple[int, Title | None]]] = collections.defaultdict(list)
        indents = [_indent(text, start) if source.language else 0 for start, _ in lines] + [0]
        for i, (line, said) in enumerate(zip(lines, found, strict=True)):
            self._close(line[0], indents[i])
            for statement in said:
                self._add(statement, line, indents[i], indents[i + 1] > indents[i], bare)
        for name, changes in self.changes.items():
            changes.sort(key=lambda change: change[0])
            self._turn_captions(name)

    def at(self, name: str, offset: int) -> Title | None:
        """The title in force at a number."""
        after = bisect.bisect(self.changes[name], offset, key=lambda change: change[0])
        return self.changes[name][after - 1][1] if after else None

    def holds(self, start: int, end: int) -> int:
        """How many decimals that state nothing lie between two offsets."""
        return _count(self._data, start, end)

    def is_direct(self, title: Title, start: int) -> bool:
        """Whether no other table stands between a title and one that begins at `start`."""
        return self.holds(title.statement.end, start) < _FEWEST

    def is_near(self, title: Title, start: int) -> bool:
        """Whether a title is near enough to bind. Past another table, no other title may be."""
        end = title.statement.end
        apart = _count(self._idle, end, self._code.rfind("\n", 0, start))
        if title.kind == "own" or self.is_direct(title, start):
            return apart <= _REACH[title.kind]
        is_of_one = title.statement.name == "method" and title.kind == "comment"
        return not (apart or is_of_one or _count(self._comments, self._data_after(end), start))

    def _data_after(self, offset: int) -> int:
        return self._data[bisect.bisect(self._data, offset)]

    def _close(self, start: int, indent: int) -> None:
        """In a file of settings, a block such as "meta" has no table, and is about what follows."""
        for name, opened in self._open.items():
            while opened and opened[-1].indent > indent:
                if self._source.language in DATA and self.is_direct(opened[-1], start):
                    opened[-1] = opened[-1]._replace(indent=indent)
                else:
                    opened.pop()
                    self.changes[name].append((start, opened[-1] if opened else None))

    def _add(self, new: Statement, line: Span, indent: int, is_heading: bool, bare: str) -> None:
        language, opened = self._source.language, self._open[new.name]
        is_comment = not bare[new.start : new.end].strip()
        own = next((x for x in self._source.floats if x[0] < new.start < x[1]), None)
        if self.holds(line[0], new.start) and (is_comment or language not in DATA):
            own = own or line
        is_key = re.match("[\"'] ?:", bare[new.end : new.end + 3]) and language not in DATA
        if (is_key or "==" in bare[new.start : new.end]) and not is_heading:
            own = line
        kind = "variable" if "=" in bare[new.start : new.end] else "comment"
        if own or (is_heading and bare[slice(*line)].strip()) or language in DATA:
            kind = "own"
        kind = kind if language or own else "prose"
        title = Title(new, kind, indent + (is_heading and kind == "own"))
        last = self.changes[new.name][-1 - bool(own) :][:1]
        for old in (x.statement for _, x in last if x and x.kind == title.kind != "variable"):
            is_joined = new.start - old.end < 200 and bare.count("\n", old.end, new.start) < 2
            if is_joined and not self.holds(old.end, new.start):  # "90% and 95% CL"
                values = tuple(dict.fromkeys(old.values + new.values))
                title = title._replace(statement=new._replace(values=values))
        if own:
            self.changes[new.name] += (own[0], title), (own[1], opened[-1] if opened else None)
        else:
            opened[:] = [*(x for x in opened if x.indent < title.indent), title]
            self.changes[new.name].append((new.start, title))

    def _turn_captions(self, name: str) -> None:
        """If a table precedes the first statement and none follows the last, they are captions."""
        titles = [x for start, x in self.changes[name] if x and start == x.statement.start]
        are_keys = all(self._source.text[x.statement.start - 1] in "\"'" for x in titles)
        if titles and (are_keys or self._source.language in ("", *DATA)) and name != "method":
            before = self.holds(0, titles[0].statement.start)
            if before >= _FEWEST > self.holds(titles[-1].statement.end, len(self._code)):
                starts = [0, *(title.statement.end for title in titles)]
                self.changes[name] = list(zip(starts, titles, strict=False))


def _stated(text: str, start: int, end: int, language: str) -> list[Statement]:
    """A name such as "cl95" also speaks for a block that it opens."""
    found = [(start, each) for each in statements.stated(text[start:end])]
    for name in _OPENING.finditer(text, start, end) if language else ():
        found += ((name.start(), each) for each in statements.in_name(name[1]))
    moved = (x._replace(start=at + x.start, end=at + x.end) for at, x in found)
    return sorted(moved, key=lambda each: each.start)


def _indent(text: str, start: int) -> int:
    return start - text.rfind("\n", 0, start) - 1 + (text[start] == "{")


def _count(offsets: list[int], start: int, end: int) -> int:
    return max(bisect.bisect(offsets, end) - bisect.bisect_left(offsets, start), 0)
