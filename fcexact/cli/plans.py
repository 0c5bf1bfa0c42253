"""The rows that `table` is asked for: a grid, or a user's file of cases."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from fcexact import inputs, ranges
from fcexact.cli import options
from fcexact.cli.output.formats import Text, csv_columns
from fcexact.cli.output.layouts import INTERVAL, Layout, Listing, Sheets
from fcexact.constructions import KEYWORDS, choose
from fcexact.constructions.engines import Calculator
from fcexact.errors import InputError, option
from fcexact.records import Record
from fcexact.results import input_text
from fcexact.studies.grids import Axes, Row

PUBLISHED_COUNTS = "0:20"


class Plan(NamedTuple):
    """A table that is known to be within the limits."""

    rows: Callable[[], Iterator[Row]]
    total: int
    columns: list[str]
    layout: Layout


def grid(arguments: Namespace, for_reading: bool) -> Plan:
    """Every combination of the options' values."""
    given = {"n": PUBLISHED_COUNTS, "cl": "0.9"} | _stated(arguments)
    calculator, listed = _calculator(arguments, given, for_reading)
    second = calculator.construction.second
    text = options.PUBLISHED_BACKGROUNDS if listed is None else str(listed)
    counts = ranges.expand("--n", given["n"], inputs.count)
    seconds = ranges.expand(f"--{second.name}", text, second.read)
    calculator = calculator.suited_to(max(seconds))
    axes = Axes(calculator.construction, counts, seconds, ranges.levels(given["cl"]))
    ranges.check_cells("the table", len(counts) * len(seconds) * len(axes.levels))
    for cell in axes.corners():
        calculator.check(*cell)

    def rows() -> Iterator[Row]:
        return (Row(calculator, cell, {}) for cell in axes.cells())

    shown, cells = axes.possible(max(seconds)), sum(len(axes.possible(b)) for b in seconds)
    columns = csv_columns([next(rows()).outline()], calculator.may_print_alike(max(shown)))
    sheets = Sheets(_title(calculator), second.name, [*map(input_text, shown)], cells)
    return Plan(rows, cells * len(axes.levels), columns, sheets)


def cases(arguments: Namespace, for_reading: bool) -> Plan:
    """A row for each of the file's, which keeps the columns that are not inputs."""
    from fcexact.audit.reading.cases import case_file
    from fcexact.audit.reading.containers.files import naming

    header, lines = case_file(arguments.cases)
    ranges.check_cells("the file", len(lines))
    rows = []
    with naming(arguments.cases):
        for line in lines:
            try:
                rows.append(_case(arguments, line.given, for_reading))
            except InputError as error:
                raise type(error)(f"{line.place}: {error}") from None
    outlines = sorted((row.outline() for row in rows), key=len, reverse=True)
    ours = csv_columns(outlines, any(row.calculator.may_print_alike(row.cell[0]) for row in rows))
    theirs: list[Text] = []
    for name in header:
        while name in (*ours, *theirs, *KEYWORDS, INTERVAL):
            name = f"input_{name}"
        theirs.append(Text(name))
    for row, line in zip(rows, lines, strict=True):
        row.before.update(zip(theirs, map(Text, line.others), strict=True))
    listing = _listing(rows[0].calculator, outlines, [*theirs])
    return Plan(lambda: iter(rows), len(rows), [*theirs, *ours], listing)


def _case(arguments: Namespace, values: Mapping[str, str], for_reading: bool) -> Row:
    stated = _stated(arguments)
    if name := next((name for name in stated if name in values), None):
        raise InputError(f"it has its own {name}; leave out {option(name)}")
    given = {"cl": "0.9", **stated, **values}
    calculator, value = _calculator(arguments, given, for_reading)
    second = calculator.construction.second
    if name := next((name for name in ("n", second.name) if name not in given), None):
        raise InputError(
            f"it has no {name}; give it in a column of that name, or as {option(name)}"
        )
    cell = inputs.count(given["n"]), second.read(value), inputs.level(given["cl"])
    calculator = calculator.suited_to(cell[1])
    calculator.check(*cell)
    return Row(calculator, cell, {})


def _stated(arguments: Namespace) -> dict[str, str]:
    given = {name: getattr(arguments, name) for name in ("n", "b", "cl", "method")}
    return {name: x for name, x in given.items() if x is not None} | options.keywords(arguments)


def _calculator(
    arguments: Namespace, given: Mapping[str, str], for_reading: bool
) -> tuple[Calculator, object]:
    """With it comes what was given for its second input."""
    b, keywords = inputs.with_error(given.get("b"), {key: given.get(key) for key in KEYWORDS})
    construction = choose(given.get("method"), not arguments.raw, **keywords)
    rounding = arguments.digits, arguments.decimals, for_reading
    calculator = Calculator.parse(construction, arguments.engine, *rounding)
    return calculator, construction.pick(construction.second, b, keywords)


def _title(calculator: Calculator) -> str:
    construction = calculator.construction
    parts = [f"{construction.title} intervals, CL = {{cl}}"]
    if construction.has_correction:
        parts.append("{convention} upper limits, {engine} engine")
    parts += (f"{name} = {text}" for name, text in construction.texts().items())
    return ", ".join(parts).replace("b_sigma =", "each b +-")


def _listing(first: Calculator, outlines: list[Record], theirs: list[str]) -> Listing:
    """The level and the method go in the title, unless they differ between rows."""
    varying = [key for key in ("cl", "method") if len({row[key] for row in outlines}) > 1]
    parts = ["Intervals" if "method" in varying else f"{first.construction.title} intervals"]
    if "cl" not in varying:
        parts.append(f"CL = {outlines[0]['cl']}")
    if "method" not in varying and first.construction.has_correction:
        parts.append(f"{first.construction.convention} upper limits")
    given = [key for key in ("n", "b", *KEYWORDS) if any(key in row for row in outlines)]
    return Listing(", ".join(parts), {key: key for key in (*theirs, *given, *varying, INTERVAL)})
