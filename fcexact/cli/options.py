"""Options that several commands share. Those of the constructions come from the registry."""

from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path

from fcexact import inputs
from fcexact.cli.output.formats import FORMATS
from fcexact.cli.parser import Option
from fcexact.constructions import KEYWORDS, PARAMETERS, REGISTRY, SECOND_INPUTS, Pair
from fcexact.constructions.engines import ENGINES
from fcexact.errors import InputError

PUBLISHED_BACKGROUNDS = "0:4:0.5,5:15"
LIST = "numbers and START:STOP:STEP ranges, separated by commas"

LEVEL = Option("--cl", "LEVEL", "the confidence level: 0.9 (default), 95% or 5sigma", default="0.9")
LEVELS = Option("--cl", "LIST", "confidence levels, such as 0.9,95%,5sigma", default="0.9")
DIGITS = Option("--digits", "D", "significant digits, from 1 to 1000 (default: 30)")
DECIMALS = Option("--decimals", "D", "decimal places, instead of significant digits")
RAW = Option(
    "--raw",
    None,
    "use the raw upper limit, which is the largest signal accepted at this background. The "
    "default is the monotone limit of the published tables, which is raised where need be so "
    "that it never rises with the background",
)
ENGINE = Option(
    "--engine",
    "NAME",
    "exact (default: every digit is right), fast (float64, about 12 digits) or paper (the 1999 "
    "program's procedure, about 0.01)",
    choices=list(ENGINES),
    type=str.lower,
    default="exact",
)
OUTPUT = (
    Option(
        "--format",
        "NAME",
        "table (default, for reading), csv, json, markdown or latex",
        choices=FORMATS,
        type=str.lower,
    ),
    Option("-o --output", "FILE", "write to a .txt, .csv, .json, .md or .tex file", type=Path),
)
LUMINOSITY = Option(
    "--luminosity",
    "LIST",
    "take B as the background at luminosity 1, and give limits on the signal per unit luminosity",
)


def background(meaning: str = "the expected background, such as 3 or 2+-0.5") -> list[Option]:
    """B, which may also follow `--b`."""
    return [Option("background", "B", meaning, nargs="?"), Option("--b", "B", "the same as B")]


def given_background(arguments: Namespace, default: str | None = None) -> str | None:
    """B or `--b`."""
    if arguments.background is not None and arguments.b is not None:
        raise InputError("give the background as B or after --b, not both")
    return next((x for x in (arguments.background, arguments.b) if x is not None), default)


def method(among: Mapping[str, Pair] = REGISTRY, second: str = "N", more: str = "") -> list[Option]:
    """`--method`, and the options that choose the model."""
    choices = inputs.joined([*among], "or")
    meaning = f"the rule: {choices}. The default is fc (Feldman-Cousins). The options below choose "
    return [Option("--method", "NAME", f"{meaning}the model{more}"), *model(among, second)]


def model(among: Mapping[str, Pair] = REGISTRY, second: str = "N") -> list[Option]:
    """An option for each keyword that one of these constructions takes."""
    options = []
    taken = {name for pair in among.values() for name in pair.keywords()}
    for name in (name for name in KEYWORDS if name in taken):
        is_second = name in SECOND_INPUTS
        meaning = (SECOND_INPUTS[name] if is_second else PARAMETERS[name]).meaning
        meaning += ", in place of b" if is_second else ""
        options.append(Option("--" + name.replace("_", "-"), second if is_second else "X", meaning))
    return options


def with_a_background() -> dict[str, Pair]:
    """The constructions for a count over a background."""
    return {name: kind for name, kind in REGISTRY.items() if kind.second is SECOND_INPUTS["b"]}


def keywords(arguments: Namespace) -> dict[str, str]:
    """The values of those options, as a call takes them."""
    given = vars(arguments)
    return {name: given[name] for name in KEYWORDS if given.get(name) is not None}


def digits(arguments: Namespace) -> int:
    """The digits that were asked for, or the default."""
    return inputs.digits(30 if arguments.digits is None else arguments.digits)
