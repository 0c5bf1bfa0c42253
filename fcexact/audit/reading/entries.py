"""The cells of settled series as answers, each with the numbers that it was read from."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcexact import inputs, notation
from fcexact.audit import reference
from fcexact.audit.answers import Answer, Case, Cause, Why
from fcexact.audit.reading import numbers, recognition, statements
from fcexact.audit.reading.columns import text_of, token_of
from fcexact.audit.reading.containers.source import Source
from fcexact.audit.reading.ledger import Doubt
from fcexact.audit.reading.recognition import NO_COUNT, Reading
from fcexact.audit.reading.series import Series
from fcexact.audit.reading.tokens import Kind, Token
from fcexact.errors import InputError


class Entry(NamedTuple):
    """One limit as it is typed. A distance has the best fit that it is measured from."""

    token: Token
    mark: str  # The table's decimal mark.
    best: Decimal | None = None


class Table:
    """Answers that are judged together, each with its entries by end."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.answers: list[Answer] = []
        self.entries: list[dict[str, Entry]] = []
        self.limits: list[Token] = []
        self.inputs: list[Token] = []  # The numbers that give their cases.
        self.doubts: list[Doubt] = []
        self.blanks: list[int] = []

    def add(self, leaders: Sequence[Series]) -> None:
        """Row by row. Two ends are one answer where their cases are the same."""
        pairs = [each.ends for each in leaders]
        for row in range(max(len(each.column.cells) for ends in pairs for each, _ in ends)):
            for ends in pairs:
                cells = [(*end, cell) for end in ends if (cell := token_of(end[0].column, row))]
                try:
                    self._add_row(cells, row, is_sole=len(pairs) == 1)
                except InputError as error:
                    self.doubts.append(Doubt(cells[-1][2].start, str(error), type(error)))

    def _add_row(self, cells: list[tuple[Series, Reading, Token]], row: int, is_sole: bool) -> None:
        """A missing upper limit is a fault. Many leave out a lower limit of zero."""
        is_empty = all(cell.kind is Kind.BLANK for _, _, cell in cells)
        first = len(self.answers)
        for each, reading, cell in cells:
            is_blank = cell.kind is Kind.BLANK
            if is_blank and (not is_sole if is_empty else each.end == "lower"):
                self.blanks.append(cell.start)
            elif (cell.is_number or is_blank) and (answer := self._case(each, reading, row)):
                if len(self.answers) == first or self.answers[-1].case != answer.case:
                    self.answers.append(answer)
                    self.entries.append({})
                limit, best = _limit(each, answer, cell, row)
                why = self.answers[-1].recognised or _recognised(each, reading, row)
                self.answers[-1] = self.answers[-1]._replace(recognised=why, **{each.end: limit})  # type: ignore[arg-type]
                self.entries[-1][each.end] = Entry(cell, each.region.mark, best)
                self.limits.append(cell)

    def _case(self, each: Series, reading: Reading, row: int) -> Answer | None:
        """The case of one row. A row that lacks an input is left to the ledger."""
        n, b, cl = (text_of(value, row) for value in reading[1:4])
        last = text_of(reading.n, row - 1) if row else ""
        if not n and last.isdigit():  # A last "else" is for the next count, if it is right there.
            following = reading._replace(n=str(int(last) + 1))
            n = str(following.n) if recognition.agrees(each.column, following, row) else ""
        if not (n and b and cl):
            return None
        method = reading.methods.at(row)
        count = None if n == NO_COUNT else inputs.count(n) + reading.shift
        case = Case(count, method.second.read(b), statements.level(cl))
        reference.check(case, method)
        sources = (*reading[1:4], *dict(reading.methods.parameters).values())
        self.inputs += filter(None, (token_of(value, row) for value in sources))
        return Answer(case, method=method)


def _limit(each: Series, answer: Answer, cell: Token, row: int) -> tuple[Decimal, Decimal | None]:
    """With the best fit, if it is a distance: the table's own, or else the exact one."""
    value = _decimal(cell)
    if not each.reading or each.reading.role == each.end or not value.is_finite():
        return value, None
    exact = answer.method.best_fit(answer.case.n or 0, Fraction(answer.case.b))
    places = max(2, -int(value.as_tuple().exponent))
    best = notation.rounded(round(exact, places), inputs.MAX_DIGITS).normalize()
    for column in each.column.block.columns:
        own = token_of(column, row) if column.head.role == "best" else None
        best = _decimal(own) if own and abs(own.value) < 1e300 and own.start < cell.start else best
    return best + value if each.end == "upper" else best - abs(value), best


def _decimal(cell: Token) -> Decimal:
    found = numbers.plain_number(cell.text)
    return Decimal(repr(cell.value)) if found is None else found


def _recognised(each: Series, said: Reading, row: int) -> Why | None:
    """What an entry is right for, if the file says another background."""
    fitted = each.fit.reading if each.fit and each.fit.share > 0.5 else said
    is_other = fitted.b != statements.canonical("b", text_of(said.b, row))
    if is_other and isinstance(fitted.b, str) and recognition.agrees(each.column, fitted, row):
        return Why(Cause.OTHER_BACKGROUND, f"these are the limits for b = {fitted.b}")
    return None
