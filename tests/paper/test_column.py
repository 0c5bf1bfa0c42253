"""The shortcuts against a visit to every point, with the whole acceptance range at each."""

import itertools

import pytest

from fcexact import fast
from fcexact.paper.column import BeltColumn, Scan

CASES = [(0, 7.0, 0.95), (2, 7.0, 0.95), (3, 6.0, 0.99), (40, 55.5, 0.9), (900, 1000.0, 0.9973)]


def column(n, b, cl):
    return BeltColumn(n, b, cl, 1 - cl)


@pytest.mark.parametrize(("n", "b", "cl"), CASES)
@pytest.mark.parametrize(("step", "size"), [(0.31, 40), (0.003, 350)])
def test_the_highest_accepted_point(n, b, cl, step, size):
    grid = Scan(max(0, fast.interval(n, b, cl).raw_upper - 0.7), step, range(size))
    points = [grid.at(index) for index in grid.indices]
    expected = next(mu for mu in reversed(points) if fast.acceptance(mu, b, cl).n1 <= n)
    assert column(n, b, cl).highest_accepted(grid) == expected
    above = grid._replace(indices=range(points.index(expected) + 1, size))
    assert column(n, b, cl).highest_accepted(above) is None


@pytest.mark.parametrize(("n", "b", "cl"), [*CASES, (0, 10.0, 0.3), (9990, 1e4, 0.99)])
def test_the_last_whole_signal(n, b, cl):
    first_rejected = next(mu for mu in itertools.count() if fast.acceptance(mu, b, cl).n1 > n)
    assert column(n, b, cl).last_whole_signal() == first_rejected - 1


@pytest.mark.parametrize(("b", "turns"), [(7.0, True), (0.0, False)])
def test_a_belt_turns_back_only_where_it_has_wedges(b, turns):
    assert column(0, b, 0.95).belt_turns_back(Scan(0.0, 0.01, range(400))) == turns
