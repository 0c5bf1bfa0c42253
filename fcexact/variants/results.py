"""The result of the one construction that is not for a count."""

from dataclasses import dataclass
from fractions import Fraction

from fcexact.inputs import Level
from fcexact.results import Ends, Stored, input_text, limit_texts


@dataclass(frozen=True, repr=False)
class GaussianInterval(Ends):
    """An interval for the mean of a normal measurement x. It behaves as `fcexact.Interval` does.

    `minus` and `plus` are the limits' distances from the best fit, max(0, x).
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

    def _cells(self) -> dict[str, str]:
        cells = {name: input_text(getattr(self, name)) for name in ("x", "sigma", "cl")}
        texts = limit_texts(self, self.digits)
        del texts["raw_upper"]
        return cells | texts
