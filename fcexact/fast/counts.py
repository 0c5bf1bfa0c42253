"""The counts that are accepted at one signal, in float64."""

from fcexact.fast.ordering import outranks
from fcexact.fast.tails import accepts, at_least, at_most, two_tails


def accepted_counts(mu: float, b: float, cl: float, alpha: float) -> tuple[int, int, float]:
    """The first and last accepted count, and the probability of all of them."""
    if mu + b == 0.0:
        return 0, 0, 1.0
    top = int(mu + b)
    if outranks(top + 1, top, mu, b):
        top += 1
    elif outranks(top - 1, top, mu, b):  # The sum was rounded up to a whole number.
        top -= 1
    n1, n2 = _last_accepted(top, -1, mu, b, cl, alpha), _last_accepted(top, 1, mu, b, cl, alpha)
    return n1, n2, 1.0 - two_tails(n1 - 1, n2 + 1, mu, b)


def is_accepted(n: int, mu: float, b: float, cl: float, alpha: float) -> bool:
    """Whether n is among the accepted counts, without finding the others."""
    if mu + b == 0.0:
        return n == 0
    return accepts(n, _rival(n, 1 if mu >= n - b else -1, mu, b), mu, b, cl, alpha)


def p_value_bound(n: int, first: float, second: float, b: float) -> float:
    """Bounds the p-values between two signals past the best fit: from above if the first is less.

    As μ grows the tail up to n falls, that from any rival rises, and the rival moves outwards.
    """
    return at_most(n, first, b) + at_least(_rival(n, 1, first, b), second, b)


def _last_accepted(top: int, step: int, mu: float, b: float, cl: float, alpha: float) -> int:
    """The end of the run of accepted counts on one side of the top count."""
    last, stride, growing = top, 1, True
    while stride > 0:
        n = last + step * stride
        if n >= 0 and accepts(n, _rival(n, -step, mu, b), mu, b, cl, alpha):
            last = n
        else:
            growing = False
        stride = stride * 2 if growing else stride // 2
    return last


def _rival(n: int, step: int, mu: float, b: float) -> int:
    """The first count from n in this direction that does not outrank it."""
    last, stride, growing = n, 1, True
    while stride > 0:
        if outranks(last + step * stride, n, mu, b):
            last += step * stride
        else:
            growing = False
        stride = stride * 2 if growing else stride // 2
    return last + step
