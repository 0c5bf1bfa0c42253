"""The oracle's public calls: parse the input, build the real numbers, settle their digits."""

from fractions import Fraction

from fcexact import inputs
from fcexact.exact import levels, ordering, pieces
from fcexact.exact.ball import Ball, exp
from fcexact.exact.counts import Ranking
from fcexact.exact.guesses import Guesses
from fcexact.exact.precision import settle, size_of
from fcexact.exact.probability import probability
from fcexact.exact.screen import ScreenedSide
from fcexact.exact.segments import Side
from fcexact.inputs import Level, Number, Sigma
from fcexact.multiprecision import Mpf, to_mpf
from fcexact.results import Acceptance, Piece, piece


def poisson(n: Number, mu: Number, b: Number = 0, *, digits: int = 30) -> Mpf:
    """The probability of n counts, from a signal mu over a background b.

    Parameters
    ----------
    mu : number
        The signal.
    n, b, digits
        As for `fcexact.interval`.

    Returns
    -------
    mpmath.mpf

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e1000 or past another stated limit.

    Examples
    --------
    >>> print(poisson(0, 0.5, 3))
    0.0301973834223185
    """
    k, mean = inputs.count(n), inputs.mean("mu", mu) + inputs.mean("b", b)
    digits = inputs.digits(digits)
    return to_mpf(
        settle(lambda bits: probability(k, Ball.of(mean, bits)), digits, size_of(k, mean))
    )


def ratio(n: Number, mu: Number, b: Number = 0, *, digits: int = 30) -> Mpf:
    """The probability of n counts at the signal mu, over that at the best fit max(0, n − b).

    Parameters
    ----------
    mu : number
        The signal.
    n, b, digits
        As for `fcexact.interval`.

    Returns
    -------
    mpmath.mpf
        The ratio by which counts are ranked, from 0 to 1.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e1000 or past another stated limit.

    Examples
    --------
    >>> print(ratio(0, 0.5, 3))
    0.606530659712633
    """
    k, signal, background = inputs.count(n), inputs.mean("mu", mu), inputs.mean("b", b)
    mean, digits = signal + background, inputs.digits(digits)

    def real(bits: int) -> Ball:
        return exp(ordering.log_ratio(k, mean, background, bits))

    return to_mpf(settle(real if mean else Fraction(k == 0), digits, size_of(k, mean)))


def acceptance(mu: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> Acceptance:
    """The counts that are accepted at the signal mu, and their probability.

    Parameters
    ----------
    mu : number
        The signal.
    b, cl, digits
        As for `fcexact.interval`.

    Returns
    -------
    Acceptance
        The first and last of them, `n1` and `n2`, and the `probability` of them all.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e1000 or past another stated limit.

    Examples
    --------
    >>> acceptance(0.5, 3, digits=5)
    Acceptance(n1=0, n2=6, probability=0.93471)
    """
    mu, b, cl = inputs.mean("mu", mu), inputs.mean("b", b), inputs.level(cl)
    digits = inputs.digits(digits)
    n1, n2, total = Ranking(mu, b).accepted(levels.alpha(cl)) if mu + b else (0, 0, Fraction(1))
    return Acceptance(n1, n2, digits, settle(total, digits, size_of(mu + b)))


def accepted_set(n: Number, b: Number = 0, cl: Number = 0.9, *, digits: int = 30) -> list[Piece]:
    """All signals at which n is accepted. The raw interval spans them, gaps included.

    Parameters
    ----------
    n, b, cl, digits
        As for `fcexact.interval`.

    Returns
    -------
    list of Piece
        Closed pieces, in order. Each unpacks as `start, end`.

    Raises
    ------
    InputError, RangeError
        If an argument makes no sense, or is above 1e1000 or past another stated limit.

    Examples
    --------
    >>> for start, end in accepted_set(0, 2.5):
    ...     print(start, end)
    0.0 0.848210874620282
    1.08911029980588 1.18051617098046
    """
    n, b, cl, digits = inputs.count(n), inputs.mean("b", b), inputs.level(cl), inputs.digits(digits)
    found, size = pieces.accepted(*sides(n, b, cl)), size_of(n, b)
    return [piece(settle(start, digits, size), settle(end, digits, size)) for start, end in found]


def sides(n: int, b: Fraction, cl: Level) -> tuple[Side | None, Side]:
    """The segments below the best fit, if it is positive, and those above it."""
    above = upper_side(n, b, cl)
    return ScreenedSide(n, b, above.alpha, -1, above.guesses) if n > b else None, above


def lower_side(n: int, b: Fraction, cl: Level) -> Side:
    """The segments below the best fit, for n > b."""
    return ScreenedSide(n, b, levels.alpha(cl), -1, _guesses(n, b, cl))


def upper_side(n: int, b: Fraction, cl: Level) -> Side:
    """The segments above the best fit."""
    return ScreenedSide(n, b, levels.alpha(cl), +1, _guesses(n, b, cl))


def _guesses(n: int, b: Fraction, cl: Level) -> Guesses:
    if isinstance(cl, Sigma):
        return Guesses(n, b, float(cl), cl.complement())
    above, below = cl.as_integer_ratio()
    return Guesses(n, b, above / below, (below - above) / below)
