"""What an audit found."""

import textwrap
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from fcexact import inputs
from fcexact.audit.answers import Case
from fcexact.inputs import Level
from fcexact.results import input_text

FORMAT_VERSION = 1

Ends: TypeAlias = tuple[Decimal | None, Decimal | None]

_WIDTH = 80
_LABEL_WIDTH = 12


@dataclass(frozen=True)
class Finding:
    """One wrong case. For a sensitivity `n` is None, and `got` and `expected` are single numbers.

    Otherwise they are (lower, upper). A limit that the subject did not give is None, and so is
    `got` after a crash, a time-out or unreadable output. An empty interval has NaN at both ends.
    """

    n: int | None
    b: Fraction | float
    cl: Level | float
    got: Ends | Decimal | None
    expected: Ends | Decimal
    cause: str
    detail: str
    shortens: bool
    place: str

    def __str__(self) -> str:
        place = f" ({self.place})" if self.place else ""
        got = "no answer" if self.got is None else _shown(self.got)
        is_empty = _texts(self.expected) == ["nan", "nan"]
        expected = "empty" if is_empty else _shown(self.expected)
        case = Case(self.n, self.b, self.cl)
        return f"{case}{place}: got {got}, expected {expected}; {self.cause}"

    def as_dict(self) -> dict[str, object]:
        """The finding as it is in JSON."""
        return {
            "n": None if self.n is None else input_text(self.n),
            "b": input_text(self.b),
            "cl": input_text(self.cl),
            "got": _texts(self.got),
            "expected": _texts(self.expected),
            "cause": self.cause,
            "detail": self.detail,
            "shortens": self.shortens,
            "place": self.place or None,
        }


@dataclass(frozen=True, repr=False)
class Report:
    """The result of an audit. `str` gives it on one screen."""

    checked: int
    convention: str
    tolerance: Fraction
    digits: int | None
    right_up_to: Fraction | float | None
    findings: tuple[Finding, ...]
    rounded_the_other_way: tuple[Finding, ...]
    notes: tuple[str, ...]
    _verdict: str
    _summary: tuple[tuple[str, str], ...]
    method: str = "fc"  # "mixed" for a table that holds several.
    b_sigma: Fraction | None = None
    _places: tuple[tuple[int | None, Fraction | float], ...] = ()  # Each (n, b), for a plot.

    @property
    def failed(self) -> int:
        """How many cases are wrong."""
        return len(self.findings)

    @property
    def passed(self) -> bool:
        """Whether none is."""
        return not self.findings

    def __str__(self) -> str:
        lines = textwrap.wrap(self._verdict, _WIDTH)
        for label, text in self._summary:
            lines += textwrap.wrap(
                text.replace(" = ", "\xa0=\xa0"),  # No line ends inside "b = 3".
                _WIDTH,
                initial_indent=label.ljust(_LABEL_WIDTH),
                subsequent_indent=" " * _LABEL_WIDTH,
                break_on_hyphens=False,
            )
        return "\n".join(lines).replace("\xa0", " ")

    __repr__ = __str__

    def as_dict(self) -> dict[str, object]:
        """The report as `--format json` gives it."""
        return {
            "checked": self.checked,
            "failed": self.failed,
            "convention": self.convention,
            "method": self.method,
            **({} if self.b_sigma is None else {"b_sigma": input_text(self.b_sigma)}),
            "tolerance": input_text(self.tolerance),
            "digits": self.digits,
            "right_up_to": None if self.right_up_to is None else input_text(self.right_up_to),
            "notes": list(self.notes),
            "findings": [finding.as_dict() for finding in self.findings],
            "rounded_the_other_way": [end.as_dict() for end in self.rounded_the_other_way],
            "format_version": FORMAT_VERSION,
        }


def _texts(value: Ends | Decimal | None) -> object:
    if isinstance(value, tuple):
        return [_texts(limit) for limit in value]
    if value is None:
        return None
    text = str(value).lower().replace("infinity", "inf")
    return "0" if value.is_zero() and "e" in text else text


def _shown(value: Ends | Decimal) -> str:
    if not isinstance(value, tuple):
        return inputs.shorten(str(_texts(value)))
    lower, upper = (None if limit is None else _shown(limit) for limit in value)
    if lower is None or upper is None:
        return f"lower {lower}" if upper is None else f"upper {upper}"
    return f"[{lower}, {upper}]"
