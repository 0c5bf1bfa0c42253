"""The header above a block of rows: which lines it has, and what it says of each column."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from fcexact.audit.reading import names, statements
from fcexact.audit.reading.cells import Cell, Row
from fcexact.audit.reading.columns import Key
from fcexact.audit.reading.names import Head

Tier: TypeAlias = list[Cell | None]  # One line of a header, with a place for every column.

_MOST_TIERS = 3


def is_across(row: Row, below: Row | None) -> bool:
    """Whether a row of numbers heads the columns, as "n\\b 0 0.5 1" does."""
    first, *rest = row.cells
    is_named = statements.head(first.text).role in ("n", "b", "cl")
    if first.is_numeric and below and len(below.cells) > len(row.cells):  # There is no corner.
        rest = row.cells
    elif first.text and not is_named:
        return False
    values = [cell.parts["value"].value for cell in rest if "value" in cell.parts]
    is_tidy = all(round(20 * value, 6).is_integer() for value in values) and len(set(values)) > 1
    return len(values) == sum(not x.is_blank for x in rest) > 1 and (is_named or is_tidy)


def tiers_of(above: Sequence[Row], model: Row, text: str) -> list[tuple[Row, Tier]]:
    """The last of the lines `above` that name the columns of a complete row, the `model`."""
    found: list[tuple[Row, Tier]] = []
    for row in reversed(above[-_MOST_TIERS:]):
        tier = _spread(row, model, text)
        if not _is_header(row, tier, model, is_lowest=not any(any(x[1:]) for _, x in found)):
            break
        found.insert(0, (row, tier))
    return found


def heads_of(tiers: list[Tier], width: int, across: str | None) -> list[tuple[Head, list[Key]]]:
    """What a header says of each column. An empty cell continues a group on its left."""
    found: list[tuple[list[Head], list[Key]]] = [([], []) for _ in range(width)]
    for corner, *rest in tiers:
        head = statements.head(corner.text if corner else "")
        numbers = [cell for cell in rest if cell and cell.is_numeric]
        axis = (names.corner(head.name) or ("", ""))[1]
        if numbers and not axis and tiers[-1][0] not in (corner, None):  # It names its own row.
            axis, head = head.role, Head()
        elif numbers and not axis and head.role == "n":
            axis = "cl" if all(statements.is_usual_level(x.text) for x in numbers) else "b"
        elif numbers and not (axis or across):  # It may name its row, or its column.
            head = Head(head.name, hint=head.role)
        found[0][0].append(head)
        kind, last = Head(f"the keys at {numbers[0].start if numbers else 0}", across or axis), None
        for cell, (heads, keys) in zip(rest, found[1:], strict=False):
            last = cell or (last if last and (len(tiers) > 1 or _is_group(last)) else None)
            if last and last.is_numeric and "value" in last.parts:
                keys.append((kind, last.parts["value"]))
            elif last:
                heads.append(statements.head(last.text))
    return [(_merged(heads), keys) for heads, keys in found]


def _is_group(cell: Cell) -> bool:
    return cell.is_numeric or statements.head(cell.text).role in names.RESULTS


def _merged(heads: list[Head]) -> Head:
    """The lowest name that says most, with the labels of them all."""
    lowest = [Head(), *heads][::-1]
    best = max(lowest, key=lambda head: (head.meaning not in ("", "result"), bool(head.name)))
    return best._replace(labels=tuple(label for head in heads for label in head.labels))


def _is_header(row: Row, tier: Tier, model: Row, is_lowest: bool) -> bool:
    """Any line of names will do just above the rows. Elsewhere, the names must have a meaning."""
    filled = list({cell.start: cell for cell in tier if cell}.values())
    heads = [statements.head(cell.text) for cell in filled]
    is_title = not filled or (tier[0] and heads[0].labels and model.cells[0].text.isdigit())
    is_alike = row.line.separator in (model.line.separator, " " if row.line.is_comment else None)
    is_mixed = any(x.is_numeric for x in filled) and any(x.role in names.SIDES for x in heads[1:])
    axes = [head.labels[0][0] for head in heads if head.role == "result" and head.labels]
    is_listing = len(set(axes)) == len(filled) > 1
    if is_title or is_mixed or is_listing or not is_alike:  # "background 3 events", "90% CL, b=0"
        return False
    if len(filled) == 1 < len(tier):
        is_over_one = len(tier) == 2 and heads[0].role in names.RESULTS
        return is_lowest and (is_over_one or heads[0].role in names.SIDES)
    known = sum(bool(head.role or head.hint in names.ENDS) for head in heads)
    known += sum(cell.is_numeric for cell in filled)
    if row.line.is_comment or row.line.is_aligned:
        return known == len(filled) or (is_lowest and any(x.role in names.SIDES for x in heads))
    return known == len(filled) or (is_lowest and (len(filled) >= len(tier) - 1 or known > 1))


def _spread(row: Row, model: Row, text: str) -> Tier:
    """A cell for each column, or nothing if the line does not fit them."""
    width, cuttings = len(model.cells), [row.cells]
    if row.line.is_aligned:  # Names may have spaces in them, so they are also cut at wider gaps.
        words = re.compile(r"\S+(?: \S+)*").finditer(text, row.cells[0].start, row.cells[-1].end)
        cuttings.append([Cell(*x.span(), x[0], {}) for x in words])
    for cells in cuttings:
        tier: Tier = [cell if cell.text else None for cell in cells]
        has_corner = statements.head(cells[0].text).role in names.INPUTS
        is_indexed = not has_corner or model.cells[0].text in ("0", "1")
        if len(tier) == width - 1 > has_corner and all(tier) and is_indexed:
            return [None, *tier]  # As pandas and R write.
        if len(tier) == width or not row.line.is_aligned or (len(tier) == 1 and has_corner):
            return tier + [None] * (width - len(tier))
        groups = cells[has_corner:]
        are_groups = all(map(_is_group, groups)) and not row.line.is_comment
        if are_groups and len(groups) > 1 and (width - 1) % len(groups) == 0:
            size = (width - 1) // len(groups)
            return [cells[0] if has_corner else None, *(x for x in groups for _ in range(size))]
    return []
