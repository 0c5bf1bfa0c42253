"""The inputs that a block's rows lack, from its titles or from the options."""

from fractions import Fraction
from typing import NamedTuple

from fcexact.audit.reading import titles
from fcexact.audit.reading.hinting import Hints
from fcexact.audit.reading.lines import Line
from fcexact.audit.reading.titles import Stated
from fcexact.errors import InputError
from fcexact.inputs import Level
from fcexact.results import input_text


class Supply(NamedTuple):
    """The level, or the background, for one block. It is usable if there is exactly one."""

    option: str
    candidates: list[Stated]

    def value(self) -> Stated:
        """The one candidate."""
        name = {"--cl": "confidence level", "--b": "background"}[self.option]
        if not self.candidates:
            example = ", as in --cl 0.9" if self.option == "--cl" else ""
            raise InputError(f"no {name} is given for it; give {self.option}{example}")
        first, *others = self.candidates
        if others:
            raise InputError(
                f"its {name} could be {input_text(first.value)} ({first.origin}) or "
                f"{input_text(others[0].value)} ({others[0].origin}); give one with {self.option}"
            )
        return first

    def number(self) -> Fraction | None:
        """The one candidate, if there is one and it is rational."""
        value = self.candidates[0].value if len(self.candidates) == 1 else None
        return value if isinstance(value, Fraction) else None


def supplies(texts: list[list[Line]], given: Hints) -> list[tuple[Supply, Supply]]:
    """The level and background of each block, from the text above each and below the last."""
    levels = _each("--cl", [titles.levels(lines) for lines in texts], list(given.axes.levels))
    stated = [titles.backgrounds(lines) for lines in texts]
    return list(zip(levels, _each("--b", stated, list(given.axes.backgrounds)), strict=True))


def _each(option: str, stated: list[list[Stated]], values: list[Level]) -> list[Supply]:
    """A title holds until the next. An option replaces titles, unless they tell blocks apart."""
    *above, below = stated
    current = [] if any(above) else below
    found = []
    for candidates in above:
        current = candidates or current
        found.append(current)
    if not values:
        return [Supply(option, candidates) for candidates in found]
    varied = len({tuple(each.value for each in candidates) for candidates in found}) > 1

    def chosen(candidates: list[Stated]) -> list[Stated]:
        if varied and len(candidates) == 1:
            return candidates
        clash = [each for each in candidates if each.value not in values]
        origin = option + "".join(
            f", though {x.origin} says {input_text(x.value)}" for x in clash[:1]
        )
        return [Stated(value, origin) for value in values[:2]]

    return [Supply(option, chosen(candidates)) for candidates in found]
