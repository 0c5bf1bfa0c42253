"""What an audit found."""

import textwrap
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fcexact.audit.answers import Case, Diff, Unread
from fcexact.errors import InputError
from fcexact.inputs import Level, shorten
from fcexact.results import input_text

FORMAT_VERSION = 1

Ends: TypeAlias = tuple[Decimal | None, Decimal | None]
Place: TypeAlias = tuple[Fraction | float | None, Fraction | float]  # n or mu, and b, for a plot.

_WIDTH = 80
_LABEL_WIDTH = 12


@dataclass(frozen=True)
class Finding:
    """One wrong case.

    Attributes
    ----------
    n, b, cl
        The case. `n` is None for a sensitivity and for accepted counts.
    got, expected
        (lower, upper), or one number for a sensitivity. A limit that the subject did not give is
        None, and so is `got` after a crash, a time-out or unreadable output. An empty interval has
        NaN at both ends.
    cause, detail
        The cause's name, and a sentence on it.
    shortens
        Whether the interval is too short at either end, which loses coverage.
    place
        Where in a file, such as "line 7".
    second
        The name of the input that `b` holds: "b", "off" or "total".
    mu
        The signal, if `got` and `expected` are the first and last accepted count.
    file, line, column
        Where the wrong number is, counted from 1. Each is None where there is none.

    Examples
    --------
    >>> import fcexact
    >>> (finding,) = fcexact.audit.function(lambda n, b, cl: (0, 0.85), n=0, b=2.5).findings
    >>> print(finding)
    n = 0, b = 2.5, CL = 0.9: got [0, 0.85], expected [0, 1.18052]; missed wedge
    >>> finding.shortens, finding.as_dict()["expected"]
    (True, ['0', '1.18052'])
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
    second: str = "b"
    mu: Fraction | float | None = None
    file: str | None = None
    line: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        place = f" ({self.place})" if self.place else ""
        case, got, expected = self._texts()
        return f"{case}{place}: got {got}, expected {expected}; {self.cause}"

    def _texts(self) -> tuple[str, str, str]:
        got = "no answer" if self.got is None else _shown(self.got, self.expected)
        is_empty = _texts(self.expected) == ["nan", "nan"]
        expected = "empty" if is_empty else _shown(self.expected, self.expected)
        return Case(self.n, self.b, self.cl, self.mu).text(self.second), got, expected

    def as_dict(self) -> dict[str, object]:
        """The finding as it is in JSON."""
        return {
            "n": None if self.n is None else input_text(self.n),
            **({} if self.mu is None else {"mu": input_text(self.mu)}),
            self.second: input_text(self.b),
            "cl": input_text(self.cl),
            "got": _texts(self.got),
            "expected": _texts(self.expected),
            "cause": self.cause,
            "detail": self.detail,
            "shortens": self.shortens,
            "place": self.place or None,
            "file": self.file,
            "line": self.line,
            "column": self.column,
        }


class Coverage(NamedTuple):
    """A subject's lowest coverage for signals below `mu_max`, and the signal `mu` where it is."""

    b: Fraction | float
    cl: Level | float
    mu_max: float
    mu: float
    coverage: float
    second: str = "b"  # The name of the input that `b` holds.

    def as_dict(self) -> dict[str, object]:
        """As it is in JSON."""
        names = self.second, "cl", "mu_max", "mu", "coverage"
        return dict(zip(names, map(input_text, self[:5]), strict=True))


class Curve(NamedTuple):
    """The coverage at each of some signals, for a plot."""

    lowest: Coverage
    signals: tuple[float, ...]
    coverages: tuple[float, ...]


class Witness(NamedTuple):
    """A count and a signal that the definition accepts together and the subject does not, or the
    reverse. The command, if there is one, prints the ranking at that signal."""

    n: int
    b: Fraction
    cl: Level | float
    mu: Fraction
    accepted: bool  # By the definition.
    text: str
    command: str | None
    second: str = "b"

    def as_dict(self) -> dict[str, object]:
        """As it is in JSON."""
        case = dict(zip(("n", self.second, "cl", "mu"), map(input_text, self[:4]), strict=True))
        return case | {"accepted": self.accepted, "text": self.text, "command": self.command}


@dataclass(frozen=True, repr=False)
class Report:
    """The result of an audit. `str` gives it on one screen.

    Attributes
    ----------
    checked, failed, passed
        How many cases were judged, how many are wrong, and whether the subject is right.
    convention
        "monotone", "raw", "either" if no case tells them apart, or "mixed" for tables that differ.
    tolerance, rel_tolerance
        The error allowed; the largest, if tables differ.
    digits
        The digits of agreement in the cases that pass, relative to max(1, limit).
    right_up_to
        The largest of n and b below which no case fails.
    findings, rounded_the_other_way
        The wrong cases, and the ends of a table that pass but are rounded the other way.
    notes
        Sentences on how the subject was read or run.
    method, b_sigma, parameters
        The construction that it was judged by, and that one's parameters as (name, text).
    inputs
        The names of a case's inputs.
    partial
        Whether the audit ended before its last case.
    unread, incomplete
        What a file holds that could not be placed, each with its `file`, `line` and `why`; and
        whether that, with no wrong entry, is the verdict.
    excused, mended
        The findings that `allow` or `baseline` excuses, which `findings` and `failed` leave out;
        and how many of the baseline's findings now pass.
    coverage
        The subject's lowest coverage at each b and level where it answered for every n from 0 up.
        Each has `b`, `cl`, `mu_max`, `mu` and `coverage`.
    witness
        For the simplest wrong case, a signal `mu` that the subject and the definition treat
        differently, with a `text` on it and the `command` that shows it; or None.
    withheld
        Why `diff` leaves some wrong entries as they are.

    Examples
    --------
    >>> import fcexact
    >>> report = fcexact.audit.function(fcexact.fast.interval, n="0:4", b=3)
    >>> report.verdict
    'PASSED: 5 checked, 0 failed, at a tolerance of 0.01'
    >>> report.passed, report.convention, report.as_dict()["findings"]
    (True, 'monotone', [])
    """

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
    _places: tuple[Place, ...] = ()
    parameters: tuple[tuple[str, str], ...] = ()
    inputs: tuple[str, ...] = ("n", "b", "cl")
    rel_tolerance: Fraction = Fraction(0)
    partial: bool = False
    unread: tuple[Unread, ...] = ()
    excused: tuple[Finding, ...] = ()
    mended: int = 0
    coverage: tuple[Coverage, ...] = ()
    witness: Witness | None = None
    _diff: Diff = Diff()  # noqa: RUF009  It is immutable.
    _curves: tuple[Curve, ...] = ()  # The subject's worst, and that of the exact limits.
    _passes: tuple[tuple[Case, str, str | None], ...] = ()  # With b's name, and the file.

    @property
    def failed(self) -> int:
        """How many cases are wrong."""
        return len(self.findings)

    @property
    def passed(self) -> bool:
        """Whether none is, and none was left out."""
        return not self.findings and not self.partial and not self.incomplete

    @property
    def incomplete(self) -> bool:
        """Whether no case is wrong, but something could not be read."""
        return not self.findings and (bool(self.unread) or not self.checked)

    @property
    def withheld(self) -> tuple[str, ...]:
        """Why `diff` leaves some wrong entries as they are."""
        return self._diff.withheld

    def diff(self) -> bytes:
        """A unified diff that corrects the wrong entries of text files, for `patch -p1`."""
        return self._diff.patch

    @property
    def verdict(self) -> str:
        """The first sentence of the summary."""
        return self._verdict

    def __str__(self) -> str:
        lines = textwrap.wrap(self._verdict, _WIDTH)
        for label, text in self._summary:
            lines += wrapped(label, text)
        return "\n".join(lines)

    __repr__ = __str__

    def as_dict(self) -> dict[str, object]:
        """The report as `--format json` gives it."""
        return {
            "checked": self.checked,
            "failed": self.failed,
            "convention": self.convention,
            "method": self.method,
            **({} if self.b_sigma is None else {"b_sigma": input_text(self.b_sigma)}),
            **dict(self.parameters),
            "tolerance": input_text(self.tolerance),
            "rel_tolerance": input_text(self.rel_tolerance),
            "partial": self.partial,
            "digits": self.digits,
            "right_up_to": None if self.right_up_to is None else input_text(self.right_up_to),
            "notes": list(self.notes),
            "findings": [finding.as_dict() for finding in self.findings],
            "rounded_the_other_way": [end.as_dict() for end in self.rounded_the_other_way],
            "unread": [each._asdict() for each in self.unread],
            "excused": [finding.as_dict() for finding in self.excused],
            "mended": self.mended,
            "coverage": [lowest.as_dict() for lowest in self.coverage],
            "witness": self.witness and self.witness.as_dict(),
            "format_version": FORMAT_VERSION,
        }


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during the audit of a function or program.

    Attributes
    ----------
    report : Report
        On the cases that were judged so far.

    Examples
    --------
    >>> import fcexact
    >>> try:
    ...     report = fcexact.audit.function(fcexact.fast.interval, n=0, b=0)
    ... except Interrupted as interruption:
    ...     report = interruption.report
    >>> report.partial
    False
    """

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report


def unless_incomplete(report: Report) -> Report:
    """The report. If that is INCOMPLETE it is raised, on an `InputError`."""
    if not report.incomplete:
        return report
    first, *others = report.unread or ["nothing was judged"]
    error = InputError(f"{first} (and {len(others):,} more)" if others else str(first))
    error.report = report
    raise error


def wrapped(label: str, text: str) -> list[str]:
    """One row of the summary, as lines. A command stays on one, to be copied."""
    if text.startswith("fcexact belt "):
        return [" " * _LABEL_WIDTH + text]
    lines = textwrap.wrap(
        text.replace(" = ", "\xa0=\xa0"),  # No line ends inside "b = 3".
        _WIDTH,
        initial_indent=label.ljust(_LABEL_WIDTH),
        subsequent_indent=" " * _LABEL_WIDTH,
        break_on_hyphens=False,
    )
    return [line.replace("\xa0", " ") for line in lines]


def _texts(value: Ends | Decimal | None) -> object:
    if isinstance(value, tuple):
        return [_texts(limit) for limit in value]
    if value is None:
        return None
    text = str(value).lower().replace("infinity", "inf")
    return "0" if value.is_zero() and "e" in text else text


def _shown(value: Ends | Decimal, expected: Ends | Decimal) -> str:
    """With all the digits of a float, but of a longer number only about those that were judged."""
    if not isinstance(value, tuple):
        judged = len(str(expected[1] if isinstance(expected, tuple) else expected))
        if len(value.as_tuple().digits) > (digits := max(17, judged + 2)):
            value = Decimal(f"{value:.{digits}g}")
        return shorten(str(_texts(value)))
    lower, upper = (None if limit is None else _shown(limit, expected) for limit in value)
    if lower is None or upper is None:
        return f"lower {lower}" if upper is None else f"upper {upper}"
    return f"[{lower}, {upper}]"
