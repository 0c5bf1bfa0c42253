"""What the name of a column, a key or a variable means."""

import functools
import re
import unicodedata
from typing import NamedTuple

from fcexact.constructions import PARAMETERS, SECOND_INPUTS

SIDES = ("n", *SECOND_INPUTS)
INPUTS = (*SIDES, "cl", "method", *PARAMETERS)
# Which end of the interval each role gives. "minus" and "plus" are distances from the best fit.
ENDS = {"lower": "lower", "minus": "lower", "upper": "upper", "plus": "upper"}
# A "result" is an interval, either limit or a sensitivity, as its numbers show. An "expected"
# limit may be a median, and a "signal" may be the best fit.
RESULTS = (*ENDS, "interval", "sensitivity", "expected", "signal", "result")
LONGEST = 80

BACKGROUND = "(?:b|bg|bk|bkg|bkgd|bkgr|bkgnd|bgd|bgr|bck|bckg|back|backgr|background)s?"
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
    "b": f"(?:n|mu|nu|lambda|mean|exp|expected|known)?{BACKGROUND}"
    f"(?:mean|exp|expected|rate|level|b|0)?{_EVENTS}?",
    "b_sigma": f"n?{BACKGROUND}{_SIGMA}|(?:{_SIGMA}|delta){BACKGROUND}",
    "efficiency_sigma": f"eff(?:iciency)?(?:rel)?{_SIGMA}|(?:{_SIGMA}|delta)eff(?:iciency)?",
    "cl": "cl|conf|confidence|conf(?:idence)?lev(?:el)?|clevel|1alpha|cl(?:pct|percent)",
    "method": "method|ordering|construction",
    "upper": f"(?!up$){_UPPER}|r?(?:mu|s)(?:2|2c|u|h|max|sup)"
    "|(?:obs|observed)limit|limitobs(?:erved)?",
    "lower": f"{_OF}(?:lower|low|lo|lwr|ll|lowlim){_END}|r?(?:mu|s)(?:1|l|min|inf|down)"
    "|n(?:lower|lowerlimit|ll)",
    "minus": f"minus|{_ERROR}(?:minus|lower|low|lo|down|dn)|(?:minus|lower|low|down){_ERROR}",
    "plus": f"plus|{_ERROR}(?:plus|upper|up|high|hi)|(?:plus|upper|up|high){_ERROR}",
    "interval": "(?:fc|feldmancousins|conf|confidence|mu|signal)?(?:intervals?|ci)"
    "|mu1mu2|lowerupper",
    "sensitivity": f"(?:fc)?(?:sens|sensitivity)|(?:mean|avg|average)(?:{_UPPER}|limit)",
    "expected": f"{_EXPECTED}(?:{_UPPER}|limit)|(?:{_UPPER}|limit){_EXPECTED}",
    "best": "(?:mu|s)?(?:best|bestfit|hat|fit|mle|estimate)(?:mu|s|signal)?",
    "other": "(?:cpu|run)?(?:time|seconds|ms)|id|run|year|digits|formatversion|p|pvalue",
}
_WEAK = {
    "n": f"k|{_EVENTS}|data|ndata|nmeas|measured|n?on|n?passed",
    "cl": "level|coverage",
    "b_sigma": "sigma|db",
    "lower": "l|lb|min|left|down|from",
    "upper": f"u|up|ub|max|right|to|(?:raw|monotone){_UPPER}|{_UPPER}(?:raw|monotone)",
    "signal": f"mu|(?:n|{_EXPECTED})?(?:s|sig|signal)(?:yield|exp|expected)?{_EVENTS}?",
    "result": "(?:fc)?(?:limits?|range|bounds)",
}
_PATTERNS = [
    (role, re.compile(pattern), table is _STRONG)
    for table in (_STRONG, _WEAK)
    for role, pattern in table.items()
]
# A word of a longer name, such as "upper_corr" or "kFcLow", only hints at its role.
_HINTS = {
    "other": "eff|effs|efficiency|efficiencies|acc|acceptance|lumi|luminosity|exposure|livetime"
    "|time|seconds|xs|xsec|cross|section|[fpn]b|cm|flux|rate|br|branching|mass|energy|[kmgt]ev"
    "|pt|eta|edges?|weights?|scale|abs|rel|[ar]?tol|tolerance|eps|delta|places|width|ratio|diff"
    "|sigma|syst?|stat|years?|yr|days?|kg|step|version|halflife|significance|prob|coverage",
    "lower": "lower|lows?|lo|ll|min|minus|bottom|down|dn|mu1",
    "upper": "upper|ups?|uls?|hi|highs?|max|plus|top|mu2",
    "result": "limits?|lims?|bounds?|intervals?|sens|sensitivity|sensitivities",
    "b": BACKGROUND,
    "n": "n|ns|n0|nobs|counts?|observed|events|case|when",
    "cl": "cls?|levels?|confidence",
    "row": "index|idx|row|bin|unnamed",
}

_MARKUP = re.compile(r"\\(?:mathrm|textrm|textbf|textit|text|mathbf|rm|bf|it|mathit)\b|[${}*`]")
_UNIT = re.compile(r"(?<=.)[(\[][^()\[\]]*[)\]]")
_CORNER = re.compile(r"([^\\/|]+)[\\/|]+([^\\/|]+)")
_WORD = re.compile(r"(?:[A-Z]?[a-z]+|[A-Z]+(?![a-z]))(?:[0-2](?![\dp]))?")
_OF_ONE_END = re.compile(
    rf"(?:cl|{BACKGROUND})(?=_?\d)|(?<=\d)p(?=\d)|[^a-z]|"
    r"limits?|lim|bounds?|lower|upper|low|high|minus|plus|bottom|top|down"
    r"|lo|hi|up|ul|ll|dn|min|max|[lhu](?![a-z])"
)


class Head(NamedTuple):
    """A name and its meaning. A role is in `INPUTS` or `RESULTS`, or is "best", "other" or "".

    A label fixes one input for all that the name heads, as in ("b", ("0.5",)).
    """

    name: str = ""
    role: str = ""
    strong: bool = False
    hint: str = ""  # A role that a word of the name suggests.
    labels: tuple[tuple[str, tuple[str, ...]], ...] = ()

    @property
    def is_labelled(self) -> bool:
        """Whether it fixes n, b or the level."""
        return any(name != "method" for name, _ in self.labels)

    @property
    def meaning(self) -> str:
        """The role, or else the hint."""
        return self.role or self.hint


@functools.lru_cache(maxsize=4096)
def meaning(name: str) -> Head:
    """What a name says by its words alone."""
    if len(name) > LONGEST:
        return Head(name)
    if axes := corner(name):
        return Head(name, axes[0], strong=True)
    text = _folded(name)
    hint = _hint(name)
    without_unit = text if hint == "other" else _UNIT.sub("", text)
    for words in (text, without_unit):
        key = "".join(filter(str.isalnum, words))
        for role, pattern, is_strong in _PATTERNS:
            if pattern.fullmatch(key):
                return Head(name, role, is_strong, hint)
    return Head(name, hint=hint)


def words_of(name: str) -> list[str]:
    """Those of a name such as "kFcLow" or "fc_low", in small letters."""
    return [word.lower() for word in _WORD.findall(name[:LONGEST])]


@functools.lru_cache(maxsize=4096)
def stem(name: str) -> str:
    """What the names of one table's columns share: "ey" of eyl and eyh, "fc" of fcLow90."""
    return _OF_ONE_END.sub("", name[:LONGEST].lower())


def corner(name: str) -> tuple[str, str] | None:
    """What runs down and what runs across, from a corner such as "n0\\b"."""
    match = _CORNER.fullmatch(_folded(name))
    if match is None:
        return None
    down, across = (meaning(part).role for part in match.groups())
    return (down, across) if down != across and {down, across} <= {*SIDES, "cl"} else None


def _hint(name: str) -> str:
    words = words_of(name)
    words += [word.rstrip("012") for word in words]
    found = [role for role, each in _HINTS.items() if any(re.fullmatch(each, x) for x in words)]
    return "result" if found[:2] == ["lower", "upper"] else next(iter(found), "")


def _folded(name: str) -> str:
    text = unicodedata.normalize("NFKC", name[:LONGEST]).casefold()
    text = re.sub(r"\\(?:text)?backslash", r"\\", _MARKUP.sub("", text))
    text = re.sub(r"\\(?=mu|nu|lambda|alpha|sigma|min|max|hat|%)", "", text)
    text = re.sub(r"\bnu(?![a-z])|\u03bd", "mu", text)  # So that "nu_l" is not "N_UL".
    return text.replace("μ", "mu").replace("λ", "lambda").replace("α", "alpha").strip()
