"""What a subject takes, in which order, and so what it gives."""

import inspect
import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from fcexact import inputs, notation
from fcexact.audit.answers import Answer, Case, printable
from fcexact.constructions import PARAMETERS, SECOND_INPUTS, Construction
from fcexact.errors import InputError, option, spelt
from fcexact.inputs import Level, Sigma
from fcexact.results import input_text

NAMES = ("n", "mu", *SECOND_INPUTS, "cl", "alpha", *PARAMETERS)

_SPARE_DIGITS = 30

# What people call them, for suggesting an order. It is never applied unasked.
_SPELLINGS = {
    "n": "n0 nobs nobserved obs observed k count counts passed non",
    "mu": "s signal",
    "b": "bg bkg bkgd nb nbg nbkg mub background",
    "off": "noff",
    "total": "trials ntotal",
    "cl": "conf confidence level conflevel confidencelevel",
}
_ROLES = {word: name for name in NAMES for word in (name, *_SPELLINGS.get(name, "").split())}


class Arguments(NamedTuple):
    """The names of a subject's arguments, and the construction whose inputs they are."""

    names: tuple[str, ...]
    method: Construction
    is_text: bool = False  # They are written out for a program.

    @classmethod
    def of(cls, names: Sequence[str], method: Construction, where: str = "") -> Self:
        """These, which were named `where`; or else n, the second input and the level."""
        second = method.second.name
        names = tuple(names) or ("n", second, "cl")
        where = where or option("arguments", ",".join(names))
        for name in names:
            if name in SECOND_INPUTS and name != second:
                raise InputError(f"{where} has {name}, but {method.name} takes {second}")
            if name in PARAMETERS and name not in method.texts():
                raise InputError(f"{where} has {name}, so give its value in {option(name)}")
        if "n" in names and "mu" in names:
            raise InputError(f"{where} has both n and mu; a subject takes one of them")
        if len(set(names)) < len(names):
            raise InputError(f"{where} names one argument twice")
        if not {"n", "mu", second} & {*names}:
            raise InputError(f"{where} needs n, mu or {second}")
        return cls(names, method)

    def __str__(self) -> str:
        return ", ".join(self.names)

    @property
    def has_level(self) -> bool:
        """Whether the subject is told the level."""
        return "cl" in self.names or "alpha" in self.names

    @property
    def wanted(self) -> str:
        """What an answer should be."""
        if "n" in self.names:
            return "two limits or an upper limit"
        return "the first and last accepted count" if "mu" in self.names else "one sensitivity"

    def values(self, case: Case) -> list[int | float | Fraction]:
        """What the subject is given. Counts are ints, and the rest is as the case holds it."""
        known: dict[str, Fraction | int] = {"n": case.n or 0, "mu": as_typed(case.mu or 0)}
        known[self.method.second.name] = as_typed(case.b)
        known |= self.method.values_at(as_typed(case.b))
        known["cl"] = as_typed(case.cl)
        known["alpha"] = 1 - known["cl"]  # 0.1, and not 0.09999999999999998.

        def given(name: str) -> int | float | Fraction:
            value = known[name]
            is_count = name == "n" or (name in SECOND_INPUTS and self.method.second.is_count)
            if isinstance(case.b, float) and not is_count:
                return float(value)
            return int(value) if value.denominator == 1 else value

        return [given(name) for name in self.names]

    def texts(self, case: Case) -> dict[str, str]:
        """The same for a program. An exact number is written out, with no exponent."""

        def text(value: int | float | Fraction) -> str:
            return input_text(value) if isinstance(value, float) else f"{as_decimal(value):f}"

        return dict(zip(self.names, map(text, self.values(case)), strict=True))

    def readings(self, case: Case) -> Iterator[Case]:
        """What else the subject was asked, if it takes the floats that it is given as exact.

        One subject takes 0.9 for 9/10, and another for the nearest double, as the case does.
        """
        if isinstance(case.b, float):
            cl = as_typed(case.cl) if isinstance(case.cl, float) else case.cl
            yield case._replace(b=as_typed(case.b), cl=cl, mu=case.mu and as_typed(case.mu))
            if "alpha" in self.names:
                yield case._replace(cl=1 - Fraction(float(1 - as_typed(case.cl))))

    def answer(self, case: Case, numbers: Sequence[Decimal | None]) -> Answer | None:
        """The answer that these numbers make, if there are as many as there should be."""
        if case.mu is not None:  # The probability of the counts may follow them.
            is_whole = len(numbers) in (2, 3) and None not in numbers[:2]
            return Answer(case, numbers[0], numbers[1]) if is_whole else None
        if len(numbers) == 1:
            numbers = [None, *numbers]
        elif case.is_sensitivity:
            return None
        is_whole = len(numbers) == 2 and numbers[1] is not None
        return Answer(case, numbers[0], numbers[1]) if is_whole else None

    def misfit(self, function: Callable[..., object]) -> str | None:
        """Why the function cannot take these arguments, and what would do; None if it can."""
        if (signature := _signature(function)) is None or _takes(signature, self.names):
            return None
        name = printable(getattr(function, "__name__", "f").strip("<>"), 40)
        shown = f"{name}{printable(str(signature), 160)}"
        return f"{shown} cannot be called as {name}({self}); {self._remedy(signature)}"

    def doubt(self, function: Callable[..., object]) -> str | None:
        """A sentence, if the function's own names suggest other arguments than these."""
        if (signature := _signature(function)) is None:
            return None
        roles = _roles(signature)
        pairs, rest = zip(roles, self.names, strict=False), roles[len(self.names) :]
        if all(role in (None, name) for role, name in pairs) and not {*rest} & {*self.names}:
            return None
        return f"It was given {self}, which its names do not suggest; {self._remedy(signature)}."

    def _remedy(self, signature: inspect.Signature) -> str:
        order = tuple(map(str, itertools.takewhile(bool, _roles(signature))))
        if order and order != self.names and _takes(signature, order):
            level = "" if {"cl", "alpha"} & {*order} else f", and its one level in {option('cl')}"
            return f"give {option('arguments', ','.join(order))}{level}"
        example = spelt("lambda n, b, cl: ", "MODULE:") + "f(n, bkg=b, level=cl)"
        return f"give its order in {option('arguments')}, or write the call out, as in '{example}'"


def as_typed(value: Level | float) -> Fraction:
    """A float is the decimal that it prints as, and so is the float for a level in sigmas."""
    return Fraction(repr(float(value))) if isinstance(value, float | Sigma) else Fraction(value)


def as_decimal(value: Fraction | int) -> Decimal:
    """The number, if it is a decimal. One such as 1/3 is cut far below its units."""
    if "/" not in (text := notation.verbatim(value)):
        return Decimal(text)
    return notation.rounded(Fraction(value), len(str(int(value))) + _SPARE_DIGITS)


def listed(given: object) -> list[str]:
    """The names that a user gave as `arguments`."""
    if given is None:
        return []
    words = given.split(",") if isinstance(given, str) else given
    names = [str(word).strip().lower() for word in words] if isinstance(words, Iterable) else []
    if not names or not {*names} <= {*NAMES}:
        raise InputError(
            f"arguments = {inputs.quote(given)} must list what the subject takes, in order, from "
            f"{inputs.joined(NAMES)}"
        )
    return names


def _signature(function: Callable[..., object]) -> inspect.Signature | None:
    """Without annotations, which would only lengthen a message."""
    try:
        found = inspect.signature(function)
    except (TypeError, ValueError):  # Compiled functions often have none.
        return None
    bare = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return inspect.Signature(bare)


def _roles(signature: inspect.Signature) -> list[str | None]:
    return [_ROLES.get(name.lower().replace("_", "")) for name in signature.parameters]


def _takes(signature: inspect.Signature, names: Sequence[str]) -> bool:
    try:
        signature.bind(*names)
    except TypeError:
        return False
    return True
