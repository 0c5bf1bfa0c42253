"""Runs of numbers in a program in any language. It is only ever read as text.

What lies between two numbers is a gap. A run is a list, whose gaps are all punctuation, or a
statement repeated with other numbers, whose gaps recur in a cycle.
"""

import functools
import itertools
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

_PLAIN = r"(?:\d++\.?\d*+|\.\d++)(?:[eEdD][+-]?\d{1,3})?"
_TYPED = rf"{_PLAIN}(?:[fFdDlLuUm]|f0|_?f32|_?f64|_[a-zA-Z_\d]++)?"  # 2.44f, 2.44D0, 2.44_dp
_NUMBER = re.compile(
    rf"((?=[-+\d.nN])(?<![\w.])(?:[-+]?{_TYPED}(?:(?:[-+]| [-+] ){_TYPED})?"
    r"|(?:np\.)?nan|NaN|NAN|NA)(?!\w|\.(?!\.)))"
)
# A number that could be evidence of a table, as whole numbers and halves are not.
TELLING = re.compile(r"(?<![\d.])\d{0,4}\.(?!5?0*(?!\d))\d|e-0?[12]\b", re.IGNORECASE)
_COMMENT = re.compile(
    r"(?=[/#!%;-])(?:(?<![\w/\"'*.])/\*(?:[^*/]++|\*(?!/)|/(?!\*))*+\*/|(?<!:)//.*|#(?!define).*"
    r"|(?<![^\s,&])(?:!(?![=(\w])|!(?=\w++ )|%|;(?= *+\w)|-- ).*|(?<![^\n]);.*)"
)
_FIXED_FORM = re.compile(r"^ {6,}+(?:data|real|double precision)[ *(]", re.I | re.M)
_CARD_COMMENT = re.compile(r"^[cC*]", re.M)
_CARD_CONTINUED = re.compile(r"\n {5}[^\s0]")
_DATA = re.compile(r"^ *+data [^/\n]*+/[^/]*+", re.I | re.M)
_REPEATED = re.compile(rf"(?<![\w.])(\d\d?)\*({_TYPED})")  # Fortran's 3*0.0
_IMPLIED_LOOP = re.compile(r"\((\w++\([^()\n]*+\))(?:, *+\w++ *+=[\w, ]++)\)")  # (UL(I),I=1,5)
_PAIRED_KEY = re.compile(r"\(([\d. ]++,[\d., ]++)\)(?= ?(?::|[=-]>))")  # (0, 0.5): 1.94
_OPERATOR = re.compile(r"\.(eq|lt|le)\.", re.I)
_PUNCTUATION = re.compile(
    r"(?:[,;:\[\](){}\"'&$\\|<\n-]|=>|->|\.\.\.|true|false|none|null)*+", re.I
)
_MISTYPED = re.compile(r"(\s*+,\s*+)([^\s,;()\[\]{}\"']*?\d[^\s,;()\[\]{}\"']*+)(\s*+,\s*+)")
_LONGEST_GAP = 300
_LONGEST_CYCLE = 12


class Gap(NamedTuple):
    """The text between two numbers."""

    key: str  # Without what may differ from one repeat to the next.
    is_plain: bool
    deepens: int  # Brackets opened, less those closed.
    rank: int  # Higher between rows than within them.


class Run(NamedTuple):
    """Positions among a text's numbers. A list has no cycle."""

    start: int
    stop: int
    cycle: int = 0


class Program:
    """A text as its numbers and the code before each, with its comments set aside by line."""

    def __init__(self, text: str) -> None:
        self.comments: dict[int, str] = {}
        parts = _NUMBER.split(_PAIRED_KEY.sub(r" \1", self._without_comments(_free_form(text))))
        self.before: list[str] = []
        self.tokens: list[str] = []
        for code, token in zip(parts[::2], parts[1::2], strict=False):
            if len(code) < _LONGEST_GAP and (slip := _MISTYPED.fullmatch(code)):  # 6.4.4
                self.before.append(slip[1])
                self.tokens.append(slip[2])
                code = slip[3]
            self.before.append(code)
            self.tokens.append(token)
        self.lines = list(itertools.accumulate(code.count("\n") for code in self.before))
        self.gaps = [_gap(x) if len(x) < _LONGEST_GAP else Gap(x, False, 0, 0) for x in self.before]

    def runs(self) -> Iterator[Run]:
        """Those of two or more numbers, in order."""
        start = 0
        while start < len(self.tokens):
            run = self._list(start)
            if run.stop - start <= _LONGEST_CYCLE:
                run = max(run, *self._statements(start), run, key=lambda each: each.stop)
            if run.stop - run.start > 1:
                yield run
            start = run.stop

    def lists(self, within: Run) -> Iterator[Run]:
        """The lists inside repeated statements."""
        start = within.start
        while start < within.stop:
            yield (run := self._list(start))
            start = run.stop

    def _list(self, start: int) -> Run:
        """It ends with its bracket. The numbers around [...] in f(8, [...], [4, 2]) are apart."""
        stop, depth, outside, returns, ends = start + 1, 0, start + 1, False, []
        while stop < len(self.gaps) and (gap := self.gaps[stop]).is_plain:
            if (depth := depth + gap.deepens) < 0:
                break
            if not depth:
                returns, outside = returns or outside < stop, stop + 1
            ends += [stop] if gap.rank > 1 else []
            stop += 1
        stop = stop if returns else outside
        is_shape = len(ends) == 1 and stop - ends[0] < min(4, ends[0] - start - 1)
        is_shape = is_shape and all(map(str.isdigit, self.tokens[ends[0] : stop]))
        return Run(start, min(stop, ends[0]) if is_shape else stop)

    def _statements(self, start: int) -> Iterator[Run]:
        """The first cycle that goes round three times, and holds some word or sign."""
        gaps, first = self.gaps, start + 1
        for cycle in range(1, min(_LONGEST_CYCLE, (len(gaps) - start) // 3) + 1):
            stop = first + cycle
            while stop < len(gaps) and (
                gaps[stop].key == gaps[stop - cycle].key or self._counts_on(stop, cycle)
            ):
                stop += 1
            if stop - start >= 3 * cycle and not all(
                x.is_plain for x in gaps[first : first + cycle]
            ):
                # Numbers may be spare at either end. A statement starts a line, or with its n.
                spare = (stop - start) % cycle
                late = max((0, spare), key=lambda x: self._opens(start + x + cycle))
                yield Run(start + late, stop - spare + late, cycle)
                return

    def _counts_on(self, i: int, cycle: int) -> bool:
        """Whether this is the next n, though after "elif" where the last was after "if"."""
        this, last = self.tokens[i], self.tokens[i - cycle]
        is_alike = self.gaps[i].key[-3:] == self.gaps[i - cycle].key[-3:] and cycle > 1
        is_count = is_alike and this.isdecimal() and last.isdecimal() and len(this + last) < 9
        return is_count and int(this) == int(last) + 1

    def _opens(self, i: int) -> tuple[bool, bool]:
        return "\n" in self.before[i], self.tokens[i].isdigit()

    def _without_comments(self, text: str) -> str:
        line = counted = 0

        def set_aside(comment: re.Match[str]) -> str:
            nonlocal line, counted
            line, counted = line + text.count("\n", counted, comment.start()), comment.start()
            self.comments.update(enumerate(comment[0].split("\n"), line))
            return "\n" * comment[0].count("\n")

        return _COMMENT.sub(set_aside, text)


@functools.lru_cache(maxsize=4096)
def number(token: str) -> str:
    """A token without its type, and with a sum such as "2.75-1." worked out."""
    if not _NUMBER.fullmatch(token):
        return token
    terms = re.findall(rf"(?:^|([-+]) ?)({_PLAIN})", token.lower().replace("d", "e"))
    texts = [sign.strip("+") + digits for sign, digits in terms]
    return str(sum(map(Decimal, texts))) if len(texts) > 1 else "".join(texts) or "nan"


def _free_form(text: str) -> str:
    """Fortran without the marks in its first six columns, and with repeats written out."""
    if _FIXED_FORM.search(text):
        text = _CARD_CONTINUED.sub("\n&", _CARD_COMMENT.sub("! ", text))

    def written_out(data: re.Match[str]) -> str:
        plain = _IMPLIED_LOOP.sub(r"\1", data[0])
        return _REPEATED.sub(lambda match: ",".join([match[2]] * int(match[1])), plain)

    return _OPERATOR.sub(r" \1 ", _DATA.sub(written_out, text))


@functools.lru_cache(maxsize=4096)
def _gap(code: str) -> Gap:
    key = "".join(code.split()) or ("\n" if "\n" in code else "")
    closes = sum(map(key.count, ")]}"))
    deepens = sum(map(key.count, "([{")) - closes
    rank = 2 * closes + (key in ("\n", ";", "||")) + (key.count("-") > 1)
    is_plain = bool(_PUNCTUATION.fullmatch(key))
    if deepens <= 0 and not key.endswith(("(", "[", "{")):
        key = re.sub(r"\d++", "", key)  # ul_0 = 2.44
    return Gap(key, is_plain, deepens, rank)
