"""The constructions for a Poisson count, by name."""

from dataclasses import dataclass
from fractions import Fraction

from fcexact import inputs
from fcexact.errors import InputError
from fcexact.exact import calls
from fcexact.exact.monotone import monotone_limit
from fcexact.exact.precision import Real, size_of, zero
from fcexact.inputs import Level
from fcexact.results import Interval
from fcexact.variants import averaged, conditioned, neyman, reference_mean
from fcexact.variants.settling import settled

NAMES = ("fc", "upper", "central", "giunti", "roe-woodroofe", "uncertain-background")


@dataclass(frozen=True)
class Method:
    """A construction, with the background's uncertainty if it takes one."""

    name: str
    sigma: Fraction | None = None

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

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        """Raises `RangeError` if the case is past this method's limits."""

    def limits(self, n: int, b: Fraction, cl: Level, monotone: bool) -> tuple[Real, Real] | None:
        """The two limits, or None if the interval is empty. A limit of zero is `zero` itself."""
        if self.name == "upper":
            return neyman.upper(n, b, cl)
        if self.name == "central":
            return neyman.central(n, b, cl)
        if self.name == "giunti":
            return reference_mean.limits(n, b, cl)
        if self.name == "roe-woodroofe" and b:
            return conditioned.limits(n, b, cl)
        if self.sigma:
            return averaged.limits(n, b, self.sigma, cl)
        # With no background to condition on, or none to average over, the law is Poisson's.
        monotone = monotone and self.name == "fc"
        below, above = calls.sides(n, b, cl)
        raw = above.limit()
        return below.limit() if below else zero, monotone_limit(above, raw) if monotone else raw

    def interval(self, n: int, b: Fraction, cl: Level, digits: int, monotone: bool) -> Interval:
        """The interval to this many digits. Only "fc" has a monotone correction."""
        if self.name == "fc":
            return calls.interval(n, b, cl, digits=digits, monotone=monotone)
        self.check(n, b, cl, digits)
        limits = self.limits(n, b, cl, False)
        lower = upper = minus = plus = None
        if limits is not None:
            best = max(n - b, Fraction(0))
            lower, upper, minus, plus = settled(*limits, best, digits, size_of(n, b))
        stored = lower, upper, upper, minus, plus
        return Interval(n, b, cl, digits, False, *stored, self.name, self.sigma)
