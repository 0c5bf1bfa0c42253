"""Whether a signal is accepted, by each bare definition. A doubtful comparison is an error."""

import itertools
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction

from flint import arb

from validation.references.variants.laws import Law, above, number, zero_of

Accepts = Callable[[Fraction], bool]


def confidence(cl: Fraction | str) -> arb:
    """A level, which may be written as "5sigma"."""
    if isinstance(cl, str):
        return (number(Fraction(cl.removesuffix("sigma"))) / arb(2).sqrt()).erf()
    return number(cl)


def is_below(left: arb, right: arb) -> bool:
    """Whether left < right."""
    assert not left.overlaps(right), "the working precision cannot tell"
    return bool(left < right)


def classical(n: int, b: Fraction, cl: Fraction | str, *, central: bool) -> Accepts:
    """F(n) ≥ 1 − CL; or, if `central`, both tails at least half of that."""

    def accepts(mu: Fraction) -> bool:
        def at_most(k: int) -> arb:
            return number(mu + b).gamma_upper(k + 1, regularized=1) if k >= 0 else arb(0)

        alpha = 1 - confidence(cl)
        if central:
            return is_below(alpha / 2, at_most(n)) and is_below(alpha / 2, 1 - at_most(n - 1))
        return is_below(alpha, at_most(n))

    return accepts


def ranked(law: Law, n: int, cl: Fraction | str) -> Accepts:
    """For μ > 0: the counts with a strictly larger ratio than n's hold less than CL."""

    def accepts(signal: Fraction) -> bool:
        mu, level = number(signal), confidence(cl)
        own, outranking, rest = law.ratio(n, mu), arb(0), arb(1)
        for k in itertools.count():
            q = law.probability(k, mu)
            rest -= q
            if k != n and is_below(own, q / law.reference(k)):
                outranking += q
            if outranking > level or outranking + rest < level:  # Whatever the rest may do.
                break
            assert k < 10_000
        return is_below(outranking, level)

    return accepts


def ties(law: Law, n: int, rivals: range, most: Fraction) -> Iterator[Fraction]:
    """The signals up to `most` at which each rival swaps ranks with n."""
    low, high = arb(2) ** -100, number(most)
    for rival in rivals:

        def lead(mu: arb, rival: int = rival) -> arb:
            return (law.ratio(rival, mu) - law.ratio(n, mu)) * (rival - n)

        if lead(low) < 0 < lead(high):
            mantissa, exponent = zero_of(lead, low, high).man_exp()
            yield int(mantissa) * Fraction(2) ** int(exponent)


def gaussian(x: Fraction, sigma: Fraction, cl: Fraction | str) -> Accepts:
    """For μ > 0. The two values that rank with x are found by bisection, and not by formula."""

    def accepts(signal: Fraction) -> bool:
        mu = number(signal / sigma)

        def log_ratio(value: arb) -> arb:
            best = value.max(arb(0))
            return ((value - best) * (value - best) - (value - mu) * (value - mu)) / 2

        own = log_ratio(number(x / sigma))
        far = (1 - own) * (2 + 2 / mu) + mu
        left = zero_of(lambda value: log_ratio(value) - own, -far, mu)
        right = zero_of(lambda value: own - log_ratio(value), mu, mu + far)
        return is_below(above(left - mu) - above(right - mu), confidence(cl))

    return accepts


def confirm_digits(accepts: Accepts, lower: str, upper: str, tiny: Fraction) -> None:
    """Acceptance changes within half a unit of each printed limit. `tiny` stands for zero."""
    for text, step in ((lower, -1), (upper, +1)):
        limit = Fraction(text)
        if not limit:
            assert accepts(tiny) == (upper != "0")
            continue
        half = Fraction(10) ** int(Decimal(text).as_tuple().exponent) / 2
        assert accepts(limit - step * half), f"{text} is too far out"
        assert not accepts(limit + step * half), f"{text} is too far in"
