"""`fcexact plot`."""

import contextlib
from argparse import Namespace
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import fcexact
from fcexact import inputs, ranges
from fcexact.cli import options, terminal
from fcexact.cli.commands import belt, discovery
from fcexact.cli.output.figures import drawing
from fcexact.cli.parser import Command, Group, Option
from fcexact.constructions import FOR_COVERAGE, REGISTRY
from fcexact.models.declarations import BACKGROUND
from fcexact.progress import progress

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BETWEEN_TWO = 300  # Points that fill a range given only by its ends.


def _belt(arguments: Namespace) -> None:
    """The confidence belt: the counts that each signal accepts.

    Examples:
      fcexact plot belt 3 --n 8 -o belt.png
      fcexact plot belt 1e7 --mu-min 3000 --mu-max 3010
    """
    with _figure(arguments) as ax:
        b, (low, high) = options.given_background(arguments), belt.window(arguments)
        shared: dict[str, Any] = _shared(arguments) | {"mu_min": low, "mu_max": high}
        fcexact.plots.belt(inputs.NO_B if b is None else b, n=arguments.n, ax=ax, **shared)


def _limits(arguments: Namespace) -> None:
    """The upper limit against the background.

    Examples:
      fcexact plot limits --n 0:3 --b-max 25 -o limits.pdf
    """
    with _figure(arguments) as ax:
        counts = ranges.expand("--n", arguments.n, inputs.count)
        fcexact.plots.upper_limits(counts, b_max=arguments.b_max, ax=ax, **_shared(arguments))


def _coverage(arguments: Namespace) -> None:
    """The coverage against the true signal.

    Examples:
      fcexact plot coverage 3 --method fc,flip-flop -o coverage.svg
    """
    with _figure(arguments) as ax:
        b, shared = options.given_background(arguments), _shared(arguments)
        shared["method"] = arguments.method and arguments.method.split(",")
        if arguments.mu_max is not None:
            shared["mu_max"] = arguments.mu_max
        fcexact.plots.coverage(
            inputs.NO_B if b is None else b, monotone=not arguments.raw, ax=ax, **shared
        )


def _expected(arguments: Namespace) -> None:
    """The median limit with no signal, and its bands.

    It is drawn against the background or the luminosity. Two values alone, such as 1,1e3, stand
    for a fine scan between them.

    Examples:
      fcexact plot expected 0,20 -o expected.png
      fcexact plot expected 0.2 --luminosity 1,1e4 -o rate.png
    """
    with _figure(arguments) as ax:
        given = options.given_background(arguments, "0:15:0.025")
        listed, shared = inputs.with_error(given, _shared(arguments))
        backgrounds = _filled(ranges.expand("b", str(listed), BACKGROUND.read))
        settings: dict[str, Any] = shared | {"monotone": not arguments.raw}
        if arguments.luminosity is not None:
            settings["luminosities"] = _filled(ranges.luminosities(arguments.luminosity))
        fcexact.plots.expected_limits(backgrounds, ax=ax, **settings)


def _discovery(arguments: Namespace) -> None:
    """The least detectable rate against the luminosity.

    The curve spans the luminosities given, and steps wherever one more event is needed.

    Examples:
      fcexact plot discovery 0.2 --luminosity 0.1,100 -o reach.png
    """
    with _figure(arguments) as ax:
        b, ends = options.given_background(arguments), ranges.luminosities(arguments.luminosity)
        goal = {"sigmas": arguments.sigmas, "power": arguments.power}
        fcexact.plots.discovery(b or 0, ends, b_sigma=arguments.b_sigma, ax=ax, **goal)


def _shared(arguments: Namespace) -> dict[str, Any]:
    return {"cl": arguments.cl, "method": arguments.method, **options.keywords(arguments)}


@contextlib.contextmanager
def _figure(arguments: Namespace) -> Iterator["Axes"]:
    with drawing(arguments.output) as ax, progress(None, "Drawing"):
        yield ax
    terminal.say(f"Wrote {arguments.output}")


def _filled(values: list[Fraction]) -> list[Fraction]:
    """For two values, a scan between them: in equal factors, unless it starts from zero."""
    if len(values) != 2:
        return values
    low, high = sorted(values)
    shares = [Fraction(step, _BETWEEN_TWO) for step in range(1, _BETWEEN_TWO)]
    if not low:
        return [low, *(high * share for share in shares), high]
    first, last = (fcexact.plots.canvas.coordinate("an end", end) for end in (low, high))
    inner = (Fraction(first ** float(1 - share) * last ** float(share)) for share in shares)
    return [low, *(value for value in inner if low < value < high), high]


def _file(name: str) -> Option:
    meaning = f"a .png, .pdf or .svg file (default: {name}.png)"
    return Option("-o --output", "FILE", meaning, type=Path, default=Path(f"{name}.png"))


_TOP = Option("--mu-max", "M", "the largest signal (default: 15)")
_BELT = [
    *options.background("the expected background (default: 0)"),
    Option("--n", "N", "a count whose interval is to be marked"),
    *belt.WINDOW,
    options.LEVEL,
    _file("belt"),
    *options.method(REGISTRY),
]
_LIMITS = [
    Option("--n", "LIST", f"counts: {options.LIST} (default: 0:5)", default="0:5"),
    Option("--b-max", "B", "the largest background (default: 15)", default="15"),
    options.LEVEL,
    _file("limits"),
    *options.method(options.with_a_background()),
]
_COVERAGE = [
    *options.background("the true background (default: 0)"),
    _TOP,
    options.LEVEL,
    options.RAW,
    _file("coverage"),
    *options.method(FOR_COVERAGE, more=". Give several, separated by commas, to compare them"),
]
_EXPECTED = [
    *options.background(f"backgrounds: {options.LIST} (default: 0 to 15)"),
    options.LUMINOSITY,
    options.LEVEL,
    options.RAW,
    _file("expected"),
    *options.method(options.with_a_background()),
]
_DISCOVERY = [
    *options.background("the background at luminosity 1, such as 0.2 or 0.2+-0.04 (default: 0)"),
    Option("--luminosity", "LIST", "the range to draw (default: 1,100)", default="1,100"),
    *discovery.GOAL,
    _file("discovery"),
]

COMMAND = Group(
    "A figure, as PNG, PDF or SVG.\n\nFor an audit's errors, see audit --plot.",
    {
        "belt": Command(_belt, _BELT),
        "limits": Command(_limits, _LIMITS),
        "coverage": Command(_coverage, _COVERAGE),
        "expected": Command(_expected, _EXPECTED),
        "discovery": Command(_discovery, _DISCOVERY),
    },
)
