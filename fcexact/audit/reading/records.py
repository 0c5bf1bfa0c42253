"""Tables that are typed into a program or a log: lists, and statements that repeat.

Runs with one label form a chain. Chains that take turns, as n, lo and hi do, form records.
"""

import bisect
import collections
import functools
import itertools
import statistics
from collections.abc import Iterator
from typing import TypeAlias

from fcexact.audit.reading import columns, names, statements
from fcexact.audit.reading.columns import Block, Cells, Column, Key, Layout, Region
from fcexact.audit.reading.containers.programs import DATA
from fcexact.audit.reading.expressions import KEY
from fcexact.audit.reading.labels import NEW_LINE, Gap, Run, Runs
from fcexact.audit.reading.names import Head
from fcexact.audit.reading.tokens import Token

Chain: TypeAlias = list[Run]
Keys: TypeAlias = dict[str, list[Token]]  # The numeric keys of each depth.

_HINTING = (*names.ENDS, *names.INPUTS, "other")
_LONG = 5  # Entries of a list that stands by itself.
_MOST_BETWEEN = 30  # Runs between two of one chain. Our own records have up to 16 keys.


def regions(text: str, language: str) -> tuple[list[Region], list[Column]]:
    """The regions of a text with no comments; and each plain list, which may give an input."""
    runs = Runs(text, language).found
    keys: Keys = collections.defaultdict(list)
    for run in runs:
        keys[run.label.name if run.label.name.startswith(f"{KEY}key") else ""] += run.entries[:1]
    keys.pop("", None)
    found: list[Region] = []
    lists: list[Column] = []
    for group in _groups(_chains(_in_records(runs)), text, language in DATA):
        down = _down(group, keys)
        scalars = [x for chain, own in down if _width(chain) == 1 for x in own]
        if scalars and (len(group) > 1 or len(group[0]) > 1):
            layouts = functools.partial(columns.with_restarts, scalars)
            found.append(_region([run for chain in group for run in chain], layouts))
            lists += (x for x in scalars if len(x.cells) > 1 and x.head.hint != "key")
        for chain, own in (each for each in down if _width(each[0]) > 1):
            found.append(_region(chain, functools.partial(_layouts, chain, own, keys)))
            plain = (run for run in chain if len(chain) == 1 or run.label.mark in ("=", ":"))
            lists += (Column(_head(run.label.name), run.entries) for run in plain)
    return found, sorted(lists, key=lambda column: column.start)


def _region(runs: list[Run], layouts: "functools.partial[Iterator[Layout]]") -> Region:
    spans = [(run.entries[0].start, run.entries[-1].end) for run in runs]
    is_list = len(runs) == 1 or _are_lists(runs)
    spans = spans if is_list else [(min(spans)[0], max(spans)[1])]
    return Region(spans, layouts, min(run.start for run in runs), is_typed=True, is_list=is_list)


def _are_lists(runs: list[Run]) -> bool:
    """Whether each is assigned a long list of its own, so that none goes on from another."""
    return all(run.label.mark in ("=", ":", "<-") and len(run.entries) >= _LONG for run in runs)


def _width(chain: Chain) -> int:
    return max(len(run.entries) for run in chain)


def _in_records(runs: list[Run]) -> list[Run]:
    """When a label comes again, a record begins at the widest gap since it last came."""
    record = first = 0
    last_at: dict[str, int] = {}
    for i, run in enumerate(runs):
        if (earlier := last_at.get(run.label.name, -1)) >= first:
            since = range(i, max(earlier, i - _MOST_BETWEEN), -1)
            record, first = record + 1, min(since, key=lambda j: runs[j].gaps[0])
            for moved in runs[first:i]:
                moved.record = record
        run.record, last_at[run.label.name] = record, i
    return runs


def _chains(runs: list[Run]) -> Iterator[Chain]:
    """A chain ends where the text climbs further out than it usually does between its runs."""
    places = collections.defaultdict(list)
    for i, run in enumerate(runs):
        places[run.label.name].append(i)
    for found in places.values():
        gaps = [_widest(runs, i, j) for i, j in itertools.pairwise(found)]
        usual, chain = statistics.median_high(gaps or [(0, 0)]), [runs[found[0]]]
        for run, gap in zip((runs[i] for i in found[1:]), gaps, strict=True):
            short, long = sorted((len(run.entries), len(chain[-1].entries)))
            is_other_list = long >= max(_LONG, short + 3) and run.label.mark != "+="
            is_out = gap[0] < max(usual[0], 0) or (0, 0) <= gap < usual < (0, NEW_LINE)
            if is_out or is_other_list:
                yield chain
                chain = []
            chain.append(run)
        yield chain


def _widest(runs: list[Run], i: int, j: int) -> Gap:
    gaps = [run.gaps[0] for run in runs[i + 1 : j + 1]] if j - i <= _MOST_BETWEEN else [(-1, 0)]
    return min(depth for depth, _ in gaps), min(indent for _, indent in gaps)


def _groups(chains: Iterator[Chain], text: str, is_data: bool) -> list[list[Chain]]:
    """Chains that share most of their records. Lone numbers are a record if they share a line."""
    groups: list[dict[str, Chain]] = []
    owners: dict[object, int] = {}
    for chain in sorted(chains, key=len, reverse=True):
        first, records = chain[0], list[object](run.record for run in chain)
        if len(chain) == 1:
            line = 0 if is_data else text.rfind("\n", max(first.start - 1000, 0), first.start)
            records = [(first.record, line) if _width(chain) == 1 else first]
        index, votes = collections.Counter(owners.get(x, -1) for x in records).most_common(1)[0]
        is_around = index >= 0 and len(chain) == 2 < len(next(iter(groups[index].values()))) // 2
        is_around = is_around and chain[1].record - first.record > 2  # Before and after a table.
        if index < 0 or 2 * votes <= len(records) or is_around or first.label.name in groups[index]:
            index = len(groups)
            groups.append({})
        groups[index][first.label.name] = chain
        owners.update({record: index for record in records if record not in owners})
    return [sorted(group.values(), key=lambda chain: chain[-1].start) for group in groups]


@functools.lru_cache(maxsize=4096)
def _head(label: str, width: int = 1) -> Head:
    """A name in a program is less sure than one in a header, so a vague one is only a hint."""
    if label.startswith(KEY):
        kind = label[1:].partition(" ")[0]
        return Head("n", "n", strong=True) if kind == "n" else Head("its keys", hint=kind)
    head = statements.head(label.removesuffix(" return"))._replace(name=label)
    if head.strong and width == 1 and not label.endswith("return"):
        return head
    is_of_all = width > 1 and head.meaning in (*names.ENDS, "interval", "n", "b")
    return Head(label, hint="result" if is_of_all else head.meaning, labels=head.labels)


def _block(run: Run, block: list[Cells], keys: Keys, own: list[Key]) -> Layout:
    """Words before a list may hint at its columns, as "n, b, lo, hi" does."""
    width, whole = len(block), _head(run.label.name, len(block))
    heads, words = [whole] * width, [statements.head(word) for word in run.words]
    for some in (words[i : i + width] for i in range(len(words) - width + 1)):
        if len({head[1:] for head in some if head.meaning in _HINTING}) == width > 1:
            heads = [Head(x.name, hint=x.meaning, labels=whole.labels + x.labels) for x in some]
    found = [Column(head, cells, own) for head, cells in zip(heads, block, strict=True)]
    for column, (label, tokens) in itertools.product(found, keys.items()):
        after = bisect.bisect(tokens, column.start, key=lambda key: key.start)
        if after and all(key.start > column.end for key in tokens[after : after + 1]):
            column.keys = [*column.keys, (Head(label), tokens[after - 1])]
    return found


def _down(group: list[Chain], keys: Keys) -> list[tuple[Chain, Layout]]:
    """For each chain, a column for each position in its runs, with a row for each record."""
    records = sorted({run.record for chain in group for run in chain})
    found = []
    for chain in group:
        rows = {run.record: run.entries for run in chain}
        is_even = _width(chain) * len(chain) <= 2 * sum(map(len, rows.values()))
        is_table = _width(chain) == 1 or (len(chain) > 1 and is_even)
        block = itertools.zip_longest(*(rows.get(record, ()) for record in records))
        found.append((chain, _block(chain[0], list(block), keys, []) if is_table else []))
    Block([column for _, own in found for column in own])
    return found


def _layouts(chain: Chain, down: Layout, keys: Keys) -> Iterator[Layout]:
    """A row for each run, and the slicings of all its runs as one list."""
    yield from columns.with_restarts(down) if 0 < len(down) <= len(chain) else ()
    entries = [entry for run in chain for entry in run.entries]
    gaps = [gap if i else (-1, 0) for run in chain for i, gap in enumerate(run.gaps)]
    depths = sorted({depth for depth, _ in gaps})[:4]
    structure = [tuple(i for i, gap in enumerate(gaps) if gap[0] <= depth) for depth in depths]
    structure.append(tuple(i for i, gap in enumerate(gaps) if gap[1] <= NEW_LINE))
    structure = sorted(structure + ([] if _are_lists(chain) else [(0,)]), key=len)
    starts = [run.entries[0].start for run in chain]
    for blocks in columns.slicings(entries, structure):
        parts, own = [], []
        longest = max(len(block[0]) for block in blocks)
        for block in blocks:
            cells = [cell for column in block for cell in column[:3] if cell]
            if len(cells) <= 2 < longest:  # The 0.9 of {0.9, {2.44, ...}}.
                own = [(Head(f"key {i} of {starts[0]}"), cell) for i, cell in enumerate(cells)]
            else:
                run = chain[bisect.bisect(starts, cells[0].start) - 1]
                parts.append(Block(_block(run, block, keys, own)))
        layout = [column for part in parts for column in part.columns]
        yield Block(layout).columns if len(layout) == len(parts) else layout
    yield from [down] if len(down) > len(chain) else ()
