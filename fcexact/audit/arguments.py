"""What a subject takes, in which order, and so what it gives."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Self

from fcexact import inputs
from fcexact.audit.answers import Answer, Case, printable
from fcexact.constructions import REGISTRY, SECOND_INPUTS, Construction
from fcexact.constructions.declarations import BACKGROUND, Input
from fcexact.errors import InputError, option

_NAMES = ("n", "mu", *SECOND_INPUTS, "cl", "alpha")

# What people call them, for suggesting an order. It is never applied unasked.
_SPELLINGS = {
    "n": "n0 nobs nobserved obs observed k count counts passed non",
    "mu": "s signal",
    "b": "bg bkg bkgd nb nbg nbkg mub background",
    "off": "noff",
    "total": "trials ntotal",
    "cl": "conf confidence level conflevel confidencelevel",
}
_ROLES = {word: name for name in _NAMES for word in (name, *_SPELLINGS.get(name, "").split())}


class Arguments(NamedTuple):
    """The names of a subject's arguments."""

    names: tuple[str, ...]
    second: Input

    @classmethod
    def parse(cls, given: str | Sequence[str] | None, method: Construction) -> Self:
        """Those that a user gave, or else n, the second input and the level."""
        names, second = tuple(_words(given)) or ("n", method.second.name, "cl"), method.second
        where = option("arguments", ",".join(names))
        for name in names:
            if name in SECOND_INPUTS and name != second.name:
                raise InputError(f"{where} has {name}, but {method.name} takes {second.name}")
        for one, other in (("n", "mu"), ("cl", "alpha")):
            if one in names and other in names:
                raise InputError(f"{where} has both {one} and {other}; a subject takes one of them")
        if len(set(names)) < len(names):
            raise InputError(f"{where} names one argument twice")
        if not {"n", "mu", second.name} & {*names}:
            raise InputError(f"{where} needs n, mu or {second.name}")
        return cls(names, second)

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

    def values(self, case: Case) -> list[int | float]:
        """What the subject is given. Counts are ints, and all else floats."""
        cl = float(case.cl)
        known = {"n": case.n or 0, "mu": case.mu or 0.0, "cl": cl}
        known["alpha"] = float(1 - Fraction(repr(cl)))  # 0.1, and not 0.09999999999999998.
        known[self.second.name] = int(case.b) if self.second.is_count else float(case.b)
        return [known[name] for name in self.names]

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
        if (signature := _signature(function)) is None:
            return None
        try:
            signature.bind(*self.names)
        except TypeError:
            return self.refusal(function)
        return None

    def refusal(self, function: Callable[..., object]) -> str:
        """The words for a function that cannot take these arguments."""
        name, signature = _name(function), _signature(function)
        shown = name if signature is None else f"{name}{printable(str(signature), 160)}"
        return f"{shown} cannot be called as {name}({self}); {self._remedy(function)}"

    def doubt(self, function: Callable[..., object]) -> str | None:
        """A sentence, if the function's own names suggest other arguments than these."""
        signature = _signature(function)
        roles = [_role(each) for each in signature.parameters.values()] if signature else []
        given, rest = roles[: len(self.names)], roles[len(self.names) :]
        pairs = zip(given, self.names, strict=False)
        if all(role in (None, name) for role, name in pairs) and not {*rest} & {*self.names}:
            return None
        return f"It was given {self}, which its names do not suggest; {self._remedy(function)}."

    def _remedy(self, function: Callable[..., object]) -> str:
        signature = _signature(function)
        if (order := _order(signature)) and order != self.names:
            level = "" if {"cl", "alpha"} & {*order} else f", and its one level in {option('cl')}"
            return f"give {option('arguments', ','.join(order))}{level}"
        return (
            f"give its order in {option('arguments')}, or audit a wrapper such as "
            f"'def f({self}): return {_name(function)}({self._passed_on(signature)})'"
        )

    def _passed_on(self, signature: inspect.Signature | None) -> str:
        if signature is None:
            return "..."
        words = []
        for each in signature.parameters.values():
            role = _role(each)
            if role in self.names or (each.default is each.empty and not _is_variadic(each)):
                value = role if role in self.names else "..."
                words.append(value if each.kind is each.POSITIONAL_ONLY else f"{each.name}={value}")
        return ", ".join(words)


def implied_method(given: str | Sequence[str] | None) -> str | None:
    """The construction that a second input other than b implies."""
    seconds = {*_words(given)} - {BACKGROUND.name}
    return next((name for name, kind in REGISTRY.items() if kind.second.name in seconds), None)


def _words(given: object) -> list[str]:
    if given is None:
        return []
    words = given.split(",") if isinstance(given, str) else given
    names = [str(word).strip().lower() for word in words] if isinstance(words, Iterable) else []
    if not names or not {*names} <= {*_NAMES}:
        raise InputError(
            f"arguments = {inputs.quote(given)} must list what the subject takes, in order, from "
            f"{inputs.joined(_NAMES)}"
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


def _name(function: Callable[..., object]) -> str:
    return printable(getattr(function, "__name__", "f").strip("<>"), 40)


def _role(parameter: inspect.Parameter) -> str | None:
    return _ROLES.get(parameter.name.lower().replace("_", ""))


def _is_variadic(parameter: inspect.Parameter) -> bool:
    return parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)


def _order(signature: inspect.Signature | None) -> tuple[str, ...]:
    """The arguments that its names stand for, if those are all that it needs."""
    order: list[str] = []
    is_open = True
    for each in signature.parameters.values() if signature else ():
        role = _role(each)
        is_open = is_open and role not in (None, *order) and each.kind <= each.POSITIONAL_OR_KEYWORD
        if is_open and role:
            order.append(role)
        elif each.default is each.empty and not _is_variadic(each):
            return ()
    return tuple(order)
