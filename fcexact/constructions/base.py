"""A rule on a model, with the values of the model's parameters: all that its users need."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from fcexact import inputs
from fcexact.constructions import two_counts
from fcexact.constructions.pairs import PAIRS
from fcexact.errors import InputError, RangeError, option
from fcexact.exact.precision import size_of
from fcexact.inputs import Level
from fcexact.models.averaged import Averaged
from fcexact.models.base import Cases, Law, Model, Run
from fcexact.models.declarations import (
    BACKGROUND,
    Input,
    Parameter,
    ParameterValue,
    Relative,
    shown,
)
from fcexact.models.known_background import KnownBackground
from fcexact.models.on_off import OnOff
from fcexact.results import Interval, input_text
from fcexact.rules import coverage
from fcexact.rules.base import Limited, Limits, Pair, Rule, least_alpha
from fcexact.rules.ordering.averaging import Averaging
from fcexact.rules.ordering.feldman_cousins import FeldmanCousins, Monotone
from fcexact.rules.ordering.uncertain_background import BackgroundOrdering
from fcexact.search.rounding import Limit, rational_ends, stored_ends

_MONOTONE, _WITH_SEGMENTS = Monotone(), BackgroundOrdering()
_FARTHEST = 40_000  # The signal of a p-value, if the law must be tabulated that far.
_PLAIN_LEVEL = Fraction(1, 2)  # For the checks of a p-value, which has no level.


@dataclass(frozen=True)
class Construction:
    """All input is already parsed, and `b` stands for the second input, whichever that is."""

    pair: Pair
    values: tuple[ParameterValue, ...] = ()  # One for each parameter.
    monotone: bool = False

    def __str__(self) -> str:
        texts = ", ".join(f"{name} = {text}" for name, text in self.texts().items())
        return f"{self.name} ({texts})" if texts else self.name

    # What the rule and the model declare.

    @property
    def name(self) -> str:
        return self.pair.name

    @property
    def title(self) -> str:
        return self.pair.title

    @property
    def second(self) -> Input:
        return self.pair.second

    @property
    def truth(self) -> Input:
        return self.pair.truth

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        return self.pair.parameters

    @property
    def highest_signal(self) -> Fraction | None:
        return self.pair.model.highest_signal

    @property
    def is_one_sided(self) -> bool:
        return self.pair.rule.is_one_sided

    @property
    def limits_rise(self) -> bool:
        return self.pair.rule.limits_rise

    @property
    def covers(self) -> bool:
        """Whether coverage is guaranteed. It is not at each true value of an uncertain input."""
        return self.pair.rule.covers and not self.parameters

    @property
    def largest(self) -> int | None:
        """Roughly the largest n and b, if less than those of any input."""
        rule = self.pair.rule
        return rule.largest if isinstance(rule, Limited) else self.pair.model.largest

    @property
    def is_slow(self) -> bool:
        """Whether an interval takes tens of milliseconds, or more."""
        rule = self.pair.rule
        return self.pair.model.is_slow or (isinstance(rule, Limited) and rule.is_slow)

    @property
    def has_correction(self) -> bool:
        """Whether it has a monotone upper limit beside the raw one."""
        return isinstance(self.pair.rule, FeldmanCousins)

    @property
    def engines(self) -> tuple[str, ...]:
        return ("exact", "fast", "paper") if self.has_correction else ("exact",)

    @property
    def convention(self) -> str:
        """Which upper limit it gives."""
        return "monotone" if self.monotone else "raw"

    # Its inputs.

    def texts(self) -> dict[str, str]:
        """The parameters as they were given."""
        return {
            parameter.name: str(value) if isinstance(value, Relative) else input_text(value)
            for parameter, value in zip(self.parameters, self.values, strict=True)
        }

    def values_at(self, b: Fraction) -> dict[str, Fraction]:
        """The parameters, with those that are relative worked out."""
        return {
            parameter.name: value.share * b if isinstance(value, Relative) else value
            for parameter, value in zip(self.parameters, self.values, strict=True)
        }

    def pick(self, wanted: Input, b: object, keywords: Mapping[str, object]) -> object:
        """What a user gave for `second` or `truth`. A b that was not given is None or `NO_B`."""
        given = {"b": None if b is inputs.NO_B else b, **keywords}
        for other in dict.fromkeys((BACKGROUND, self.second)):
            if other is not wanted and given.get(other.name) is not None:
                raise InputError(
                    f"{self.name} takes {option(wanted.name)} here, not {option(other.name)}"
                )
        if wanted is BACKGROUND:
            return b
        if given.get(wanted.name) is None:
            raise InputError(f"{self.name} needs {option(wanted.name)}, {wanted.meaning}")
        return given[wanted.name]

    def model(self, b: Fraction) -> Model:
        """The model at one value of the second input."""
        make: Any = self.pair.model
        model: Model = make(int(b) if self.second.is_count else b, *self.values_at(b).values())
        return model

    def _parts(self, b: Fraction) -> tuple[Rule[Any], Model]:
        """The rule that does the work at this second input, and the model."""
        rule, model = self.pair.rule, self.model(b)
        if isinstance(model, Averaged) and isinstance(rule, Averaging):
            return rule if rule.needs_enclosure(model) else _WITH_SEGMENTS, model
        return _MONOTONE if self.monotone else rule, model

    # Its relatives.

    def alternatives(self) -> Iterator["Construction"]:
        """Every construction that takes the same inputs and uses all of them, itself included."""
        given = {each.name: x for each, x in zip(self.parameters, self.values, strict=True)}
        used = {name for name, value in given.items() if value}
        for pair in PAIRS:
            values = [given.get(each.name, each.default) for each in pair.parameters]
            known = tuple(value for value in values if value is not None)
            is_suited = used <= set(pair.keywords()) and bool(given) == bool(values)
            if pair.second == self.second and is_suited and len(known) == len(values):
                yield Construction(pair, known, isinstance(pair.rule, FeldmanCousins))

    def without_uncertainty(self, monotone: bool = True) -> "Construction":
        """The same rule for a known background, or else Feldman and Cousins'."""
        known = (pair for pair in PAIRS if pair.model is KnownBackground)
        pair = next((each for each in known if each.name == self.name), PAIRS[0])
        return Construction(pair, (), monotone and pair is PAIRS[0])

    def known_background(self, b: Fraction) -> Fraction | None:
        """The b of the same measurement with no uncertainty, if this allows for one."""
        return self.model(b).known_background()

    # Intervals.

    def check(self, n: int, b: Fraction, cl: Level, digits: int) -> None:
        """Refuses, at once, a case that makes no sense or is past this construction's limits."""
        rule, model = self._parts(b)
        if isinstance(rule, Limited):
            rule.check(model, n, cl, digits)
        model.check(n, cl)

    def check_signal(self, mu: Fraction) -> None:
        """Refuses a signal that is outside the model's range."""
        if self.highest_signal and mu > self.highest_signal:
            raise InputError(
                f"mu = {shown(mu)} is above {self.highest_signal}; with {option(self.second.name)} "
                "it is the probability that a trial passes"
            )

    def highest_count(self, b: Fraction) -> int | None:
        """The largest n that can occur, if there is one."""
        return self.model(b).highest_count()

    def best_fit(self, n: int, b: Fraction) -> Fraction:
        """The signal from which `minus` and `plus` are measured."""
        return self.model(b).best_fit(n)

    def finer_places(self, b: Fraction) -> int:
        """How many more decimals than the published tables' two a table needs, to be read."""
        return len(str(max((self.highest_count(b) or 0) - 1, 0))) - 1

    def limits(self, n: int, b: Fraction, cl: Level) -> Limits | None:
        """The two limits, or None if the interval is empty. A limit of zero is `zero` itself."""
        rule, model = self._parts(b)
        return rule.limits(model, n, cl)

    def limits_and_raw(self, n: int, b: Fraction, cl: Level) -> tuple[Limit, Limit, Limit] | None:
        """The same, and the raw upper limit."""
        if self.monotone:
            return _MONOTONE.limits_and_raw(KnownBackground(b), n, cl)
        limits = self.limits(n, b, cl)
        return limits and (*limits, limits[1])

    def upper_limit(self, n: int, b: Fraction, cl: Level) -> Limit | None:
        """The upper limit alone."""
        rule, model = self._parts(b)
        return rule.upper_limit(model, n, cl)

    def interval(self, n: int, b: Fraction, cl: Level, digits: int) -> Interval:
        """The interval to this many digits."""
        self.check(n, b, cl, digits)
        limits, others = self.limits_and_raw(n, b, cl), self.values_at(b)
        return Interval(
            n,
            b,
            cl,
            digits,
            self.monotone,
            *stored_ends(limits, self.best_fit(n, b), digits, size_of(n, b)),
            method=self.name,
            sigma=others.pop("b_sigma", None),
            _second=self.second.name,
            _others=tuple(others.items()),
            _rational=rational_ends(limits),
        )

    def p_value(self, n: int, mu: Fraction, b: Fraction, digits: int = 1) -> Limit:
        """The 1 − CL below which the signal is accepted."""
        self.check(n, b, _PLAIN_LEVEL, digits)
        self.check_signal(mu)
        rule, model = self._parts(b)
        if self.largest and mu > _FARTHEST:
            raise RangeError(f"mu = {shown(mu)} is too large for {self}; the most is {_FARTHEST:,}")
        return rule.p_value(model, n, mu)

    # Studies.

    def upper_bound(self, b: Fraction, cl: Level) -> tuple[Fraction, Fraction] | None:
        """A slope and an intercept in n that are proved to bound every upper limit."""
        rule, model = self._parts(b)
        return rule.upper_bound(model, least_alpha(cl))

    def law(self, b: Fraction) -> Law:
        """The true law of the count, if there is only one."""
        return coverage.true_law(self.model(b))

    def coverage(self, mu: Fraction, b: Fraction, cl: Level, digits: int) -> Limit:
        """The probability that the interval holds the true signal. `b` is the input `truth`."""
        self.check_signal(mu)
        rule, model = self._parts(b)
        if not isinstance(model, OnOff):
            return coverage.coverage(rule, model, cl, mu)
        return two_counts.coverage(
            (mu + b, b * model.tau),
            lambda n, off: self.holds(mu, n, Fraction(off), cl),
            lambda n, off: self.check(n, Fraction(off), cl, 1),
            digits,
        )

    def covering(self, mu: Fraction, b: Fraction, cl: Level, window: Run) -> list[Run]:
        """The counts inside a window whose intervals hold the signal."""
        return coverage.covering(*self._parts(b), cl, mu, window)

    def last_covering(self, mu: Fraction, b: Fraction, cl: Level) -> int | None:
        """A count after which each lower limit is above μ, if one is known."""
        rule, model = self._parts(b)
        return rule.last_covering(model, cl, mu)

    def holds(self, mu: Fraction, n: int, b: Fraction, cl: Level) -> bool:
        """Whether this count's interval holds the signal."""
        rule, model = self._parts(b)
        return rule.holds(model, n, cl, mu)

    # Audits.

    def audit_cases(self) -> Cases | None:
        """The default suite, if the one made for a count over a background does not suit."""
        return self.model(Fraction(0)).audit_cases()

    def tolerance(self, lower: Fraction, upper: Fraction) -> Fraction:
        """The error allowed by default: 0.01, or a hundredth of the width for a probability."""
        return (upper - lower if self.highest_signal else Fraction(1)) / 100
