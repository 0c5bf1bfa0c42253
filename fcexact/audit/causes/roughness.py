"""How errors change from one case to the next. A formula's differ from a grid's, and from noise."""

import itertools
import statistics
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from fcexact.audit.causes.evidence import UPPER, End, correlation, series, spread, unexplained

_FEWEST = 4


def repeats_with_b(limits: Iterable[End]) -> bool | None:
    """Whether errors stay the same as b moves below n, which only shifts a formula's upper limit.

    It is None if too few cases can tell.
    """
    rows = series(
        (x for x in limits if x.side == UPPER and x.n >= x.b and x.has_background), along_n=False
    )
    same = [
        abs(one.excess - other.excess) < 0.1 * abs(one.excess) + max(one.step, one.allowed) / 2
        for one, other in _pairs(rows)
    ]
    return statistics.fmean(same) > 0.85 if len(same) >= _FEWEST else None


def is_smooth(limits: Sequence[End]) -> bool:
    """Whether the errors change smoothly with n or with the limit, or else the subject's limits do.

    Exact limits are jagged in n, so the errors of a smooth approximation only look random: they
    mirror every kink of the exact limits.
    """
    rows = series(limits, along_n=any(limit.n for limit in limits))
    changes = [
        abs(one.excess - other.excess) / (abs(one.excess) + abs(other.excess))
        for one, other in _pairs(rows)
    ]
    if len(changes) >= _FEWEST and statistics.median(changes) < 0.12:  # It is 1/3 for a grid.
        return True
    by_size = spread(sorted((x for x in limits if x.side == UPPER), key=lambda x: x.exact), 48)
    errors = [limit.excess for limit in by_size]
    if len(errors) >= 3 * _FEWEST and correlation(errors[:-1], errors[1:]) > 0.8:
        return True
    runs = [run for row in rows for i in range(len(row) - 3) if unexplained(run := row[i : i + 4])]
    if len(runs) < 2 * _FEWEST:
        return False
    kinks = np.diff([[(x.exact, x.got - x.exact) for x in run] for run in runs], 3, axis=1)
    return correlation(*kinks[:, 0].T) < -0.88  # Toys, which round off the kinks, reach −0.7.


def _pairs(rows: list[list[End]]) -> Iterator[tuple[End, End]]:
    """Neighbours of which one is off by more than any known step."""
    for row in rows:
        for pair in itertools.pairwise(row):
            if any(abs(limit.excess) > limit.slack for limit in unexplained(pair)):
                yield pair
