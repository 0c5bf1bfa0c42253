"""An axis of counts, with breaks where a long way passes in which nothing happens."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from fcexact.models.base import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NEAR = 200  # Counts this close are never parted.
_LONGEST_LABEL = 10**9  # Past this, a tick gives only a count's last digits.
_TICKS = 5


class CountAxis:
    """Places for the counts of some runs. They are the counts themselves, if that is legible."""

    def __init__(self, runs: Iterable[Run]) -> None:
        ordered = sorted(runs)
        busy = sum(last - first + 1 for first, last in ordered)
        self._parts = ordered[:1]
        for first, last in ordered[1:]:
            start, stop = self._parts[-1]
            if first - stop <= max(_NEAR, 4 * busy):
                self._parts[-1] = start, max(stop, last)
            else:
                self._parts.append((first, last))
        self._gap = max(4, busy // 4)
        self._is_plain = len(self._parts) == 1 and self._parts[0][1] < _LONGEST_LABEL

    def place(self, n: int) -> int:
        """Where a count of one of the runs is drawn."""
        if self._is_plain:
            return n
        earlier = [(first, last) for first, last in self._parts if last < n]
        used = sum(last - first + self._gap for first, last in earlier)
        return used + n - self._parts[len(earlier)][0]

    def dress(self, ax: "Axes", *, is_open: bool) -> None:
        """Sets the limits and the ticks, and marks the breaks. An open axis has no right margin."""
        lowest, highest = self._parts[0][0], self._parts[-1][1]
        left, right = self.place(lowest), self.place(highest)
        margin = 1 + (right - left) / 50
        ax.set_xlim(
            left - 0.5 - (margin if lowest else 0), right + (0 if is_open else 0.5 + margin)
        )
        if self._is_plain:
            ax.locator_params(axis="x", integer=True, nbins=_TICKS if highest > 10**4 else "auto")
            ax.ticklabel_format(axis="x", style="plain", useOffset=False)
            return
        step = (right - left) // _TICKS + 1
        counts = [n for first, last in self._parts for n in range(first, last + 1, step)]
        figures = len(str(right)) + 2
        texts = [str(n) if n < _LONGEST_LABEL else f"…{str(n)[-figures:]}" for n in counts]
        ax.set_xticks([self.place(n) for n in counts], texts, fontsize="small")
        for _, last in self._parts[:-1]:
            middle, half = self.place(last) + self._gap / 2, (right - left) / 150
            ax.axvspan(middle - half, middle + half, fc="white", ec="0.6", ls="--", zorder=3)
