"""A cause that fits one failure, and how well."""

from fractions import Fraction
from typing import NamedTuple

from fcexact.audit.answers import Why

# So many failures that fit one pattern are taken not to do so by chance.
PATTERN = 3


class Fit(NamedTuple):
    """The residual is the error that the cause leaves unexplained."""

    why: Why
    residual: Fraction
    systematic: bool = False

    def rank(self) -> tuple[bool, Fraction]:
        """A pattern over many failures beats any fit to one, and then the closer fit wins."""
        return not self.systematic, self.residual
