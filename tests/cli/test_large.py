"""How results print when they are too large for two decimals, or for their ends to differ."""

import csv
import json

Z = "1.64485362695147271486384890799"  # The normal quantile of 0.95.


def cells(text):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines()[4:]]


def test_ends_that_print_alike_get_their_distances(run):
    assert f"(best fit -{Z}e+200 +{Z}e+200)" in run("interval 1e400").stdout
    record = json.loads(run("interval 1e400 --format json").stdout)
    (row,) = csv.DictReader(run("interval 1e400 --format csv").stdout.splitlines())
    assert record["minus"] == record["plus"] == row["minus"] == row["plus"] == f"{Z}e+200"


def test_csv_has_the_distances_only_where_a_row_may_need_them(run):
    small, large = csv.DictReader(run("table --n 5,1e400 --b 0 --format csv").stdout.splitlines())
    assert (small["plus"], large["plus"]) == ("", f"{Z}e+200")
    assert "plus" not in run("table --n 5,1e12 --b 0,1e400 --format csv").stdout


def test_a_table_for_reading_has_two_decimals_below_1e15_and_digits_above(run):
    rows = cells(run("table --n 0,1e400 --b 1e400 --format markdown").stdout)
    assert rows == [["0", "0.00, 0.82"], ["1e+400", f"0.00, {Z}e+200"]]


def test_decimals_that_are_asked_for_are_given_at_any_size(run):
    ((_, cell),) = cells(run("table --n 1e100 --b 1e100 --decimals 1 --format markdown").stdout)
    whole, decimals = cell.removeprefix("0.0, ").split(".")
    assert (whole[:25], len(whole), len(decimals)) == (Z.replace(".", "")[:25], 51, 1)


def test_latex_has_powers_of_ten(run):
    text = run("table --n 1e400 --b 0,1e400 --format latex").stdout
    assert r"$b = 1 \times 10^{400}$" in text
    assert rf"$+{Z} \times 10^{{200}}$" in text
    assert "e+" not in text
