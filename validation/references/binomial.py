"""The binomial construction from its bare definition: in fractions, and in Arb.

Nothing here assumes that the counts that outrank n are a run, or that edges come in order.
"""

import itertools
import math
from fractions import Fraction

from flint import arb

from validation.references.variants.acceptance import Accepts, confidence, is_below
from validation.references.variants.laws import number


def probability(k: int, total: int, p: Fraction) -> Fraction:
    """The probability that k trials pass."""
    return math.comb(total, k) * p**k * (1 - p) ** (total - k)


def outranking(n: int, total: int, p: Fraction) -> Fraction:
    """The probability of the counts with a strictly larger ratio than n's, exactly."""
    chances = [probability(k, total, p) for k in range(total + 1)]
    ratios = [q / probability(k, total, Fraction(k, total)) for k, q in enumerate(chances)]
    return sum((q for q, r in zip(chances, ratios, strict=True) if r > ratios[n]), Fraction(0))


def _best(k: int, total: int) -> arb:
    """The logarithm of the likelihood of k passes at its best fit."""
    return sum((count * (arb(count) / total).log() for count in (k, total - k) if count), arb(0))


def accepts(n: int, total: int, cl: Fraction | str, window: range | None = None) -> Accepts:
    """Whether p is accepted. Counts outside the window may or may not outrank n."""
    counts = window or range(total + 1)
    own, bests = _best(n, total), [_best(k, total) for k in counts]

    def is_accepted(signal: Fraction) -> bool:
        if not 0 < signal < 1:
            return signal * total == n
        p, level, inside, unseen = number(signal), confidence(cl), arb(0), arb(1)
        odds, first = p / (1 - p), counts[0]
        log_odds = odds.log()
        chance = arb.bin_uiui(total, first) * p**first * (1 - p) ** (total - first)
        for k, best in zip(counts, bests, strict=True):
            if k != n and is_below(best - own, (k - n) * log_odds):
                inside += chance
            unseen -= chance
            chance *= odds * (total - k) / (k + 1)
        return is_below(inside.union(inside + unseen), level)

    return is_accepted


def crossings(n: int, total: int, rivals: range | None = None) -> list[Fraction]:
    """Very nearly the p at which each other count ties with n, in order."""
    found = []
    for k in rivals or range(total + 1):
        if k != n:
            odds = ((_best(k, total) - _best(n, total)) / (k - n)).exp()
            mantissa, exponent = (odds / (1 + odds)).mid().man_exp()
            found.append(int(mantissa) * Fraction(2) ** int(exponent))
    return sorted(found)


def probes(crossings: list[Fraction], closeness: Fraction) -> list[Fraction]:
    """Just inside both ends of each stretch between crossings, and at its middle."""
    return [
        start + (end - start) * share
        for start, end in itertools.pairwise(crossings)
        for share in (closeness, Fraction(3, 7), 1 - closeness)
    ]
