"""The oracle, held against the bare definition."""

import bisect
import itertools
from fractions import Fraction

import fcexact
from fcexact.results import Value, exactly
from validation.references import bare

DIGITS = 55
_ERROR = Fraction(1, 10**DIGITS)
_PROBE = 10 * _ERROR  # How far inside and outside each end the definition is asked.
_NEAR_TIES = 4


def assert_close(got: Value, expected: Fraction) -> None:
    """The promised relative error, which makes a zero exact."""
    assert abs(exactly(got) - expected) <= _ERROR * expected


def check_accepted_set(n: int, b: Fraction, cl: Fraction) -> None:
    """The definition accepts exactly the oracle's pieces, and the raw interval is their hull.

    It is asked on both sides of every end. A missed wedge would end on a tie, so it is also asked
    on both sides of the ties near each limit, and half way between them.
    """
    found = fcexact.accepted_set(n, b, cl, digits=DIGITS)
    assert tuple(fcexact.interval(n, b, cl, digits=DIGITS, monotone=False)) == (
        found[0].start,
        found[-1].end,
    )
    pieces = [(exactly(start), exactly(end)) for start, end in found]
    ends = [end for piece in pieces for end in piece]
    assert ends == sorted(ends)
    ties = sorted({tie for limit in (ends[0], ends[-1]) for tie in _ties_near(n, b, limit)})
    probes = {Fraction(0), *((x + y) / 2 for x, y in itertools.pairwise(ties))}
    probes |= {x * (1 + side * _PROBE) for x in ends + ties for side in (-1, 1)}
    for mu in probes:
        inside = any(start <= mu <= end for start, end in pieces)
        assert bare.accepted(n, mu, b, cl) == inside, f"the definition disagrees at {float(mu)}"


def check_monotone_limit(n: int, b: Fraction, cl: Fraction) -> None:
    """No larger background accepts a signal above the limit, and some accepts one just below.

    At a fixed signal the p-value is highest just before a rival passes n, so those backgrounds
    are the ones tried.
    """
    result = fcexact.interval(n, b, cl, digits=DIGITS)
    upper, raw = exactly(result.upper), exactly(result.raw_upper)

    def reachable(mu: Fraction) -> bool:
        first = _first_rival_beyond(n, b, mu)
        backgrounds = (bare.tie_background(n, k, mu) for k in range(first, first + _NEAR_TIES))
        return any(bare.accepted(n, mu, x, cl) for x in backgrounds if x is not None and x >= b)

    assert upper >= raw
    above = upper * (1 + _PROBE) if upper else _PROBE
    assert not reachable(above), "a larger background gives a larger limit"
    assert upper == raw or reachable(upper * (1 - _PROBE)), "no background gives this limit"


def _first_rival_beyond(n: int, b: Fraction, mu: Fraction) -> int:
    """The first count above n that ties with it above this signal."""
    reach = 1
    while bare.tie(n, n + reach, b) <= mu:
        reach *= 2
    rivals = range(n + 1, n + reach + 1)
    return rivals[bisect.bisect(rivals, mu, key=lambda k: bare.tie(n, k, b))]


def _ties_near(n: int, b: Fraction, mu: Fraction) -> list[Fraction]:
    if mu < n - b:
        centre = bisect.bisect(range(n), mu, key=lambda k: bare.tie(n, k, b))
    else:
        centre = _first_rival_beyond(n, b, mu)
    rivals = range(max(0, centre - _NEAR_TIES), centre + _NEAR_TIES)
    return [bare.tie(n, k, b) for k in rivals if k != n]
