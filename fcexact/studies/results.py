"""What the studies return. Like an `Interval`, each pickles and copies without loss."""

from collections.abc import Iterator
from dataclasses import dataclass

from fcexact.multiprecision import Dyadic, Mpf, to_mpf
from fcexact.results import Piece, Shown, piece, value_text


@dataclass(frozen=True, repr=False)
class Stretch(Shown):
    """Signals between which the accepted counts stay fixed. It unpacks as `start, end, n1, n2`.

    Attributes
    ----------
    start, end : mpmath.mpf
    n1, n2 : int
        The first and last count that are accepted strictly between those signals.
    digits : int

    Examples
    --------
    >>> import fcexact
    >>> fcexact.belt(3, mu_max=1, digits=4)[0].texts()
    ('0', '0.1519')
    """

    n1: int
    n2: int
    digits: int
    _start: Dyadic
    _end: Dyadic

    @property
    def start(self) -> Mpf:
        """Where the stretch begins, and the one before it ends."""
        return to_mpf(self._start)

    @property
    def end(self) -> Mpf:
        """Where the accepted counts next change, or the belt ends."""
        return to_mpf(self._end)

    def __iter__(self) -> Iterator[Mpf | int]:
        return iter((self.start, self.end, self.n1, self.n2))

    def texts(self) -> tuple[str, str]:
        """The two ends, to their digits."""
        return value_text(self.start, self.digits), value_text(self.end, self.digits)

    def _cells(self) -> dict[str, str]:
        start, end = self.texts()
        return {"start": start, "end": end, "n1": str(self.n1), "n2": str(self.n2)}


@dataclass(frozen=True, repr=False)
class LowestCoverage(Shown):
    """The infimum of the coverage over a range, and where. It unpacks as `mu, coverage`.

    Attributes
    ----------
    mu, coverage : mpmath.mpf
    digits : int

    Examples
    --------
    >>> import fcexact
    >>> print(fcexact.lowest_coverage(3, mu_max=1).mu)
    0.151898029792162
    """

    digits: int
    _mu: Dyadic
    _coverage: Dyadic

    @property
    def mu(self) -> Mpf:
        """The first signal at or beside which the coverage is this low, to these digits."""
        return to_mpf(self._mu)

    @property
    def coverage(self) -> Mpf:
        """The infimum."""
        return to_mpf(self._coverage)

    def __iter__(self) -> Iterator[Mpf]:
        return iter((self.mu, self.coverage))

    def _cells(self) -> dict[str, str]:
        return {name: value_text(getattr(self, name), self.digits) for name in ("mu", "coverage")}


@dataclass(frozen=True, repr=False)
class ExpectedLimits(Shown):
    """The upper limits to expect with no signal.

    Attributes
    ----------
    median : mpmath.mpf
    one_sigma, two_sigma : Piece
    counts : tuple of int
        The five counts that give those limits, from −2 to 2 sigma.
    digits : int

    Examples
    --------
    >>> import fcexact
    >>> fcexact.expected_limits(3).counts
    (0, 1, 3, 5, 7)
    """

    counts: tuple[int, ...]
    digits: int
    _limits: tuple[Dyadic, ...]

    @property
    def median(self) -> Mpf:
        """The limit at the median count."""
        return to_mpf(self._limits[2])

    @property
    def one_sigma(self) -> Piece:
        """The limits at the quantiles Φ(−1) and Φ(1) of the count."""
        return piece(self._limits[1], self._limits[3])

    @property
    def two_sigma(self) -> Piece:
        """The limits at the quantiles Φ(−2) and Φ(2)."""
        return piece(self._limits[0], self._limits[4])

    def _cells(self) -> dict[str, str]:
        texts = [value_text(to_mpf(limit), self.digits) for limit in self._limits]
        return {
            "median": texts[2],
            "one_sigma": f"({texts[1]}, {texts[3]})",
            "two_sigma": f"({texts[0]}, {texts[4]})",
        }
