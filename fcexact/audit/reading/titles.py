"""The inputs that a title or a comment states."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.reading.containers.lines import Line
from fcexact.constructions import PARAMETERS, REGISTRY, SECOND_INPUTS
from fcexact.errors import InputError
from fcexact.results import input_text

_LONGEST = 500
_NUMBER = r"(?<![\d.])((?:\d++(?:,\d{3}(?!\d))*+(?:[.,]\d++)?|\.\d++)(?:[ed][+-]?\d++|/\d++)?)"
_UNIT = r" ?(%|sigma|σ)"
_NAME = r"(?<![a-z])(?:c\.? ?l\b\.?|confidence(?:[ _]level)?)"
_LEVEL = re.compile(
    rf"{_NAME}(?: of| is|[\s=:,;\"]){{0,5}}{_NUMBER}(?:{_UNIT})?|{_NUMBER}(?:{_UNIT})? ?{_NAME}"
    r"|(?<![\d.,])(68|68[.,]3|68[.,]27|90|95|95[.,]45|99|99[.,]73)(?:[.,]0++)? ?(%)"
)
_POWER = re.compile(r"(?<=\d) ?(?:[x*×·]|times|cdot) ?10(?:\^|\*\*|(?=-))\(?([+-]?\d++)\)?")
_SYNONYMS = {"b": "b|n?_?bkg|n_?b|background", "b_sigma": r"b_sigma|sigma_b|each b \+-"}
# A number that goes on as a range, a product or a rate is no value of b.
_VALUES = {
    name: re.compile(
        rf"(?<![a-z_])(?:{_SYNONYMS.get(name, name)})(?:\"? ?[=:] ?\"?| of | is |(?<=-) )"
        rf"{_NUMBER}( ?%)?(?: ?(?:±|\+/?-|pm) ?{_NUMBER}( ?%)?)?+"
        r"(?![a-z]| ?(?:to|and|[-\u2013:x*×^]|\.\.|[,.] ?\.|, ?\d++(?![\d.]*+ ?[%a-z]))[ \d.]"
        r"|\.\.|, ?[\d.]++(?:,|$)|[ a-z]{0,9}(?:/|per ))"
    )
    for name in (*SECOND_INPUTS, *PARAMETERS)
}
_METHODS = {
    text.lower(): name
    for name, kind in REGISTRY.items()
    for text in (name, kind.title, *kind.aliases)
}
_TITLES = "|".join(re.escape(kind.title.lower()) for kind in REGISTRY.values())
_METHOD = re.compile(rf"\W*+(?:({_TITLES}) intervals?\b|method\"? ?[=:] ?\"?([\w-]++))")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:,\d{3})++")


class Stated(NamedTuple):
    """An input's value as text, and where it came from."""

    text: str
    origin: str


@dataclass(eq=False)
class Titles:
    """What is said about one table or array."""

    stated: dict[str, list[Stated]] = field(default_factory=dict)
    varied: frozenset[str] = frozenset()  # Inputs by which titles tell a file's tables apart.
    hinted: dict[str, list[str]] = field(default_factory=dict)  # Worth trying, but not binding.


def level(text: str) -> inputs.Level:
    """A level in a table, where 50 to 100 mean per cent."""
    try:
        return inputs.level(text)
    except InputError as error:
        try:
            if 50 <= inputs.real("cl", text) < 100:
                return inputs.level(f"{text}%")
        except InputError:
            pass
        raise error from None


def method(text: str) -> str | None:
    """The construction with this name or title. A program's name is none."""
    return _METHODS.get(text.lower().replace("_", "-"))


def stated(lines: Iterable[Line]) -> dict[str, list[Stated]]:
    """The values of each input, in order. A bare percentage counts if it is a usual level."""
    found: dict[str, dict[str, str]] = {}
    for line in lines:
        for name, text in _statements(_folded(line.text)):
            found.setdefault(name, {}).setdefault(text, line.place)
    return {name: [Stated(*item) for item in each.items()] for name, each in found.items()}


def is_ambiguous(text: str) -> bool:
    """Whether this is a number such as "1,200", which `stated` leaves as it is."""
    return bool(_GROUPED.fullmatch(text))


def in_turn(texts: list[list[Line]]) -> list[Titles]:
    """For each table, from the text above each and below the last. A title holds until the next."""
    *above, below = map(stated, texts)
    current = {name: x for name, x in below.items() if not any(name in each for each in above)}
    current.pop("method", None)
    found = []
    for each in above:
        current = current | each
        found.append(current)
    varied = frozenset(
        name
        for name in current
        if len({tuple(x.text for x in each.get(name, ())) for each in found}) > 1
    )
    return [Titles(each, varied) for each in found]


def _statements(text: str) -> Iterator[tuple[str, str]]:
    if (match := _METHOD.match(text)) and (name := method(match[1] or match[2])):
        yield "method", name
    for match in _LEVEL.finditer(text):
        try:
            yield "cl", input_text(level("".join(match.groups("")).replace(",", ".")))
        except InputError:
            continue  # Prose such as "Table 4 CL".
    for name, pattern in _VALUES.items():
        for value, per_cent, error, relative in pattern.findall(text):
            if name in PARAMETERS or not per_cent:
                yield from _numbers(name, value, per_cent)
            if error and name == "b":
                yield from _numbers("b_sigma", error, relative)


def _numbers(name: str, text: str, unit: str) -> Iterator[tuple[str, str]]:
    if is_ambiguous(text):
        yield name, text
        return
    text = text.replace(",", "" if "." in text else ".").replace("d", "e")
    try:
        yield name, input_text(inputs.mean(name, text)) + unit.strip()
    except InputError:
        return


def _folded(text: str) -> str:
    text = re.sub("(?<=10)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻])", "^", text[:_LONGEST])
    text = unicodedata.normalize("NFKC", text).lower().replace("\u2212", "-")
    text = re.sub(r"\\[,;! ]|~", " ", text.replace("{,}", ","))
    return _POWER.sub(r"e\1", " ".join(re.sub(r"[\\${}]", "", text).split()))
