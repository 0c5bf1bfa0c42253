"""The columns of a wide table, whose heads are values of b, or of n or the level."""

from decimal import Decimal

from fcexact.audit.reading import names
from fcexact.audit.reading.blocks import Block, leading
from fcexact.audit.reading.headers import Header
from fcexact.audit.reading.names import Column, column
from fcexact.audit.reading.numbers import Notation, plain_number
from fcexact.errors import InputError

_SAMPLE = 50
_USUAL_PER_CENT = {68, 90, 95, 99}


def columns(header: Header, block: Block, notation: Notation, across: str | None) -> list[Column]:
    """A head stands over one column, or over a lower and an upper one."""
    cells = header.cells
    if not header.has_bare_heads:
        first = next(i for i, cell in enumerate(cells) if column(cell).label)
        lead, heads = (
            [*map(column, cells[:first])],
            [column(cell) for cell in cells[first:] if cell],
        )
        if any(head.role != "result" for head in heads):
            return [*map(column, cells)]
        axis = (heads[0].label or ("b", ""))[0]
    else:
        first = leading(cells)
        if across and not first and len(cells) == block.width:
            first = 1  # A number fills the corner.
        lead, texts = [*map(column, cells[:first])], [cell for cell in cells[first:] if cell]
        axis = across or _across(header, cells[first - 1] if first else "", texts, block, notation)
        heads = [Column(text, "result", label=(axis, text)) for text in texts]
    *others, side = lead or [Column("")]
    down = "n" if axis == "b" else "b"
    if axis != "cl" or not any(each.role for each in lead):
        side = (
            side
            if down in (each.role for each in others)
            else side._replace(role=down, strong=True)
        )
    return [*others, side, *_with_ends(heads, header.ends, block.width - len(others) - 1)]


def _with_ends(heads: list[Column], ends: list[str], width: int) -> list[Column]:
    if len(ends) == len(heads):
        return [head._replace(role=end) for head, end in zip(heads, ends, strict=True)]
    distinct = list(dict.fromkeys(heads))
    if 2 * len(distinct) not in (width, len(ends)):
        return heads
    order = ends[:2] if len(set(ends[:2])) == 2 else ["lower", "upper"]
    if heads == distinct * 2:  # All of one end, and then all of the other, as pandas pivots them.
        return [head._replace(role=end) for end in order for head in distinct]
    return [head._replace(role=end) for head in distinct for end in order]


def _across(header: Header, corner: str, heads: list[str], block: Block, notation: Notation) -> str:
    """What the heads are: from the corner, from which side is whole, or from the trend."""
    if axes := names.corner(corner):
        return axes[1]
    rows = [row.cells[max(leading(header.cells) - 1, 0) :] for row in block.rows[:_SAMPLE]]
    side = [_value(row[0], notation) for row in rows if row]
    tops = [_value(head, notation) for head in heads]
    whole_side, whole_tops = (all(x is None or x == int(x) for x in xs) for xs in (side, tops))
    named = column(corner).role
    if whole_side and named == "n":
        return "b"
    trend = sum(_trend(row[1:], len(heads), notation) for row in rows)
    levels = all(x is not None and (0.5 <= x < 1 or int(x) in _USUAL_PER_CENT) for x in tops)
    if levels and (trend > 0 or not whole_side) and not whole_tops:
        return "cl"
    if whole_side and (trend < 0 or not (whole_tops or levels)):
        return "b"
    if whole_tops and not levels and (trend > 0 or not whole_side):
        return "n"
    raise InputError(
        f"{header.lines[0].place} does not say what its numbers are; give --across b, n or cl"
    )


def _trend(cells: tuple[str, ...], heads: int, notation: Notation) -> int:
    """+1 if the upper limits rise along a row, as they do with n, and −1 if they fall."""
    uppers = cells[1::2] if len(cells) == 2 * heads else cells
    found = (_value((notation.halves(cell) or [cell])[-1], notation) for cell in uppers)
    values = [value for value in found if value is not None]
    return (values[-1] > values[0]) - (values[-1] < values[0]) if values else 0


def _value(cell: str, notation: Notation) -> Decimal | None:
    number = plain_number(cell.replace(notation.mark, "."))
    return number if number is not None and number.is_finite() else None
