"""The columns of a table with no header. An order is taken only if no other usual one fits."""

from fractions import Fraction

from fcexact import inputs
from fcexact.audit.reading import titles
from fcexact.audit.reading.blocks import Block
from fcexact.audit.reading.hinting import Hints
from fcexact.audit.reading.names import Column
from fcexact.audit.reading.numbers import Notation
from fcexact.errors import InputError
from fcexact.results import input_text

_WITH_B = [
    "b sensitivity",
    "n b upper",
    "b n upper",
    "n b interval",
    "b n interval",
    "cl b sensitivity",
    "b cl sensitivity",
    "n b lower upper",
    "b n lower upper",
    "n b cl lower upper",
    "b n cl lower upper",
    "cl n b lower upper",
    "cl b n lower upper",
    "n b lower upper cl",
]
_WITHOUT_B = ["n upper", "n interval", "n lower upper", "cl n lower upper", "n cl lower upper"]
_SAMPLE = 200


def columns(block: Block, notation: Notation, given: Hints, b: Fraction | None) -> list[Column]:
    """`b` is the one background that an option or a title gives, if any."""
    backgrounds = given.axes.backgrounds
    if len(backgrounds) > 1:
        heads = [Column("", "result", label=("b", input_text(b))) for b in backgrounds]
        pairs = [head._replace(role=end) for head in heads for end in ("lower", "upper")]
        side = [] if given.axes.counts else [Column("", "n")]
        return side + (pairs if block.width == len(side) + len(pairs) else heads)
    rows = [row.cells for row in block.rows[:: len(block.rows) // _SAMPLE + 1]]

    def fitting(orders: list[str]) -> list[list[str]]:
        usual = (order.split() for order in orders)
        scores = [
            (sum(_is_plausible(order, row, notation, b) for row in rows), order)
            for order in usual
            if len(order) == block.width
        ]
        best = max((score for score, _ in scores), default=0)
        return [order for score, order in scores if score == best > 0.7 * len(rows)]

    orders = fitting(_WITHOUT_B) if b is not None else []
    orders = orders or fitting(_WITH_B + ["n lower upper", "n interval"] * (b is None))
    if len(orders) == 1:
        return [Column("", role) for role in orders[0]]
    examples = " or ".join(",".join(order) for order in orders[:2]) or "n,b,lower,upper"
    raise InputError(
        f"no header says what the {block.width} columns of {block.rows[0].place} are; name them "
        f"in order, as in --columns {examples}"
    )


def _is_plausible(
    order: list[str], row: tuple[str, ...], notation: Notation, b: Fraction | None
) -> bool:
    """Whether the inputs are valid, and the limits lie either side of the best fit."""
    cells = dict(zip(order, row, strict=False))
    try:
        if "interval" in cells:
            cells["lower"], cells["upper"] = notation.halves(cells["interval"]) or ("", "")
        if "cl" in cells and not 0.5 <= float(titles.level(notation.text(cells["cl"]))) < 1:
            return False
        n = inputs.count(notation.text(cells.get("n", "0")))
        background = inputs.mean("b", notation.text(cells["b"])) if "b" in cells else b
        lower = inputs.real("lower", notation.text(cells.get("lower", "0")))
        upper = inputs.real(
            "upper", notation.text(cells.get("upper", cells.get("sensitivity", "")))
        )
    except InputError:
        return False
    if background is None:
        return lower <= min(Fraction(n), upper)
    return lower <= max(n - background, Fraction(0)) <= upper
