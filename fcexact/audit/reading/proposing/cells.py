"""Columns whose cells hold more than one number, as several columns."""

import dataclasses
from collections.abc import Callable, Sequence

from fcexact.audit.reading import names, numbers
from fcexact.audit.reading.proposing.grids import Column

_SAMPLE = 50


def parts(column: Column) -> list[Column]:
    """The column itself, unless it holds cells such as "[0, 2.44]", "2 ± 0.5" or "n=0"."""
    role = column.head.role
    sample = set(column.texts[:: len(column.texts) // _SAMPLE + 1])
    labels = {names.head(text).labels[0][0] if _is_label(text) else "" for text in sample}
    if len(labels) == 1 and (axis := labels.pop()):
        texts = [names.head(x).labels[0][1] if _is_label(x) else x for x in column.texts]
        return [dataclasses.replace(column, head=names.Head(axis, axis), texts=texts)]
    if role in ("", "b") and any(map(numbers.with_error, column.texts if role else sample)):
        roles = (role, "b_sigma" if role else "other")
        return _cut(column, roles, lambda text: numbers.with_error(text) or (text, "0"))
    if role not in ("", "result", "signal", "interval"):
        return [column]
    if any(map(numbers.with_distances, sample)):
        three = ("best", "minus", "plus")
        return _cut(column, three, lambda text: numbers.with_distances(text) or ("", "", text))
    halves = column.notation.halves
    if any(map(halves, sample)):
        return _cut(column, ("lower", "upper"), lambda text: halves(text) or ("", text))
    if role == "interval":
        return [dataclasses.replace(column, head=column.head._replace(role="result"))]
    return [column]


def _is_label(text: str) -> bool:
    return "=" in text and bool(names.head(text).labels)


def _cut(column: Column, roles: Sequence[str], cut: Callable[[str], Sequence[str]]) -> list[Column]:
    pieces = zip(*map(cut, column.texts), strict=True)
    return [
        dataclasses.replace(column, head=column.head._replace(role=role, strong=True), texts=texts)
        for role, texts in zip(roles, pieces, strict=True)
    ]
