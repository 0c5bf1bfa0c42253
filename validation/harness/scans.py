"""Programs that build a belt on a grid, as most do, with the faults that such programs have."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]


def poisson(counts: Floats, means: Floats) -> Floats:
    """The probabilities, broadcast."""
    factorials = np.array([math.lgamma(k + 1) for k in counts])
    return np.asarray(np.exp(counts * np.log(np.maximum(means, 1e-300)) - means - factorials))


@dataclass(frozen=True)
class Scan:
    """A function of (n, b, cl). With its defaults it is right to within its step."""

    step: float = 0.005
    end: float = 40  # The last signal.
    growth: float = 0  # Each step is longer by this share of its signal.
    stretch: float = 0  # The step is longer by this share for each count above b.
    counts: int = 110  # How many are summed.
    renormalises: bool = False  # The counts that are summed are scaled to a total of 1.
    best_fit: Literal["exact", "scan", "whole"] = "exact"
    ordering: Literal["ratio", "probability", "central", "upper"] = "ratio"
    drops_last: bool = False  # It leaves out the count that would reach the level.
    toys: int = 0
    seed: int = 0
    stops_at_gap: bool = False
    outwards: bool = False  # Each limit is the first rejected point, not the last accepted.

    def __call__(self, n: int, b: float, cl: float) -> tuple[float, float]:
        signals, accepted = _belt(self, self.step * (1 + self.stretch * max(n - b, 0)), b, cl)
        inside = np.flatnonzero(accepted[:, n : n + 1])
        if not len(inside):
            return 0.0, 0.0
        if self.stops_at_gap:
            pieces = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)
            inside = max(pieces, key=len)
        first, last = inside[0], inside[-1]
        if self.outwards:
            first, last = max(first - 1, 0), min(last + 1, len(signals) - 1)
        return float(signals[first]), float(signals[last])


@functools.lru_cache(maxsize=4)
def _belt(scan: Scan, step: float, b: float, cl: float) -> tuple[Floats, NDArray[np.bool_]]:
    signals = step * np.arange(int(scan.end / step + 1e-9) + 1, dtype=float)
    if scan.growth:
        signals = np.expm1(np.arange(len(signals))[: _points(scan)] * math.log1p(scan.growth))
        signals *= step / scan.growth
    counts = np.arange(scan.counts, dtype=float)
    law = exact = poisson(counts, signals[:, None] + b)
    if scan.renormalises or scan.toys:
        law = law / law.sum(axis=1, keepdims=True)
    if scan.toys:
        chance = np.random.default_rng([scan.seed, round(100 * b), round(1e4 * cl)])
        law = chance.multinomial(scan.toys, law) / scan.toys
    if scan.ordering in ("central", "upper"):
        below, above = np.cumsum(law, axis=1), np.cumsum(law[:, ::-1], axis=1)[:, ::-1]
        is_central = scan.ordering == "central"
        return signals, (np.minimum(below, above) > (1 - cl) / 2 if is_central else below > 1 - cl)
    best: dict[str, Callable[[], Floats]] = {
        "exact": lambda: poisson(counts, np.maximum(counts, b)),
        "scan": lambda: exact.max(axis=0),
        "whole": lambda: poisson(counts, counts[:, None] + b).max(axis=0),
    }
    ratios = exact / best[scan.best_fit]() if scan.ordering == "ratio" else exact
    order = np.argsort(-np.round(ratios, 13), axis=1, kind="stable")
    ranked = np.take_along_axis(law, order, axis=1)
    before = np.cumsum(ranked, axis=1) - (0 if scan.drops_last else ranked)
    accepted = np.empty(law.shape, bool)
    np.put_along_axis(accepted, order, before < cl, axis=1)
    return signals, accepted


def _points(scan: Scan) -> int:
    return int(math.log1p(scan.end * scan.growth / scan.step) / math.log1p(scan.growth)) + 1
