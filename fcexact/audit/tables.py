"""The audit of tables: find them in files, judge their answers, and report on them together."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias, Unpack

from fcexact import inputs
from fcexact.audit import corrections, options, reference, sensitivities
from fcexact.audit.answers import Answer, Spot, Unread, printable
from fcexact.audit.corrections import Judged
from fcexact.audit.gate import Allow, Baseline, Gate
from fcexact.audit.judging import Judgement, Trial, judge, try_answer
from fcexact.audit.options import Keywords, Values
from fcexact.audit.reading import containers, steps
from fcexact.audit.reading.containers import decoding, files, programs
from fcexact.audit.reading.entries import Table
from fcexact.audit.reading.hints import Hints, hints
from fcexact.audit.reading.notes import listed
from fcexact.audit.reading.steps import Contents
from fcexact.audit.reference import Limits
from fcexact.audit.report import Report, unless_incomplete
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import Printing, Tolerance
from fcexact.errors import InputError, RangeError, option, spelt
from fcexact.extras import MissingExtra
from fcexact.inputs import Number
from fcexact.progress import progress as progress_bar

Path: TypeAlias = str | os.PathLike[str]

_FEW_SENSITIVITIES = 50  # Fewer are not worth NumPy's import.


def table(
    path: Path | Iterable[Path],
    *,
    cl: Values = None,
    b: Values = None,
    n: Values = None,
    tolerance: Number | None = None,
    rel_tolerance: Number | None = None,
    raw: bool = False,
    monotone: bool | None = None,
    method: str | None = None,
    b_sigma: Number | None = None,
    columns: str | Sequence[str] | None = None,
    across: str | None = None,
    allow: Allow = None,
    baseline: Baseline = None,
    progress: bool = False,
    **keywords: Unpack[Keywords],
) -> Report:
    """Finds the tables of limits or sensitivities in files, and judges every entry.

    What the arguments and a table's own labels leave open is recognised from its numbers.

    Parameters
    ----------
    path
        A file, a folder, "-" for standard input, or several of them. Source code is only read.
    cl, b, n
        What a table does not say: one value, or one for each row or column, such as "0:4:0.5".
    tolerance, rel_tolerance
        The absolute error allowed, and a share of the limit. The default is the construction's
        (0.01 for most), or a unit of the table's last place if that is coarser.
    raw, monotone
        The convention to judge by. With neither, it is the one that more entries follow.
    method, b_sigma, **keywords
        The construction, its parameters, and `off` or `total` in place of `b`. The default is what
        the table names or implies, or else Feldman-Cousins.
    columns
        What the columns hold, in order, such as "n,b,-,upper", where "-" ignores one.
    across
        What the bare numbers that head a wide table are: "b", "n" or "cl".
    allow, baseline
        Causes, and an earlier report, whose findings are excused.
    progress
        Whether to show a progress bar on a terminal.

    Returns
    -------
    Report
        One for all the tables. Its notes say what was recognised, and where.

    Raises
    ------
    InputError
        If there is no table; or if no entry is wrong but some number could not be placed, and
        then its `report` is the INCOMPLETE one.
    RangeError
        If a file or an entry is past a stated limit.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "limits.h")
    ...     _ = file.write_text("double ul[] = {2.44, 4.36, 5.91,\\n 7.24, 8.60};")
    ...     report = table(file)
    >>> report.checked, report.findings[0].n, report.findings[0].place
    (5, 3, 'line 2')
    """
    options.tolerance(tolerance, rel_tolerance)
    rules = _Rules(tolerance, rel_tolerance, options.convention(raw, monotone), progress)
    given = hints(columns, across, n=n, b=b, cl=cl, method=method, b_sigma=b_sigma, **keywords)
    gate = Gate.of(allow, baseline)
    paths, audit = _paths(path), _Audit(given, rules)
    if len(paths) == 1 and not os.path.isdir(paths[0]):
        with files.naming(paths[0]):
            audit.add_alone(paths[0])
    else:
        audit.add_all(list(_files(paths)))
    judgements = [each.judgement for each in audit.judged]
    diff = corrections.diff(audit.judged)
    report = summarise(judgements, audit.notes, progress, unread=audit.unread, diff=diff, gate=gate)
    return unless_incomplete(report)


class _Rules(NamedTuple):
    absolute: Number | None
    relative: Number | None
    monotone: bool | None
    progress: bool


class _File(NamedTuple):
    path: str
    name: str  # What the report calls it, among several.
    root: str  # The folder that a diff's name for it starts from, if it is outside this one.

    @property
    def in_a_diff(self) -> str:
        is_here = os.path.abspath(self.path).startswith(os.path.join(os.getcwd(), ""))
        return os.path.relpath(self.path, "." if is_here else self.root or ".")


@dataclass
class _Audit:
    """The judgement of each table so far, and the account of how each was read."""

    given: Hints
    rules: _Rules
    judged: list[Judged] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unread: list[Unread] = field(default_factory=list)

    def add_alone(self, path: str) -> None:
        """Judges a file that was named alone, which must hold a table."""
        with progress_bar(None, "Reading", self.rules.progress):
            sources, stored = containers.opened(path)
            found = [x for each in sources for x in steps.read(each, self.given, True)]
        doubts = [(x.source, doubt) for x in found for doubt in x.doubts]
        for source, doubt in doubts:
            if doubt.error is RangeError and not any(each.tables for each in found):
                raise RangeError(f"{source.place(doubt.offset)}: {doubt.why}")
        if not self._add(_File(path, "", os.path.dirname(path)), found, stored):
            refusals = (each.refusal for each in found if each.refusal)
            raise InputError(next(refusals, _nothing(path, self.given)))

    def add_all(self, named: list[_File]) -> None:
        """A table that cannot be read does not hide the faults of others, but it bars a pass."""
        empty, unopened = [], []
        with progress_bar(len(named), "Reading", self.rules.progress) as advance:
            self.rules = self.rules._replace(progress=False)
            for file in named:
                try:
                    sources, stored = containers.opened(file.path)
                except (InputError, MissingExtra) as error:
                    sources, stored = [], ""
                    if not isinstance(error, decoding.NotText):
                        unopened.append(f"Not read: {file.name}: {error}.")
                found = [x for each in sources for x in steps.read(each, self.given, False)]
                try:
                    empty += [] if self._add(file, found, stored) else [file.name]
                except InputError as error:
                    self.unread.append(Unread(file.path, None, str(error)))
                advance()
        if not (self.judged or self.unread):
            count = "1 file" if len(named) == 1 else f"{len(named):,} files"
            reasons = "".join(f". {note[:-1]}" for note in unopened[:3])
            raise InputError(f"no table of limits was found in {count}{reasons}")
        count = f"{len(empty):,} of the {len(named):,} files held no table"
        first = f"{count}: {listed(empty, 100)}." if empty else f"{count}."
        self.notes = [first, *self.notes, *unopened]

    def _add(self, file: _File, found: list[Contents], stored: str) -> bool:
        """Whether the file holds anything to judge or to ask about."""
        held = [each for each in found if each.tables or each.doubts]
        name = file.name or files.name_of(file.path)
        notes = [f"{name}, read as {each.form}{stored}." for each in held[:1]]
        for contents in held:
            for each in contents.tables:
                judgement = _judged(each, file, self.rules, contents.notes)
                self.judged.append(Judged(each, judgement, file.in_a_diff))
            notes += contents.notes
            self.unread += _unread(contents, file.path)
        self.notes += dict.fromkeys(notes)
        return bool(held)


def _unread(contents: Contents, path: str) -> Iterable[Unread]:
    """The first doubt about each line."""
    source = contents.source
    found: dict[str, Unread] = {}
    for offset, why, _ in contents.doubts:
        line, place = source.line(max(offset, 0)), source.place(max(offset, 0))
        text = printable(why if line else f"{place}: {why}", 400)
        found.setdefault(place, Unread(path, line, text))
    return sorted(found.values(), key=lambda each: each.line or 0)


def _nothing(path: str, given: Hints) -> str:
    lacking = [option(name) for name in ("cl", "b") if name not in given.values]
    text = "no row or run of numbers in it agrees with Feldman-Cousins limits at a usual level and "
    text += "background" + (f"; if it holds some, give {' and '.join(lacking)}" if lacking else "")
    if programs.is_program(path):
        ways = spelt("audit.function or audit.command", "--call FILE:FUNCTION or --command")
        text += f". Source code is only read; to check the limits that it computes, use {ways}"
    return text


def _paths(given: Path | Iterable[Path]) -> list[str]:
    paths = [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"path = {inputs.quote(given)} is not the name of a file")
    return [os.fsdecode(path) for path in paths]


def _files(paths: list[str]) -> Iterator[_File]:
    """Each file once, with what the report calls it."""
    seen = set()
    for path in paths:
        if path != files.STANDARD_INPUT and not os.path.exists(path):
            raise InputError(f"{printable(path)}: it cannot be read: No such file or directory")
        for file in files.under(path) if os.path.isdir(path) else [path]:
            if (real := os.path.realpath(file)) not in seen:
                seen.add(real)
                name = os.path.relpath(file, path) if len(paths) == 1 else os.path.normpath(file)
                is_input = file == files.STANDARD_INPUT
                name = files.name_of(file) if is_input else printable(name, 500)
                yield _File(file, name, os.path.dirname(file) if file == path else path)


def _judged(found: Table, file: _File, rules: _Rules, notes: list[str]) -> Judgement:
    """A finding's place is that of the end that is wrong."""
    answers, source = found.answers, found.source
    options.check_convention(rules.monotone, (answer.method for answer in answers))
    printing = Printing.of(answers)
    allowed = options.tolerance(rules.absolute, rules.relative, printing)
    options.check_tolerance(allowed, (answer.case for answer in answers))
    trials = _trials(answers, allowed, printing, rules.progress, notes)
    judgement = judge(trials, allowed, rules.monotone, printing)
    for i, (trial, entries) in enumerate(zip(trials, found.entries, strict=True)):
        starts = {end: entry.token.start for end, entry in entries.items()}
        spots = {k: Spot(file.path, source.line(x), source.column(x)) for k, x in starts.items()}
        ends = corrections.wrong_ends(judgement, i, entries) or [max(entries)]
        place = " and ".join(dict.fromkeys(source.place(starts[end]) for end in ends))
        answer = trial.answer._replace(
            place=f"{file.name}, {place}" if file.name else place,
            lower_at=spots.get("lower"),
            upper_at=spots.get("upper"),
        )
        trials[i] = trial._replace(answer=answer)
    return judge(trials, allowed, rules.monotone, printing)


def _trials(
    answers: list[Answer],
    allowed: Tolerance,
    printing: Printing | None,
    shown: bool,
    notes: list[str],
) -> list[Trial]:
    """Sensitivities are computed together, to a millionth of what the table can tell apart."""
    means = [answer.case for answer in answers if _is_float64_mean(answer)]
    finest = min(allowed.absolute, printing.unit(Fraction(0)) if printing else 1)
    bulk = (
        sensitivities.Means(means, float(finest) / 1e6) if len(means) > _FEW_SENSITIVITIES else None
    )
    if bulk and bulk.hint:
        notes.append(bulk.hint)
        if shown:
            print(bulk.hint, file=sys.stderr)
    computed, trials = iter(bulk or ()), []
    with progress_bar(len(answers), "Checking", shown) as advance:
        for answer in answers:
            if bulk and _is_float64_mean(answer):
                trials.append(Trial.of(answer, Limits(Fraction(0), *next(computed)), allowed))
            else:
                trials.append(try_answer(answer, allowed))
            advance()
    return trials


def _is_float64_mean(answer: Answer) -> bool:
    return answer.case.is_sensitivity and reference.has_float64(answer.method)
