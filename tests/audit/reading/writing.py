"""A strategy that writes tables: a layout, a title, neighbours, irregular entries and one fault."""

import re
from typing import NamedTuple

from hypothesis import strategies as st

from tests.audit.reading.layouts import LAYOUTS, Written

BACKGROUNDS = [(0, 0.5, 1, 1.5), (0, 1, 2, 3, 4), (0.5, 1, 2, 3), (3, 3.5, 4, 5)]
LEVELS = [(0.9, 0.95), (0.95, 0.99), (0.6827, 0.9)]
FAULTS = ["none", "slip", "malformed", "dropped row", "doubled row", "label", "column", "title"]

C = ["c", "h", "C", "cc", "cpp", "cxx", "java", "js", "go", "rs"]
COMMENTS = dict.fromkeys(C, "// {}") | dict.fromkeys(("m", "tex"), "% {}") | {"f90": "! {}"}
COMMENTS |= dict.fromkeys(["py", "R", "jl", "yaml", "toml", "sh", "pl", "csv", "dat"], "# {}")
COMMENTS |= dict.fromkeys(("txt", "md", "rst", "org", "log"), "{}\n")
TITLES = ["{level} CL limits", "Feldman-Cousins intervals at {level} C.L.", "Table 4 ({level} CL)"]
MISLEADING = ["", ", signal efficiency 95%", ", B = 3.8 T", ", run 2019, version 1.2"]
NEIGHBOURS = {
    "c": [
        "double eff[] = {0.81, 0.77, 0.92, 0.68};",
        "const double lumi = 36.1;",
        "int nBins = 8;",
    ],
    "py": ["masses = [5.5, 7.2, 10.0, 21.5, 46.4]", "EXPOSURE = 3.25", "plt.ylim(0.5, 12.5)"],
    "R": ["pt <- c(20.5, 31.2, 45.7, 60.1)", "scale <- 1.25"],
    "md": ["\nSee J. Made-up Stat. 41 (2006) 1204, and section 3.2.\n"],
    "txt": ["\nThe run took 12.5 s on 4 cores.\n"],
}
NEIGHBOURS |= dict.fromkeys(("h", "C", "cc", "cpp", "cxx"), NEIGHBOURS["c"])


class File(NamedTuple):
    """`blamed` has the cases that the fault may fail. `slip` is the wrong text, if there is one."""

    name: str
    text: str
    clean: str
    fault: str
    cases: set
    blamed: set
    slip: str = ""


@st.composite
def files(draw, faults=FAULTS):
    name, size = draw(st.sampled_from(sorted(LAYOUTS))), draw(st.sampled_from([8, 9, 11]))
    axes = (
        draw(st.sampled_from(BACKGROUNDS)),
        draw(st.sampled_from(LEVELS)),
        draw(st.integers(2, 3)),
    )
    right, extension = Written(name, size, *axes), name.rpartition(".")[2]
    levels = {entry.cl for entry in right.entries}
    has_title = (
        extension in COMMENTS and len(levels) == 1 and not re.search("@pc|@cl", LAYOUTS[name])
    )
    possible = {"title": has_title, "label": re.search(r"@n\b", LAYOUTS[name])}
    possible |= dict.fromkeys(("dropped row", "doubled row"), right.entries[0].n is not None)
    fault = draw(st.sampled_from(faults))
    fault = fault if possible.get(fault, True) else "slip"
    irregular = draw(_irregular(right, extension))
    table, changed, blamed = draw(_with_fault(right, axes, fault))
    title = ""
    if fault == "title" or (has_title and draw(st.booleans())):
        level = next(x for x in (0.95, 0.9) if x not in levels) if fault == "title" else min(levels)
        title = draw(st.sampled_from(TITLES)).format(level=f"{100 * level:g}%")
        title = COMMENTS[extension].format(title + draw(st.sampled_from(MISLEADING))) + "\n"
    (b, *other_bs) = {entry.b for entry in right.entries}
    if title and not other_bs and "@b" not in LAYOUTS[name] and draw(st.booleans()):
        words = draw(st.sampled_from(["b = {}", "background: {} events", "bkg={}"]))
        is_wrong = fault == "title" and draw(st.booleans())  # Then it is all that is wrong.
        title = "" if is_wrong else title
        title += COMMENTS[extension].format(words.format(b + 1.5 * is_wrong)) + "\n"
    others = st.lists(st.sampled_from(NEIGHBOURS.get(extension, [""])), max_size=2, unique=True)
    before, after = ("".join(f"{x}\n" for x in draw(others) if x) for _ in range(2))
    irregular = {i: x for i, x in irregular.items() if i not in changed and table is right}
    texts = table.text(irregular | changed), right.text(irregular)
    text, clean = (f"{before}{title}{each}{after}" for each in texts)
    slip = next(iter(changed.values())) if fault == "slip" else ""
    return File(name, text, clean, fault, right.cases, blamed, slip)


@st.composite
def _irregular(draw, table, extension):
    """Other ways to type a few of the right numbers."""
    ways = [lambda x: x.rstrip("0").rstrip(".") if x.endswith(".00") else x.rstrip("0") + "0"]
    if not re.search(r"@(?:lo|up)[\w\"]|[-+]@", LAYOUTS[table.name]):
        ways.append(lambda x: f"{x}e0")
        if extension in C[:6]:
            ways += [lambda x: f"(double){x}", lambda x: f"{x}f", lambda x: f"/* ok */ {x}"]
        if extension == "py" and table.name != "string.py":
            ways.append(lambda x: f"float({x})")
        if extension == "tex" and "tabular" in LAYOUTS[table.name]:
            ways.append(lambda x: rf"\textbf{{{x}}}")
    places = draw(st.lists(st.integers(0, len(table.entries) - 1), max_size=2))
    return {i: draw(st.sampled_from(ways))(table.spelt(table.values[i])) for i in places}


@st.composite
def _with_fault(draw, right, axes, fault):
    """The table, the texts of any wrong entries, and the cases that may be blamed."""
    at = draw(st.integers(0, len(right.entries) - 1))
    entry, size = right.entries[at], len(right.axes["n"])
    row = draw(st.integers(2, size - 2))
    if fault == "slip":
        values = st.floats(0.01, 40).filter(lambda x: all(abs(x - y) > 0.03 for y in entry.rights))
        return right, {at: right.spelt(draw(values))}, {entry[:3]}
    if fault == "malformed":
        text = right.spelt(right.values[at])
        return (
            right,
            {at: draw(st.sampled_from([f"{text}.1", f"{text[:-1]}O", f"l{text[1:]}"]))},
            set(),
        )
    if fault == "column":
        column = [i for i, x in enumerate(right.entries) if x[1:4] == entry[1:4]]
        scale, shift = draw(st.sampled_from([(1.3, 0.23), (0.7, 0.13), (0, 9.99), (10, 1.07)]))
        noise = draw(st.sampled_from([st.just(0), st.floats(0, 20)]))
        changed = {i: right.spelt(scale * right.values[i] + shift + draw(noise)) for i in column}
        return right, changed, right.cases
    if fault == "label":
        rows = [(size + 1 if n == row else n, n) for n in range(size)]
        return Written(right.name, rows, *axes), {}, {(size + 1, *x[1:]) for x in right.cases}
    if fault.endswith("row"):
        step = 1 if fault == "dropped row" else -1
        rows = [(n, n + step * (n >= row)) for n in range(size)]
        return Written(right.name, rows, *axes), {}, {x for x in right.cases if x[0] >= row}
    return right, {}, right.cases if fault == "title" else set()
