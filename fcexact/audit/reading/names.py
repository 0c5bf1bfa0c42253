"""What a column's name means."""

import functools
import re
import unicodedata
from typing import NamedTuple

from fcexact.audit.reading.numbers import is_number
from fcexact.constructions import PARAMETERS, SECOND_INPUTS

SIDES = ("n", *SECOND_INPUTS)
INPUTS = (*SIDES, "cl", "method", *PARAMETERS)
# A "result" is an interval, either limit or a sensitivity, as its numbers show. An "expected"
# limit may be a median, and a "signal" may be the best fit.
RESULTS = (
    *("lower", "upper", "minus", "plus", "interval"),
    *("sensitivity", "expected", "signal", "result"),
)

_B = "(?:b|bg|bk|bkg|bkgd|bkgr|bkgnd|bgd|bgr|bck|bckg|back|backgr|background)s?"
_N = "(?:n|no|num|number)?(?:of)?(?:obs|observed|observation|seen|cand)"
_EVENTS = "(?:events?|evts?|counts?|n)"
_OF = (
    "(?:fc|feldmancousins)?(?:obs|observed)?"
    "(?:mu|s|sig|signal|ci|limits?|lim|bound|nu|lambda|interval|cl)?"
)
_END = "(?:limits?|lim|bounds?|end|edge|ci)?(?:on)?(?:mu|s|signal|fc)?(?:obs|observed)?"
_UPPER = f"(?:{_OF}|n|nsig)(?:upper|up|upp|high|hi|ul|uplim){_END}"
_ERROR = "(?:mu|s|y)?(?:e|err|errors?|unc|uncertainty|delta|d|sigma)"
_EXPECTED = "(?:expected|exp|median)"
_SIGMA = "(?:sigma|err|error|unc|uncertainty|sd|std)"

# Names that say what they are, then those used only if there is none such.
_STRONG = {name: f"n?{name.replace('_', '')}" for name in (*SECOND_INPUTS, *PARAMETERS)} | {
    "n": f"n|n[0o]|{_N}{_EVENTS}?|(?:n|no|num|number)(?:of)?{_EVENTS}(?:obs|observed|n)?"
    f"|{_EVENTS}(?:obs|observed)|{_N}{_EVENTS}n0?",
    "b": f"(?:n|mu|nu|lambda|mean|exp|expected|known)?{_B}(?:mean|exp|expected|rate|level|b|0)?"
    f"{_EVENTS}?",
    "b_sigma": f"n?{_B}{_SIGMA}|(?:{_SIGMA}|delta){_B}",
    "efficiency_sigma": f"eff(?:iciency)?(?:rel)?{_SIGMA}|(?:{_SIGMA}|delta)eff(?:iciency)?",
    "cl": "cl|conf|confidence|conf(?:idence)?lev(?:el)?|clevel|1alpha|cl(?:pct|percent)",
    "method": "method|ordering|construction",
    "upper": f"(?!up$){_UPPER}|r?(?:mu|s)(?:2|2c|u|h|max|sup)"
    "|(?:obs|observed)limit|limitobs(?:erved)?",
    "lower": f"{_OF}(?:lower|low|lo|lwr|ll|lowlim){_END}|r?(?:mu|s)(?:1|l|min|inf|down)"
    "|n(?:lower|lowerlimit)",
    "minus": f"minus|{_ERROR}(?:minus|lower|low|lo|down|dn)|(?:minus|lower|low|down){_ERROR}",
    "plus": f"plus|{_ERROR}(?:plus|upper|up|high|hi)|(?:plus|upper|up|high){_ERROR}",
    "interval": "(?:fc|feldmancousins|conf|confidence|mu|signal)?(?:intervals?|ci)"
    "|mu1mu2|lowerupper",
    "sensitivity": f"(?:fc)?(?:sens|sensitivity)|(?:mean|avg|average)(?:{_UPPER}|limit)",
    "expected": f"{_EXPECTED}(?:{_UPPER}|limit)|(?:{_UPPER}|limit){_EXPECTED}",
    "best": "(?:mu|s)?(?:best|bestfit|hat|fit|mle|estimate)(?:mu|s|signal)?",
    "other": "(?:cpu|run)?(?:time|seconds|ms)|index|id|run|year|digits|formatversion|p|pvalue",
}
_WEAK = {
    "n": f"k|{_EVENTS}|data|ndata|nmeas|measured|n?on|n?passed",
    "cl": "level|coverage",
    "b_sigma": "sigma|db",
    "lower": "l|lb|min|left|down|from",
    "upper": f"u|up|ub|max|right|to|(?:raw|monotone){_UPPER}|{_UPPER}(?:raw|monotone)",
    "signal": "mu|signal",
    "result": "limits?|range|bounds",
}
# A word of a longer name, such as "upper_corr" or "kFcLow", only hints at its role.
_WORDS = {
    "lower": re.compile("lower|low|lo|ll|min|minus|bottom|down|dn|mu1"),
    "upper": re.compile("upper|up|ul|hi|high|max|plus|top|mu2"),
    "b": re.compile(_B),
    "n": re.compile("n|ns|n0|nobs|counts?|observed|events"),
    "cl": re.compile("cls?|levels?|confidence"),
}
_PATTERNS = [
    (role, re.compile(pattern), table is _STRONG)
    for table in (_STRONG, _WEAK)
    for role, pattern in table.items()
]

_VALUE = r"(\d[\d.,]*+(?:e[+-]?\d++|/\d++)?|\.\d++)"
_LABELS = {
    **{name: re.compile(rf"(?<![a-z]){name} ?[=:] ?{_VALUE}") for name in SECOND_INPUTS},
    "b": re.compile(rf"(?<![a-z]){_B} ?(?:[=:_] ?)?{_VALUE}(?![%a-z])"),
    "n": re.compile(rf"(?<![a-z])n(?:_?0|_?obs)? ?[=:] ?{_VALUE}"),
    "cl": re.compile(
        rf"(?:(?<![a-z])c\.?l\.? ?[=:_]? ?)?{_VALUE} ?(%|sigma|σ)(?: ?c\.?l\.?(?![a-z]))?"
        rf"|(?<![a-z])c\.?l\.? ?[=:_]? ?{_VALUE}"
        r"|(?:(?<=[a-z])[_ ^]?|(?<=[12])[_ ^])(68(?:\.3|\.27)?|90|95|99)(?:_?cl)?(?![\d.])"
    ),
}
_MARKUP = re.compile(r"\\(?:mathrm|textrm|textbf|textit|text|mathbf|rm|bf|it|mathit)\b|[${}*`]")
_UNIT = re.compile(r"(?<=.)[(\[][^()\[\]]*[)\]]")
_CORNER = re.compile(r"([^\\/|]+)[\\/|]+([^\\/|]+)")
_UNNAMED = re.compile(r"(?:unnamed: ?\d+|nan)?")
_WORD = re.compile(r"(?:[A-Z]?[a-z]+|[A-Z]+(?![a-z]))(?:[0-2](?![\dp]))?")
_VARIABLE = re.compile(
    r"(?<=\d)p(?=\d)|[^a-z]|limits?|lim|bounds?|lower|upper|low|high|minus|plus|bottom|top|down"
    r"|lo|hi|up|ul|ll|dn|min|max|[lhu](?![a-z])"
)
_LONGEST = 80


class Head(NamedTuple):
    """A column's name and its meaning. A role is in `INPUTS` or `RESULTS`, "best", "other" or "".

    A label fixes one input for the whole column, as in ("b", "0.5").
    """

    name: str = ""
    role: str = ""
    strong: bool = True
    labels: tuple[tuple[str, str], ...] = ()
    hint: str = ""  # A role that a word in the name suggests.


@functools.lru_cache(maxsize=4096)
def head(name: str) -> Head:
    """The meaning of one name."""
    text = _folded(name)
    if len(text) > _LONGEST or is_unnamed(name):
        return Head(name)
    labels, rest = [], text
    if (text not in ("b0", "b_0") and not is_number(text.rstrip("%"))) or text.endswith("%"):
        for axis, pattern in _LABELS.items():
            if match := pattern.search(rest):
                value = "".join(match.groups("")).rstrip(".,") + (
                    "%" if match.lastindex == 4 else ""
                )
                labels.append((axis, value))
                rest = f"{rest[: match.start()]} {rest[match.end() :]}"
    if labels:
        found = _role(name, rest)
        if found is None or (rest.strip(" _") in ("n", "s", "mu") and labels[0][0] == "cl"):
            found = Head(name, "result")  # "b = 3", or "N90"
        if found.role in RESULTS or found.hint in ("lower", "upper"):
            return found._replace(labels=tuple(labels))
    if (axes := corner(name)) and axes[0] != axes[1]:
        return Head(name, axes[0])
    return _role(name, text) or Head(name)


@functools.lru_cache(maxsize=4096)
def hinted(name: str) -> Head:
    """The meaning of a name in a program, which says no more than its words hint at."""
    words = [word.lower() for word in _WORD.findall(name[:_LONGEST])]
    words += [word.rstrip("012") for word in words]
    found = [role for role, pattern in _WORDS.items() if any(map(pattern.fullmatch, words))]
    return Head(name, hint=found[0] if found and found[:2] != ["lower", "upper"] else "")


def stem(name: str) -> str:
    """What the names of one table's columns share: "ey" of eyl and eyh, "fc" of fcLow90."""
    return _VARIABLE.sub("", name[:_LONGEST].lower())


def corner(name: str) -> tuple[str, str] | None:
    """What runs down and what runs across, from a corner such as "n0\\b"."""
    match = _CORNER.fullmatch(_folded(name)[:_LONGEST])
    if match is None:
        return None
    down, across = ((_role(name, part) or Head()).role for part in match.groups())
    return (down, across) if {down, across} <= {*SIDES, "cl"} else None


def is_unnamed(name: str) -> bool:
    """Whether this is what programs write for no name."""
    return bool(_UNNAMED.fullmatch(name.lower()))


def _folded(name: str) -> str:
    text = unicodedata.normalize("NFKC", name[: 4 * _LONGEST]).casefold()
    text = re.sub(r"\\(?:text)?backslash", r"\\", _MARKUP.sub("", text))
    text = re.sub(r"\\(?=mu|nu|lambda|alpha|sigma|min|max|hat|%)", "", text)
    text = re.sub(r"\bnu(?![a-z])|\u03bd", "mu", text)  # So that "nu_l" is not "N_UL".
    return text.replace("μ", "mu").replace("λ", "lambda").replace("α", "alpha").strip()


def _role(name: str, text: str) -> Head | None:
    """None if the text has no letter or digit."""
    keys = ["".join(filter(str.isalnum, words)) for words in (text, _UNIT.sub("", text))]
    if not keys[0]:
        return None
    for key in keys:
        for role, pattern, strong in _PATTERNS:
            if pattern.fullmatch(key):
                return Head(name, role, strong)
    return hinted(name)
