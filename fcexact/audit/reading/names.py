"""What a column's name means."""

import functools
import re
import unicodedata
from typing import NamedTuple

from fcexact.audit.reading.numbers import is_number

INPUTS = ("n", "b", "cl")
# A cell of the last kind holds an interval, an upper limit or a sensitivity, as its table has it.
RESULTS = ("lower", "upper", "interval", "sensitivity", "result")

_B = "(?:b|bg|bk|bkg|bkgd|bkgr|bkgnd|bgd|bgr|bck|bckg|back|backgr|background)s?"
_N = "(?:n|no|num|number)?(?:of)?(?:obs|observed|observation|seen|cand)"
_EVENTS = "(?:events?|evts?|counts?|n)"
_OF = "(?:fc|feldmancousins)?(?:mu|s|sig|signal|ci|limits?|lim|bound|nu|lambda|interval|cl)?"
_END = "(?:limits?|lim|bounds?|end|edge|ci)?(?:on)?(?:mu|s|signal|fc)?"
_UPPER = f"{_OF}(?:upper|up|upp|high|hi|ul|uplim){_END}"

# Names that say what they are, then those used only if there is none such.
_STRONG = {
    "n": f"n|n[0o]|{_N}{_EVENTS}?|(?:n|no|num|number)(?:of)?{_EVENTS}(?:obs|observed|n)?"
    f"|{_EVENTS}(?:obs|observed)|{_N}{_EVENTS}n0?",
    "b": f"(?:n|mu|nu|lambda|mean|exp|expected|known)?{_B}(?:mean|exp|expected|rate|level|b|0)?"
    f"{_EVENTS}?",
    "cl": "cl|conf|confidence|conf(?:idence)?lev(?:el)?|clevel|1alpha|cl(?:pct|percent)",
    "lower": f"{_OF}(?:lower|low|lo|lwr|ll|lowlim){_END}|r?(?:mu|s|nu)(?:1|l|min|inf|down)",
    "upper": f"{_UPPER}|r?(?:mu|s|nu)(?:2|2c|u|h|max|sup)",
    "interval": "(?:fc|feldmancousins|conf|confidence|mu|signal)?(?:intervals?|ci)"
    "|mu1mu2|lowerupper",
    "sensitivity": "(?:fc)?(?:sens|sensitivity)"
    f"|(?:mean|avg|average|expected|exp)(?:{_UPPER}|limit)",
}
_WEAK = {
    "n": f"k|{_EVENTS}|data|ndata|nmeas|measured",
    "cl": "level|coverage",
    "lower": "l|lb|min|left|down|from",
    "upper": f"u|ub|max|right|to|(?:raw|monotone){_UPPER}|{_UPPER}(?:raw|monotone)",
    "result": "limits?|mu|range|bounds",
}
_PATTERNS = [
    (role, re.compile(pattern), table is _STRONG)
    for table in (_STRONG, _WEAK)
    for role, pattern in table.items()
]

_VALUE = r"(\d[\d.,]*+(?:e[+-]?\d++|/\d++)?|\.\d++)"
_LABELS = {
    "b": re.compile(rf"(?<![a-z]){_B} ?(?:[=:_] ?)?{_VALUE}(?![%a-z])"),
    "n": re.compile(rf"(?<![a-z])n(?:_?0|_?obs)? ?[=:] ?{_VALUE}"),
    "cl": re.compile(
        rf"(?:(?<![a-z])c\.?l\.? ?[=:_]? ?)?{_VALUE} ?(%|sigma|σ)(?: ?c\.?l\.?(?![a-z]))?"
        rf"|(?<![a-z])c\.?l\.? ?[=:_]? ?{_VALUE}|(?<=[a-z])[_ ]?(68|90|95|99)(?:_?cl)?$"
    ),
}
_MARKUP = re.compile(r"\\(?:mathrm|textrm|textbf|textit|text|mathbf|rm|bf|it|mathit)\b|[${}*`]")
_UNIT = re.compile(r"(?<=.)[(\[][^()\[\]]*[)\]]")
_CORNER = re.compile(r"([^\\/|]+)[\\/|]+([^\\/|]+)")
_UNNAMED = re.compile(r"(?:unnamed: ?\d+|nan)?")
_LONGEST = 80


class Column(NamedTuple):
    """A role is one of `INPUTS` or `RESULTS`, or empty.

    A result's label fixes one input for the whole column, as in ("b", "0.5").
    """

    name: str
    role: str = ""
    strong: bool = True
    label: tuple[str, str] | None = None


@functools.lru_cache(maxsize=4096)
def column(name: str) -> Column:
    """The meaning of one name."""
    text = _folded(name)
    if len(text) > _LONGEST:
        return Column(name)
    if (text not in ("b0", "b_0") and not is_number(text.rstrip("%"))) or text.endswith("%"):
        for axis, pattern in _LABELS.items():
            if match := pattern.search(text):
                rest = _role(name, text[: match.start()] + " " + text[match.end() :])
                value = "".join(match.groups("")).rstrip(".,") + "%" * (match.lastindex == 4)
                if rest is None or rest.role in RESULTS:
                    return (rest or Column(name, "result"))._replace(label=(axis, value))
    if (axes := corner(name)) and axes[0] != axes[1]:
        return Column(name, axes[0])
    return _role(name, text) or Column(name)


def corner(name: str) -> tuple[str, str] | None:
    """What runs down and what runs across, from a corner such as "n0\\b"."""
    match = _CORNER.fullmatch(_folded(name)[:_LONGEST])
    if match is None:
        return None
    down, across = ((_role(name, part) or Column(name)).role for part in match.groups())
    return (down, across) if down in INPUTS and across in INPUTS else None


def is_unnamed(name: str) -> bool:
    """Whether this is what programs write for no name."""
    return bool(_UNNAMED.fullmatch(name.lower()))


def _folded(name: str) -> str:
    text = unicodedata.normalize("NFKC", name[: 4 * _LONGEST]).casefold()
    text = re.sub(r"\\(?:text)?backslash", r"\\", _MARKUP.sub("", text))
    text = re.sub(r"\\(?=mu|nu|lambda|alpha|min|max|%)", "", text)
    return text.replace("μ", "mu").replace("λ", "lambda").replace("α", "alpha").strip()


def _role(name: str, text: str) -> Column | None:
    """None if the text has no letter or digit."""
    keys = ["".join(filter(str.isalnum, words)) for words in (text, _UNIT.sub("", text))]
    if not keys[0]:
        return None
    for key in keys:
        for role, pattern, strong in _PATTERNS:
            if pattern.fullmatch(key):
                return Column(name, role, strong)
    return Column(name)
