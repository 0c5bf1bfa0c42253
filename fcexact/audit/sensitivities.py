"""The mean upper limits that a table of sensitivities is judged by."""

import functools
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fcexact.audit.answers import Case
from fcexact.fast import averages
from fcexact.fast.calls import float_level
from fcexact.inputs import Level

_WORTH_A_HINT = 20  # Seconds.


@functools.lru_cache(maxsize=2048)
def means(b: float, level: Level) -> tuple[Fraction, Fraction]:
    """The monotone and the raw sensitivity, in float64."""
    _, cl, alpha = float_level(level)
    monotone, raw = averages.mean_upper_limits(b, cl, alpha, True)
    return Fraction(monotone), Fraction(raw)


class Means:
    """The same for many cases, on the array path, to within `accuracy` × max(1, sensitivity)."""

    def __init__(self, cases: Sequence[Case], accuracy: float) -> None:
        from fcexact.fast import arrays  # It imports NumPy.

        levels = {cl: float_level(cl)[1:] for cl in {case.cl for case in cases}}
        given = [(float(case.b), *levels[case.cl]) for case in cases]
        self._work = arrays.Sensitivities(given, max(accuracy / 1000, averages.NEGLIGIBLE))
        self.hint = ""
        if self._work.seconds > _WORTH_A_HINT and not self._work.is_compiled:
            self.hint = (
                f"These sensitivities take about {self._work.seconds / 60:,.1f} minutes; to judge "
                f"them many times faster, {arrays.ADD_NUMBA}."
            )

    def __iter__(self) -> Iterator[tuple[Fraction, Fraction]]:
        return ((Fraction(monotone), Fraction(raw)) for monotone, raw in self._work)
