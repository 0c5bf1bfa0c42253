"""What the plots share: their axes, colours and words."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from fcexact import inputs, notation
from fcexact.constructions import Construction
from fcexact.errors import InputError, RangeError
from fcexact.extras import require
from fcexact.inputs import Level, Sigma
from fcexact.results import input_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (6.4, 4.4)  # Inches.
DIGITS = 8  # More than any figure can show.

# Okabe and Ito's colours, which stay apart under colour blindness.
BLUE, RED, BLACK = "#0072B2", "#D55E00", "#000000"
COLOURS = (BLUE, RED, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", BLACK)

_LARGEST = 10**250  # Leaves matplotlib room for an axis' margins and ticks.


def need_matplotlib() -> None:
    """Says how to get it, before any work is done."""
    require("matplotlib", "plot", "a plot")


def axes(ax: "Axes | None", title: str, across: str, up: str) -> "Axes":
    """The axes to draw on, labelled."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=SIZE, layout="constrained")[1]
    ax.set(title=title, xlabel=across, ylabel=up)
    ax.tick_params(which="both", direction="in", top=True, right=True)
    return ax


def title(subject: str, construction: Construction, cl: Level) -> str:
    """A title, with a second line for a construction that is not Feldman and Cousins'."""
    return f"{subject}, {level(cl)}" + (
        "" if construction.has_correction else f"\n{label(construction)}"
    )


def label(construction: Construction) -> str:
    """A construction's name and parameters."""
    parts = [construction.title, *(f"{k} = {x}" for k, x in construction.texts().items())]
    is_raw = construction.has_correction and not construction.monotone
    return ", ".join([*parts, "raw"] if is_raw else parts)


def ordered_colours(count: int) -> list[Any]:
    """Colours for curves that lie in order. No two are the same."""
    if count <= len(COLOURS):
        return list(COLOURS[:count])
    from matplotlib import colormaps

    return [colormaps["turbo"](0.02 + 0.96 * index / (count - 1)) for index in range(count)]


def extent(name: str, value: object) -> Fraction:
    """The far end of an axis that starts at zero."""
    end = inputs.mean(name, value)
    if not end:
        raise InputError(f"{name} = {inputs.quote(value)} leaves nothing to draw; make it positive")
    coordinate(name, end)
    return end


def coordinate(name: str, value: Fraction | float) -> float:
    """A position on an axis."""
    if value and not 1 / _LARGEST < value < _LARGEST:
        raise RangeError(
            f"{name} = {inputs.shorten(input_text(value))} is past what an axis can show (1e-250 "
            "to 1e250); print the numbers instead"
        )
    return float(value)


def number(value: Fraction | int) -> str:
    """An input, for a title."""
    text = input_text(value)
    return text if len(text) <= 12 else notation.significant(Fraction(value), 6)


def level(cl: Level) -> str:
    """A level, for a title."""
    if isinstance(cl, Sigma):
        return rf"{number(cl.z)}$\sigma$ CL"
    if 1 - cl < Fraction(1, 10**10):
        return f"CL = 1 − {number(1 - cl)}"
    return f"{number(100 * cl)}% CL"
