import os
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import fcexact
from fcexact import plots


@pytest.fixture
def ax():
    return Figure().add_subplot()


def line(ax, label):
    (found,) = (each for each in ax.lines if label in each.get_label())
    return found


def test_the_belt_shows_its_wedges_and_the_interval(ax):
    assert plots.belt(7, 0.95, mu_max=6, n=2, ax=ax) is ax
    drawn = [
        (bar.get_center()[0], bar.get_y(), bar.get_y() + bar.get_height()) for bar in ax.patches
    ]
    wedges = [(n, *map(float, fcexact.accepted_set(n, 7, 0.95)[1])) for n in range(4)]
    assert sorted(drawn) == [pytest.approx(wedge) for wedge in wedges]
    assert list(line(ax, "$n$ = 2").get_ydata()) == pytest.approx([0, wedges[2][2]])


def test_the_belt_grows_to_hold_a_marked_count(ax):
    plots.belt(3, n=25, ax=ax)
    lower, upper = map(float, fcexact.interval(25, 3))
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    assert left < 25 < right
    assert bottom < lower < upper < top == ax.collections[0].get_paths()[0].vertices[:, 1].max()


def test_a_far_window_is_drawn_as_offsets(run, ax):
    plots.belt(10**18, mu_min=10**9, mu_max=10**9 + 2, ax=ax)
    drawn = sorted({*ax.collections[0].get_paths()[0].vertices[:, 1]})
    ends = [x.end - 10**9 for x in fcexact.belt(10**18, mu_min=10**9, mu_max=10**9 + 2)]
    assert drawn == pytest.approx([0, *map(float, ends)])
    run("plot belt 1e18 --mu-min 1e9 --mu-max +2 -o belt.svg")


def test_the_limits_are_drawn_both_ways(ax):
    monotone, raw = plots.upper_limits([0], b_max=6, ax=ax).lines[:2]
    assert tuple(monotone.get_xydata()[1000]) == pytest.approx((3, 1.0782741))
    assert tuple(raw.get_xydata()[1000]) == pytest.approx((3, 0.9530269))


def test_the_coverage_curves_are_the_oracles(ax):
    plots.coverage(3, mu_max=4, methods=["fc", "upper", "flip-flop"], ax=ax)
    for curve, method in zip(ax.lines, ["fc", "upper", "flip-flop"], strict=False):
        points = curve.get_xydata()
        least = fcexact.lowest_coverage(3, mu_max=4, method=method).coverage
        assert min(points[:, 1]) == pytest.approx(float(least))
        mu, height = min(points, key=lambda point: abs(point[0] - 2))
        assert height == pytest.approx(float(fcexact.coverage(mu, 3, method=method)))


def test_expected_limits_on_a_rate(ax):
    plots.expected_limits(0.3, luminosities=[10, 1], ax=ax)
    expected = [float(fcexact.expected_limits(b).median) / x for b, x in ((0.3, 1), (3, 10))]
    assert list(line(ax, "Median").get_ydata()) == pytest.approx(expected)


def test_an_audit_shows_passes_errors_and_silence(tmp_path, ax):
    (tmp_path / "t.csv").write_text("n,b,lower,upper\n0,0,0,2.44\n0,3,0,1.58\n1,3,nan,nan\n")
    plots.audit(fcexact.audit.table(tmp_path / "t.csv", cl=0.9), ax=ax)
    assert [dots.get_offsets().tolist() for dots in ax.collections] == [
        [[0, 0]],
        [[3, 0]],
        [[3, 1]],
    ]
    assert ax.collections[1].get_array()[0] == pytest.approx(1.58 - 1.07827)


def test_without_axes_there_is_a_new_figure():
    figure = plots.belt(0, mu_max=1).figure
    assert pyplot.gcf() is figure
    pyplot.close(figure)


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_each_kind_of_file(run, kind, start):
    run(f"plot expected 0:2 -o figure.{kind}")
    assert Path(f"figure.{kind}").read_bytes().startswith(start)


def test_an_audit_keeps_its_status_with_a_plot(run):
    Path("t.txt").write_text("b sensitivity\n0 2.44\n3 9.99\n")
    assert "FAILED" in run("audit t.txt --cl 0.9 --plot errors.svg", status=1).stdout
    assert "Error of the sensitivity" in Path("errors.svg").read_text()


def test_without_matplotlib(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[plot]"' in run("plot belt 3", status=3).stderr
    with pytest.raises(ImportError, match=r"fcexact\[plot\]"):
        plots.coverage(3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("belt 3 -o belt.jpg", ".png, .pdf, .svg"),
        ("belt -3 -o old.png", "negative"),
        ("belt 3 --mu-max 0", "nothing to draw"),
        ("belt 3 -o missing/belt.png", "cannot be written"),
        ("limits --n 0:100", "too many"),
        ("coverage 3 --method fc,frequentist", "unknown"),
        ("coverage 3 --method giunti --b-sigma 1", "applies only"),
        ("expected 3", "two backgrounds"),
        ("expected 1,2,1e400", "past what an axis can show"),
        ("expected 1,2 --luminosity 1,2", "one background"),
    ],
)
def test_bad_input_gets_one_line_and_damages_no_file(run, options, message):
    Path("old.png").write_text("precious")
    (error,) = run(f"plot {options}", status=2).stderr.splitlines()
    assert message in error
    assert (os.listdir(), Path("old.png").read_text()) == (["old.png"], "precious")
