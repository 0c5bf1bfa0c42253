"""A quick look at a text, for the few places at which a table of limits could be.

Such a place has three standard limits in a row at some stride, or words for a limit and its inputs
just before some decimals.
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

_LIMIT_WORDS = ["feldman", "upper", "lower", "limit", "interval", "sensitiv", "mu2", "mu_2"]
_LIMIT_WORDS += ["_ul", ",ul", " ul ", "\tul", "ul9"]
_INPUT = re.compile(
    r"feldman|(?<![a-z])(?:fc|c\.?l|confidence|n_?obs|observed|b[kc]g|background)(?![a-z])"
    r"|(?<![\w\\.'])n(?:[\"'$ ]*+[,;|&\t:]\W*+| +)(?:b\b|lower|upper|lim|ul|mu|total|off\b)"
)
_TITLE, _MARGIN = 300, 2000  # Characters before some decimals, and around a place.
_SIZE = 4096  # Hundredths. Standard limits are below 40.
_LEAST_TIDY = 230  # Source code is full of numbers such as 1.1 and 1.9.
_THIRDS = (2, 3)  # Steps to the third number. The longer passes over a slip.
_MANY = 5000  # Among more numbers three agree by chance, so four must.
_CHUNK = 1 << 21


def places(text: str) -> list[int]:
    """The offsets near which a table could be, in order."""
    has_commas = ("\t" in text or ";" in text) and text.count(",") > 4 * text.count(".")
    mark = re.escape("{,}" if "{,}" in text else "," if has_commas else ".")
    whole = rf"(?:(?<=\d\d\d{mark})|(?<=(\d\d){mark})|(?<=(\d){mark}))"  # No limit is over 100.
    decimal = re.compile(rf"{mark}{whole}(\d++(?:[eE][+-]?\d++)?)", re.ASCII)
    found = []
    for start in range(0, len(text), _CHUNK):
        end = start + _CHUNK + _MARGIN
        offsets = [match.start() for match in decimal.finditer(text, start, end)]
        parts = decimal.findall(text, start, end) if len(offsets) > 2 else []
        values = [float(f"{two or one or 99}.{decimals}") for two, one, decimals in parts]
        found += [*(offsets[i] for i in _by_numbers(values)), *_by_words(text, offsets)]
    return sorted(found)


def excerpts(text: str, found: list[int]) -> list[Span]:
    """The passages around some places, in whole lines where those are short."""
    spans: list[Span] = []
    for place in found:
        start, end = max(place - _MARGIN, 0), place + _MARGIN
        start = text.rfind("\n", max(start - _MARGIN, 0), start) + 1 or start
        end = min(max(text.find("\n", end, end + _MARGIN), end), len(text))
        spans.append((spans.pop()[0] if spans and start <= spans[-1][1] else start, end))
    return spans


def _by_words(text: str, offsets: list[int]) -> Iterator[int]:
    done = -_TITLE
    for offset, following in itertools.pairwise(offsets):
        if following - offset < _TITLE <= 2 * (offset - done):
            done, title = offset, text[max(offset - _TITLE, 0) : offset + _TITLE // 3].lower()
            if any(word in title for word in _LIMIT_WORDS) and _INPUT.search(title):
                yield offset


def _by_numbers(values: list[float]) -> set[int]:
    if len(values) < _MANY and sum(0.1 < x < 40 and x % 0.5 > 0 for x in set(values)) < 3:
        return set()
    import numpy as np

    codes = np.rint(100 * np.minimum(values, (_SIZE - 1) / 100)).astype(np.int64)
    pairs, triples = _standard()
    hits: set[int] = set()
    for stride in range(1, min(WIDEST, len(codes) // 2) + 1):
        firsts, found = np.flatnonzero(pairs[codes[:-stride], codes[stride:]]), []
        for step, known in zip(_THIRDS, triples, strict=True) if len(firsts) else ():
            at = firsts[firsts + step * stride < len(codes)]
            keys = (codes[at] * _SIZE + codes[at + stride]) * _SIZE + codes[at + step * stride]
            found.append(set(at[known[np.searchsorted(known[:-1], keys)] == keys].tolist()))
        hits |= set.intersection(*found) if found and len(codes) > _MANY else set().union(*found)
    return hits


@functools.cache
def _standard() -> tuple[Any, list[Any]]:
    """Which hundredths follow each other in a standard table, as pairs and as sorted triples."""
    import numpy as np

    triples: list[set[int]] = [set() for _ in _THIRDS]
    for values, (step, known) in itertools.product(_tables(), zip(_THIRDS, triples, strict=True)):
        codes = [{math.floor(100 * x), math.ceil(100 * x)} if x > 0.1 else set() for x in values]
        for three in zip(codes, codes[1:], codes[step:], strict=False):
            for x, y, z in itertools.product(*three):
                is_tidy = sum(not code % 10 for code in (x, y, z)) > 1 and x < _LEAST_TIDY
                if min(abs(x - y), abs(y - z), abs(x - z)) > 8 and not is_tidy:
                    known.add((x * _SIZE + y) * _SIZE + z)
    known_triples = [np.array(sorted(known)) for known in triples]
    pairs = np.zeros((_SIZE, _SIZE), dtype=bool)
    pairs.reshape(-1)[known_triples[0] // _SIZE] = True
    return pairs, known_triples


def _tables() -> Iterator[list[float]]:
    halves, counts = [f"{b / 2:g}" for b in range(31)], [str(n) for n in range(13)]
    for cl in ("0.6827", "0.9", "0.95", "0.99"):
        for b in halves[:12] + halves[12::2]:
            for role in ("lower", "upper", *(("minus", "plus") if b == "0" else ())):
                yield [expected(n, b, cl)[role][0] for n in counts]
        yield [round(expected(n, "0", cl)["upper"][0], 1) for n in counts]
        for n, step in itertools.product((NO_COUNT, "0"), (0.1, 0.5, 1)):
            yield [expected(n, f"{i * step:g}", cl)["upper"][0] for i in range(8)]
