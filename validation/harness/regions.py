"""The regions in which float64 is held against the oracle."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hypothesis import example, given, settings
from hypothesis import strategies as st

from fcexact.testing import quantities
from fcexact.ulps import nudged
from validation.harness import float64
from validation.harness import strategies as s
from validation.harness.float64 import Measurement

# A planted bug shows in few of these regions' cases, so one that shows it is always tried.
_PINNED = {
    ("poisson", "at the product's end"): (739, 739.0, 0.0),
    ("poisson", "where λ^n overflows"): (182, 52.0, 0.0),
    ("interval", "flat roots"): (818, 817.0, 0.013955266668792678),
}


class Region(NamedTuple):
    """Some inputs to one call, and how to measure the error there."""

    call: str
    name: str
    inputs: st.SearchStrategy[Any]
    measure: Callable[[Any], Measurement]
    examples: int  # For `effort`; fewer where each is slow.

    def run(self, volume: settings, record: Callable[[Measurement], None]) -> None:
        """Measures drawn inputs, and hands each measurement to `record`."""

        @volume
        @given(self.inputs)
        def measure(case: Any) -> None:
            record(self.measure(case))

        if pinned := _PINNED.get((self.call, self.name)):
            measure = example(pinned)(measure)
        measure()


def within_tolerance(measurement: Measurement) -> None:
    """Fails the test if the error is too large."""
    assert measurement.error <= float64.TOLERANCE, f"float64 is off by {measurement.error:.3g}"


_AT_THE_SPLIT = quantities.reals(225, 240) | st.builds(nudged, st.just(230.0), st.integers(-2, 2))
_POISSON = {
    "table": s.points_by_sum(st.integers(0, 170), quantities.reals(0, 229.9)),
    "table, past 170!": s.points_by_sum(st.integers(169, 215), quantities.reals(215, 229.9)),
    "at the 230 split": s.points_by_sum(st.integers(0, 230), _AT_THE_SPLIT),
    "where λ^n overflows": s.points_by_sum(st.integers(175, 195), quantities.reals(230, 236)),
    "product": s.points_by_mean(quantities.reals(0, 699.9), 1000, least_sum=231),
    "at the product's end": s.points_by_mean(quantities.reals(695, 750), 2010),
    "logarithm": s.points_by_mean(quantities.reals(700.1, 2600), 1000),
    "logarithm, to 1e6": s.points_by_mean(
        quantities.reals(1e3, 1e4) | quantities.reals(1e4, 1e6), 10**6
    ),
    "logarithm, to 1e12": s.points_by_mean(s.sizes(6, 12), 10**12),
}
_RATIO = {
    "to 1,000": st.tuples(st.integers(0, 1000), s.signals(2000), quantities.backgrounds(1000)),
    "n near μ + b": s.points_by_mean(quantities.reals(0, 1000), 1000),
    "to 1e6": s.points_by_mean(quantities.reals(1e3, 1e6), 10**6),
    "to 1e12": s.points_by_mean(s.sizes(6, 12), 10**12),
}
_ACCEPTANCE = {
    "to 30": st.tuples(s.signals(30), quantities.backgrounds(30), quantities.ORDINARY_LEVELS),
    "to 1,000": st.tuples(
        s.signals(1000), quantities.backgrounds(1000), quantities.ORDINARY_LEVELS
    ),
    "any CL, to 1e4": st.tuples(s.signals(10**4), quantities.backgrounds(10**4), s.LEVELS),
    "any CL, to 1e12": st.tuples(
        s.signals(30) | s.sizes(0, 12), s.sizes(3, 12) | quantities.backgrounds(30), s.LEVELS
    ),
}
_INTERVAL = {
    "to 20": s.cases(20),
    "to 1,000": s.cases(1000),
    "b = 0": s.cases_at(st.just(0.0), 1000),
    "whole and near-whole b": s.cases_at(quantities.whole_numbers(60), 60),
    "n near b": s.cases_at(quantities.backgrounds(1000), 1000, near_b=True),
    "at 170! and the split": s.cases_at(quantities.reals(80, 180), 200, near_b=True),
    "at the product's end": s.cases_at(quantities.reals(620, 750), 800, near_b=True),
    "upper wedge births": s.births(30, +1) | s.births(1000, +1),
    "lower wedge births": s.births(30, -1) | s.births(1000, -1),
    "CL near 1/2": s.cases(1000, cl=s.LEVELS_NEAR_HALF),
    "CL 1e-299 to 0.05": s.cases(1000, cl=s.LEVELS_NEAR_ZERO),
    "CL 0.999 to 1 − 1e-16": s.cases(1000, cl=s.LEVELS_NEAR_ONE),
    "any CL, to 1e4": s.cases_at(quantities.reals(1e3, 1e4), 10**4, cl=s.LEVELS),
    "any CL, 1e3 to 1e6": s.large_cases(3, 6),
    "any CL, 1e6 to 1e12": s.large_cases(6, 12),
    "seams, 1e3 to 1e12": s.large_seams(3, 12),
}

_TO_A_MILLION = s.cases_at(quantities.reals(1e4, 1e6), 10**6)

REGIONS = [
    Region("poisson", "every table entry", quantities.reals(10, 59), float64.whole_table, 5),
    *(Region("poisson", name, inputs, float64.poisson, 200) for name, inputs in _POISSON.items()),
    *(Region("ratio", name, inputs, float64.ratio, 200) for name, inputs in _RATIO.items()),
    *(Region("acceptance", name, x, float64.acceptance, 40) for name, x in _ACCEPTANCE.items()),
    *(Region("interval", name, inputs, float64.interval, 60) for name, inputs in _INTERVAL.items()),
    Region("interval", "flat roots", s.flat_roots(1000), float64.interval, 180),
    Region("interval", "to 1e6", _TO_A_MILLION, float64.interval, 8),
]
