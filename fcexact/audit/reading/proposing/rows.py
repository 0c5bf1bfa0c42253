"""The grids that rows of cells may form, under a header or with none."""

import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fcexact.audit.reading import names, numbers, titles
from fcexact.audit.reading.containers.lines import Line, Source
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.numbers import Notation
from fcexact.audit.reading.proposing import blocks, cells, headers
from fcexact.audit.reading.proposing.grids import Column, Grid, are_levels, with_heads
from fcexact.audit.reading.proposing.headers import Header
from fcexact.audit.reading.titles import Titles
from fcexact.errors import InputError

_SAMPLE = 2000  # Rows, and cells in each, that decide the decimal mark.
_ORDERS = ("b sensitivity", "n b upper", "b n upper", "n b lower upper", "b n lower upper")


@dataclass
class Sheet:
    """The rows of one table, with its header and what its titles say."""

    block: blocks.Block
    header: Header | None
    aligned: bool
    titles: Titles = dataclasses.field(default_factory=Titles)
    notation: Notation = Notation(".")  # noqa: RUF009, as it cannot change.

    def grids(self, given: Hints) -> Iterator[Grid]:
        """Each arrangement that the header and the options allow, the likeliest first."""
        rows, header = self.block.rows, self.header
        sides = [names.head(row.cells[0]).role for row in rows[:_SAMPLE]]
        if given.columns:
            yield self.grid(given.columns, is_named=True)
        elif all(sides) and set(sides) & set(names.RESULTS) and "=" not in rows[0].cells[0]:
            # "n,0,1,2" above "lower,0.00,0.11,0.53"
            above = [line for line in self.block.above if len(line.cells) == self.block.width]
            yield self._turned([*above[-3:], *rows], named=True)
        elif header is None:
            if given.across != "n":
                yield from with_heads(self.grid([Head()] * self.block.width))
            if given.across in (None, "n") and self.block.width > 2:
                yield from with_heads(self._turned(rows, named=False))
        elif header.has_bare_heads:
            yield from self._wide(header, given)
        else:
            grid = self.grid(self._heads(header, given))
            # A sentence may have the words of a header, but then there are words below them.
            prose = (c for c in grid.columns if self.aligned and all(map(_is_word, c.texts)))
            roles = {column.head.role for column in {*grid.columns} - {*prose}} - {"signal"}
            yield dataclasses.replace(grid, is_named=not roles.isdisjoint(names.RESULTS))

    def usual_grids(self, given: Hints) -> Iterator[Grid]:
        """Bare rows in the usual orders, where most have their limits around the best fit."""
        is_stated = set(names.SIDES) & {*given.values, *self.titles.stated}
        for order in () if self.header or given.columns or given.across or is_stated else _ORDERS:
            if len(order.split()) == self.block.width:
                grid = self.grid([Head(role=role) for role in order.split()])
                samples = {column.head.role: column.sample for column in grid.columns}
                rows = [{k: x[i] for k, x in samples.items() if i in x} for i in range(12)]
                if 3 * sum(map(_is_usual, rows)) >= 2 * sum(map(bool, rows)):
                    yield grid

    def grid(self, heads: Sequence[Head], is_named: bool = False) -> Grid:
        """The rows under these heads."""
        rows, width = self.block.rows, len(heads)
        faults = (self._fault(row, heads) for row in rows if len(row.cells) != width)
        texts = zip(*((row.cells + ("",) * width)[:width] for row in rows), strict=True)
        places = [row.place for row in rows]
        own = zip(*(row.places for row in rows), strict=False)
        columns = [
            Column(head, each, next(own, places), self.titles, self.notation)
            for head, each in zip(heads, texts, strict=True)
        ]
        parts = [part for column in columns for part in cells.parts(column)]
        return Grid(parts, is_named, fault=next(filter(None, faults), None))

    def _fault(self, row: Line, heads: Sequence[Head]) -> InputError | None:
        """In aligned text, only a last column that is ignored may be empty or hold spaces."""
        count, width = len(row.cells), len(heads)
        fits, slip = count < width, "; is a decimal comma taken for a separator?"
        if self.aligned:
            has_words = count > width and row.cells[width - 1][:1].isalpha()
            is_spare = heads[-1] != Head() and heads[-1].role in ("", "other")
            fits, slip = is_spare and (has_words or count == width - 1), ""
        if fits:
            return None
        return InputError(
            f"{row.place}: it has {count} cells where the table has {width} columns{slip}"
        )

    def _turned(self, rows: Sequence[Line], named: bool) -> Grid:
        """Each row as a column."""
        columns = [
            Column(
                names.head(row.cells[0]) if named else Head(),
                row.cells[named:],
                [row.place] * (len(row.cells) - named),
                self.titles,
                self.notation,
            )
            for row in rows
        ]
        return Grid([part for column in columns for part in cells.parts(column)], named)

    def _heads(self, header: Header, given: Hints) -> list[Head]:
        heads = [*map(names.head, header.cells)]
        first = next((i for i, head in enumerate(heads) if head.labels), None)
        if first is None:
            return self._under_labels(heads)
        lead, tops = heads[:first], [head for head in heads[first:] if head.name]
        if any(head.role != "result" for head in tops):
            return heads
        lead = _with_side(lead or [Head()] * (len(tops) < self.block.width), tops[0], given)
        return lead + _with_ends(tops, header.ends, self.block.width - len(lead))

    def _under_labels(self, heads: list[Head]) -> list[Head]:
        """Names that repeat take their labels from a line such as "CL = 90%   CL = 95%"."""
        above = [x for x in self.block.above if self.header and x not in self.header.lines]
        limits = [i for i, head in enumerate(heads) if head.role in names.RESULTS]
        kinds = len({heads[i].role for i in limits})
        for axis, values in titles.stated(above[-1:]).items():
            if len(values) > 1 and len(limits) == kinds * len(values):
                for order, i in enumerate(limits):
                    heads[i] = heads[i]._replace(labels=((axis, values[order // kinds].text),))
        return heads

    def _wide(self, header: Header, given: Hints) -> Iterator[Grid]:
        """Bare numbers may be values of b, n or the level, unless the corner says."""
        first = blocks.leading(header.cells)
        texts = [cell for cell in header.cells[first:] if cell]
        has_side = self.block.width not in (len(texts), 2 * len(texts))
        lead = [*map(names.head, header.cells[:first])] or ([Head()] if has_side else [])
        corner = lead[-1] if lead else Head()
        tops = Column(Head(), texts, notation=self.notation)
        second = next((x for x in names.SIDES[1:] if x in (corner.role, *given.values)), "b")
        axes = ["n", second] if corner.role == second else [second, "n"]
        axes = [x for x in axes if x != "n" or tops.is_whole] + ["cl"] * are_levels(tops.numbers)
        said = given.across or (names.corner(corner.name) or [None])[-1]
        for axis in [said] if said else axes:
            heads = [Head(text, "result", labels=((axis, text),)) for text in texts]
            side = _with_side(lead, heads[0], given)
            heads = side + _with_ends(heads, header.ends, self.block.width - len(side))
            yield self.grid(heads, is_named=bool(said) or (axis == axes[0] and bool(corner.role)))


def sheets(source: Source) -> tuple[list[Sheet], list[Line]]:
    """The tables in a source, and the lines that are taken as titles or comments."""
    split = blocks.split(source)
    below = [] if split[-1].rows else split.pop().above
    found: list[Sheet] = []
    texts: list[list[Line]] = []
    for block in split:
        header = headers.find(block, source.aligned)
        text = [line for line in block.above if header is None or line not in header.lines]
        if found and not header and _goes_on(found[-1], block):
            if (
                not titles.stated(text)
                and block.rows[0].cells[0] != found[-1].block.rows[0].cells[0]
            ):
                found[-1].block.rows += block.rows
                below = below + text if len(below) < _SAMPLE else below
                continue
            header = found[-1].header
        found.append(Sheet(*_stacked(block, header), source.aligned))
        texts.append(text)
    for sheet, said in zip(found, titles.in_turn([*texts, below]), strict=True):
        rows = sheet.block.rows[:: len(sheet.block.rows) // _SAMPLE + 1]
        sample = itertools.islice((cell for row in rows for cell in row.cells), 10 * _SAMPLE)
        sheet.titles, sheet.notation = said, Notation.of(filter(numbers.is_numeric, sample))
    return found, [line for text in (*texts, below) for line in text]


def _is_usual(row: dict[str, float]) -> bool:
    n, b, upper = row.get("n", 0), row.get("b", 0), row.get("upper", row.get("sensitivity", -1))
    return n % 1 == 0 and min(n, b) >= 0 and row.get("lower", 0) <= max(n - b, 0) <= upper


def _is_word(cell: str) -> bool:
    return not (numbers.is_numeric(cell) or numbers.is_blank(cell))


def _stacked(block: blocks.Block, header: Header | None) -> tuple[blocks.Block, Header | None]:
    """The halves of a table under a header such as "n lower upper n lower upper", in turn."""
    cells = header.cells if header else []
    width = cells.index(cells[0], 1) if cells[:1] and cells[0] in cells[1:] else 0
    is_repeated = width > 1 and cells == cells[:width] * (len(cells) // width)
    if not (header and is_repeated and names.head(cells[0]).role in names.SIDES):
        return block, header
    cuts = ((x, x.cells[i : i + width]) for x in block.rows for i in range(0, len(x.cells), width))
    rows = [line._replace(cells=part, places=()) for line, part in cuts if any(part)]
    return blocks.Block(block.above, rows), header._replace(cells=cells[:width])


def _goes_on(sheet: Sheet, block: blocks.Block) -> bool:
    """Whether rows with no known header are more of the table above."""
    last = block.above[-1].cells if block.above else ()
    has_own_names = len(last) == block.width > 1 and all(last) and not sheet.aligned
    return not has_own_names and (block.width == sheet.block.width or len(block.rows) < 3)


def _with_side(lead: list[Head], top: Head, given: Hints) -> list[Head]:
    """The last column before those of b holds n, and the reverse."""
    axis = top.labels[0][0]
    down = "n" if axis != "n" else next((x for x in names.SIDES[1:] if x in given.values), "b")
    roles = {head.role for head in lead} - {axis}
    if not lead or axis == "cl" or roles & set(names.SIDES) or down in given.values:
        return [head._replace(role="") if head.role == axis else head for head in lead]
    return [*lead[:-1], Head(lead[-1].name, down)]


def _with_ends(heads: list[Head], ends: list[str], width: int) -> list[Head]:
    """A head stands over one column, or over a lower and an upper one."""
    if len(ends) == len(heads):
        return [head._replace(role=end) for head, end in zip(heads, ends, strict=True)]
    distinct = list(dict.fromkeys(heads))
    if 2 * len(distinct) not in (width, len(ends)):
        return heads
    order = ends[:2] if len(set(ends[:2])) == 2 else ["lower", "upper"]
    if heads == distinct * 2:  # All of one end, and then all of the other, as pandas pivots them.
        return [head._replace(role=end) for end in order for head in distinct]
    return [head._replace(role=end) for head in distinct for end in order]
