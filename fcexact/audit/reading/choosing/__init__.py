"""Choosing among the proposed grids, by how well their numbers agree with our own limits."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fcexact.audit.reading.choosing import evidence, frames
from fcexact.audit.reading.choosing.evidence import Fit, Frame
from fcexact.audit.reading.choosing.statements import Statements
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.proposing.grids import Column, Grid

# Bits that a grid with no names needs. A program has thousands of runs that hold something else.
_IN_A_PROGRAM = 15
_IN_A_TABLE = 3
_FIRST_COLUMNS = 6  # A frame that none of these fits is dropped.


class Candidate(NamedTuple):
    """A grid in one frame, and what each of its columns fits best."""

    said: Statements
    frame: Frame
    fits: dict[Column, Fit]
    bits: float
    is_whole: bool  # Nearly every entry agrees, so nothing else need be tried.

    @property
    def is_supported(self) -> bool:
        """Whether there is evidence enough, or no need of it."""
        grid = self.said.grid
        return grid.is_named or self.bits >= (_IN_A_PROGRAM if grid.is_typed else _IN_A_TABLE)


def choose(grids: Iterable[Grid], given: Hints, rough: bool = False) -> Candidate | None:
    """The best supported reading, and the first of equals. With `rough`, near enough agrees."""
    best = None
    for grid in grids:
        for candidate in _candidates(Statements(grid, given), rough):
            if candidate.is_supported and (best is None or candidate.bits > best.bits):
                best = candidate
        if best and best.is_whole:
            break
    return best


def _candidates(said: Statements, rough: bool) -> Iterator[Candidate]:
    for method in said.methods():
        is_done = False
        for frame in frames.frames(said, method):
            candidate = _candidate(said, frame, rough)
            is_done |= candidate.is_whole and candidate.is_supported
            yield candidate
            if is_done and not said.unnamed[1:]:
                break
        if is_done:
            return


def _candidate(said: Statements, frame: Frame, rough: bool) -> Candidate:
    used = set(frame.columns.values())
    columns = said.limits or [c for c in said.unnamed if c not in used and not c.is_whole]
    fits: dict[Column, Fit] = {}
    for tried, column in enumerate(columns):
        if tried == _FIRST_COLUMNS and not said.limits and not _good(fits):
            columns = columns[-_FIRST_COLUMNS:]
            break
        choices = frames.choices(said, frame, column, rough)
        if fit := choices and evidence.best_fit(column, frame, choices, rough):
            fits[column] = fit
    good = _good(fits)
    is_whole = len(good) == len(columns) > 0 and all(fit.share > 0.9 for fit in good)
    bits = math.fsum(fit.bits for fit in good)
    return Candidate(said, frame, fits, bits - frame.cost, is_whole)


def _good(fits: dict[Column, Fit]) -> list[Fit]:
    return [fit for fit in fits.values() if fit.is_good]
