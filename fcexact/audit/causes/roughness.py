"""How errors change from one case to the next. A formula's differ from a grid's, and from noise."""

import itertools
import statistics
from collections.abc import Iterable, Iterator, Sequence

from fcexact.audit.causes.evidence import UPPER, Limit, series, unexplained

_FEWEST = 4


def repeats_with_b(limits: Iterable[Limit]) -> bool | None:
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
    return statistics.fmean(same) > 0.7 if len(same) >= _FEWEST else None


def is_smooth(limits: Sequence[Limit]) -> bool:
    """Whether the errors are smooth, or else the subject's limits are.

    Exact limits are jagged in n, so the errors of a smooth approximation only look random.
    """
    rows = series(limits, along_n=any(limit.n for limit in limits))
    changes = [
        abs(one.excess - other.excess) / (abs(one.excess) + abs(other.excess))
        for one, other in _pairs(rows)
    ]
    if len(changes) >= _FEWEST and statistics.median(changes) < 0.12:  # It is 1/3 for a grid.
        return True
    triples = [
        x for row in rows for x in zip(row, row[1:], row[2:], strict=False) if unexplained(x)
    ]
    if len(triples) < _FEWEST:
        return False
    own = statistics.median(abs(x.got - 2 * y.got + z.got) for x, y, z in triples)
    errors = statistics.median(abs(x.excess - 2 * y.excess + z.excess) for x, y, z in triples)
    return own < errors / 2


def _pairs(rows: list[list[Limit]]) -> Iterator[tuple[Limit, Limit]]:
    """Neighbours of which one is off by more than any known step."""
    for row in rows:
        for pair in itertools.pairwise(row):
            if any(abs(limit.excess) > limit.slack for limit in unexplained(pair)):
                yield pair
