"""What the procedure asks of the belt, along the line at one observed count.

A run of points is passed over when a bound gives the same verdict for all of them. That changes
the time, and never the point that is found.
"""

from itertools import pairwise
from typing import NamedTuple

from fcexact.fast.counts import accepted_counts, is_accepted, p_value_bound
from fcexact.fast.tails import NOISE

# A bound costs about as much as this many points.
_SHORT_RUN = 3


class Scan(NamedTuple):
    """The signals origin + i × step, for each i in `indices`."""

    origin: float
    step: float
    indices: range

    def at(self, index: int) -> float:
        """One of them."""
        return self.origin + index * self.step


class BeltColumn(NamedTuple):
    """One count, background and level."""

    n: int
    b: float
    cl: float
    alpha: float

    @property
    def best_fit(self) -> float:
        """The signal that makes n likeliest."""
        return max(self.n - self.b, 0.0)

    def accepts(self, mu: float) -> bool:
        """Whether the acceptance range at this signal holds n."""
        return is_accepted(self.n, mu, self.b, self.cl, self.alpha)

    def highest_accepted(self, grid: Scan) -> float | None:
        """The highest accepted point of a grid above the best fit, if there is one."""
        runs = [grid.indices]
        while runs:
            run = runs.pop()
            if len(run) <= _SHORT_RUN:
                for index in reversed(run):
                    if self.accepts(grid.at(index)):
                        return grid.at(index)
            elif self._bound(grid.at(run[0]), grid.at(run[-1])) > 1 - NOISE:
                runs += run[: len(run) // 2], run[len(run) // 2 :]
        return None

    def last_whole_signal(self) -> float:
        """The end of the unbroken run of accepted signals 0, 1, 2 …, for n < b."""
        last, stride = 0.0, 1
        while stride > 1 or self.accepts(last + 1):
            if stride == 1 or self._bound(last + stride, last) > 1 + NOISE:
                last, stride = last + stride, stride * 2
            else:
                stride //= 2
        return last

    def belt_turns_back(self, grid: Scan) -> bool:
        """Whether n1 ever falls along the grid, which shows a wedge of some count."""
        firsts = (accepted_counts(grid.at(i), self.b, self.cl, self.alpha)[0] for i in grid.indices)
        return any(after < before for before, after in pairwise(firsts))

    def _bound(self, first: float, second: float) -> float:
        return p_value_bound(self.n, first, second, self.b) / self.alpha
