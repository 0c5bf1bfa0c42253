"""A quick look at a text, for the few places at which a table of limits could be.

Such a place has three standard limits in a row at some stride, or words for a limit and its inputs.
"""

import functools
import itertools
import math
import re
from collections.abc import Iterator
from typing import Any

from fcexact.audit.reading.columns import WIDEST
from fcexact.audit.reading.containers.source import Span
from fcexact.audit.reading.recognition import NO_COUNT, expected

_DECIMAL = {
    mark: re.compile(rf"[{mark}](?<=\d.)\d++(?:[eE][+-]?\d{{1,2}}+)?(?![{mark}]\d)")
    for mark in ".,"
}
_NUMBER = {mark: re.compile(rf"(?<![\d{mark}])\d++[{mark}]\d++(?:[eE][+-]?\d++)?") for mark in ".,"}
_LIMIT = re.compile(r"feldman|upper|lower|limit|interval|sensitiv|ul(?<![a-z]ul)(?![a-z])|mu_?2")
_INPUT = re.compile(
    r"feldman|(?<![a-z])(?:fc|c\.?l|confidence|n_?obs|observed|b[kc]?g|background)(?![a-z])"
    r"|(?<![\w\\.'])n[\"'$ ]*+[,;|&\t:]\W*+(?:b|lower|upper|total|off)\b|\bn  +(?:b|lower|upper)\b"
)
_BEFORE, _AFTER = 200, 400  # Characters around a word in which the others are sought.
_SIZE = 4096  # Hundredths. Standard limits are below 40.
_LEVELS = ("0.6827", "0.9", "0.95", "0.99")
_PATTERNS = ((1, 2), (1, 3))  # Steps to the second and the third. The gap passes over a slip.
_MANY = 20_000  # Among more numbers, three agree by chance every few thousand.
_CHUNK = 1 << 21
MARGIN = 3000  # Characters that are read on each side of a place.


def places(text: str) -> list[int]:
    """The offsets near which a table could be, in order."""
    has_commas = (";" in text or "\t" in text) and text.count(",") > 4 * text.count(".")
    mark = "," if has_commas else "."
    found = []
    for start in range(0, len(text), _CHUNK):
        part = text[start : start + _CHUNK + MARGIN]
        if _DECIMAL[mark].search(part):
            found += (start + x for x in (*_by_numbers(part, mark), *_by_words(part.lower(), mark)))
    return sorted(found)


def excerpts(text: str, found: list[int]) -> list[Span]:
    """The passages around some places, in whole lines where those are short."""
    spans: list[Span] = []
    for place in found:
        start, end = max(place - MARGIN, 0), place + MARGIN
        start = text.rfind("\n", max(start - MARGIN, 0), start) + 1 or start
        end = min(max(text.find("\n", end, end + MARGIN), end), len(text))
        if spans and start <= spans[-1][1]:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans


def _by_words(text: str, mark: str) -> Iterator[int]:
    position = 0
    while word := _LIMIT.search(text, position):
        start, position = word.span()
        has_numbers = len(_DECIMAL[mark].findall(text, start, start + _AFTER)) > 1
        if has_numbers and _INPUT.search(text, max(start - _BEFORE, 0), start + _BEFORE):
            yield start
            position += _BEFORE


def _by_numbers(text: str, mark: str) -> list[int]:
    texts = _NUMBER[mark].findall(text)
    if len(texts) < 3:
        return []
    import numpy as np

    values = np.array([float(x.replace(",", ".")) for x in texts])
    codes = np.rint(100 * np.minimum(values, (_SIZE - 1) / 100)).astype(np.int64)
    pairs, triples = _standard()
    hits: set[int] = set()
    for stride in range(1, min(WIDEST, len(codes) // 2) + 1):
        firsts = np.flatnonzero(pairs[codes[:-stride], codes[stride:]])
        found = []
        for (_, step), known in zip(_PATTERNS, triples, strict=True):
            at = firsts[firsts + step * stride < len(codes)]
            keys = (codes[at] * _SIZE + codes[at + stride]) * _SIZE + codes[at + step * stride]
            found.append(at[known[np.searchsorted(known[:-1], keys)] == keys])
        hits.update(np.intersect1d(*found) if len(codes) > _MANY else np.concatenate(found))
    if not hits:
        return []
    return [match.start() for i, match in enumerate(_NUMBER[mark].finditer(text)) if i in hits]


@functools.cache
def _standard() -> tuple[Any, list[Any]]:
    """Which hundredths follow each other in a standard table, as pairs and as sorted triples."""
    import numpy as np

    pairs = np.zeros((_SIZE, _SIZE), dtype=bool)
    triples: list[set[int]] = [set() for _ in _PATTERNS]
    for values in _standard_series():
        spellings = [
            {math.floor(100 * x), math.ceil(100 * x)} if x > 0.02 else set() for x in values
        ]
        for (second, third), known in zip(_PATTERNS, triples, strict=True):
            for three in zip(spellings, spellings[second:], spellings[third:], strict=False):
                known.update((x * _SIZE + y) * _SIZE + z for x, y, z in itertools.product(*three))
    known_triples = [np.array(sorted(known)) for known in triples]
    pairs.reshape(-1)[known_triples[0] // _SIZE] = True
    return pairs, known_triples


def _standard_series() -> Iterator[list[float]]:
    halves, counts = [f"{b / 2:g}" for b in range(31)], [str(n) for n in range(13)]
    for cl in _LEVELS:
        for b in halves[:12] + halves[12::2]:
            for role in ("lower", "upper", *(("minus", "plus") if b == "0" else ())):
                yield [expected(n, b, cl)[role][0] for n in counts]
        yield [round(expected(n, "0", cl)["upper"][0], 1) + 1e-9 for n in counts]
        for backgrounds in (halves[:9], halves[:17:2], [f"{b / 10:g}" for b in range(6)]):
            for n in (NO_COUNT, "0"):
                yield [expected(n, b, cl)["upper"][0] for b in backgrounds]
