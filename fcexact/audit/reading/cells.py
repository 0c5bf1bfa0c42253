"""The answers in one row."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from fcexact import inputs
from fcexact.audit import reference
from fcexact.audit.answers import Answer, Case
from fcexact.audit.reading import constructions, titles
from fcexact.audit.reading.constructions import Claim
from fcexact.audit.reading.layouts import Group, Layout
from fcexact.audit.reading.lines import Line
from fcexact.audit.reading.numbers import Notation, is_blank
from fcexact.audit.reading.supplies import Supply
from fcexact.audit.reading.titles import Stated
from fcexact.constructions import Construction
from fcexact.errors import InputError
from fcexact.fast.calls import check_sensitivity

_MISSING = Decimal("NaN")


@dataclass
class RowReader:
    """Reads the rows of one block, and records what it had to supply or leave out."""

    layout: Layout
    notation: Notation
    level: Supply
    background: Supply
    aligned: bool
    title: Claim
    method: Construction | None  # From the options, which come before the table's own word.
    supplied: dict[tuple[str, Stated], None] = field(default_factory=dict)
    blanks: list[str] = field(default_factory=list)
    claims: dict[Claim, Construction] = field(default_factory=dict)

    def answers(self, row: Line, count: int | None) -> Iterator[Answer]:
        """`count` is the n that an option gives for this row, if any."""
        cells = self._padded(row.cells)
        texts = {role: cells[i] for role, i in self.layout.inputs.items()}
        method = self._method(cells)
        for group in self.layout.groups:
            given = texts | dict(filter(None, [group.label]))
            results = {role: cells[i] for role, i in group.cells.items()}
            if len(self.layout.groups) > 1 and all(map(is_blank, results.values())):
                self.blanks.append(row.place)
                continue
            case = self._case(given, group, count)
            lower, upper = self._limits(results, case, row.place)
            reference.check(case, method)
            yield Answer(case, lower, upper, row.place, method=method)

    @functools.cached_property
    def _method_columns(self) -> tuple[int | None, int | None]:
        return constructions.positions(self.layout)

    def _method(self, cells: tuple[str, ...]) -> Construction:
        name, sigma = ("" if i is None else cells[i] for i in self._method_columns)
        claim = constructions.in_row(name, sigma, self.notation, self.title)
        if claim not in self.claims:
            self.claims[claim] = self.method or claim.method()
        return self.claims[claim]

    def _padded(self, cells: tuple[str, ...]) -> tuple[str, ...]:
        width = len(self.layout.columns)
        if len(cells) == width:
            return cells
        # In aligned text, only a last column that is ignored may be empty or hold spaces.
        fits, slip = len(cells) < width, "; is a decimal comma taken for a separator?"
        if self.aligned:
            has_words = len(cells) > width and cells[width - 1][:1].isalpha()
            fits = width - 1 not in self.layout.used and (has_words or len(cells) == width - 1)
            slip = ""
        if fits:
            return cells + ("",) * (width - len(cells))
        raise InputError(f"it has {len(cells)} cells where the table has {width} columns{slip}")

    def _case(self, given: dict[str, str], group: Group, count: int | None) -> Case:
        if "sensitivity" in group.cells:
            n = None
        else:
            n = inputs.count(self.notation.text(given["n"])) if "n" in given else count
        if is_blank(given.get("b", "")):
            b = self._supply("b", self.background)
        else:
            b = inputs.mean("b", self.notation.text(given["b"]))
        if is_blank(given.get("cl", "")):
            cl = self._supply("CL", self.level)
        else:
            text = given["cl"]  # "0.900" and "68,270" are levels, whatever the decimal mark.
            cl = titles.level(self.notation.text(text) if "e" in text else text.replace(",", "."))
        assert isinstance(b, Fraction)
        if n is None:
            check_sensitivity(b)
        return Case(n, b, cl)

    def _supply(self, name: str, supply: Supply) -> inputs.Level:
        stated = supply.value()
        self.supplied[name, stated] = None
        return stated.value

    def _limits(
        self, results: dict[str, str], case: Case, place: str
    ) -> tuple[Decimal | None, Decimal | None]:
        """A missing upper limit is a fault. Many leave out a lower limit of zero."""
        whole = results.get("interval", results.get("result"))
        if whole is not None and (halves := self.notation.halves(whole)):
            results = dict(zip(("lower", "upper"), halves, strict=True))
        lower = results.get("lower")
        upper = results.get("upper", results.get("sensitivity", whole))
        if lower is not None and case.n is None:
            raise InputError(
                "it has a lower limit but no n; give --n, or name its column with --columns"
            )
        if lower is not None and is_blank(lower):
            self.blanks.append(place)
            lower = None if upper is not None else "nan"
        return (
            None if lower is None else self.notation.limit(lower),
            None if upper is None else _MISSING if is_blank(upper) else self.notation.limit(upper),
        )
