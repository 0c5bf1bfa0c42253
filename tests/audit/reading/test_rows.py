"""One table in many forms must give the same rows."""

import io
import itertools
import json

import numpy as np
import pytest

from fcexact.constructions import PAIRS
from validation.profiles import DEEP

# From Feldman and Cousins' Tables IV and XII.
LONG = [
    (0, 0.0, 0.0, 2.44),
    (0, 0.5, 0.0, 1.94),
    (0, 3.0, 0.0, 1.08),
    (2, 0.0, 0.53, 5.91),
    (2, 0.5, 0.03, 5.41),
    (2, 3.0, 0.0, 3.04),
    (6, 0.0, 2.21, 11.47),
    (6, 0.5, 1.9, 10.97),
    (6, 3.0, 0.15, 8.47),
]
MEANS = [(0.0, 2.44), (0.5, 2.86), (1.0, 3.28), (3.0, 4.42)]
BOTH = [(n, b, 0.9, lower, upper) for n, b, lower, upper in LONG]
UPPER = [(n, b, 0.9, None, upper) for n, b, _, upper in LONG]
SENSITIVITIES = [(None, b, 0.9, None, mean) for b, mean in MEANS]
BY_N = [LONG[start : start + 3] for start in (0, 3, 6)]

LONG_CELLS = [[str(n), f"{b:.1f}", f"{low:.2f}", f"{up:.2f}"] for n, b, low, up in LONG]
MEAN_CELLS = [[f"{b:.1f}", f"{mean:.2f}"] for b, mean in MEANS]


def wide(cell):
    return [[str(row[0][0]), *(cell.format(*each[2:]) for each in row)] for row in BY_N]


TABLES = {
    "long": ([["n", "b", "lower", "upper"], *LONG_CELLS], BOTH),
    "long, no header": (LONG_CELLS, BOTH),
    "wide": ([["n\\b", "0.0", "0.5", "3.0"], *wide("[{:.2f}; {:.2f}]")], BOTH),
    "wide, labelled": ([["n", "b=0.0", "b=0.5", "b=3.0"], *wide("{:.2f}-{:.2f}")], BOTH),
    "wide, upper": ([["n", "0.0", "0.5", "3.0"], *wide("{1:.2f}")], UPPER),
    "sensitivity": ([["b", "sensitivity"], *MEAN_CELLS], SENSITIVITIES),
    "sensitivity, no header": (MEAN_CELLS, SENSITIVITIES),
}


def separated(separator, quote=""):
    def cell(text):
        return f'"{text}"' if quote or separator in text else text

    return lambda rows: "".join(separator.join(map(cell, row)) + "\n" for row in rows)


def aligned(rows):
    return "".join("".join(cell.rjust(15) for cell in row) + "\n" for row in rows)


def markdown(rows):
    lines = [rows[0], ["---:"] * len(rows[0]), *rows[1:]]
    return "".join(f"| {' | '.join(row)} |\n" for row in lines)


def latex(rows):
    body = "".join(
        " & ".join(row).replace("\\", r"\backslash ") + " \\\\ \\hline\n" for row in rows
    )
    return f"\\begin{{tabular}}{{{'r' * len(rows[0])}}}\n{body}\\end{{tabular}}\n"


LAYOUTS = {
    "commas": separated(","),
    "quoted": separated(",", '"'),
    "semicolons": separated(";"),
    "tabs": separated("\t"),
    "bars": separated("|"),
    "aligned": aligned,
    "markdown": markdown,
    "latex": latex,
}


@pytest.mark.parametrize("mark", ".,")
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("table", TABLES)
def test_every_separator_and_decimal_mark(read, table, layout, mark):
    cells, expected = TABLES[table]
    text = LAYOUTS[layout]([[cell.replace(".", mark) for cell in row] for row in cells])
    assert read(text, cl=0.9) == expected
    padded = text.replace("\n", "\n\n", 2)
    assert read(f"Table 4: limits at 90% C.L.\n\n{padded}\n% checked 2024-05-01\n") == expected


@pytest.mark.parametrize("table", TABLES)
def test_every_encoding_and_line_end(read, table):
    cells, expected = TABLES[table]
    text = "# µ at 90% CL\n" + separated(",")(cells)
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    for encoding, end in itertools.product([*encodings, "mac-roman"], ["\n", "\r\n", "\r"]):
        assert read(text.replace("\n", end).encode(encoding)) == expected, (encoding, end)


@pytest.mark.parametrize("layout", ["commas", "aligned", "markdown"])
@pytest.mark.parametrize(
    "names",
    [
        "n0,bkg,mu1,mu2",
        "N_obs,Background,Lower Limit,Upper Limit",
        "observed,bg,mu_low,mu_up",
        "Events,b,μ₁,μ₂",
        "nobs,n_bkg,LL,UL",
        "n,b,s_min,s_max",
    ],
)
def test_usual_names_in_any_order_with_unknown_columns(read, names, layout):
    rows = [[*names.split(","), "seconds"], *([*row, "0.25"] for row in LONG_CELLS)]
    for order in [(0, 1, 2, 3, 4), (3, 4, 1, 0, 2), (4, 1, 0, 3, 2)]:
        assert read(LAYOUTS[layout]([[row[i] for i in order] for row in rows]), cl=0.9) == BOTH


@pytest.mark.parametrize("options", [{}, {"delimiter": ","}, {"header": "n b lower upper"}])
def test_savetxt(read, options):
    np.savetxt(text := io.StringIO(), LONG, **options)
    assert read(text.getvalue(), cl=0.9) == BOTH


NAMES = ["n", "b", "lower", "upper"]
RECORDS = [dict(zip(NAMES, row, strict=True)) for row in LONG]
COLUMNS = {name: [record[name] for record in RECORDS] for name in NAMES}
INDEXED = [[str(i), *row] for i, row in enumerate(LONG_CELLS)]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        "\n".join(map(json.dumps, RECORDS)),
        json.dumps({"title": "limits", "rows": RECORDS}),
        json.dumps(COLUMNS),
        f"```json\n// limits\n{json.dumps(RECORDS)}\n```",
        json.dumps({name: dict(enumerate(values)) for name, values in COLUMNS.items()}),
        json.dumps(dict(enumerate(RECORDS))),
        json.dumps({"columns": NAMES, "index": list(range(9)), "data": LONG}),
        json.dumps(LONG),
        separated(",")([["", *NAMES], *INDEXED]),
        aligned([["", *NAMES], *INDEXED]),
    ],
)
def test_json_and_pandas(read, text):
    assert read(text, cl=0.9) == BOTH


def test_pandas_printing_a_pivot_or_a_named_index(read):
    rows = [[str(row[0][0]), *(str(cell[k]) for k in (2, 3) for cell in row)] for row in BY_N]
    heads = [["", "lower", "", "", "upper"], ["b", *["0.0", "0.5", "3.0"] * 2], ["n"]]
    assert read(aligned(heads + rows), cl=0.9) == BOTH
    assert read(aligned([["", "sensitivity"], ["b"], *MEAN_CELLS]), cl=0.9) == SENSITIVITIES


@pytest.mark.parametrize("name", ["t.csv", "t.json", "t.txt", "t.md", "t.tex"])
@pytest.mark.parametrize("grid", ["--n 0,3 --b 0:6:0.5", "--n 4 --b 3", "--n 0,1e20 --b 2,1e18"])
def test_our_own_tables_pass(run, name, grid):
    run(f"table {grid} --cl 0.9,2sigma -o {name}")
    rows = run(f"table {grid} --cl 0.9,2sigma --format csv --digits 1").stdout.count("\n") - 1
    report = json.loads(run(f"audit {name} --format json").stdout)
    assert (report["checked"], report["failed"]) == (rows, 0)


def test_options_supply_and_settle(read):
    assert read("n,upper\n0,1.08\n2,3.04\n", b=3, cl="90%") == [UPPER[2], UPPER[5]]
    assert read("upper\n1.08\n3.04\n", n="0,2", b=3, cl=0.9) == [UPPER[2], UPPER[5]]
    assert read("x,y,z,w\n1.08,7,0,3\n", cl=0.9, columns="upper,-,n,b") == [UPPER[2]]
    assert read("n,b,CL,upper\n0,3,90,1.08\n") == [UPPER[2]]


MODELS = {"b": "--b 0,4", "total": "--total 2,5", "off": "--off 0,3", "tau": "--tau 2"}
MODELS |= {"b_sigma": "--b-sigma 0.5", "efficiency_sigma": "--efficiency-sigma 10%"}
FORMATS = ["csv", "json", "txt", "md", "tex"]


@pytest.mark.parametrize("index", range(len(PAIRS)), ids=lambda i: PAIRS[i].name)
def test_our_own_tables_of_every_pair_pass(run, index):
    """The quick profile takes the formats in turn."""
    pair = PAIRS[index]
    words = " ".join(MODELS[name] for name in {pair.second.name, *pair.keywords()})
    for extension in FORMATS if DEEP else [FORMATS[index % len(FORMATS)]]:
        run(f"table --n 0,2 {words} --method {pair.name} --digits 4 -o t.{extension}")
        report = json.loads(run(f"audit t.{extension} --format json").stdout)
        assert (report["checked"], report["method"]) == (4, pair.name)
        assert set(pair.keywords()) <= {*report, pair.second.name}
