"""What a program says around a run of numbers: its name, its settings and its comments."""

import collections
import re
from collections.abc import Iterator

from fcexact.audit.reading import names, titles
from fcexact.audit.reading.containers.lines import Line, Source
from fcexact.audit.reading.proposing.runs import TELLING, Program, Run, number
from fcexact.audit.reading.titles import Stated, Titles

_NAME = re.compile(
    r"(?<!\w)([A-Za-z_]\w*+)(?:: ?[A-Za-z&\[][^=\n]{0,40}(?==))?[\"']?(?: ?[\[(][^\[\]()]*+[\])])*+"
    r"\s*+(?:\+?=(?!=)|<-|(?<!:):(?!:)|/|\{|[\[(]$|\.\w++\(\[?$)"
)
_CONSTRUCTOR = re.compile(r"(?:(?<==)|(?<=<-)) *+[\w.]++\((?=[\s\[({]*+$)")  # lo = np.array([
_SETTING = re.compile(r"\w++\"?: ?\"?[\d.]++(?:e-?\d++)?%?|\"(?:name|title)\": ?\"[^\"]*+")
_LEVEL_IN_NAME = re.compile(r"(?<!\d)(?:68|90|95|99)(?!\d)")
_B_IN_NAME = re.compile(r"(?:b|bkg|bg)_?(\d++)(?:[p_](\d++))?", re.IGNORECASE)
_ON_LIMITS = re.compile(
    r"limit|bound|interval|\bc\.?l\b|conf|feldman|\bfc|error|\bul\b|table|background|bkg|sensitiv",
    re.IGNORECASE,
)
_LINES_ABOVE = 6  # That may be a run's title.
_DEEPEST_INDENT = 200


def name_at(program: Program, position: int) -> str:
    """What a number is assigned to."""
    code = _CONSTRUCTOR.sub(" ", _code(program, max(position - 3, 0), position)[-150:])
    found = _NAME.findall(re.split(r"[;}]\s*+(?=[^\W\d])", code)[-1])
    return found[-1] if found else ""


def titles_of(source: Source, program: Program, run: Run, name: str, after: int) -> Titles:
    """Its name binds, as do settings such as "cl: 0.9", and comments that are short or about
    limits. Other code only hints."""
    start, stop, _ = run
    first, place = program.lines[start], source.place
    code = _code(program, max(after, start - 100), start)
    above = code.split("\n")[-_LINES_ABOVE - 2 :]
    low = program.lines[after - 1] + 1 if after else 0
    numbered = range(max(low, first + 1 - len(above)), program.lines[stop - 1] + 1)
    said = ((i, program.comments[i]) for i in numbered if i in program.comments)
    comments = [Line(place(i), x) for i, x in said if _ON_LIMITS.search(x) or len(x.split()) < 8]
    settings = [Line(place(first - i), text) for i, text in _settings(above)]
    stated = titles.stated(settings + comments)
    if level := _LEVEL_IN_NAME.search(name):
        stated["cl"] = [Stated(f"0.{level[0]}", f"the name {name[:40]}")]
    named = [f"{whole}.{part or 0}" for whole, part in _B_IN_NAME.findall(name)]
    hinted = collections.defaultdict(list, b=named)
    for i in range(max(start - 100, 0), start):
        if program.gaps[i].key.endswith(("=", "<-", ":")) and TELLING.search(program.tokens[i]):
            hinted[names.hinted(name_at(program, i)).hint].append(number(program.tokens[i]))
    return Titles(stated, hinted={axis: hinted[axis][-3:] for axis in ("b", "cl")})


def _code(program: Program, start: int, stop: int) -> str:
    """From after one number up to another."""
    pairs = zip(program.before[start:stop], program.tokens[start:stop], strict=True)
    return "".join(code[-1000:] + token for code, token in pairs) + program.before[stop]


def _settings(above: list[str]) -> Iterator[tuple[int, str]]:
    """Those of the objects that enclose the last line, each with how far above it is."""
    indent = _DEEPEST_INDENT
    for distance, line in enumerate(reversed(above)):
        own = len(line) - len(line.lstrip(" -"))
        if line.strip() and own <= indent:
            indent = own - line.lstrip().startswith("-")
            yield from ((distance, text) for text in _SETTING.findall(line.rpartition("}")[2]))
        if "}" in line:
            return
