"""What a rule gives, and what follows from that for every rule."""

import functools
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar, Protocol, TypeAlias, TypeVar

from fcexact.exact import levels
from fcexact.exact.ball import Ball
from fcexact.exact.precision import FIRST_GUARD_BITS, real, signed, zero
from fcexact.inputs import Level
from fcexact.models.base import Model, Run
from fcexact.models.declarations import BACKGROUND, Input, Parameter
from fcexact.multiprecision import to_fraction
from fcexact.search.rounding import Limit

Limits: TypeAlias = tuple[Limit, Limit]
Needed = TypeVar("Needed", bound=Model, contravariant=True)

LOWER, UPPER = 0, 1


class Rule(Protocol[Needed]):
    """A way to make an interval, for any model that has what is `Needed`.

    A rule declares each attribute and gives the abstract methods; mypy rejects one that does not.
    The other methods hold for any rule, and are replaced only for speed.
    """

    name: ClassVar[str]
    title: ClassVar[str]  # For headings, by which an audit also recognises our tables.
    aliases: ClassVar[tuple[str, ...]]
    covers: ClassVar[bool]  # At every signal, if the model has no uncertain parameter.
    is_one_sided: ClassVar[bool]  # Every lower limit is 0.
    limits_rise: ClassVar[bool]  # It is proved that neither limit falls as n rises.

    @abstractmethod
    def limits(self, model: Needed, n: int, cl: Level) -> Limits | None:
        """The two limits, or None if the interval is empty. A limit of zero is `zero` itself."""

    @abstractmethod
    def p_value(self, model: Needed, n: int, mu: Fraction) -> Limit:
        """The 1 − CL below which the signal is accepted."""

    @abstractmethod
    def upper_bound(self, model: Needed, alpha: Fraction) -> tuple[Fraction, Fraction] | None:
        """A slope and an intercept in n that are proved to bound the upper limits at 1 − CL ≥ α.

        A sensitivity needs them, for the counts that it leaves out.
        """

    def on(self, *models: type[Needed]) -> list["Pair"]:
        """Its pairs with these models. mypy rejects a model that lacks what is needed."""
        return [Pair(self.name, model, self) for model in models]

    def upper_limit(self, model: Needed, n: int, cl: Level) -> Limit | None:
        """The upper limit alone."""
        limits = self.limits(model, n, cl)
        return limits and limits[UPPER]

    def margin(self, model: Needed, n: int, cl: Level, mu: Fraction, end: int) -> Ball:
        """Positive while the `LOWER` limit is at most μ, or the `UPPER` one is below it."""
        limits, size = _kept_limits(self, model, n, cl), model.size(n)
        if limits is None:
            return Ball.of(1, size + 1)
        if mu == (0 if limits[end] is zero else limits[end]):
            return Ball.of(-1 if end == UPPER else 1, size + 1)
        return signed(lambda bits: mu - real(limits[end])(bits), size)

    def holds(self, model: Needed, n: int, cl: Level, mu: Fraction) -> bool:
        """Whether this count's interval holds the signal."""
        reaches = not self.margin(model, n, cl, mu, UPPER).is_positive()
        return reaches and self.margin(model, n, cl, mu, LOWER).is_positive()

    def covering_guess(self, model: Needed, cl: Level, mu: Fraction) -> Run | None:
        """Roughly the first and last count whose interval holds the signal, if that is known."""
        return None

    def last_covering(self, model: Needed, cl: Level, mu: Fraction) -> int | None:
        """A count after which each lower limit is above μ, if one is known."""
        return None


class Limited(Rule[Needed]):
    """A rule whose own work grows with the counts, so that it stops sooner than its model."""

    largest: ClassVar[int]  # Roughly the largest n and second input; `check` is exact.
    is_slow: ClassVar[bool]  # An interval takes tens of milliseconds, or more.

    @abstractmethod
    def check(self, model: Needed, n: int, cl: Level, digits: int) -> None:
        """Refuses, at once, a case that is past its limits."""


def least_alpha(cl: Level) -> Fraction:
    """A fraction just below 1 − CL."""
    alpha = levels.alpha(cl)(FIRST_GUARD_BITS)
    return to_fraction((alpha.mid - alpha.rad, alpha.exp))


# The coverage at neighbouring signals asks for the same counts.
_kept_limits: Callable[..., Limits | None] = functools.lru_cache(maxsize=128)(
    lambda rule, model, n, cl: rule.limits(model, n, cl)
)


@dataclass(frozen=True)
class Pair:
    """A rule on a kind of model. `Rule.on` makes it."""

    name: str
    model: type[Model]
    rule: Rule[Any] = field(compare=False)

    @property
    def title(self) -> str:
        """The rule's, for headings."""
        return self.rule.title

    @property
    def aliases(self) -> tuple[str, ...]:
        """The rule's other spellings."""
        return self.rule.aliases

    @property
    def second(self) -> Input:
        """What the model is given beside n."""
        return self.model.second

    @property
    def truth(self) -> Input:
        """What a coverage is given beside the true signal."""
        return self.model.truth

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """The model's numbers that are fixed across a table."""
        return self.model.parameters

    def keywords(self) -> list[str]:
        """Those that it takes, other than b."""
        names = [parameter.name for parameter in self.parameters]
        return names if self.second is BACKGROUND else [self.second.name, *names]
