"""A plot's way into a file."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from fcexact.cli.output import files
from fcexact.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KINDS = (".png", ".pdf", ".svg")
_DOTS_PER_INCH = 200
_EMBEDDED_TRUETYPE = 42  # Journals refuse the default, Type 3.


def kind_of(path: Path) -> str:
    """The format that a file's name asks for, if it can be drawn."""
    from fcexact.plots import canvas

    if path.suffix.lower() not in _KINDS:
        raise InputError(f"{str(path)!r} names no kind of figure; end it in {', '.join(_KINDS)}")
    canvas.need_matplotlib()
    return path.suffix.lower()[1:]


@contextlib.contextmanager
def drawing(path: Path) -> Iterator["Axes"]:
    """Axes that need no display, and become the file if all goes well."""
    kind = kind_of(path)
    import matplotlib
    from matplotlib.figure import Figure

    from fcexact.plots import canvas

    with (
        files.replacing(path) as stream,
        matplotlib.rc_context({"pdf.fonttype": _EMBEDDED_TRUETYPE}),
    ):
        figure = Figure(canvas.SIZE, layout="constrained")
        yield figure.add_subplot()
        figure.savefig(stream, format=kind, dpi=_DOTS_PER_INCH)
