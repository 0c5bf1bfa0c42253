"""What a line of text or a name says about n, b, the level and the method.

A clear statement binds. If the numbers contradict an unclear one, the audit asks.
"""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from fcexact import inputs
from fcexact.audit.reading import names
from fcexact.audit.reading.containers.source import without
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.tokens import Kind, Token, tokens
from fcexact.constructions import FC, PAIRS, PARAMETERS
from fcexact.errors import InputError
from fcexact.results import input_text

OTHER_METHOD = "another method"  # One that is named, but not so as to settle which of ours it is.
FIRST_COUNT = "first n"  # Stated by a range, as in "n = 0 to 20".
LIMIT_WORD = (
    "limits?|intervals?|bounds?|upper|lower|uls?|ci|fc|feldman|cousins|unified|table|mu|μ"
    "|sensitivity|belts?|bands?|errors?|bars|poisson|mean|average|exclusion"
)
_USUAL_LEVELS = {"0.68", "0.683", "0.6827", "0.9", "0.95", "0.99", "1sigma", "2sigma", "3sigma"}

# A line is matched as its shape, with a letter for each token: 9 is a number, % a measure, b the
# name of an input but the level, u a word as short as a unit, and w any other word.
_LETTERS = {
    "c": r"cl|c|l|conf|confidence|(?:k|\w*_)?(?:level|cl)|coverage|alpha|α",
    "L": LIMIT_WORD,
    "e": "events?|evts?|counts?|expected|assumed",
    "=": "==?|:|<-|~|≈|of|is|\\|",
    ",": ",|;|and|or",
    "-": r"to|\.\.+|…|-|\u2013|l?dots",
    "±": r"±|\+/?-|pm",
    "/": r"/|per|\^|\+|\*",
    "j": "at|with|for|in|the|from|on|signal",
    "(": r"[(\[]",
}
_MARKUP = {*"$\\}\"'`_.", "text", "mathrm", "rm", "textrm"}
_AMOUNT = re.compile(
    r"(?<![wubL]/)(?:b[ce]?={0,2}|^b,)(?P<values>[9%](?:,9(?![wucL%]))*+)(?P<error>±[9%])?e?"
)
_NO_BACKGROUND = re.compile(r"(?i)\b(?:(?:no|zero|without)[ -]backgrounds?|background[ -]free)\b")
_RESPELT = {
    r"(?<=[=:\s]\d),(?=\d\d?(?![\d.,]| ?%))": ".",  # A decimal comma.
    r"(?<=\d):(?=\d)": "-",
    r"//|/\*|\*/": "  ",
    r"(?i)\bone(?=[ -]sigma)": "  1",
    r"(?<![=:])(?<![=:] )\{|\*(?=\*)|(?<=\*)\*": " ",
    r"b \+-(?= \d)": "bsd=",  # Our own "each b +- 10%".
}

_METHODS = {
    re.sub("[^a-z]", "", x.lower()): p.name for p in PAIRS for x in (p.name, p.title, *p.aliases)
}
_ORDINARY = re.compile("upper|central|likelihood|profile|hill|binomial|cls|bayes|onoff|uncertain.*")
_METHOD = re.compile(
    r"(?i)(?<![a-z])(?:(?P<fc>feldman|unified|f[&-]c)|(?P<key>method\W{1,5})?(?P<ours>"
    + "|".join("[-/_ ]{0,2}".join(name) for name in sorted(_METHODS, key=len, reverse=True))
    + r")(?P<noun> intervals?)?|classical|neyman|bayesian|one[ -]sided|gaussian|gehrels)(?![a-z])"
)
_IN_NAME = {
    "b": rf"(?:(?<![A-Za-z])|(?<=[a-z])(?=B))(?i:{names.BACKGROUND})_?(\d++)(?:[.p](\d++)|_(5)\b)?",
    "cl": r"(?i)(?:cl_?|(?<=[a-z])[_ ^{]{0,3}|(?<=\d)[_ ^{]{1,3})(68(?:[.p_]?27|[.p_]?3)?|9[059])"
    r"(?:_?cl|pct)?(?![\d.%]| ?\\?%)",
}


class Statement(NamedTuple):
    """An input, and its value as text. Several values are for several columns, or a choice."""

    name: str
    values: tuple[str, ...]
    start: int
    end: int
    is_clear: bool = True


@functools.lru_cache(maxsize=256)
def level(text: str) -> inputs.Level:
    """A level in a table, where 50 to 100 mean per cent."""
    return inputs.level(f"{text}%" if re.fullmatch(r"[5-9]\d(?:\.\d*)?", text) else text)


@functools.lru_cache(maxsize=4096)
def canonical(name: str, text: str) -> str:
    """One spelling for each value, or nothing if the input cannot have it."""
    try:
        if name in PARAMETERS:
            return text
        return input_text(level(text) if name == "cl" else inputs.mean(name, text))
    except InputError:
        return ""


def is_usual_level(text: str) -> bool:
    """Whether a number with no name could be taken for a level."""
    return canonical("cl", text) in _USUAL_LEVELS


def method(text: str) -> str:
    """The method that a cell names. A program's name is none."""
    return next((x.values[0] for x in _methods(f"method: {text[: names.LONGEST]}")), "")


def stated(line: str) -> list[Statement]:
    """All that one line states."""
    found = [Statement("b", ("0",), *match.span()) for match in _NO_BACKGROUND.finditer(line)]
    found += _methods(line)
    for pattern, replacement in _RESPELT.items():
        line = re.sub(pattern, replacement, line)
    words = [token for token in tokens(line, is_code=True) if token.text not in _MARKUP]
    shape = "".join(_letter(word.kind, word.text[: names.LONGEST]) for word in words)
    for match in _AMOUNT.finditer(shape):
        found += _amount(match, words)
    for match in re.finditer("(?<![b±])(?<!b=)[9%]", shape):
        found += _level(match.start(), shape, words)
    return sorted(found, key=lambda each: each.start)


@functools.lru_cache(maxsize=4096)
def head(name: str) -> Head:
    """The meaning of a name, with the inputs that it fixes, as "UL90" and "b = 3" do."""
    plain = names.meaning(name)
    if len(name) > names.LONGEST or (plain.role in names.INPUTS and not stated(name)):
        return plain
    found = {x.name: x for x in (*in_name(name), *stated(name)) if x.name != "method"}
    rest = without(name, sorted((each.start, each.end) for each in found.values()))
    words = names.words_of(rest)
    if found:
        is_bare = not words or ("cl" in found and words in (["n"], ["s"], ["mu"]))  # "N90"
        plain = Head(role="result", strong=True) if is_bare else names.meaning(rest)
    labels = tuple((x.name, x.values) for x in (*found.values(), *_methods(" ".join(words))))
    return plain._replace(name=name, labels=labels)


def in_name(name: str) -> Iterator[Statement]:
    """What a name such as "ul95_b0p5" states. "b05" and "b15" may have lost a point."""
    if match := re.search(_IN_NAME["b"], name):
        whole, part = match[1], match[2] or match[3]
        texts = [f"{whole}.{part or 0}"] if part or whole[0] != "0" else [f"0.{whole[1:]}0"]
        texts += [f"{whole[0]}.{whole[1:]}"] if not part and int(whole) > 9 else []
        yield Statement("b", tuple(canonical("b", text) for text in texts), *match.span())
    if match := re.search(_IN_NAME["cl"], name):
        digits = re.sub(r"\D", "", match[1])
        yield Statement("cl", (canonical("cl", f"0.{digits}"),), *match.span())


def _methods(line: str) -> Iterator[Statement]:
    """A title settles one of our methods only if it begins with its name."""
    for match in _METHOD.finditer(line):
        spelt = re.sub("[^a-z]", "", (match["ours"] or "").lower())
        name = FC.name if match["fc"] else _METHODS.get(spelt, OTHER_METHOD)
        is_vague = not (match["key"] or match["noun"])
        if is_vague and _ORDINARY.fullmatch(spelt) and match[0] != "CLs":
            continue
        is_later = re.search(r"(?i)\b(?!table|caption|title)[a-z]{2}", line[: match.start()][-80:])
        if name != FC.name and not match["key"]:
            name = OTHER_METHOD if is_later or (is_vague and spelt.startswith("cl")) else name
        yield Statement("method", (name,), *match.span())


def _input(word: str) -> str:
    head = names.meaning(re.sub(r"^(?:[kfg](?=[A-Z])|m_)", "", word))
    return head.role if head.strong and head.role in names.INPUTS else ""


@functools.lru_cache(maxsize=4096)
def _letter(kind: Kind, text: str) -> str:
    if kind in (Kind.NUMBER, Kind.MEASURE):
        return "9" if kind is Kind.NUMBER else "%"
    if kind is Kind.WORD and _input(text) not in ("", "cl", "method"):
        return "b"
    found = (letter for letter, words in _LETTERS.items() if re.fullmatch(words, text.lower()))
    return next(found, "." if kind is Kind.MARK else "u" if len(text) <= len("tesla") else "w")


def _amount(match: re.Match[str], words: list[Token]) -> Iterator[Statement]:
    """A value with its error, or a list of values. A unit that is not events rules it out."""
    word, after = words[match.start()], match.string[match.end() :][:3]
    name, span = _input(word.text), (word.start, words[match.end() - 1].end)
    given = [token for token in words[slice(*match.span("values"))] if token.is_number]
    values = tuple(canonical(name, token.text) for token in given)
    is_linked = "=" in match[0] or len(word.text) > 1 or "," in match[0]
    if not (all(values) and is_linked):
        return
    if re.match("-9(?![wucL])|,-", after):
        yield Statement(FIRST_COUNT if name == "n" else "a range", values[:1], *span)
    elif not re.match("u(?!=)|9(?!c)", after):
        is_clear = not re.match("/|w(?!=)", after) and (word.text != "B" or "e" in match[0])
        yield Statement(name, values, *span, is_clear)
        if match["error"] and name == "b":
            yield Statement("b_sigma", (words[match.end("error") - 1].text,), *span, is_clear)


def _level(i: int, shape: str, words: list[Token]) -> Iterator[Statement]:
    """A per cent is a level only beside a word for one, or alone."""
    token, before, after = words[i], shape[max(i - 5, 0) : i], shape[i + 1 : i + 4]
    named = re.search("c+={0,2}$" if i > 2 else "c+[=,]{0,2}$", before)
    followed = re.match("c+(?![c=])", after)
    value = canonical("cl", token.text) if token.value >= 0.5 and token.text[0] != "+" else ""
    if named and words[i - len(named[0])].text.lower() in ("alpha", "α") and token.value < 0.5:
        value = canonical("cl", f"{1 - token.value:.6g}")
    is_usual, is_measure = value in _USUAL_LEVELS, shape[i] == "%"
    is_sure = named and "cl" in (_input(x.text) for x in words[i - len(named[0]) : i])
    if value and (named or followed) and (is_usual or is_measure or is_sure):
        first, last = i - len(named[0] if named else ""), i + len(followed[0] if followed else "")
        yield Statement("cl", (value,), words[first].start, words[last].end)
    elif is_usual and is_measure and not re.match("[wub]", after):
        is_of_other = re.search("[wub][=(j-]*$", before) and not re.search("L.*j$", before)
        if after.startswith("L") or not is_of_other:
            yield Statement("cl", (value,), token.start, token.end)
