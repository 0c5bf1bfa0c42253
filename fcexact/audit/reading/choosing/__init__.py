"""Choosing among the proposed grids, by how well their numbers agree with our own limits."""

import math
import operator
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fcexact.audit.reading.choosing import evidence, frames
from fcexact.audit.reading.choosing.evidence import Fit, Frame
from fcexact.audit.reading.choosing.statements import Statements
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.proposing.grids import Column, Grid

_FEW_COLUMNS = 6


class Candidate(NamedTuple):
    """A grid in one frame, and what those of its columns that fit well hold."""

    said: Statements
    frame: Frame
    fits: dict[Column, Fit]
    bits: float
    is_whole: bool  # Nearly every entry agrees, so nothing else need be tried.


def choose(
    grids: Iterable[Grid], given: Hints, needed: float, rough: bool = False
) -> Candidate | None:
    """The best supported reading, and the first of equals.

    A grid with no names must have `needed` bits of evidence. With `rough`, near enough agrees.
    """
    best = None
    for grid in grids:
        least = -math.inf if grid.is_named else needed
        for candidate in _candidates(Statements(grid, given), least, rough):
            if best is None or candidate.bits > best.bits:
                best = candidate
        # Rows of a few entries fit too easily, so then they are also tried as columns.
        if best and best.is_whole and (best.said.grid.is_named or best.said.grid.is_tall):
            break
    return best


def _candidates(said: Statements, least: float, rough: bool) -> Iterator[Candidate]:
    for method in said.methods():
        is_done = False
        for frame in frames.frames(said, method):
            if (candidate := _candidate(said, frame, rough)).bits >= least:
                yield candidate
                is_done |= candidate.is_whole
            if is_done and not said.unnamed[1:]:
                break
        if is_done:
            return


def _wastes_b(frame: Frame, fits: dict[Column, Fit]) -> bool:
    """Distances are the same for any b below n, so they cannot show that a column holds b."""
    n, b = (frame.columns.get(axis) for axis in ("n", "b"))
    if not (n and b and b.places) or b.head.role or b.head.hint == "b":
        return False
    has_limits = any(fit.guess.role in ("lower", "upper") for fit in fits.values())
    return not has_limits and 2 * sum(map(operator.gt, b.numbers, n.numbers)) < len(b.numbers)


def _candidate(said: Statements, frame: Frame, rough: bool) -> Candidate:
    used = set(frame.columns.values())
    columns = said.limits or [c for c in said.unnamed if c not in used and not c.is_whole]
    fits: dict[Column, Fit] = {}
    for tried, column in enumerate(columns):
        # Among many columns, some fit by chance; and with one row, nearly all do.
        is_sparse = 3 * len(fits) < tried or len(column.texts) == 1
        if tried >= _FEW_COLUMNS and is_sparse and not said.limits:
            return Candidate(said, frame, {}, -math.inf, False)
        choices = frames.choices(said, frame, column, rough)
        if (fit := choices and evidence.best_fit(column, frame, choices, rough)) and fit.is_good:
            fits[column] = fit
    if _wastes_b(frame, fits):
        return Candidate(said, frame, {}, -math.inf, False)
    is_whole = len(fits) == len(columns) > 0 and all(fit.share > 0.9 for fit in fits.values())
    selecting = math.log2(math.comb(len(columns), len(fits))) if not said.limits else 0
    bits = math.fsum(fit.bits for fit in fits.values()) - frame.cost - selecting
    return Candidate(said, frame, fits, bits, is_whole)
