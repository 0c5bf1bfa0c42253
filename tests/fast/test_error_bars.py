import numpy as np
import pytest
from matplotlib.figure import Figure

import fcexact
from fcexact.fast import error_bars


def test_they_are_those_of_the_published_table():
    """Feldman and Cousins' Table II."""
    n = np.array([0, 1, 2, 10], dtype=np.uint8)
    down, up = error_bars(n)
    assert (n - down).tolist() == pytest.approx([0, 0.37, 0.74, 6.78], abs=0.006)
    assert (n + up).tolist() == pytest.approx([1.29, 2.75, 4.25, 13.81], abs=0.006)


def test_with_a_background_they_start_from_the_best_fit():
    counts = np.array([[0, 6], [2, 10]], dtype=np.uint8)
    bars = error_bars(counts, np.uint8(3), 0.9)
    assert bars.shape == (2, 2, 2)
    for place, n in np.ndenumerate(counts):
        result = fcexact.interval(n, 3)
        assert bars[:, *place].tolist() == pytest.approx([float(result.minus), float(result.plus)])


def test_matplotlib_takes_them():
    counts = [0.0, 4.0]
    bars = Figure().add_subplot().errorbar([1, 2], counts, error_bars(counts)).lines[2][0]
    assert bars.get_segments()[1][:, 1].tolist() == pytest.approx([2.34, 6.78], abs=0.006)
    assert (error_bars([]).shape, error_bars(3).shape) == ((2, 0), (2,))


def test_weighted_counts_are_refused():
    with pytest.raises(fcexact.InputError, match=r"n\[1\] = 2.5 is not a whole"):
        error_bars([1, 2.5])
