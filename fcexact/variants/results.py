"""The result of the one construction that is not for a count."""

from dataclasses import dataclass, field
from fractions import Fraction

from fcexact.inputs import Level
from fcexact.records import FORMAT_VERSION, Record
from fcexact.results import BaseInterval, Stored, input_text, limit_texts


@dataclass(frozen=True, repr=False)
class GaussianInterval(BaseInterval):
    """An interval for the mean of a normal measurement x. It behaves as `fcexact.Interval` does.

    Attributes
    ----------
    lower, upper, minus, plus : mpf
        The limits, and their distances from the best fit, max(0, x).
    x, sigma, cl, digits
        The inputs.
    """

    x: Fraction
    sigma: Fraction
    cl: Level
    digits: int
    _lower: Stored
    _upper: Stored
    _raw_upper: Stored
    _minus: Stored
    _plus: Stored
    _rational: tuple[Fraction | None, ...] = field(default=(None, None), compare=False)

    def as_dict(self) -> Record:
        """The record that `fcexact gaussian --format json` prints."""
        how: Record = {"method": "gaussian", "engine": "exact", "digits": self.digits}
        return {**self._cells(), **how, "format_version": FORMAT_VERSION}

    def _cells(self) -> dict[str, str]:
        cells = {name: input_text(getattr(self, name)) for name in ("x", "sigma", "cl")}
        texts = limit_texts(self, self.digits)
        del texts["raw_upper"]
        return cells | texts
