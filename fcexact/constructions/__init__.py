"""The constructions, each a rule on a model, and the one rule for which of them a user means."""

import functools
from collections.abc import Iterable, Mapping
from typing import TypedDict

from fcexact import inputs
from fcexact.constructions.base import Construction
from fcexact.constructions.pairs import FC_PAIRS, ONLY_FOR_COVERAGE, PAIRS, Method
from fcexact.errors import InputError, option
from fcexact.inputs import Number
from fcexact.models.declarations import BACKGROUND, Input, Parameter, ParameterValue
from fcexact.rules.base import Pair

__all__ = ["FC", "PAIRS", "REGISTRY", "Construction", "Keywords", "Method", "Pair", "choose"]


class Parameters(TypedDict, total=False):
    """Those of every model. None means not given."""

    b_sigma: Number | None
    efficiency_sigma: Number | None
    tau: Number | None


class Keywords(Parameters, total=False):
    """The parameters, and one value of each input that can take b's place."""

    off: Number | None
    total: Number | None


def _first_of_each_name(pairs: Iterable[Pair]) -> dict[str, Pair]:
    found: dict[str, Pair] = {}
    for pair in pairs:
        found.setdefault(pair.name, pair)
    return found


REGISTRY = _first_of_each_name(PAIRS)
FOR_COVERAGE = _first_of_each_name(PAIRS + ONLY_FOR_COVERAGE)
SECOND_INPUTS: dict[str, Input] = {pair.second.name: pair.second for pair in PAIRS}
PARAMETERS: dict[str, Parameter] = {x.name: x for pair in PAIRS for x in pair.parameters}
KEYWORDS = [name for name in (*SECOND_INPUTS, *PARAMETERS) if name != BACKGROUND.name]

FC = Construction(PAIRS[0], monotone=True)


def choose(
    method: object = None,
    monotone: object = True,
    among: Mapping[str, Pair] = REGISTRY,
    /,
    **keywords: object,
) -> Construction:
    """The rule that was named, or else "fc", on the model that the keywords imply.

    A keyword that is None was not given. The value of a second input is left to `pick`.
    """
    if method is None and monotone is True and not keywords:  # The usual call, made quick.
        return FC
    for name in keywords:
        if name not in KEYWORDS:
            raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: value for name, value in keywords.items() if value is not None}
    takers = _takers(frozenset(given))
    listed = inputs.joined([*map(option, given)])
    if not takers:
        raise InputError(f"no method takes {listed} together")
    meant = pairs_named("fc" if method is None else method, among)
    pair = next((pair for pair in takers if pair in meant), None)
    if pair is None:
        rules = dict.fromkeys("fc" if each in FC_PAIRS else each.name for each in takers)
        raise InputError(
            f"{listed} {'applies' if len(given) == 1 else 'apply'} only to "
            f"{inputs.joined([*rules])}, not to {meant[0].name}"
        )
    values = tuple(_value(pair, parameter, given) for parameter in pair.parameters)
    return Construction(pair, values, inputs.flag("monotone", monotone) and pair == FC.pair)


@functools.cache  # Asking every pair would take a tenth of the time of an interval.
def _takers(keywords: frozenset[str]) -> tuple[Pair, ...]:
    return tuple(pair for pair in PAIRS + ONLY_FOR_COVERAGE if keywords <= set(pair.keywords()))


def named(method: object, among: Mapping[str, Pair] = REGISTRY) -> Pair:
    """The first pair with this name, in any letter case."""
    name = method.strip().lower().replace("_", "-") if isinstance(method, str) else None
    for pair in among.values():
        if name == pair.name or name in pair.aliases:
            return pair
    raise InputError(f"method = {inputs.quote(method)} is unknown; choose from {', '.join(among)}")


def pairs_named(method: object, among: Mapping[str, Pair] = REGISTRY) -> tuple[Pair, ...]:
    """Every pair that answers to this name."""
    if (first := named(method, among)) == FC.pair:
        return FC_PAIRS
    return tuple(pair for pair in PAIRS + ONLY_FOR_COVERAGE if pair.name == first.name)


def with_sigma(sigma: object, keywords: Mapping[str, object]) -> dict[str, object]:
    """The keywords of a call in which `sigma` is another spelling of `b_sigma`."""
    if sigma is not None and keywords.get("b_sigma") is not None:
        raise InputError("sigma is another spelling of b_sigma; give only one of them")
    return {**keywords} if sigma is None else {**keywords, "b_sigma": sigma}


def _value(pair: Pair, parameter: Parameter, given: Mapping[str, object]) -> ParameterValue:
    if parameter.name in given:
        return parameter.read(given[parameter.name])
    if parameter.default is None:
        raise InputError(f"{pair.name} needs {option(parameter.name)}, {parameter.meaning}")
    return parameter.default
