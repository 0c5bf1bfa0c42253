"""The registry of constructions, and the one rule for which of them a user means."""

from collections.abc import Mapping
from typing import Literal, TypeAlias, TypedDict

from fcexact import inputs
from fcexact.constructions.base import Construction
from fcexact.constructions.binomial import Binomial
from fcexact.constructions.cls import CLs
from fcexact.constructions.conrad import Conrad
from fcexact.constructions.declarations import BACKGROUND, Input, Parameter, ParameterValue
from fcexact.constructions.feldman_cousins import FeldmanCousins
from fcexact.constructions.flip_flop import FlipFlop
from fcexact.constructions.giunti import Giunti
from fcexact.constructions.hill import Hill
from fcexact.constructions.neyman import Central, Upper
from fcexact.constructions.on_off import OnOff
from fcexact.constructions.roe_woodroofe import RoeWoodroofe
from fcexact.constructions.uncertain_background import UncertainBackground
from fcexact.errors import InputError, option
from fcexact.inputs import Number

__all__ = ["FC", "REGISTRY", "Construction", "Keywords", "Method", "choose"]

# With no method named, the first of these that takes every keyword given is the one meant.
_KINDS: tuple[type[Construction], ...] = (
    FeldmanCousins,
    Upper,
    Central,
    CLs,
    Giunti,
    RoeWoodroofe,
    UncertainBackground,
    Conrad,
    Hill,
    OnOff,
    Binomial,
)

# The same names and keywords for a type checker, which cannot read the classes.
Method: TypeAlias = Literal[
    "fc",
    "feldman-cousins",
    "upper",
    "central",
    "cls",
    "giunti",
    "roe-woodroofe",
    "uncertain-background",
    "conrad",
    "hill",
    "on-off",
    "binomial",
]


class Parameters(TypedDict, total=False):
    """Those of every construction. None means not given."""

    b_sigma: Number | None
    efficiency_sigma: Number | None
    tau: Number | None


class Keywords(Parameters, total=False):
    """The parameters, and one value of each input that can take b's place."""

    off: Number | None
    total: Number | None


REGISTRY = {kind.name: kind for kind in _KINDS}
FOR_COVERAGE = REGISTRY | {FlipFlop.name: FlipFlop}
SECOND_INPUTS: dict[str, Input] = {kind.second.name: kind.second for kind in _KINDS}
PARAMETERS: dict[str, Parameter] = {x.name: x for kind in _KINDS for x in kind.parameters}
KEYWORDS = [name for name in (*SECOND_INPUTS, *PARAMETERS) if name != BACKGROUND.name]

FC = FeldmanCousins(monotone=True)


def choose(
    method: object = None,
    monotone: object = True,
    among: Mapping[str, type[Construction]] = REGISTRY,
    /,
    **keywords: object,
) -> Construction:
    """The construction that was named, or else the one that the keywords imply.

    A keyword that is None was not given. The value of a second input is left to `pick`.
    """
    for name in keywords:
        if name not in KEYWORDS:
            raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in keywords.items() if value is not None}
    kind = _implied(list(given)) if method is None else named(method, among)
    for name in given:
        if name not in kind.keywords():
            takers = [each.name for each in _KINDS if name in each.keywords()]
            raise InputError(
                f"{option(name)} applies only to {inputs.joined(takers)}, not to {kind.name}"
            )
    values = tuple(_value(kind, parameter, given) for parameter in kind.parameters)
    return kind(values, inputs.flag("monotone", monotone) and kind.has_correction)


def named(method: object, among: Mapping[str, type[Construction]] = REGISTRY) -> type[Construction]:
    """The kind of construction with this name, in any letter case."""
    name = method.strip().lower().replace("_", "-") if isinstance(method, str) else None
    for kind in among.values():
        if name == kind.name or name in kind.aliases:
            return kind
    raise InputError(f"method = {inputs.quote(method)} is unknown; choose from {', '.join(among)}")


def with_sigma(sigma: object, keywords: Mapping[str, object]) -> dict[str, object]:
    """The keywords of a call in which `sigma` is another spelling of `b_sigma`."""
    if sigma is not None and keywords.get("b_sigma") is not None:
        raise InputError("sigma is another spelling of b_sigma; give only one of them")
    return {**keywords} if sigma is None else {**keywords, "b_sigma": sigma}


def _implied(names: list[str]) -> type[Construction]:
    for kind in _KINDS:
        if set(names) <= set(kind.keywords()):
            return kind
    raise InputError(f"no method takes {inputs.joined([*map(option, names)])} together")


def _value(
    kind: type[Construction], parameter: Parameter, given: Mapping[str, object]
) -> ParameterValue:
    if parameter.name in given:
        return parameter.read(given[parameter.name])
    if parameter.default is None:
        raise InputError(f"{kind.name} needs {option(parameter.name)}, {parameter.meaning}")
    return parameter.default
