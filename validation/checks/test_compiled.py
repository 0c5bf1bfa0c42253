"""The harness's regions again, through `fast.intervals` with numba's machine code."""

from types import SimpleNamespace

import numpy as np
import pytest

import fcexact
from fcexact import fast
from fcexact.fast import batches, compiled, loops
from validation.benchmarks.listing import CELLS
from validation.harness import float64
from validation.harness.regions import REGIONS, within_tolerance
from validation.profiles import thinned

pytest.importorskip("numba")

INTERVAL_REGIONS = [region for region in REGIONS if region.call == "interval"]


@pytest.fixture(autouse=True)
def only_compiled(monkeypatch):
    """Compiles the smallest call, and leaves the plain loops nothing to run."""
    compiled.version_of(loops.fill_limits)
    compiled.version_of(loops.fill_sensitivities)
    monkeypatch.setattr(batches, "WORTH_COMPILING", 0)
    monkeypatch.setattr(loops, "limits", None)
    monkeypatch.setattr(loops, "mean_upper_limits", None)


def interval(n, b, cl):
    (lower, upper), (_, raw) = (fast.intervals(n, b, cl, monotone=m) for m in (True, False))
    return SimpleNamespace(lower=float(lower), upper=float(upper), raw_upper=float(raw))


@pytest.mark.parametrize("region", INTERVAL_REGIONS, ids=lambda region: region.name)
def test_compiled_limits_match_the_oracle(monkeypatch, region):
    monkeypatch.setattr(float64, "fast", SimpleNamespace(interval=interval))
    region.run(thinned(max(8, region.examples // 6)), within_tolerance)


@pytest.mark.parametrize("threads", [1, 3])
def test_every_batch_lands_in_its_place(monkeypatch, threads):
    monkeypatch.setattr(batches, "BATCH", 11)
    monkeypatch.setattr(compiled, "threads", lambda: threads)
    got = np.stack(fast.intervals(*zip(*CELLS, strict=True)), axis=1)
    np.testing.assert_allclose(got, [list(fast.interval(*c)) for c in CELLS], rtol=1e-12, atol=0)


@pytest.mark.parametrize("monotone", [True, False])
def test_compiled_sensitivities_match_the_plain_ones(monotone):
    backgrounds, levels = [0, 1e-5, 3, 250.5, 1200], [0.3, "5sigma"]
    expected = [[fast.sensitivity(b, cl, monotone=monotone) for b in backgrounds] for cl in levels]
    got = fast.sensitivity(backgrounds, [[cl] for cl in levels], monotone=monotone)
    np.testing.assert_allclose(got, expected, rtol=1e-12, atol=0)


def test_the_largest_sensitivity_is_the_mean_of_limits_that_the_oracle_samples():
    """By Simpson's rule with a normal weight, whose error is of order 1/√b, as the skew is."""
    x = np.linspace(-6, 6, 97)
    limits = [float(fcexact.interval(10**8 + round(z * 1e4), 10**8, digits=8).upper) for z in x]
    weights = np.exp(-x * x / 2) * np.where(np.arange(x.size) % 2, 4, 2)
    got = fast.sensitivity(1e8)
    assert type(got) is float
    assert got == pytest.approx(np.average(limits, weights=weights), rel=1e-4)
