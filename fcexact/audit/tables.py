"""The audit of tables: find them in files, judge their answers, and report on them together."""

import collections
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, TypeAlias, Unpack

from fcexact import inputs
from fcexact.audit import causes, options, reference, sensitivities
from fcexact.audit.answers import Answer, Cause, printable
from fcexact.audit.judging import Judgement, Trial, judge, try_answer
from fcexact.audit.options import Keywords, Values
from fcexact.audit.reading import containers, finding
from fcexact.audit.reading.choosing.tables import Table
from fcexact.audit.reading.containers import decoding, files
from fcexact.audit.reading.finding import NoTable
from fcexact.audit.reading.hints import Hints, hints
from fcexact.audit.reading.places import listed
from fcexact.audit.reference import Limits
from fcexact.audit.report import Report
from fcexact.audit.summary import summarise
from fcexact.audit.tolerance import Printing, Tolerance
from fcexact.errors import InputError, option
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
    progress
        Whether to show a progress bar on a terminal.

    Returns
    -------
    Report
        One for all the tables. Its notes say what was recognised, and where.

    Raises
    ------
    InputError
        If there is no table, or one that cannot be read with certainty.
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
    paths, audit = _paths(path), _Audit(given, rules)
    if len(paths) == 1 and not os.path.isdir(paths[0]):
        with files.naming(paths[0]):
            audit.add(paths[0], files.name_of(paths[0]), is_alone=True)
    else:
        audit.add_all(list(_files(paths)))
    return summarise(audit.judgements, audit.notes, progress)


class _Rules(NamedTuple):
    absolute: Number | None
    relative: Number | None
    monotone: bool | None
    progress: bool


@dataclass
class _Audit:
    """The judgement of each table so far, and the account of how each was read."""

    given: Hints
    rules: _Rules
    judgements: list[Judgement] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unopened: list[str] = field(default_factory=list)

    def add(self, path: str, name: str, is_alone: bool = False) -> None:
        """Judges one file's tables."""
        with progress_bar(None, "Reading", self.rules.progress and is_alone):
            try:
                sources, stored = containers.opened(path)
            except (InputError, MissingExtra) as error:
                if is_alone:
                    raise
                if not isinstance(error, decoding.NotText):
                    self.unopened.append(f"Not read: {name}: {error}.")
                raise NoTable from None
            contents = finding.read(sources, self.given, is_alone)
        notes = [f"{name}, read as {contents.form}{stored}."]
        judgements = []
        for each in contents.tables:
            judgements.append(_judged(each, "" if is_alone else name, self.rules))
            _check_reading(each, judgements[-1])
            notes += each.notes
        doubts = [doubt for each in contents.tables for doubt in each.doubts]
        if doubts and not any(each.failures for each in judgements):
            raise InputError(doubts[0])
        self.judgements += judgements
        notes += (f"Not judged: {doubt}." for doubt in doubts)
        self.notes += dict.fromkeys(notes + contents.notes)

    def add_all(self, named: list[tuple[str, str]]) -> None:
        """A table that cannot be read does not hide the faults of others, but it bars a pass."""
        empty: list[str] = []
        refusals: list[InputError] = []
        with progress_bar(len(named), "Reading", self.rules.progress) as advance:
            self.rules = self.rules._replace(progress=False)
            for path, name in named:
                try:
                    self.add(path, name)
                except NoTable:
                    empty.append(name)
                except InputError as error:
                    refusals.append(type(error)(f"{name}: {error}"))
                advance()
        if refusals and not any(each.failures for each in self.judgements):
            raise refusals[0]
        if not self.judgements:
            count = "1 file" if len(named) == 1 else f"{len(named):,} files"
            reasons = "".join(f". {note[:-1]}" for note in self.unopened[:3])
            raise InputError(f"no table of limits was found in {count}{reasons}")
        count = f"{len(empty):,} of the {len(named):,} files held no table"
        first = [f"{count}: {listed(empty, 100)}." if empty else f"{count}."]
        first += [f"Files whose tables were not judged: {len(refusals):,}."] if refusals else []
        self.notes = [*first, *(f"Not judged: {x}." for x in refusals), *self.notes, *self.unopened]


def _paths(given: Path | Iterable[Path]) -> list[str]:
    paths = [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError(f"path = {inputs.quote(given)} is not the name of a file")
    return [os.fsdecode(path) for path in paths]


def _files(paths: list[str]) -> Iterator[tuple[str, str]]:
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
                yield file, files.name_of(file) if is_input else printable(name, 500)


def _judged(found: Table, file: str, rules: _Rules) -> Judgement:
    answers = found.answers
    options.check_convention(rules.monotone, (answer.method for answer in answers))
    printing = Printing.of(answers)
    allowed = options.tolerance(rules.absolute, rules.relative, printing)
    options.check_tolerance(allowed, (answer.case for answer in answers))
    trials = _trials(found, allowed, printing, rules.progress)
    for i, (answer, exact, *_) in enumerate(trials):
        place = answer.place
        if i in found.lower_places:  # A finding gives the line of the end that is wrong.
            own = allowed.at(answer.method, exact.pair(True))
            if not own.allows(answer.lower, exact.lower):
                is_right = any(own.allows(answer.upper, x) for x in (exact.monotone, exact.raw))
                place = found.lower_places[i] + ("" if is_right else f" and {place}")
        if file or place != answer.place:
            place = f"{file}, {place}" if file else place
            trials[i] = trials[i]._replace(answer=answer._replace(place=place))
    return judge(trials, allowed, rules.monotone, printing)


def _trials(
    found: Table, allowed: Tolerance, printing: Printing | None, shown: bool
) -> list[Trial]:
    """Sensitivities are computed together, to a millionth of what the table can tell apart."""
    means = [answer.case for answer in found.answers if _is_float64_mean(answer)]
    finest = min(allowed.absolute, printing.unit(Fraction(0)) if printing else 1)
    bulk = (
        sensitivities.Means(means, float(finest) / 1e6) if len(means) > _FEW_SENSITIVITIES else None
    )
    if bulk and bulk.hint:
        found.notes.append(bulk.hint)
        if shown:
            print(bulk.hint, file=sys.stderr)
    computed, trials = iter(bulk or ()), []
    with progress_bar(len(found.answers), "Checking", shown) as advance:
        for answer in found.answers:
            if bulk and _is_float64_mean(answer):
                trials.append(Trial.of(answer, Limits(Fraction(0), *next(computed)), allowed))
            else:
                trials.append(try_answer(answer, allowed))
            advance()
    return trials


def _is_float64_mean(answer: Answer) -> bool:
    return answer.case.is_sensitivity and reference.has_float64(answer.method)


def _check_reading(found: Table, judgement: Judgement) -> None:
    """A guess that leaves most entries wrong, for no known cause, is likelier wrong than they."""
    if found.is_doubtful:
        named = collections.Counter(why.cause for why in causes.explain(judgement).values())
        known = [count for why, count in named.items() if why not in (Cause.UNKNOWN, Cause.SLIP)]
        unknown = named.total() - max(known, default=0)
        if 2 * unknown > len(judgement.trials):
            raise InputError(
                f"the reading is in doubt, as {unknown:,} of its {len(judgement.trials):,} entries "
                f"would be wrong for no known cause. {found.notes[0]} If that is meant, name the "
                f"columns with {option('columns')}"
            )
