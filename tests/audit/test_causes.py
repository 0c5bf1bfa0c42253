"""A faulty program for each cause, with drawn parameters. Most really scan a grid of signals."""

import collections
import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import fcexact
from fcexact import audit, fast
from fcexact.audit import causes, options
from fcexact.audit.answers import Answer, Case
from fcexact.audit.judging import judge, try_answer
from fcexact.audit.tolerance import Printing
from fcexact.constructions import FC, choose
from validation.harness.scans import Scan
from validation.profiles import DEEP, thinned

CASES = [Case(n, b, 0.9) for b in (0.0, 1.0, 2.5, 4.0) for n in range(13)]
MORE_CASES = [Case(n, b, 0.9) for b in (0.0, 0.5, 1.0, 2.5, 4.0, 6.0) for n in range(17)]
PRINTINGS = st.sampled_from([None, ".3f"])  # None stands for a function.


def monotone(n, b, cl):
    return tuple(fast.interval(n, b, cl))


def raw(n, b, cl):
    return tuple(fast.interval(n, b, cl, monotone=False))


RIGHT = st.sampled_from([monotone, raw])


def explained(program, spec=None, cases=CASES, method=FC):
    """The cause of each failure, by its case."""
    answers = []
    for line, case in enumerate(cases):
        limits = (Decimal(format(float(x), spec or "")) for x in program(*case[:3]))
        answers.append(Answer(case, *limits, place=f"line {line}" if spec else "", method=method))
    printing = Printing.of(answers) if spec else None
    allowed = options.tolerance(None, None, printing)
    judgement = judge([try_answer(answer, allowed) for answer in answers], allowed, None, printing)
    return {cases[i]: why for i, why in causes.explain(judgement).items()}


def assert_cause(found, cause, *also):
    """Nine findings in ten have the cause, apart from other faults that the program really has."""
    counts = collections.Counter(str(why.cause) for why in found.values())
    assert counts[cause] >= max(1, 0.9 * (len(found) - sum(counts[x] for x in also))), counts
    return collections.Counter(
        why.detail for why in found.values() if why.cause == cause
    ).most_common(1)[0][0]


def true_wedges(found):
    """A scan does miss wedges, but only where there are some."""
    for case, why in found.items():
        if why.cause == "missed wedge":
            assert len(fcexact.accepted_set(*case[:3], digits=3)) > 1
    return "missed wedge"


@thinned(8)
@given(RIGHT, st.sampled_from([None, ".1f", ".2f", ".6f"]))
def test_a_right_program_has_no_finding(program, spec):
    assert not explained(program, spec)


@thinned(8)
@given(st.floats(0.02, 0.4), st.booleans(), st.booleans(), PRINTINGS)
def test_a_fixed_step(step, outwards, stops, spec):
    found = explained(
        Scan(step=step, end=25, counts=70, outwards=outwards, stops_at_gap=stops), spec
    )
    detail = assert_cause(found, "grid step", true_wedges(found))
    named, enough = (float(detail.split(x)[1].split(";")[0]) for x in ("step of", "tolerance of"))
    assert named == pytest.approx(step, rel=0.01)
    assert step / 2 < enough < 1.1 * step + 0.01


@thinned(8)
@given(
    st.one_of(
        st.builds(dict, growth=st.floats(0.004, 0.03)), st.builds(dict, stretch=st.floats(0.1, 0.6))
    ),
    PRINTINGS,
)
def test_a_step_that_grows(growing, spec):
    found = explained(Scan(step=0.02, end=25, counts=70, **growing), spec)
    assert_cause(found, "grid step", true_wedges(found))


@thinned(8)
@example(111, 3, math.floor)  # Its longest steps are where the interval is narrowest.
@given(st.integers(60, 400), st.integers(0, 3), st.sampled_from([math.floor, math.ceil]))
def test_a_fixed_number_of_points_over_a_range_that_follows_the_inputs(points, weight, way):
    def program(n, b, cl):
        step = (n + weight * b + 5 * math.sqrt(n + 1) + 10) / points
        return [step * way(x / step) for x in raw(n, b, cl)]

    assert_cause(explained(program, None, MORE_CASES), "grid step")


@pytest.mark.parametrize("digits", [2, 3])
def test_limits_with_few_significant_digits(digits):
    found = explained(lambda *case: [float(f"{x:.{digits}g}") for x in raw(*case)])
    assert_cause(found, "grid step")


def test_the_tolerance_that_is_named_is_enough():
    def coarse(n, b, cl):
        return [0.25 * math.floor(x / 0.25) for x in raw(n, b, cl)]

    (detail,) = {each.detail for each in audit.function(coarse, b=[0, 3]).findings}
    assert audit.function(coarse, b=[0, 3], tolerance=detail.split()[-1]).passed


@thinned(4)
@example(500, 0.02, 0, True)  # Its errors go one way, like those of a coarse step.
@example(9119, 0.02, 78, False)  # It opens the same wedge at several backgrounds.
@given(st.integers(500, 10_000), st.sampled_from([0.02, 0.05]), st.integers(0, 99), st.booleans())
def test_toys(toys, step, seed, stops):
    scan = Scan(step=step, end=25, counts=70, toys=toys, seed=seed, stops_at_gap=stops)
    assert_cause(explained(scan), "random noise")


@thinned(8)
@given(st.floats(0.02, 0.2), st.integers(0, 99), PRINTINGS)
def test_added_noise(width, seed, spec):
    chance = random.Random(seed)

    def noisy(n, b, cl):
        return [x and abs(x + chance.gauss(0, width)) for x in monotone(n, b, cl)]

    assert_cause(explained(noisy, spec), "random noise")


@thinned(8)
@given(st.integers(7, 16), st.sampled_from([0.005, 0.05]), st.sampled_from(["exact", "scan"]))
def test_a_cap_on_the_signal(end, step, best_fit):
    found = explained(Scan(step=step, end=end, counts=60, best_fit=best_fit))
    assert "signal is capped" in assert_cause(
        found, "capped range", "grid step", true_wedges(found)
    )


@thinned(4)
@example(27, 0.005, True, True)  # The cap moves limits that are far below it.
@given(st.integers(17, 27), st.sampled_from([0.005, 0.05]), st.booleans(), st.booleans())
def test_a_cap_on_the_counts(counts, step, renormalises, stops):
    scan = Scan(step=step, counts=counts, renormalises=renormalises, stops_at_gap=stops)
    found = explained(scan)
    assert "counts" in assert_cause(found, "capped range", "grid step", true_wedges(found))


@pytest.mark.parametrize(
    "rows",
    [
        {(17, 0): 25.0, (16, 0): 23.95, (15, 0): 22.5, (14, 0): 21.5},  # A step of 0.05.
        {(10, 0): 15.0, (11, 0): 15.0, (12, 0): 15.0, (20, 0): 28.52},  # It goes higher.
    ],
)
def test_a_cap_needs_evidence(rows):
    cases = [Case(n, float(b), 0.9) for n, b in rows]
    found = explained(lambda n, b, cl: (raw(n, b, cl)[0], rows[n, b]), ".2f", cases)
    assert found
    assert "capped range" not in {why.cause for why in found.values()}


@thinned(8)
@given(st.sampled_from(["central", "upper"]), st.floats(0.005, 0.1), PRINTINGS)
def test_a_scan_of_a_classical_belt(ordering, step, spec):
    found = explained(Scan(step=step, end=25, counts=70, ordering=ordering), spec)
    assert f"(method {ordering})" in assert_cause(found, "another construction")


MODELS = [({}, 2.5), ({"total": 12}, 12), ({"off": 4, "tau": 2}, 4), ({"b_sigma": 1}, 2.5)]
MIXUPS = [
    pytest.param(own, other, second, id=f"{other.name} for {own.name}")
    for keywords, second in MODELS[: None if DEEP else 2]
    for own in [choose(**keywords)]
    for other in own.alternatives()
    if other.pair != own.pair and other.name != "conrad"  # With a known efficiency it is the same.
]


@pytest.mark.parametrize(("own", "other", "second"), MIXUPS)
def test_each_construction_on_the_same_inputs_is_recognised(own, other, second):
    def program(n, b, cl):
        return other.interval(n, Fraction(b), Fraction(cl), 6)

    found = explained(program, None, [Case(n, second, 0.9) for n in (1, 2, 4, 7)], own)
    assert f"(method {other.name})" in assert_cause(found, "another construction")


@pytest.mark.parametrize("floor", [0, -math.inf])
def test_a_background_that_is_only_subtracted(floor):
    found = explained(lambda n, b, cl: [max(floor, x - b) for x in raw(n, 0, cl)])
    assert "subtracted" in assert_cause(found, "another construction")


@thinned(8)
@given(st.integers(600, 995).map(lambda k: k / 1000), RIGHT, PRINTINGS)
def test_another_level(level, program, spec):
    assume(abs(level - 0.9) > 0.004)
    found = explained(lambda n, b, cl: program(n, b, level), spec)
    assert assert_cause(found, "another confidence level").endswith(f"CL = {level}")


def test_a_level_that_every_row_fits_though_one_fails():
    cases = [Case(n, 0.0, 0.68) for n in range(4)]
    (why,) = explained(lambda n, b, cl: raw(n, b, 0.6827), ".2f", cases).values()
    assert why == ("another confidence level", "this is the answer for CL = 0.6827")


def test_one_column_at_another_level():
    found = explained(lambda n, b, cl: monotone(n, b, 0.95 if b == 1 else cl), ".2f")
    assert len(found) == 13
    assert_cause(found, "another confidence level")


@thinned(8)
@given(st.one_of(RIGHT, st.builds(Scan, step=st.floats(0.01, 0.1))), PRINTINGS)
def test_swapped_limits(program, spec):
    assert_cause(explained(lambda *case: program(*case)[::-1], spec), "swapped limits")


@thinned(8)
@given(RIGHT, st.integers(0, 9), PRINTINGS)
def test_no_lower_limit(program, fewest, spec):
    def one_sided(n, b, cl):
        lower, upper = program(n, b, cl)
        return lower if 0 < fewest < n and n > 7 else 0, upper

    assert_cause(explained(one_sided, spec), "no lower limit")


@thinned(16)
@given(st.sampled_from(CASES), st.integers(0, 1), st.integers(0, 3), st.integers(0, 10))
def test_a_typing_slip(case, end, position, digit):
    right = monotone(*case[:3])[end]
    figures = list(f"{right:.2f}".replace(".", ""))
    at = position % len(figures)
    if digit < 10:
        figures[at] = str(digit)
    else:
        figures[at - 1], figures[at] = figures[at], figures[at - 1]
    typed = int("".join(figures)) / 100
    assume(typed and abs(typed - right) > 0.015 and abs(typed - raw(*case[:3])[end]) > 0.015)

    def table(n, b, cl):
        limits = list(monotone(n, b, cl))
        limits[end] = typed if (n, b) == case[:2] else limits[end]
        return limits

    found = explained(table, ".2f")
    assert list(found) == [case]
    assert found[case].cause in ("typing slip", true_wedges(found))


@thinned(8)
@given(st.integers(1, 8), st.sampled_from([-1, 1]))
def test_a_shifted_run_with_the_row_that_has_no_owner(start, shift):
    cases = [Case(n, 0.0, 0.9) for n in range(13) if n != start - 1 or shift > 0]
    found = explained(lambda n, b, cl: raw(n + shift * (n >= start), b, cl), ".2f", cases)
    assert [why.cause for why in found.values()] == ["shifted rows"] * (13 - start)


@pytest.mark.parametrize(("meant", "cause"), [(5, "shifted rows"), (9, "unknown")])
def test_a_count_that_is_typed_twice(meant, cause):
    truths = iter([3, 4, meant, 6])
    cases = [Case(n, 0.0, 0.9) for n in (3, 4, 4, 6)]
    assert_cause(explained(lambda n, b, cl: raw(next(truths), b, cl), ".2f", cases), cause)


def test_one_end_from_another_construction():
    def table(n, b, cl):
        return raw(n, b, cl)[0], fcexact.interval(n, b, cl, method="upper", digits=4).upper

    assert "(method upper)" in assert_cause(
        explained(table, ".2f", CASES[:8]), "another construction"
    )


def test_a_shift_is_seen_where_no_right_entry_shows_the_convention():
    cases = [Case(None, b, 0.9) for b in (0.0, 0.5, 1.5, 2.0, 2.5, 3.0)]
    found = explained(lambda n, b, cl: (0, fast.sensitivity(b - 0.5 * (b > 1))), ".2f", cases)
    assert [why.cause for why in found.values()] == ["shifted rows"] * 4


@thinned(8)
@given(st.sampled_from([7.0, 9.0, 10.0, 14.0, 15.0]), st.sampled_from([0.005, 0.05]))
def test_missed_wedges_are_seen_through_a_step(b, step):
    cases = [Case(n, b, cl) for cl, n in itertools.product([0.9, 0.95], range(12))]
    scan = Scan(step=step, end=16, counts=60, stops_at_gap=True)
    found = explained(scan, None, cases)
    far = {case for case in cases if raw(*case[:3])[1] - scan(*case[:3])[1] > step + 0.01}
    assert far
    assert far == {case for case, why in found.items() if why.cause == "missed wedge"}


def normal(n, b, cl):
    return max(0, n - b - 1.645 * math.sqrt(n)), max(n - b, 0) + 1.645 * math.sqrt(n + 1)


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (Scan(drops_last=True, end=25, counts=70), "the upper limit is too low"),
        (Scan(best_fit="whole", step=0.002, end=22, counts=60), "only where b is not whole"),
        (lambda *case: [0.98 * x for x in raw(*case)], "too low, by about 2%, growing with n"),
        (lambda n, b, cl: [x * (1 + 0.03 * (n > 8)) for x in raw(n, b, cl)], "n is 9 or more"),
        (normal, "the upper limit is off either way"),
        (lambda *case: [x and x + 0.1 * math.sin(x / 3) for x in raw(*case)], "off either way"),
    ],
)
def test_a_fault_with_no_name_is_described_and_not_misnamed(program, words):
    assert words in assert_cause(explained(program), "unknown")


def sizes(least, most):
    return st.floats(least, most) | st.floats(-most, -least)


@st.composite
def formulas(draw):
    """A normal approximation, whose limits may go below 0 or be cut off there."""
    z, shift, weight = (draw(st.floats(*ends)) for ends in ((1.2, 2), (0, 1.5), (0, 1)))
    extra = draw(st.sampled_from([0, 1]))
    floor = draw(st.sampled_from([0, -math.inf]))

    def formula(n, b, cl):
        lower = n - b - z * math.sqrt(n + weight * b)
        return max(floor, lower), max(floor, n - b + shift + z * math.sqrt(n + extra + weight * b))

    return formula


@st.composite
def distortions(draw):
    """Right limits with a scale, an offset, a power, a wave, or a drift in n or b."""
    right, size, period = draw(RIGHT), draw(sizes(0.004, 0.06)), draw(st.floats(1.5, 6))
    errors = {
        "scale": lambda x, n, b: x * size,
        "offset": lambda x, n, b: 6 * size,
        "power": lambda x, n, b: x ** (1 + size) - x,
        "wave": lambda x, n, b: 5 * size * math.sin(x / period),
        "drift in n": lambda x, n, b: size * n,
        "drift in b": lambda x, n, b: size * (b + 1),
    }
    error = errors[draw(st.sampled_from(list(errors)))]
    return lambda n, b, cl: [x and x + error(x, n, b) for x in right(n, b, cl)]


MISREADINGS = st.one_of(
    st.floats(1.05, 1.5).map(lambda k: lambda n, b, cl: raw(n, k * b + 0.13, cl)),
    st.builds(
        Scan, end=st.just(40), counts=st.just(90), step=st.just(0.02), drops_last=st.just(True)
    ),
    st.builds(Scan, counts=st.just(90), step=st.just(0.02), ordering=st.just("probability")),
)


@thinned(24)
@given(
    formulas() | distortions() | MISREADINGS,
    st.sampled_from([None, ".3f", ".2f"]),
    st.sampled_from([CASES, CASES[:13], CASES[26:39]]),
)
def test_a_fault_that_no_detector_is_for_is_unknown(program, spec, cases):
    assert {why.cause for why in explained(program, spec, cases).values()} <= {"unknown"}


@thinned(4)
@example(0.00245, False, 0.5)  # It outgrows the tolerance between the two conventions.
@given(sizes(0.0003, 0.01), st.booleans(), st.sampled_from([0.5, 5]))
def test_a_drift_in_a_sensitivity_is_unknown(slope, is_monotone, spacing):
    def drifting(n, b, cl):
        return 0, fast.sensitivity(b, monotone=is_monotone) + slope * b

    cases = [Case(None, spacing * k, 0.9) for k in range(1, 13)]
    assert {why.cause for why in explained(drifting, ".4f", cases).values()} <= {"unknown"}


@pytest.mark.parametrize(
    ("lower", "cause"),
    [(-1, "sentinel value"), (-999, "sentinel value"), (-7, "sentinel value"), (None, "unknown")],
)
def test_a_negative_limit_is_a_sentinel_only_if_it_stands_for_many(lower, cause):
    def program(n, b, cl):
        return (lower or n - b, raw(n, b, cl)[1]) if n < b else raw(n, b, cl)

    assert_cause(explained(program), cause)


def test_a_smooth_formula_for_an_efficiency_is_not_noise():
    def wilson(n, total, cl):
        reach = 1.645 * math.sqrt(n * (total - n) / total + 1.645**2 / 4)
        return [abs(n + 1.645**2 / 2 + way * reach) / (total + 1.645**2) for way in (-1, 1)]

    cases = [Case(n, total, 0.9) for total in (3, 10, 30) for n in range(total + 1)]
    assert_cause(explained(wilson, None, cases, choose("binomial")), "unknown")


def test_an_off_count_that_is_taken_as_a_known_background():
    cases = [Case(n, 4, 0.9) for n in (1, 3, 6)]
    found = explained(lambda n, off, cl: raw(n, off / 2, cl), None, cases, choose("on-off", tau=2))
    assert "taken as exact" in assert_cause(found, "another construction")


def test_many_toys_are_not_a_slightly_higher_level():
    for seed in range(3 if DEEP else 1):
        found = explained(
            Scan(step=0.01, end=22, counts=60, toys=20_000, seed=seed), None, CASES[:13]
        )
        assert "another confidence level" not in {why.cause for why in found.values()}


@pytest.mark.parametrize(("level", "cause"), [(0.95, "another confidence level"), (0.9, "unknown")])
def test_a_long_table_of_sensitivities_is_sampled(level, cause, monkeypatch):
    cases = [Case(None, k / 100, 0.9) for k in range(300)]
    means = {case.b: fast.sensitivity(case.b, level) + 0.1 * (level == 0.9) for case in cases}
    allowed = options.tolerance(None, None)
    answers = (Answer(case, upper=Decimal(f"{means[case.b]:.4f}")) for case in cases)
    judgement = judge([try_answer(answer, allowed) for answer in answers], allowed, None)
    calls, exact = [], audit.reference.exact
    monkeypatch.setattr(audit.reference, "exact", lambda *x: calls.append(x) or exact(*x))
    assert_cause(causes.explain(judgement), cause)
    assert len(calls) < len(cases) / 2


LIMITS = st.sampled_from(["0", "-0", "1", "2.44", "50", "-999", "1e400", "1e-400", "nan", "inf"])
INPUTS = st.tuples(
    st.sampled_from([0, 1, 2, 7, 10**30]),
    st.sampled_from([0, 1, 3, Fraction(1, 10**40), 10**40]),
    st.sampled_from([Fraction(9, 10), Fraction(1, 100), 1 - Fraction(1, 10**30)]),
)


@thinned(32)
@example([((1, 3, Fraction(9, 10)), "1e-400", "inf"), ((0, 0, Fraction(9, 10)), None, "1")], 0)
@given(
    st.lists(st.tuples(INPUTS, st.none() | LIMITS, LIMITS), min_size=1, max_size=8),
    st.sampled_from([None, 0, "1e-30", 5]),
)
def test_any_numbers_get_a_cause(rows, tolerance):
    answers = [
        Answer(Case(n, Fraction(b), cl), lower and Decimal(lower), Decimal(upper), "line 1")
        for (n, b, cl), lower, upper in rows
    ]
    printing = Printing.of(answers)
    allowed = options.tolerance(tolerance, None, printing)
    judgement = judge([try_answer(answer, allowed) for answer in answers], allowed, None, printing)
    assert causes.explain(judgement).keys() == judgement.failures.keys()
