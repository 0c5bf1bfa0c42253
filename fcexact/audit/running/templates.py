"""Text with names in braces: a command that takes a case's inputs, and the form of its answer."""

import os
import re
import shlex
import shutil
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple, Self

from fcexact import inputs
from fcexact.audit.arguments import NAMES
from fcexact.audit.reading.numbers import PRINTED, plain_number
from fcexact.errors import InputError, option, spelt

# Doubled braces stand for single ones. Others, as in awk's {print $1} or a shell's ${n}, are text.
_PLACEHOLDER = re.compile(r"\{(\{[A-Za-z_]\w*\})\}|(?<!\$)\{([A-Za-z_]\w*(?::[^\s{}]*)?)\}")
_WHOLE_VALUE = re.compile(r"(?:[\w-]+=)?\{\w+\}")

_NUMBER = rf"(?i:(?:{PRINTED}|NA)(?:(?<![a-z])|\b))"  # R has NA. "Info" does not start with inf.
_APART = r"(?<![\w.])(?<!\d,)"  # A number is taken whole: never the 5 of 0.15, 0,15 or x5.
_NO_DECIMAL_COMMA = r"(?!(?<=\d),\d)"
_WORD = re.compile(r"[^\s,;()\[\]]+")
_R_INDEX = re.compile(r"^\[1\] ")


class Command(NamedTuple):
    """A program and its arguments, and the inputs that are named in those."""

    words: tuple[str, ...]
    inputs: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join(x if _WHOLE_VALUE.fullmatch(x) else shlex.quote(x) for x in self.words)

    @classmethod
    def parse(cls, argv: Sequence[str | os.PathLike[str]] | str) -> Self:
        """Text is split as a shell would, but no shell is started."""
        try:
            split = shlex.split(argv) if isinstance(argv, str) else argv
            words = tuple(map(os.fsdecode, split if isinstance(split, Iterable) else [split]))
        except (TypeError, ValueError) as error:
            raise InputError(f"{named()} {inputs.quote(argv)} cannot be read: {error}") from None
        if not words:
            raise InputError(f"{named()} is empty; give a program and its arguments")
        found = [name for word in words for _, name in _PLACEHOLDER.findall(word) if name]
        used = tuple(name for name in NAMES if name in found)
        if used or any(map(_WHOLE_VALUE.fullmatch, words)):  # Otherwise the braces are a script's.
            _check_names(named(), found, NAMES)
        return cls(words, used)

    def files(self) -> list[str]:
        """The words that may name files: the program, its arguments and their values."""
        values = [word.partition("=")[2] for word in self.words]
        names = [shutil.which(self.words[0]) or "", *self.words, *values]
        return [name for name in names if os.path.isfile(name)]

    def filled(self, texts: Mapping[str, str]) -> list[str]:
        """The words for one case."""

        def text(match: re.Match[str]) -> str:
            if match[1]:
                return match[1] if self.inputs or match[1][1:-1] in NAMES else match[0]
            return texts.get(match[2], match[0])

        return [_PLACEHOLDER.sub(text, word) for word in self.words]


def named() -> str:
    """The command as a message names it."""
    return spelt("argv", "--command")


def answer_pattern(answer: object) -> re.Pattern[str]:
    """What finds {lower} and {upper} in this text. Any run of blanks or line ends matches any."""
    where = option("answer")
    if not isinstance(answer, str):
        raise InputError(f"{where} takes text, such as 'from {{lower}} to {{upper}}'")
    parts = _PLACEHOLDER.split(answer)
    literals, braced, names = parts[::3], parts[1::3], parts[2::3]
    _check_names(where, filter(None, names), ("lower", "upper", *NAMES))
    if names.count("upper") != 1 or names.count("lower") > 1:
        raise InputError(f"{where} needs {{upper}} once, and may have {{lower}} once")
    pieces: list[str] = []
    for literal, text, name in zip(literals, [*braced, None], [*names, None], strict=True):
        words = (literal + (text or "")).split()
        pieces += map(re.escape, words)
        if name:
            group = f"?P<{name}>" if name in ("lower", "upper") else "?:"
            pieces.append(f"{'' if words else _APART}({group}(?>{_NUMBER}))")
    return re.compile(r"\s*+".join(pieces) + _NO_DECIMAL_COMMA, re.ASCII)


def matched(match: re.Match[str]) -> list[Decimal | None]:
    """The limits in a match of that pattern."""
    texts = match.groupdict()
    return [_number(texts[name]) for name in ("lower", "upper") if name in texts]


def numbers_in(line: str) -> list[Decimal | None]:
    """Those of a line that holds nothing else, and otherwise none."""
    numbers = [_number(word) for word in _WORD.findall(_R_INDEX.sub("", line))[:4]]
    return [] if None in numbers else numbers


def _number(word: str) -> Decimal | None:
    return plain_number("nan" if word.upper() == "NA" else word)


def _check_names(where: str, found: Iterable[str], known: Sequence[str]) -> None:
    for name in found:
        if name not in known:
            choices = inputs.joined([f"{{{each}}}" for each in known], "or")
            raise InputError(
                f"{where} has {inputs.quote(f'{{{name}}}')}, which is unknown; use {choices}, or "
                "double the braces to keep them as text"
            )
