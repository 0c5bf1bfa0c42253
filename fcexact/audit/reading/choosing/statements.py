"""What the options, the names and the titles state about a grid. What is stated binds."""

import dataclasses
import functools
from collections.abc import Callable, Iterator, Mapping

from fcexact import constructions, inputs
from fcexact.audit.reading import names, titles
from fcexact.audit.reading.hints import Hints
from fcexact.audit.reading.numbers import Notation, is_blank
from fcexact.audit.reading.proposing.grids import Column, Grid
from fcexact.audit.reading.titles import Stated
from fcexact.constructions import FC, PARAMETERS, REGISTRY, SECOND_INPUTS, Construction
from fcexact.errors import InputError, option
from fcexact.results import input_text

# A column with one of these roles is ignored beside one with a role in its list.
_GIVES_WAY = {
    "result": ("upper", "plus", "sensitivity"),
    "signal": ("upper", "plus", "sensitivity", "result"),
    "minus": ("lower", "upper"),
    "plus": ("lower", "upper"),
}


class Statements:
    """A grid's named columns, and the values that are stated for the inputs that have none.

    The axis "b" stands for the second input, whose own name is `second`.
    """

    def __init__(self, grid: Grid, given: Hints) -> None:
        self.grid, self.given = grid, given
        self.titles = grid.columns[0].titles
        self.notes: list[str] = []
        self._labels: dict[str, dict[str, None]] = {}
        for column in grid.columns:
            for name, text in column.head.labels:
                self._labels.setdefault(name, {})[text] = None
        heads = _clearest(grid.columns)
        self.inputs = {c.head.role: c for c in heads if c.head.role in names.INPUTS}
        self.second = self._second()
        self.named = {
            axis: self._filled(self.inputs[name])
            for axis in ("n", "b", "cl")
            if (name := self.name(axis)) in self.inputs
        }
        self.limits = [column for column in heads if column.head.role in names.RESULTS]
        self.unnamed = [c for c in grid.columns if not c.head.role and c.numbers]

    def name(self, axis: str) -> str:
        """What the user calls an axis."""
        return self.second if axis == "b" else axis

    def options(self, axis: str) -> list[str]:
        """The values that an option gives for an axis that has no column."""
        return [] if axis in self.named else list(self.given.values.get(self.name(axis), ()))

    def values(self, axis: str, column: Column) -> list[Stated]:
        """An option comes first, unless labels or titles tell columns or tables apart by it."""
        name, given = self.name(axis), self.options(axis)
        labels = self._labels.get(name, {})
        label = dict(column.head.labels).get(name, next(iter(labels)) if len(labels) == 1 else "")
        said = column.titles.stated.get(name, [])
        if label:
            said = [Stated(canonical(axis, label, column), "the header")]
        is_varied = len(labels) > 1 if label else name in column.titles.varied
        if given and not (is_varied and len(said) == 1):
            clash = [f", though {x.origin} says {x.text}" for x in said if x.text not in given]
            return [Stated(text, option(name) + "".join(clash[:1])) for text in given]
        if [each.text for each in said] in (["0.68"], ["0.683"]):  # Many write it for one sigma.
            return [Stated(text, said[0].origin) for text in ("0.6827", "1sigma", said[0].text)]
        return said

    def methods(self) -> Iterator[Callable[[int], Construction]]:
        """The construction of each row. If only an error of b is stated, there is a choice."""
        if self.has_open_method:
            yield lambda row: FC
            takers = (name for name, kind in REGISTRY.items() if "b_sigma" in kind.keywords())
            yield from (functools.partial(self._method, name) for name in takers)
        else:
            yield functools.cache(functools.partial(self._method, ""))

    @property
    def has_open_method(self) -> bool:
        """Whether b has an error, which the limits may or may not allow for."""
        said = {*self.inputs, *self.titles.stated} & {"method", *PARAMETERS}
        is_given = {"method", *PARAMETERS} & set(self.given.values)
        return said == {"b_sigma"} and self.second == "b" and not is_given

    def setting(self, name: str, row: int, from_options: bool = True) -> str:
        """A method or a parameter for one row: the option's, the cell's or the title's."""
        if from_options and name in self.given.values:
            return self.given.values[name][0]
        column = self.inputs.get(name)
        cell = column.texts[row] if column and row < len(column.texts) else ""
        text = None
        if column and not is_blank(cell):
            text = titles.method(cell) if name == "method" else column.text(row)
        return text or next((each.text for each in self.titles.stated.get(name, ())), "")

    def _method(self, name: str, row: int) -> Construction:
        is_implied = "method" not in self.given.values and set(self.given.values) & set(PARAMETERS)
        name = name or ("" if is_implied else self.setting("method", row))
        texts = ((key, self.setting(key, row)) for key in PARAMETERS)
        kinds = [REGISTRY[name]] if name else REGISTRY.values()
        takes = {k for x in kinds if name or x.second.name == self.second for k in x.keywords()}
        kept = tuple((k, x) for k, x in texts if x and (k in takes or k in self.given.values))
        return _chosen(name, self.second, kept)

    def _second(self) -> str:
        """That of the method or an option. Else b comes first, as a "total" may be of anything."""
        if method := self.setting("method", 0):
            return REGISTRY[method].second.name
        sources = self.given.values, {*self.inputs, *self._labels, *self.titles.stated}
        return next((name for each in sources for name in SECOND_INPUTS if name in each), "b")

    def _filled(self, column: Column) -> Column:
        """An empty cell takes the one value that is stated, or else repeats the cell above."""
        blanks = [row for row, text in enumerate(column.texts) if is_blank(text)]
        role = column.head.role
        if not blanks or (role == "n" and 2 * len(blanks) < len(column.texts)):
            return column
        said = self.given.values.get(role) or [x.text for x in column.titles.stated.get(role, ())]
        texts = list(column.texts)
        for row in blanks:
            above = texts[row - 1] if row else ""
            texts[row] = said[0].replace(".", column.notation.mark) if len(said) == 1 else above
        source = f"is {said[0]}" if len(said) == 1 else "repeats the one above"
        self.notes.append(f"An empty {role} {source}, as in {column.places[blanks[0]]}.")
        return dataclasses.replace(column, texts=texts)


def canonical(axis: str, text: str, column: Column) -> str:
    """One spelling for each value. Other text is left, to be refused where it is used."""
    return _canonical(axis, text, column.notation)


@functools.lru_cache(maxsize=1024)
def _canonical(axis: str, text: str, notation: Notation) -> str:
    try:
        if axis == "cl":
            return input_text(titles.level(text.replace(",", ".")))
        return input_text(inputs.mean(axis, notation.text(text)))
    except InputError:
        return text


@functools.lru_cache(maxsize=256)
def _chosen(name: str, second: str, parameters: tuple[tuple[str, str], ...]) -> Construction:
    keywords: Mapping[str, object] = dict(parameters) | ({} if second == "b" else {second: 0})
    return constructions.choose(name or None, **keywords)


def _clearest(columns: list[Column]) -> list[Column]:
    """A clear name wins over a vague one. Two equally good names for one input are refused."""
    rivals: dict[tuple[object, str], list[Column]] = {}
    for column in columns:
        rivals.setdefault((column.head.labels, column.head.role), []).append(column)
    kept = set()
    for (labels, role), found in rivals.items():
        best = [column for column in found if column.head.strong] or found
        best = [column for column in best if column.head.name == role] or best
        if len(best) > 1 and role in names.INPUTS and role != "b_sigma":
            raise two_names(best[0], best[1], role)
        above = ((each, other) for each in {labels, ()} for other in _GIVES_WAY.get(role, ()))
        is_beaten = any(key in rivals for key in above if not labels or key[0])
        if role == "signal" and any(other in _GIVES_WAY[role] for _, other in rivals):
            is_beaten = True
        if not is_beaten:
            kept.update(best)
    return [column for column in columns if column in kept]


def two_names(first: Column, second: Column, role: str) -> InputError:
    """The refusal of two columns that claim the same thing."""
    return InputError(
        f"above {first.places[0]}, both {inputs.quote(first.head.name)} and "
        f"{inputs.quote(second.head.name)} could be {role}; "
        f"name the columns in order with {option('columns')}, and - for one to ignore"
    )
