"""What users see of `significance` and `discovery`. validation/checks has their digits."""

import copy
import csv
import itertools
import json
import math
import pickle
from fractions import Fraction

import mpmath
import pytest
from matplotlib.figure import Figure

import fcexact
from fcexact import InputError, RangeError, discovery, significance


def records(run, line):
    return json.loads(run(f"{line} --format json").stdout)


def columns(run, line):
    """The last row of a table for reading, by its heads."""
    _, _, heads, *_, last = run(line).stdout.splitlines()
    return dict(zip(*(map(str.strip, each.split("|")) for each in (heads, last)), strict=True))


def test_results_unpack_and_keep_their_inputs():
    result, reach = significance(9, "3+-10%"), discovery(3, 3, power="90%")
    assert tuple(result) == (result.p_value, result.z)
    assert tuple(reach) == (reach.count, reach.signal, reach.p_value)
    assert (result.n, result.b, result.b_sigma) == (9, 3, Fraction(3, 10))
    assert (reach.sigmas, reach.power, type(reach.count)) == (3, Fraction(9, 10), int)
    assert not hasattr(result, "off")


def test_results_print():
    result = significance(9, 3, digits=4)
    assert repr(result) == "Significance(n=9, b=3, p_value=0.003803, z=2.669)"
    assert "<th>z</th><td>2.669</td>" in result._repr_html_()
    assert f"{result:.3f}" == "p_value = 0.004, z = 2.669"
    assert f"{significance(1, 3):.2g}" == "p_value = 0.95, z = -1.6"
    assert f"{discovery(3):.1e}" == "count = 16, signal = 1.3e+01, p_value = 1.2e-07"
    with pytest.raises(InputError, match="ask for digits="):
        format(result, ".6f")


@pytest.mark.parametrize("n", [900, 3000, 10**400], ids=["900", "3000", "1e400"])
def test_a_tiny_p_value_prints_as_mpmath_prints_it(n):
    result = significance(n, 1, digits=15)
    assert Fraction(result.as_dict()["p_value"].split("e")[0]) == Fraction(
        str(result.p_value).split("e")[0]
    )
    assert f"p_value = {mpmath.nstr(result.p_value, 3, strip_zeros=False)}," in f"{result:.2e}"
    assert f"{significance(n, 1, digits=250):.2f}".startswith("p_value = 0.00, z = ")


@pytest.mark.parametrize("result", [significance("1e400", 1), significance(0), discovery(3)])
def test_copies_lose_nothing(result):
    for other in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (other, hash(other), tuple(other)) == (result, hash(result), tuple(result))


@pytest.mark.parametrize(
    ("n", "given", "expected"),
    [
        (0, {}, (1, -math.inf)),
        (0, {"b": "3+-1"}, (1, -math.inf)),
        (0, {"off": 4, "tau": 2}, (1, -math.inf)),
        (1, {}, (0, math.inf)),
        (1, {"b": "0+-0"}, (0, math.inf)),
        (1, {"off": 0, "tau": 1}, (0.5, 0)),
        (10**20 + 1, {"off": 10**20, "tau": 1}, (0.5, 0)),
    ],
)
def test_the_ends_of_the_range(n, given, expected):
    assert tuple(significance(n, **given)) == expected


def test_a_p_value_on_a_rounding_boundary():
    assert significance(3, off=0, tau=1, digits=2).as_dict()["p_value"] == "0.12"  # It is 1/8.
    assert significance(1, off=0, tau="17/3", digits=1).as_dict()["p_value"] == "0.2"  # 0.15.


def test_discoveries_at_the_ends_of_the_range():
    count, signal, p_value = discovery(0, power=0.9)
    assert (count, float(signal), p_value) == (1, pytest.approx(math.log(10), rel=1e-15), 0)
    assert tuple(discovery(3, power=0))[:2] == tuple(discovery(3, power=1e-9))[:2] == (16, 0)
    assert discovery(3, "3sigma") == discovery(3, 3)


@pytest.mark.parametrize(
    ("call", "given", "error", "message"),
    [
        (discovery, {"b": 3, "power": 1}, InputError, "power = 1 must be below 1"),
        (discovery, {"b": 3, "power": -0.5}, InputError, "power = -0.5 is negative"),
        (discovery, {"b": 3, "sigmas": -1}, InputError, "sigmas = -1 is negative"),
        (discovery, {"b": 3, "sigmas": 1001}, RangeError, "1,000 or fewer"),
        (discovery, {"b": "9990+-1"}, RangeError, "count would be over 10,000"),
        (significance, {"n": 20_000, "b": "3+-1"}, RangeError, "up to 10,000"),
        (significance, {"n": 2.5}, InputError, "counts are whole"),
        (significance, {"n": 2, "off": 3}, InputError, "needs tau"),
        (significance, {"n": 2, "b": 1, "off": 3, "tau": 1}, InputError, "not b"),
        (significance, {"n": 10**10, "off": 10**10, "tau": 2}, RangeError, "one of them must"),
    ],
)
def test_refusals(call, given, error, message):
    with pytest.raises(error, match=message):
        call(**given)


def test_the_commands_give_the_calls_records(run):
    expected = [significance(n, b, b_sigma="25%").as_dict() for b in (1, 2) for n in (4, 9)]
    assert records(run, "significance 4,9 1:2+-25%") == expected
    assert records(run, "discovery 3 --sigmas 3 --power 90%") == [
        discovery(3, 3, power=0.9).as_dict()
    ]
    (row,) = csv.DictReader(run("significance 4 --off 5 --tau 5 --format csv").stdout.splitlines())
    assert list(row) == ["n", "off", "tau", "p_value", "z", "digits", "format_version"]


@pytest.mark.parametrize("form", ["latex", "markdown"])
def test_formats_for_reading(run, form):
    assert "Asimov" in run(f"significance 9 3 --format {form}").stdout
    assert "12.67" in run(f"discovery 3 --digits 4 --format {form}").stdout


def test_luminosity_scales_the_background_its_error_and_the_signal(run):
    (scaled,) = records(run, "discovery 0.2+-0.04 --luminosity 100")
    assert scaled.items() > discovery("20+-4").as_dict().items()
    assert Fraction(scaled["rate"]) * 100 == Fraction(scaled["signal"])
    (scaled,) = records(run, "significance --signal 0.1 0.2+-0.04 --luminosity 100")
    assert scaled.items() > records(run, "significance --signal 10 20+-4")[0].items()


@pytest.mark.parametrize("b", ["0", "3", "3+-0.5", "1e18"])
def test_the_median_count_reaches_a_discovery_just_at_the_least_signal(run, b):
    count, signal, _ = discovery(b)
    signals = ",".join(f"{float(signal) + step:.6f}" for step in (-1e-3, 1e-3))
    found = records(run, f"significance --signal {signals} {b}")
    assert [Fraction(record["n"]) for record in found] == [count - 1, count]


def test_the_approximations(run):
    """Each is written out here as it is usually printed."""

    def near(value):
        return f"{value:#.4g}"

    row = columns(run, "significance 1 3")
    assert row["s/sqrt(b)"] == near(-2 / math.sqrt(3))
    assert row["Asimov"] == near(-math.sqrt(2 * (math.log(1 / 3) + 2)))
    on, off = 140 * math.log(2.2 * 140 / 240), 100 * math.log(2.2 / 1.2 * 100 / 240)
    row = columns(run, "significance 140 --off 100 --tau 1.2")
    assert row["Li-Ma"] == near(math.sqrt(2 * (on + off)))
    s, b, v = 5.5, 3, 0.25
    first = (s + b) * math.log((s + b) * (b + v) / (b * b + (s + b) * v))
    second = b * b / v * math.log(1 + v * s / (b * (b + v)))
    row = columns(run, "significance --signal 5.5 3+-0.5")
    assert row["Asimov"] == near(math.sqrt(2 * (first - second)))
    assert row["s/sqrt(b+var)"] == near(s / math.sqrt(b + v))
    assert columns(run, "significance --signal 7e200 1e400")["Asimov"] == "7.000"
    assert columns(run, "significance 5")["Asimov"] == ""


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("significance", "give the count N"),
        ("significance 5 3 --signal 2", "not both"),
        ("significance 5 --off 2 --tau 1 --luminosity 2", "cannot scale a count"),
        ("significance 0:9999 0:9999", "more than 1,000,000 cells"),
        ("discovery", "give the expected background"),
        ("discovery 3 --sigmas -1", "negative"),
        ("plot discovery 3 --luminosity 5", "two luminosities"),
    ],
)
def test_bad_commands(run, line, message):
    (error,) = run(line, status=2).stderr.splitlines()
    assert message in error


@pytest.mark.parametrize("b", ["0.2", "0.2+-0.04"])
def test_the_plot_steps_where_the_count_does(b):
    def reach(luminosity):
        scaled = (Fraction(x) * Fraction(luminosity) for x in [*b.split("+-"), 0][:2])
        return discovery(next(scaled), b_sigma=next(scaled) or None, digits=8)

    (line,) = fcexact.plots.discovery(b, [1, 4], ax=Figure().add_subplot()).lines
    points = line.get_xydata().tolist()
    steps = [(x, low, high) for (x, low), (after, high) in itertools.pairwise(points) if x == after]
    assert len(steps) == reach(4).count - reach(1).count > 2
    for x, low, high in steps:
        before, after = reach(x * (1 - 1e-8)), reach(x * (1 + 1e-8))
        assert after.count == before.count + 1
        assert [low, high] == pytest.approx([float(before.signal) / x, float(after.signal) / x])


def test_the_plot_command(run):
    assert "Wrote reach.svg" in run("plot discovery 0 --luminosity 1,2 -o reach.svg").stderr


@pytest.mark.parametrize(
    ("options", "z"),
    [("9 2.88 --cl 2sigma", "2.76"), ("6 1.3+-0.3 --cl 2sigma", "2.71"), ("9 3 --cl 95%", None)],
)
def test_an_interval_in_sigmas_that_excludes_zero_gives_the_significance(run, options, z):
    output = run(f"interval {options} --digits 3").output
    assert (f"significance of the excess is {z} sigma" in output) if z else "sigma" not in output


@pytest.mark.parametrize("options", ["4 3", "3 --total 10", "0 30 --method upper"])
def test_other_intervals_give_none(run, options):
    assert "significance" not in run(f"interval {options} --cl 2sigma").output
