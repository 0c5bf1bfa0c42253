import itertools

import pytest

import fcexact
from fcexact import fast, plots


@pytest.mark.parametrize(
    "call",
    [
        lambda: fcexact.grid(range(10**18), [0]),
        lambda: fcexact.grid([0], range(10**30)),
        lambda: fast.intervals(range(10**10)),
        lambda: fast.intervals(0, [range(10**30)]),
        lambda: fast.sensitivity(range(10**10)),
        lambda: fast.error_bars(range(10**10)),
        lambda: plots.upper_limits(range(10**18)),
        lambda: plots.upper_limits(itertools.count()),
        lambda: plots.expected_limits(range(10**18)),
        lambda: plots.expected_limits(1, luminosities=range(1, 10**18)),
        lambda: fcexact.audit.function(fast.interval, n=range(10**18)),
    ],
)
def test_a_range_is_measured_before_it_is_expanded(call):
    with pytest.raises(fcexact.RangeError):
        call()
