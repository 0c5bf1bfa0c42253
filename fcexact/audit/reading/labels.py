"""Source code as runs of numbers, each with the word that labels it.

No language's grammar is known. Punctuation only says which word labels a number, and how deep in
brackets it lies, so braces, casts and constructors need no rule of their own.
"""

import collections
import re
from dataclasses import dataclass, field
from typing import TypeAlias

from fcexact.audit.reading import expressions, names
from fcexact.audit.reading.expressions import KEY
from fcexact.audit.reading.tokens import Kind, Token

# How far the text between two numbers climbs out: the least depth of brackets, and of indentation.
Gap: TypeAlias = tuple[int, int]
NEW_LINE, SAME_LINE = 10**8, 10**9  # In place of an indentation.

_ASSIGNING = {"=", ":", "<-", "<<", "=>", "->", "==", ">=", "<=", "+=", "≈", "∈", "≤"}
_RETURNING = {"return", "then", "else", "default", "?"}
_PLAIN_WORDS = {"if", "elif", "elsif", "is", "are", "of", "at", "in", "for", "the", "was", "to"}
_PLAIN_WORDS |= {"switch", "match", "value", "values", "new", "text", "mathrm", "assert", "and"}
_NOUNS = {"limit", "limits", "bound", "bounds", "events", "level", "error", "edge", "end"}
_ADDING = re.compile(r"\.(?:append|extend|add|push|push_back|emplace_back|insert|put)$")
_REMEMBERED = 16  # Words before a run, which may name its columns.


@dataclass
class Label:
    """A name, where it stands, and the mark that follows it: "+=" if it adds to a list."""

    name: str = ""
    start: int = 0
    mark: str = ""


@dataclass(eq=False)
class Run:
    """Numbers that follow one label, with the gap before each. A word may stand in for one."""

    label: Label
    start: int
    words: list[str]
    entries: list[Token] = field(default_factory=list)
    gaps: list[Gap] = field(default_factory=list)
    record: int = 0


@dataclass
class _Bracket:
    label: Label
    is_list: bool = False  # A call inside it only builds an entry, and labels nothing.
    is_assigned: bool = False  # Likewise, until the value is complete.
    has_numbers: bool = False
    words: list[Token] = field(default_factory=list)
    stand_ins: list[Token] = field(default_factory=list)  # Words before its first number.


class Runs:
    """One walk through a text with no comments, which leaves all its numbers in `found`."""

    def __init__(self, text: str, language: str) -> None:
        self.found: list[Run] = []
        self._text, self._open = text, [_Bracket(Label())]
        self._gap, self._indent, self._function = (0, 0), 0, ""
        self._previous = Token(Kind.MARK, "\n", 0, 0)
        self._recent: collections.deque[str] = collections.deque(maxlen=_REMEMBERED)
        for token in expressions.simplified(text, language):
            self._take(token, self._open[-1])
            self._previous = token

    def _take(self, token: Token, here: _Bracket) -> None:
        if self._previous.text == "\n":  # Numbers may be lined up on the right, but words are not.
            self._indent = token.start - self._previous.end
            is_outer = token.kind is Kind.WORD or token.text in ("-", f"{KEY}key 1", f"{KEY}key 2")
            self._gap = self._gap[0], min(self._gap[1], self._indent if is_outer else NEW_LINE)
        if token.text in _RETURNING:
            self._relabel(f"{self._function} return".strip(), token.start)
        elif token.kind is Kind.MARK:
            self._punctuate(token, here)
        elif token.kind is Kind.WORD or (token.kind is Kind.BLANK and not here.is_assigned):
            self._recent.append(token.text)
            here.words += [] if token.text.lower() in _PLAIN_WORDS else [token]
        elif self._previous.text.startswith(KEY):
            self._append(token, Label(self._previous.text, token.start))
        else:
            if here.words and not here.is_assigned:
                self._take_words(here)
            if len(here.stand_ins) > 1 and all(names.meaning(x.text).role for x in here.stand_ins):
                here.stand_ins = []  # They are a header, as in R's tribble(~n, ~upper, 0, 2.44).
            for each in (*here.stand_ins, token):
                self._append(each, here.label)
            here.words, here.stand_ins, here.is_assigned, here.has_numbers = [], [], False, True

    def _punctuate(self, token: Token, here: _Bracket) -> None:
        mark, is_spaced = token.text, self._text.startswith(" ", token.end)
        is_compared = mark in ("<", ">") and is_spaced and here.words  # And not a tag.
        if mark in ("(", "[", "{"):
            self._enter(mark, here)
        elif mark in (")", "]", "}", ","):
            self._end_item(here, mark)
        elif is_compared and names.meaning(here.words[-1].text).role == "n":
            self._relabel("a threshold", token.start)
        elif mark in _ASSIGNING or (is_compared and mark == "<"):
            self._assign(mark, here)
        elif mark == ";":
            here.words, here.is_assigned = [], False
            self._gap = self._gap[0], min(self._gap[1], NEW_LINE)
        elif mark == "\n":
            here.is_assigned &= self._previous.text in ("=", "<-")

    def _assign(self, mark: str, here: _Bracket) -> None:
        is_typed = here.is_assigned and here.label.mark == ":" and mark == "="  # "ul: list ="
        if here.words and not is_typed:
            self._take_words(here)
        elif self._previous.is_number and mark in (":", "->", "=>"):  # "case 0: 2.44"
            self._relabel(f"{self._function} return".strip(), self._previous.end)
            return
        elif mark == "=":
            self._relabel(here.label.name, here.label.start)
        here.label.mark, here.words, here.is_assigned = mark, [], True

    def _enter(self, mark: str, here: _Bracket) -> None:
        is_value = here.is_list or here.is_assigned
        if here.words and (not is_value or here.words[-1].text == "case"):
            self._take_words(here)
            if mark == "(" and len(self._open) == 1 and not self._indent:
                self._function = here.label.name
        is_block = mark == "{" and self._previous.kind is Kind.MARK and self._previous.text != "]"
        here.words = []
        self._open.append(_Bracket(here.label, is_value or not is_block))

    def _end_item(self, here: _Bracket, mark: str) -> None:
        """A word between commas stands in for a number, as UL4 does in {7.42, UL4, 9.99}."""
        if here.is_list and not here.is_assigned and self._previous in here.words[-1:]:
            here.stand_ins.append(here.words[-1])
            if here.has_numbers and here.label is self.found[-1].label:
                self._append(here.stand_ins.pop(), here.label)
        here.words, here.is_assigned = [] if len(self._open) > 1 else here.words, False
        if mark != "," and len(self._open) > 1:
            self._open.pop()
            self._open[-1].has_numbers |= here.has_numbers
            self._open[-1].is_assigned &= not here.has_numbers
            self._gap = min(self._gap[0], len(self._open) - 1), self._gap[1]

    def _take_words(self, here: _Bracket) -> None:
        *before, last = here.words
        name = _ADDING.sub("", last.text).removeprefix("self.")
        name = f"{before[-1].text} {name}" if before and name.lower() in _NOUNS else name
        self._relabel(name, last.start)
        here.label.mark = "+=" if _ADDING.search(last.text) else ""

    def _relabel(self, name: str, start: int) -> None:
        here = self._open[-1]
        here.label, here.words, here.stand_ins = Label(name, start), [], []

    def _append(self, token: Token, label: Label) -> None:
        if not self.found or label is not self.found[-1].label:
            is_fresh = not self.found or label.start >= self.found[-1].entries[-1].end
            self.found.append(Run(label, label.start if is_fresh else token.start, [*self._recent]))
        self.found[-1].entries.append(token)
        self.found[-1].gaps.append(self._gap)
        self._gap = len(self._open) - 1, SAME_LINE
        if token.is_number:
            self._recent.clear()
