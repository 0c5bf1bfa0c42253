"""The few expressions that people type into tables: repeats, ranges, sums, keys and subscripts.

Each is found in the code's shape, which has a letter for each token, and is then written out.
"""

import collections
import re
from collections.abc import Iterator
from decimal import Decimal

from fcexact.audit.reading import names, statements
from fcexact.audit.reading.containers.programs import COUNTING_FROM_ONE, DATA
from fcexact.audit.reading.tokens import Kind, Token, made, tokens

KEY = "\0"  # Begins a mark that labels the next number alone.

# In a shape, i is a whole number, d any other, and w a word that is not one of these.
_LETTERS = {
    "range": "A",
    "arange": "A",
    "seq": "A",
    "rep": "R",
    "zeros": "Z",
    "<-": "=",
    "=>": ":",
    "->": ":",
}
_LETTERS |= dict.fromkeys(("n", "n0", "nobs", "n_obs", "sqrt"), "n")
_LETTERS |= dict.fromkeys(("event", "events", "observed", "counts", "candidates"), "e")
_EVERYWHERE = {
    "subscript": r"[wne]?(?:\[[id](?:,i)*+\])++(?:\.w)?=|[wne]\(i(?:,[i:])*+\)=",
    "size": r"(?<=[wne\]])\[i(?:\*i)?\]|(?<=\]),\[i(?:,i)++\](?=\))",  # The last is of a reshape.
    "count": r"(?<![=:])ie++:?(?![=id])",
    "key": r"(?:^|(?<=[{(\[,\n-]))[id][:=](?=(?P<inner>(?:\n?[{(-]*+[id]:)*+))",
    "repeat": r"\[[id]\]\*i|R\([id],i\)|Z\(i\)",
    "times": r"i\*\[[id]\]",
    "range": r"(?<==)A\([id](?:,[id]){0,2}\)",
}
_IN_PROGRAMS = {"formula": r"(?<=n[-+*/])[id]|[id](?=[-+*/]n)", "sum": r"[id](?:[-+*/][id])++"}
_LONGEST = 1000  # Entries of a range or a repeat.


def simplified(text: str, language: str) -> Iterator[Token]:
    """The tokens of some code, with each expression written out."""
    words = _words(text)
    patterns = _EVERYWHERE | ({"times": r"i\*[id]"} if language.startswith("f") else {})
    patterns |= {"colons": "(?<==)[id](?::[id]){1,2}"} if language in COUNTING_FROM_ONE else {}
    patterns |= _IN_PROGRAMS if language and language not in DATA else {}
    pattern = "|".join(f"(?P<{name}>{each})" for name, each in patterns.items())
    matches = re.finditer(pattern, "".join(map(_letter, words)))
    found = [(match, words[match.start() : match.end()]) for match in matches]
    seen = collections.defaultdict(set)
    for part in (part for match, part in found if match.lastgroup == "subscript"):
        for place, token in enumerate(part):
            seen[part[0].text, place].add(token.text)
    done = 0
    for match, part in found:
        yield from words[done : match.start()]
        done, kind = match.end(), match.lastgroup or ""
        if kind in ("key", "count"):
            label = f"key {match['inner'].count(':')}" if kind == "key" else "n"
            yield from (part[0]._replace(kind=Kind.MARK, text=KEY + label), part[0])
        elif kind == "subscript":  # The index with most values goes with the rows.
            counts = {x: len(seen[part[0].text, i]) for i, x in enumerate(part) if x.is_number}
            row = max(counts, key=counts.__getitem__)
            is_size = counts[row] == 1 and part[0].kind is Kind.WORD  # "double ul[4][21] ="
            yield from (part[0], part[-1]) if is_size else _assignment(part, row, language)
        elif kind != "size":
            yield from _written_out(kind, part, words[max(match.start() - 2, 0)].text)
    yield from words[done:]


def _words(text: str) -> list[Token]:
    """Dotted names are one word. Quotes go, and so does a level in a label: "UL at 90% CL:"."""
    words, skipped = [Token(Kind.MARK, "\n")] * 2, -2
    for token in tokens(text, is_code=True):
        name, mark = words[-2:]
        role = names.meaning(name.text).role if mark.text in (":", "=") else ""
        is_tight = mark.text in (".", "->", "::", "$") and name.end + len(mark.text) == token.start
        if role == "method" and token.kind is Kind.WORD:
            value = re.split(r"[^\w-]", text[token.start : token.start + names.LONGEST])[0]
            skipped = token.start + len(value) - 2
            words.append(made(statements.method(value), token.start, skipped + 2))
        elif token.kind is Kind.MEASURE and role not in names.INPUTS:
            skipped = re.compile(r"(?: ?C\.?L\b\.?)?").match(text, token.end).end() - 2  # type: ignore[union-attr]
        elif token.kind is name.kind is Kind.WORD and is_tight:
            dotted = f"{name.text[-names.LONGEST :]}.{token.text}"
            words[-2:] = [Token(Kind.WORD, dotted, name.start, token.end)]
        elif token.text not in ('"', "'", "`", "\\") and token.start > skipped + 1:
            words.append(token)
    return words[2:]


def _letter(token: Token) -> str:
    if token.kind is Kind.NUMBER:
        return "i" if token.text.isdigit() else "d"
    if token.kind is Kind.WORD:
        return _LETTERS.get(token.text.rpartition(".")[2].lower(), "w")
    return _LETTERS.get(token.text, token.text if len(token.text) == 1 else "?")


def _assignment(part: list[Token], row: Token, language: str) -> Iterator[Token]:
    """Any other index goes into the name, as in "ul[2][n] =" for the name "ul 2"."""
    name = " ".join(x.text for x in part if x.kind is not Kind.MARK and x is not row)
    kind = "row" if language in COUNTING_FROM_ONE or part[1].text == "(" else "index"
    yield from (row._replace(kind=Kind.MARK, text=f"{KEY}{kind} {name}"), row)
    yield from (part[0]._replace(kind=Kind.WORD, text=name), part[-1]) if name else ()


def _written_out(kind: str, part: list[Token], name: str) -> list[Token]:
    given = [Decimal(repr(token.value)) for token in part if token.is_number]
    if kind == "formula":
        return [part[0]._replace(kind=Kind.FORMULA)]
    if not all(x.is_finite() and abs(x) < 10**9 for x in given):
        return part
    if kind == "sum":
        results = {"+": given[0] + given[1], "-": given[0] - given[1], "*": given[0] * given[1]}
        if len(given) > 2 or part[1].text not in results:
            return [Token(Kind.BROKEN, "a calculation", part[0].start, part[-1].end)]
        values = [results[part[1].text]]
    elif kind in ("range", "colons"):  # Only Python's leave out the last value.
        is_open = "range" in part[0].text
        first, last, step, *_ = *(given if given[1:] else [Decimal(0), *given]), Decimal(1)
        last, step = (step, last) if len(given) == 3 and part[0].is_number else (last, step)
        is_input = names.meaning(name).meaning in ("n", "b") and 0 < last - first < _LONGEST * step
        values = [first + i * step for i in range(is_input and int((last - first) / step) + 1)]
        values = [value for value in values if value < last or not is_open]
    else:
        value, count = given[::-1] if kind == "times" else [Decimal(0), *given][-2:]
        values = [value] * min(int(count), _LONGEST)
    return [made(f"{value.normalize():f}", part[0].start, part[-1].end) for value in values] or part
