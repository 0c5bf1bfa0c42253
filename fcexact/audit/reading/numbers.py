"""The one grammar of a number. A number is read whole, or it is not a number."""

import math
import re
from decimal import Decimal

LONGEST = 3100  # Characters in a number: the longest input that the oracle takes.
_LARGEST_EXPONENT = 5000

_EXPONENT = "[eEdD][+-]?[0-9]++"
_POWER_OF_TEN = r"10(?: *+(?:\^|\*\*) *+[{(]?[+-]?[0-9]++[})]?|[⁺⁻]?[⁰¹²³⁴-⁹]++)"
_TIMES = r" *+(?:[x×*·]|\\times|\\cdot) *+"
_FIGURES = {
    ".": r"(?:[0-9]++(?:(?:\.|\{,\})[0-9]++|\.(?!\.))?|\.[0-9]++)",
    ",": r"[0-9]++(?:(?:,|\{,\})[0-9]++)?",
}

# By decimal mark: as people type one, without its sign.
TYPED = {
    mark: rf"{_POWER_OF_TEN}|[0-9]++/[0-9]++(?![./])"
    rf"|{figures}(?:{_EXPONENT}|{_TIMES}{_POWER_OF_TEN})?"
    for mark, figures in _FIGURES.items()
}
# As C, Fortran or Python prints one.
PRINTED = rf"[+-]?(?:{_FIGURES['.']}(?:{_EXPONENT})?|(?i:nan|inf(?:inity)?))"

_PRINTED = re.compile(PRINTED)
_FORTRAN = re.compile(r"([+-]?\d\.\d++)([+-]\d{3})")  # It drops the E from a long exponent.
_SAVETXT = re.compile(r"-?\d\.\d{18}e[+-]\d{2,3}")
_POWER = re.compile(rf"({_TIMES})?(?<![\d.]){_POWER_OF_TEN}$")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", " ^*{}()")
_GROUPED = {
    mark: re.compile(
        rf"[+-]?[1-9]\d{{0,2}}(?:[ '\u2019{other}]\d{{3}})++(?:[{mark}]\d++)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}


def plain_number(text: str) -> Decimal | None:
    """A number as a program prints it. One beyond any range is infinite or zero."""
    if match := _FORTRAN.fullmatch(text):
        text = f"{match[1]}e{match[2]}"
    if len(text) > LONGEST or "," in text or not _PRINTED.fullmatch(text):
        return None
    figures, _, power = spelling(text).partition("e")
    if len(power) > 9 or abs(int(power or 0)) > _LARGEST_EXPONENT:
        return Decimal(repr(float(f"{figures}e{power}")))
    return Decimal(f"{figures}e{power}" if power else figures)


def spelling(typed: str) -> str:
    """A number that `TYPED` matched, as `fcexact.inputs` reads it."""
    text = typed.lower().replace("{,}", ".").replace(",", ".")
    if power := _POWER.search(text):
        exponent = text[power.end(1) if power[1] else power.start() :][2:]
        figures = text[: power.start()] + ("" if power[1] else "1")
        if not exponent.isascii() or not exponent.isdigit():
            return f"{figures}e{exponent.translate(_SUPERSCRIPTS)}"
    if _SAVETXT.fullmatch(text) and f"{float(text):.18e}" == text:
        return repr(float(text))  # numpy.savetxt pads a float with its binary noise.
    return text.replace("d", "e")


def value_of(text: str) -> float:
    """The nearest float to a `spelling`."""
    top, _, bottom = text.partition("/")
    if not bottom:
        return float(top)
    return float(top) / float(bottom) if float(bottom) else math.nan


def ungrouped(text: str, mark: str) -> str | None:
    """The spelling of a number such as "12,000.5", if the text is one."""
    is_unclear = mark == "," and is_ambiguous(text)
    if len(text) > LONGEST or is_unclear or not _GROUPED[mark].fullmatch(text):
        return None
    return spelling(re.sub(rf"[^\d+\-{mark}]", "", text))


def is_ambiguous(text: str) -> bool:
    """Whether this is a number such as "1,200", whose mark may be of decimals or of thousands."""
    return bool(re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text))
