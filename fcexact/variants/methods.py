"""The constructions for a Poisson count, by name."""

from dataclasses import dataclass
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import InputError, RangeError
from fcexact.exact import calls
from fcexact.exact.monotone import monotone_limit
from fcexact.exact.precision import Real, size_of, zero
from fcexact.exact.segments import Side
from fcexact.inputs import Level
from fcexact.results import Interval, input_text
from fcexact.variants import averaged, conditioned, neyman, reference_mean
from fcexact.variants.settling import settled

TITLES = {
    "fc": "Feldman-Cousins",
    "upper": "Classical one-sided",
    "central": "Classical central",
    "giunti": "Giunti",
    "roe-woodroofe": "Roe-Woodroofe",
    "uncertain-background": "Uncertain-background",
}
NAMES = tuple(TITLES)
_CLASSICAL = {"upper": neyman.upper, "central": neyman.central}
_SEARCHED = NAMES[3:]

# These three tabulate a law, at a cost that grows with n, b and σ. A tiny σ puts edges of the
# size of σ⁴ beside zero, which sets the working precision. Within the limits, no level and no
# number of digits takes more than a few minutes (docs/variants.md).
LARGEST = 10_000
_LARGEST_SIGMA = 1000
_SMALLEST_SIGMA = Fraction(1, 10**100)


def method_name(name: str | None, sigma: object) -> str:
    """The method that was named or, failing that, the one that an uncertainty implies."""
    if name is not None:
        return name
    return "fc" if sigma is None else "uncertain-background"


@dataclass(frozen=True)
class Method:
    """A construction, with the background's uncertainty if it takes one."""

    name: str
    sigma: Fraction | None = None

    def __str__(self) -> str:
        return self.name + ("" if self.sigma is None else f" (sigma = {input_text(self.sigma)})")

    @staticmethod
    def parse(name: object, sigma: object = None) -> "Method":
        """The method that a user named."""
        known = name.strip().lower().replace("_", "-") if isinstance(name, str) else None
        if known not in NAMES:
            raise InputError(
                f"method = {inputs.quote(name)} is unknown; choose from {', '.join(NAMES)}"
            )
        if known == "uncertain-background":
            if sigma is None:
                raise InputError(
                    "the method uncertain-background needs the background's standard deviation, "
                    "sigma (--b-sigma on the command line)"
                )
            return Method(known, inputs.mean("sigma", sigma))
        if sigma is not None:
            raise InputError(
                f"sigma = {inputs.quote(sigma)} applies only to the method uncertain-background, "
                f"not to {known}"
            )
        return Method(known)

    @property
    def title(self) -> str:
        """The name in a heading, by which an audit also recognises our tables."""
        return TITLES[self.name]

    @property
    def largest(self) -> int | None:
        """The largest n and b, if it is less than that of any input."""
        return LARGEST if self.name in _SEARCHED else None

    def check(self, n: int, b: Fraction) -> None:
        """Raises `RangeError` if the case is past this method's limits."""
        for name, value in (("n", n), ("b", b)):
            if self.largest and value > self.largest:
                raise RangeError(
                    f"{name} = {inputs.shorten(input_text(value))} is too large for {self.name}, "
                    f"which takes n and b up to {LARGEST:,}; fc, upper and central take any size"
                )
        if self.sigma and not _SMALLEST_SIGMA <= self.sigma <= _LARGEST_SIGMA:
            raise RangeError(
                f"sigma = {inputs.shorten(input_text(self.sigma))} is out of range; use 0, or "
                f"{input_text(_SMALLEST_SIGMA)} to {_LARGEST_SIGMA:,}"
            )

    def sides(self, n: int, b: Fraction, cl: Level) -> tuple[Side | None, Side] | None:
        """The segments to search for each limit, or None if the counts are not ranked."""
        if self.name in _CLASSICAL:
            return None
        if self.name == "giunti":
            return reference_mean.sides(n, b, cl)
        if self.name == "roe-woodroofe" and b:
            return conditioned.sides(n, b, cl)
        if self.sigma:
            return averaged.sides(n, b, self.sigma, cl)
        # With no background to condition on, or none to average over, the law is Poisson's.
        return calls.sides(n, b, cl)

    def limits(self, n: int, b: Fraction, cl: Level, monotone: bool) -> tuple[Real, Real] | None:
        """The two limits, or None if the interval is empty. A limit of zero is `zero` itself."""
        sides = self.sides(n, b, cl)
        if sides is None:
            return _CLASSICAL[self.name](n, b, cl)
        below, above = sides
        upper = above.limit()
        if monotone and self.name == "fc":
            upper = monotone_limit(above, upper)
        return below.limit() if below else zero, upper

    def interval(self, n: int, b: Fraction, cl: Level, digits: int, monotone: bool) -> Interval:
        """The interval to this many digits. Only "fc" has a monotone correction."""
        if self.name == "fc":
            return calls.interval(n, b, cl, digits=digits, monotone=monotone)
        self.check(n, b)
        limits = self.limits(n, b, cl, False)
        lower = upper = minus = plus = None
        if limits is not None:
            best = max(n - b, Fraction(0))
            lower, upper, minus, plus = settled(*limits, best, digits, size_of(n, b))
        stored = lower, upper, upper, minus, plus
        return Interval(n, b, cl, digits, False, *stored, self.name, self.sigma)


FC = Method("fc")
