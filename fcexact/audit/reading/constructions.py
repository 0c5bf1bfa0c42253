"""The construction that a table says it holds, in a column or in a title."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fcexact.audit.reading.layouts import Layout
from fcexact.audit.reading.lines import Line
from fcexact.audit.reading.numbers import Notation, is_blank
from fcexact.constructions import REGISTRY, Construction, choose
from fcexact.errors import InputError

_LONGEST = 500
_TITLES = {name: kind.title for name, kind in REGISTRY.items()}
_KNOWN = {text.lower(): name for name, title in _TITLES.items() for text in (name, title)}
_TITLE = re.compile(
    rf"\W*+(?:({'|'.join(map(str.lower, _TITLES.values()))}) intervals?\b|method ?[=:] ?([\w-]++))"
)
_SIGMA = re.compile(r"(?:each b \+-|b_sigma ?[=:]) ?(\d[\d./]*+(?:e[+-]?\d++)?)")


class Claim(NamedTuple):
    """A construction's name and the background's uncertainty, as far as they are stated."""

    name: str | None = None
    sigma: str | None = None

    def method(self) -> Construction:
        """A name that is not ours, such as a program's, is taken to mean Feldman-Cousins."""
        if self.name != "uncertain-background":
            return choose(self.name)
        if self.sigma is None:
            raise InputError("its method is uncertain-background, with no b_sigma; give --b-sigma")
        return choose(self.name, b_sigma=self.sigma)


def in_titles(texts: list[list[Line]]) -> Iterator[Claim]:
    """The claim for each block, from the text above it. A title holds until the next."""
    name = sigma = None
    for lines in texts:
        for line in lines:
            text = line.text[:_LONGEST].lower()
            if match := _TITLE.match(text):
                name = _known(match[1] or match[2]) or name
            if match := _SIGMA.search(text):
                sigma = match[1].rstrip(".")
        yield Claim(name, sigma)


def positions(layout: Layout) -> tuple[int | None, int | None]:
    """Where the method and the uncertainty are, in a table that has such columns."""
    names = [column.name.lower().replace("-", "_") for column in layout.columns]
    method, sigma = (
        next((names.index(name) for name in wanted if name in names), None)
        for wanted in (["method"], ["b_sigma", "sigma_b", "sigma"])
    )
    return method, sigma


def in_row(name: str, sigma: str, notation: Notation, title: Claim) -> Claim:
    """A row's own cells come before its title."""
    known = _known(name) or title.name
    if known != "uncertain-background":
        return Claim(known)
    return Claim(known, title.sigma if is_blank(sigma) else notation.text(sigma))


def _known(text: str) -> str | None:
    return _KNOWN.get(text.lower().replace("_", "-"))
