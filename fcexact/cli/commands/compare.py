"""`fcexact compare`."""

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs
from fcexact.cli import options, terminal
from fcexact.cli.output.layouts import INTERVAL, Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.constructions import Construction, calls
from fcexact.constructions.comparing import fitting
from fcexact.constructions.engines import Calculator
from fcexact.errors import InputError, RangeError
from fcexact.inputs import Level
from fcexact.models.declarations import shown
from fcexact.records import Record
from fcexact.results import exactly

_USUAL_LEVELS = "0.9", "0.95", "0.68", "0.6827", "1sigma", "2sigma", "0.99", "3sigma", "5sigma"
_NEAREST = 3

# In units of a number's last place. It is above 1/2 because seven ends of the published tables,
# such as 1.26 for 1.26515, are rounded the other way.
_ROUNDING = Fraction(6, 10)


class _Quoted(NamedTuple):
    """An upper limit, or a lower and an upper one, with the places that they were given to."""

    limits: list[Decimal]

    @classmethod
    def parse(cls, text: str) -> "_Quoted":
        words = [word.strip().replace("−", "-") for word in text.strip("<[]() ").split(",")]
        values = [inputs.mean("quoted", word) for word in words]
        if len(values) > 2 or values != sorted(values) or not values[-1] or "/" in text:
            raise InputError(
                f"quoted = {inputs.quote(text)} is neither an upper limit, such as 4.42, nor a "
                "lower and an upper limit, such as 0.15,8.47"
            )
        return cls([Decimal(word) for word in words])

    @property
    def digits(self) -> int:
        """Enough to tell whether a limit agrees."""
        return min(max(len(x.as_tuple().digits) for x in self.limits) + 3, inputs.MAX_DIGITS)

    def miss(self, construction: Construction, n: int, b: Fraction, cl: Level) -> Fraction | None:
        """The larger error, in units of the last place. A bare 0 has the upper limit's places."""
        result = construction.interval(n, b, cl, self.digits)
        if result.is_empty:
            return None
        misses = []
        for quoted, exact in zip(self.limits[::-1], (result.upper, result.lower), strict=False):
            place = int((quoted or self.limits[-1]).as_tuple().exponent)
            misses.append(abs(Fraction(quoted) - exactly(exact)) / Fraction(10) ** place)
        return max(misses)


def _run(arguments: Namespace) -> int:
    """The interval by every method, or the method that a quoted limit came from.

    With --quoted, the exit status is 1 if no method gives the numbers.

    Examples:
      fcexact compare 3 3
      fcexact compare 3 --total 10 --cl 95%
      fcexact compare 6 3 --quoted 0.15,8.47
    """
    output, given = Output.parse(arguments), options.given_background(arguments)
    background = inputs.NO_B if given is None else given
    first, b = calls.parse(None, background, not arguments.raw, options.keywords(arguments))
    n, level = inputs.count(arguments.n), inputs.level(arguments.cl or _USUAL_LEVELS[0])
    rounding = arguments.digits, arguments.decimals, output.is_for_reading
    calculator = Calculator.parse(first, "exact", *rounding).suited_to(b)
    methods, refused = fitting(first, n, b, level, calculator.digits)
    case = {"n": shown(n), first.second.name: shown(b), **first.texts()}
    measured = ", ".join(f"{name} = {text}" for name, text in case.items())
    heads = {"method": "method", "title": "name", INTERVAL: "interval", "covers": "always covers"}
    title, is_found = f"Intervals for {measured}, CL = {shown(level)}", True
    rows = [(each, level) for each in methods]
    if arguments.quoted is not None:
        quoted = _Quoted.parse(arguments.quoted)
        levels = [level] if arguments.cl else [inputs.level(each) for each in _USUAL_LEVELS]
        ranked = sorted(_misses(quoted, methods, n, b, levels), key=lambda row: row[0])
        found = [row for row in ranked if row[0] <= _ROUNDING]
        rows, is_found = [row[1:] for row in found or ranked[:_NEAREST]], bool(found)
        subject = f"{', '.join(map(str, quoted.limits))} for {measured}"
        title = f"What gives {subject}" if found else f"No method gives {subject}. The nearest:"
        heads = {"method": "method", "limit": "convention", "cl": "CL", INTERVAL: "interval"}
        if calculator.for_reading:
            calculator = Calculator(first, digits=quoted.digits - 1)

    def record(construction: Construction, cl: Level) -> Record:
        own = replace(calculator, construction=construction).record(n, b, cl)
        limit = construction.convention if construction.has_correction else ""
        shown_too: Record = {"title": construction.title, "covers": construction.covers}
        return own | shown_too | {"limit": limit} if output.is_for_reading else own

    output.write((record(*row) for row in rows), Listing(title, heads), len(rows))
    for name, error in refused.items():
        terminal.say(f"Left out {name}: {error}")
    return 0 if is_found else terminal.FAULT_FOUND


def _misses(
    quoted: _Quoted, methods: list[Construction], n: int, b: Fraction, levels: list[Level]
) -> Iterator[tuple[Fraction, Construction, Level]]:
    """How far off each method is, in each of its conventions, at each level that it takes."""
    for method in methods:
        for monotone in (True, False) if method.has_correction else (False,):
            for cl in levels:
                construction = replace(method, monotone=monotone)
                try:
                    miss = quoted.miss(construction, n, b, cl)
                except RangeError:
                    continue
                if miss is not None:
                    yield miss, construction, cl


COMMAND = Command(
    _run,
    [
        Option("n", "N", "the number of events observed"),
        *options.background("the expected background, such as 3 or 2+-0.5 (default: 0)"),
        Option("--cl", "LEVEL", "the confidence level (default: 0.9, or with --quoted the usual)"),
        Option("--quoted", "LIMITS", "a paper's upper limit, as 4.42, or interval, as 0.15,8.47"),
        Option("--digits", "D", "significant digits (default in csv and json: 30)"),
        Option("--decimals", "D", "decimal places (default in the other formats: 2)"),
        options.RAW,
        *options.OUTPUT,
        *options.model(),
    ],
)
