import csv
import io
import json
from fractions import Fraction
from pathlib import Path

import pytest

from fcexact import fast

STORED = Path(__file__).with_name("vectors_v1.csv")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_a_seed_keeps_its_cases_and_a_stored_file_still_opens(run):
    assert run("vectors --count 12 --seed 7 --format csv").stdout == STORED.read_text()
    assert run(f"audit {STORED} --tolerance 1e-27").stdout.startswith("PASSED: 12 checked")
    assert run("vectors --count 12 --seed 8 --format csv").stdout != STORED.read_text()


def test_json_holds_the_same_cases_and_a_longer_file_starts_with_them(run):
    run("vectors --count 15 --seed 7 -o v.json")
    records = json.loads(Path("v.json").read_text())
    assert [{k: str(v) for k, v in record.items()} for record in records[:12]] == rows(
        STORED.read_text()
    )
    assert {record["format_version"] for record in records} == {1}


def test_bounds_hold_and_doubles_give_the_same_answers(run):
    found = rows(run("vectors --count 40 --max-n 9 --max-b 6.5 --cl 95% --raw --format csv").stdout)
    assert {row["kind"] for row in found} == {"ordinary", "wedge", "jump"}
    for row in found:
        n, b, cl = int(row["n"]), float(row["b"]), float(row["cl"])
        assert (n <= 9, b <= 6.5, cl) == (True, True, 0.95)
        expected = [float(row["lower"]), float(row["upper"])]
        assert list(fast.interval(n, b, cl, monotone=False)) == pytest.approx(expected, abs=1e-11)
    sides = [float(row["upper"]) for row in found if row["kind"] == "jump"]
    assert all(
        after - before > 1e-3 for before, after in zip(sides[::2], sides[1::2], strict=False)
    )


def test_cases_beyond_double_range(run):
    line = "vectors --count 12 --max-n 1e330 --max-b 1e400 --digits 6 --format csv"
    found = [(Fraction(row["n"]), Fraction(row["b"])) for row in rows(run(line).stdout)]
    assert all(n <= 10**330 for n, _ in found)
    assert any(max(case) > 10**308 for case in found)
    assert any(b > 2**53 and (n - b) ** 2 < 36 * b and n % 1000 for n, b in found)
    assert any(max(case) < 10**12 for case in found)


def test_bounds_that_hold_no_wedge(run):
    found = rows(run("vectors --count 5 --max-b 0 --format csv").stdout)
    assert [(row["b"], row["kind"]) for row in found] == [("0", "ordinary")] * 5


@pytest.mark.parametrize(
    "option", ["--count 0", "--seed x", "--max-b 1e1001", "--cl 90", "-o v.tex"]
)
def test_bad_options(run, option):
    assert run(f"vectors {option}", 2).stderr.startswith("fcexact: error")
    assert not list(Path().iterdir())
