import csv
import io
import json
import os
from pathlib import Path

import pytest

NOTES = [
    "=SUM(A1)",
    '+x, "y"',
    "[bold]a|b[/] :smile:",
    r"50% $_{\input}&",
    "1e5 -3",
    "-3",
    "007",
    "a # b",
]


@pytest.fixture
def cases(run):
    with Path("cases.csv").open("w", newline="") as file:
        csv.writer(file).writerows(
            [["=note", "N_obs", "bkg", "upper"], *([note, 6, 3, "theirs"] for note in NOTES)]
        )
    return "table --cases cases.csv"


def test_each_row_keeps_its_other_columns(run, cases):
    rows = json.loads(run(f"{cases} --format json").stdout)
    one = json.loads(run("interval 6 3 --format json").stdout)
    assert rows == [{"=note": note, "input_upper": "theirs", **one} for note in NOTES]


def test_no_cell_of_a_csv_file_is_a_formula(run, cases):
    run(f"{cases} -o out.csv")
    column = [row[0] for row in csv.reader(io.StringIO(Path("out.csv").read_text()))]
    assert column == ["'=note", "'" + NOTES[0], "'" + NOTES[1], *NOTES[2:]]
    assert json.loads(run("audit out.csv --format json").stdout)["failed"] == 0


def test_text_stays_text_in_the_formats_for_reading(run, cases):
    text = run(cases).stdout
    assert all(note in text for note in NOTES)
    assert text.count("[0.15, 8.47]") == len(NOTES)
    assert r"| \[bold\]a\|b\[/\] :smile: |" in run(f"{cases} --format markdown").stdout
    latex = run(f"{cases} --format latex").stdout
    assert "\n{[}bold{]}a$|$b" in latex
    assert r"50\% \$\_\{\textbackslash{}input\}\& &" in latex
    assert "\n1e5 -3 &" in latex


def test_rows_may_have_their_own_level_and_uncertainty(run):
    """The limits are from Feldman and Cousins' Table VI and the Pole++ manual."""
    Path("c.txt").write_text("channel;n;b;CL\nee;0;0;95%\nmu mu;4;2 ± 0,5;90%\n")
    rows = list(
        csv.DictReader(io.StringIO(run("table --cases c.txt --decimals 2 --format csv").stdout))
    )
    assert [(row["channel"], row["b_sigma"], row["upper"]) for row in rows] == [
        ("ee", "", "3.09"),
        ("mu mu", "0.5", "6.94"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "name,n,b\ntotal,0,0.5\n\n# a remark\n#2,6,0.5\n",
        "Counts observed over background\nname\tN_obs\tbkg\ntotal\t0\t0,5\n#2\t6\t0,5\n",
        "b = 0.5\nname;events\ntotal;0\nname;events\n#2;6\n",
        "| name | n | b |\n|---|---|---|\n| total | 0 | 0.5 |\n| #2 | 6 | 0.5 |\n",
        '[{"name": "total", "n": 0, "b": 0.5}, {"name": "#2", "n": 6, "b": 0.5}]',
        '{"name": ["total", "#2"], "n": [0, 6], "b": [0.5, 0.5]}',
    ],
)
def test_no_row_is_lost_in_any_layout(run, text):
    """The limits are from Feldman and Cousins' Table IV."""
    Path("c").write_text(text)
    rows = json.loads(run("table --cases c --decimals 2 --format json").stdout)
    assert [(row["name"], row["upper"]) for row in rows] == [("total", "1.94"), ("#2", "10.97")]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("n,b\n1,2\n2.5,2\n", "", "line 3: n = '2.5' is not a whole"),
        ("n,noise\n1,2\n", "", "it has no b"),
        ("n,b\n1,2\n", "--b 3", "leave out --b"),
        ("n,b\n1,2\n1e9,2\n", "--method giunti", "line 3: n = 1000000000 is too large"),
        ("1,2\n3,4\n", "", "header"),
        ("n,b\n", "", "no rows"),
        ("ch,n,b\nee,3,1\nmm,n/a,tbd\nxx,4,1\n", "", "line 3: it has no n"),
        ("ch,n,b\nee,3,1\nmm,3,1,5\n", "", "line 3: it has 4 cells"),
        ("ch n b\nee 3 1\nmu mu 3 1\n", "", "line 3: it has 4 cells"),
        ('n,b\n3,"1,200"\n', "", "line 2: b = '1,200' is unclear"),
        ("nobs,n_events,b\n3,4,1\n", "", "could be n"),
        ("n,b\n1,2\n", "--resume", "written whole"),
    ],
)
def test_bad_files_get_one_line_and_nothing_is_written(run, text, options, message):
    Path("c.csv").write_text(text)
    (error,) = run(f"table --cases c.csv -o out.csv {options}", status=2).stderr.splitlines()
    assert message in error
    assert os.listdir() == ["c.csv"]


@pytest.mark.parametrize(
    ("title", "b"),
    [("background = 2.7 events", "2.7"), ("b = 1.5: 90% CL", "1.5"), ("b = 2,5", "2.5")]
    + [(text, None) for text in ("background = 2.7 events/yr", "B = 3.8 T", "b = 0 to 5")],
)
def test_a_title_gives_a_whole_background_or_none(run, title, b):
    Path("c.csv").write_text(f"# {title}\nname,n\nee,3\n")
    result = run("table --cases c.csv --format json", status=0 if b else 2)
    assert json.loads(result.stdout)[0]["b"] == b if b else "it has no b" in result.stderr


def test_the_users_text_keeps_every_character(run):
    names = [
        "\u200dx\u200d",
        "\U0001f469\u200d\U0001f52c",
        "\u0645\u06cc\u200c\u0631",
        "\uff21 \u2212  1",
    ]
    Path("c.csv").write_text("name,n,b\n" + "".join(f"{x},3,1\n" for x in names), "utf-8")
    assert [x["name"] for x in json.loads(run("table --cases c.csv --format json").stdout)] == names
