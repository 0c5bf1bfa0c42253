"""Limits that scatter about the exact ones, as those from toy experiments do.

Exact limits are jagged in n, so along n even the errors of a smooth formula look random. But for n
above b, an exact upper limit only shifts with b. So it is across b that scatter is sought.
"""

import collections
import itertools
import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from fcexact.audit.answers import Cause
from fcexact.audit.causes.evidence import (
    LOWER,
    UPPER,
    Claim,
    End,
    Support,
    about,
    last_place,
    near,
    series,
)

_FEWEST = 6
_LARGEST = 0.08  # The typical error, as a share of the width. That of 500 toys is 0.05.
_TAIL = 15  # Times the typical error. Noise that opens or closes a wedge goes far.

# Shares of the errors' size and spread. Toys and grids mostly reach 0.6 of it in both tests.
_ERRATIC = 0.2  # A formula's errors stay below 0.1.
_FOLLOWS = 0.5  # A wave with a period of 7 in the limit gives 0.3.


def noise(limits: Sequence[End], unexplained: Sequence[End]) -> Iterator[Claim]:
    """A case that was asked again got another answer, or the errors scatter."""
    varies = any(limit.trial.answer.varies for limit in limits)
    rest = [x for x in unexplained if x.width and x.exact] if varies else near(unexplained)
    if not rest:
        return
    typical = statistics.median(abs(limit.excess) for limit in rest)
    share = statistics.median(abs(limit.excess) / limit.width for limit in rest)
    # Noise also brings limits within a step, or to a gap, so it claims those too.
    wrong = [limit for limit in limits if limit.is_wrong and limit.exact > 0]
    if not varies:
        # A scan that stops at the first unlucky signal, or keeps the last lucky one, errs one way.
        is_scan = len({x.step for x in rest}) == 1 and rest[0].step > 1.5 * last_place(rest)
        is_common = len(rest) >= max(_FEWEST, len(wrong) / 8, len(limits) / 50)
        is_likely = is_common and share <= _LARGEST and (is_scan or _goes_both_ways(rest))
        if not (is_likely and is_erratic(near(limits))):
            return
    small = (x for x in wrong if abs(x.excess) <= _TAIL * max(typical, share * x.width))
    how = "change from call to call" if varies else "scatter about the exact ones"
    detail = f"its limits {how}, as with toys; errors are typically {about(typical, 1)}"
    yield Claim(Cause.NOISE, Support.JOINT, dict.fromkeys(small, detail))


def is_erratic(limits: Sequence[End]) -> bool:
    """Whether the errors follow neither n and b, nor the limit itself."""
    uppers = [x for x in limits if x.side == UPPER and x.has_background and x.n >= x.b]
    pairs = collections.defaultdict(list)  # At two neighbouring backgrounds, for each n.
    for row in series(uppers, along_n=False):
        for one, other in itertools.pairwise(row):
            pairs[one.case.cl, one.b, other.b].append((one, other))
    squares = [x + y for each in pairs.values() for x, y in itertools.pairwise(each)]
    wrong = np.array(
        [[x.excess for x in each] for each in squares if any(x.is_wrong for x in each)]
    )
    if len(wrong) < _FEWEST:
        return False
    # A formula's error changes with b by nearly as much at one n as at the next.
    twists = np.abs(wrong @ [1, -1, -1, 1]) - last_place(uppers)
    by_size = np.array([limit.excess for limit in sorted(uppers, key=lambda limit: limit.exact)])
    follows_limit = np.abs(np.diff(by_size)).mean() < _FOLLOWS * by_size.std()
    return not follows_limit and np.mean(twists / np.abs(wrong).mean(axis=1)) > _ERRATIC


def _goes_both_ways(wrong: Sequence[End]) -> bool:
    """Whether, at one end, some limits are too high and some too low."""
    sides = ([x.excess > 0 for x in wrong if x.side == side] for side in (LOWER, UPPER))
    fewer = sum(min(sum(side), len(side) - sum(side)) for side in sides)
    return fewer >= max(2, len(wrong) / 10)
