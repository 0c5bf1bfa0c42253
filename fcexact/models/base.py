"""What a model of the data gives. Nothing here has a default, so none is inherited by mistake.

All input is already parsed. `n` is the observed count, and `mu` the signal.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import ClassVar, Protocol, TypeAlias

from fcexact.exact.ball import Ball
from fcexact.inputs import Level
from fcexact.models.declarations import Input, Parameter

Run: TypeAlias = tuple[int, int]  # The first and last of some consecutive counts.
Cases: TypeAlias = Iterable[tuple[int, Fraction, Level]]  # n, the second input and the level.


class Model(Protocol):
    """All of a measurement but n: a frozen dataclass of its second input and its parameters."""

    second: ClassVar[Input]  # What is given beside n.
    truth: ClassVar[Input]  # What a coverage is given beside the true signal.
    parameters: ClassVar[tuple[Parameter, ...]]
    highest_signal: ClassVar[Fraction | None]  # 1 if the signal is a probability. The least is 0.
    largest: ClassVar[int | None]  # Its counts, if they stop below those of any input.
    is_slow: ClassVar[bool]  # An interval takes tens of milliseconds, or more.

    def highest_count(self) -> int | None:
        """The largest n that can occur, if there is one."""

    def known_background(self) -> Fraction | None:
        """The b of the same measurement with no uncertainty, if this allows for one."""

    def check(self, n: int, cl: Level) -> None:
        """Refuses a count that cannot occur, or a case that is past the model's limits."""

    def size(self, n: int) -> int:
        """The bits that its largest count or mean spends before the binary point."""

    def best_fit(self, n: int) -> Fraction:
        """The signal from which `minus` and `plus` are measured."""

    def spread(self, n: int) -> Fraction:
        """Roughly the signal over which the likelihood falls by e. It only guides searches."""

    def law(self) -> "Law | None":
        """The law that studies take as true, or None if n is not the only count."""

    def audit_cases(self) -> Cases | None:
        """An audit's default suite, or None for that of a count over a background."""


class HasTails(Model, Protocol):
    """A model of one count, which rises with the signal. Tails have a small relative error."""

    def probability(self, k: int, mu: Ball) -> Ball:
        """The probability of a count that can occur."""

    def at_most(self, k: int, mu: Ball) -> Ball:
        """The probability of k counts or fewer."""

    def at_least(self, k: int, mu: Ball) -> Ball:
        """The probability of k counts or more."""

    def flow(self, k: int, mu: Ball) -> Ball:
        """The rate at which the probability of more than k counts grows with the signal."""

    def exact_chance(self, run: Run, mu: Fraction) -> Fraction | None:
        """The probability of a run of counts, if it is a fraction that can be written out."""

    def tail_bound(self, alpha: Fraction) -> tuple[Fraction, Fraction]:
        """A slope and an intercept in n, past which `at_most(n)` is under α/2 of its value at 0."""


class HasRatio(Model, Protocol):
    """A model with a likelihood ratio R, which is 1 at the best fit and falls on both sides."""

    def deficit(self, n: int, mu: Ball) -> tuple[Ball, Ball]:
        """−ln R and its slope, at a signal where R is positive."""

    def exact_deficit(self, n: int, mu: Fraction) -> Fraction | float | None:
        """−ln R if it is rational, or infinity."""

    def ratio_bound(self) -> tuple[Fraction, Fraction]:
        """A slope and an intercept in n, past which R is under a quarter of any 1 − CL."""


class Law(HasTails, Protocol):
    """The true law of a count, for a coverage."""

    def mean(self, mu: Fraction) -> Fraction:
        """The expected count."""

    def chance(self, run: Run, mu: Ball) -> Ball:
        """The probability of a run of counts."""

    def likely_counts(self, mu: Fraction, bits: int) -> Run:
        """Counts outside which each tail is below about 2^−bits."""
