"""The power series w(ζ) = ζ + ζ²/3 + ζ³/36 − … that solves w − ln(1 + w) = ζ²/2.

It turns the Poisson probability at the mean k (1 + w) into a Gaussian in ζ, and both engines expand
large tails in it. Write w_m for its coefficients. From w w′ = ζ (1 + w),

    w_m = w_(m−1)/(m + 1) − ½ Σ w_i w_(m+1−i),        for i from 2 to m − 1.

docs/proofs.md shows that Σ |w_m| < 0.45 from m = 2 on.
"""

import functools
import operator

# If earlier coefficients are off by 8 units, the next is off by at most 8/4 + 8 × 0.45 + 2.
ERROR_UNITS = 8


@functools.lru_cache(maxsize=16)
def coefficients(count: int, width: int) -> tuple[int, ...]:
    """w_1 to w_count in units of 2^−width, each within `ERROR_UNITS`. The width is 32 or more."""
    w = [0, 1 << width]
    for m in range(2, count + 1):
        half = m // 2  # The products come in equal pairs, with one left over if m is odd.
        products = 2 * sum(map(operator.mul, w[2 : half + 1], w[:1:-1]))
        if m % 2:
            products += w[half + 1] ** 2
        w.append(w[-1] // (m + 1) - (products >> width + 1))
    return tuple(w[1:])
