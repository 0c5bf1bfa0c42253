"""The oracle's time and peak memory against b and against digits, and in its slowest corners."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

import fcexact
from validation.benchmarks.process import measure, show

_POWERS = (0, 2, 4, 6, 9, 12, 18, 50, 100, 400, 1000)
_DIGITS = (15, 30, 100, 300, 1000)
_TOP, _ROOT = 10**1000, 10**500

# The series is at its longest near b = 400,000, and everything else at the largest size.
_CORNERS: dict[str, Callable[..., object]] = {
    "interval, n = b/2, b = 4e5": partial(fcexact.interval, 200_000, 400_000, "37sigma"),
    "interval, n = b/2, b = 1e1000": partial(fcexact.interval, _TOP // 2, _TOP, "37sigma"),
    "interval, n = 1e1000, b = 0": partial(fcexact.interval, _TOP, 0, "37sigma"),
    "interval, n = b − √b, b = 1e1000": partial(fcexact.interval, _TOP - _ROOT, _TOP, "37sigma"),
    "accepted_set, n = 0, b = 1e1000": partial(fcexact.accepted_set, 0, _TOP, "37sigma"),
    "accepted_set, n = 1e1000, b = 0": partial(fcexact.accepted_set, _TOP, 0, "37sigma"),
    "acceptance, μ = 1, b = 1e1000": partial(fcexact.acceptance, 1, _TOP, "37sigma"),
    "acceptance, μ = 1e1000, b = 0": partial(fcexact.acceptance, _TOP, 0, "37sigma"),
    "p_value, n = 0, μ = b = 1e1000": partial(fcexact.p_value, 0, _TOP, _TOP),
}


def main() -> None:
    """Prints the three tables."""
    baseline = measure(partial(fcexact.interval, 0, 3))
    print(f"Baseline, interval(0, 3) at 30 digits: {baseline.beside(baseline)}\n")

    def interval(n: int, b: int, digits: int = 30) -> str:
        return measure(partial(fcexact.interval, n, b, digits=digits)).beside(baseline)

    shares = {"n = 0": Fraction(0), "n = b/2": Fraction(1, 2), "n = b": Fraction(1)}
    rows = [
        [f"1e{power}", *(interval(int(share * 10**power), 10**power) for share in shares.values())]
        for power in _POWERS
    ]
    show("Against b, at 30 digits and 90%", ["b", *shares], rows)

    # At n = b/2 the limit is a root. At n = b it is mostly an edge, whose digits cost far less.
    sizes = {"b = 10": 10, "b = 1e5": 10**5, "b = 1e18": 10**18, "b = 1e400": 10**400}
    rows = [[str(d), *(interval(b // 2, b, d) for b in sizes.values())] for d in _DIGITS]
    show("Against digits, at n = b/2 and 90%", ["digits", *sizes], rows)

    rows = [
        [name, measure(partial(call, digits=1000)).beside(baseline)]
        for name, call in _CORNERS.items()
    ]
    show("The corners, at 1,000 digits and 37 sigma", ["Call", "Cost"], rows)


if __name__ == "__main__":
    main()
