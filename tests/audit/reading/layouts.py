"""Tables written in the layouts of layouts.txt, with the place of every limit."""

import functools
import re
from pathlib import Path
from typing import NamedTuple

import fcexact

_PARTS = re.split(r"^=== (.*)\n", Path(__file__).with_suffix(".txt").read_text("utf-8"), flags=re.M)
LAYOUTS = dict(zip(_PARTS[1::2], _PARTS[2::2], strict=True))

_LOOP = re.compile(r"<(n|b|cl):([^>]*)>(.*?)</\1>", re.DOTALL)
_FIELD = re.compile(r"@(lo|up|minus|plus|mean|best|n1|n|rows|bs|bp|b|cl|pc)")
_MARK = re.compile(r"\0(\d+)\0")


class Entry(NamedTuple):
    """One number that an audit must judge. A sensitivity has no n."""

    n: int | None
    b: float
    cl: float
    kind: str
    rights: tuple[float, ...]  # As it is written, and then in the other convention.


class Written:
    """A layout filled in. Outside a loop over b or the level, it has the first of them.

    `rows` has, for each row, the n that labels it and the n whose limits it holds.
    """

    def __init__(self, name, rows, backgrounds, levels, decimals=2):
        rows = [(n, n) for n in range(rows)] if isinstance(rows, int) else rows
        self.axes = {"n": list(enumerate(rows)), "b": backgrounds, "cl": levels}
        self.name, self.decimals, self.entries, self.values = name, decimals, [], []
        self._marked = self._filled(LAYOUTS[name], {k: x[0] for k, x in self.axes.items()})
        self.cases = {entry[:3] for entry in self.entries}

    def __repr__(self):
        return self.text()

    def spelt(self, value):
        return f"{value:.{self.decimals}f}"

    def text(self, changed=None):
        """With other texts for the entries at some positions."""
        texts = dict(enumerate(map(self.spelt, self.values))) | (changed or {})
        return _MARK.sub(lambda mark: texts[int(mark[1])], self._marked)

    def _filled(self, template, at):
        def repeated(loop):
            axis, between, body = loop.groups()
            parts = (self._filled(body, at | {axis: value}) for value in self.axes[axis])
            return between.replace("\\n", "\n").join(parts)

        return _FIELD.sub(lambda field: self._field(field[1], **at), _LOOP.sub(repeated, template))

    def _field(self, name, n, b, cl):
        row, (label, held) = n
        plain = {"n": label, "n1": label + 1, "b": f"{b:.1f}", "bp": f"{b:g}".replace(".", "p")}
        plain |= {"cl": cl, "pc": f"{100 * cl:g}", "best": f"{max(row - b, 0):.1f}"}
        plain |= {"rows": len(self.axes["n"]), "bs": len(self.axes["b"])}
        if name in plain:
            return str(plain[name])
        is_mean = name == "mean"
        self.entries.append(Entry(None if is_mean else row, b, cl, name, _rights(name, row, b, cl)))
        self.values.append(_rights(name, held, b, cl)[0])
        return f"\0{len(self.entries) - 1}\0"


def _rights(name, n, b, cl):
    if name == "mean":
        return _mean(b, cl)
    (lower, *uppers), best = _limits(n, b, cl), max(n - b, 0)
    plus = tuple(upper - best for upper in uppers)
    return {"lo": (lower,), "up": tuple(uppers), "minus": (best - lower,), "plus": plus}[name]


@functools.cache
def _limits(n, b, cl):
    found = fcexact.interval(n, str(b), str(cl), digits=8)
    return float(found.lower), float(found.upper), float(found.raw_upper)


@functools.cache
def _mean(b, cl):
    return tuple(fcexact.fast.sensitivity(b, cl, monotone=x) for x in (True, False))
