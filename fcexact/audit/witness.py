"""A signal that the subject and the definition treat differently, for an author to check."""

import contextlib
import itertools
import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

from fcexact import inputs
from fcexact.audit import reference
from fcexact.audit.answers import Case
from fcexact.audit.findings import Failure
from fcexact.audit.report import Witness
from fcexact.audit.tolerance import decades
from fcexact.errors import PrecisionError
from fcexact.exact.calls import acceptance
from fcexact.results import input_text
from fcexact.studies.ranks import MAX_ROWS

_CASES_TRIED = 5
_DIGITS = 6  # Of the ranking. Its column of accepted counts is exact at any number.
_HALVINGS = 40  # A wedge can be far narrower than the gap before it.

# A monotone limit is the raw one of a larger background. Those are tried in steps, over about two
# teeth of the raw limit.
_LARGER_BACKGROUNDS = [Fraction(k, 100) for k in range(1, 201)]


def witness(failures: Iterable[Failure]) -> Witness | None:
    """The witness of the first of these that has one. A mean or a missing answer has none."""
    for failure in itertools.islice(filter(_has_numbers, failures), _CASES_TRIED):
        with contextlib.suppress(PrecisionError):
            if found := next(_witnesses(failure), None):
                return found
    return None


def _has_numbers(failure: Failure) -> bool:
    limits = failure.trial.answer.limits
    is_number = bool(limits) and not any(limit.is_nan() for limit in limits)
    return is_number and not failure.case.is_sensitivity and not failure.trial.exact.is_empty


def _witnesses(failure: Failure) -> Iterator[Witness]:
    judgement, trial, answer = failure.judgement, failure.trial, failure.trial.answer
    n, b, cl, mu = answer.case
    # The command is given the inputs as they are printed, so those are what is checked.
    case = Case(n, Fraction(input_text(b)), inputs.level(input_text(cl)))
    exact = judgement.expected(trial)
    if mu is not None:
        first, last = map(int, exact)
        for count in (first, last, max(first - 1, 0), last + 1):
            yield from _checked(failure, case._replace(n=count), Fraction(input_text(mu)), count)
        return
    reach = (exact[1] - exact[0]) / 4  # Further out, the count would be off the ranking's page.
    ends = zip((answer.lower, answer.upper), exact, judgement.wrong_ends(trial), strict=True)
    for got, limit, is_wrong in ends:
        if got is not None and is_wrong:
            far = Fraction(got) if got.is_finite() else limit + (reach if got > 0 else -reach)
            far = min(max(far, limit - reach, Fraction(0)), limit + reach)
            for signal in _approaching(limit, far):
                yield from _checked(failure, case, signal, signal)
    if answer.upper is not None and 0 < answer.upper < exact[1] and exact[1] > trial.exact.raw:
        for step in _LARGER_BACKGROUNDS:
            larger = case._replace(b=case.b + step)
            if (raw := reference.estimate(larger).raw) > answer.upper:
                for signal in _approaching(raw, Fraction(answer.upper)):
                    yield from _checked(failure, larger, signal, signal)


def _approaching(limit: Fraction, far: Fraction) -> Iterator[Fraction]:
    """Short decimals between the two, ever nearer to the limit."""
    for halving in range(_HALVINGS if far != limit else 0):
        span = (far - limit) / 2**halving
        unit = Fraction(10) ** math.floor(decades(abs(span) * Fraction(4, 5)))
        yield round((limit + span / 2) / unit) * unit


def _checked(failure: Failure, case: Case, mu: Fraction, held: Fraction | int) -> Iterator[Witness]:
    """The witness, if the subject's limits and the definition really differ on this."""
    answer, (low, high) = failure.trial.answer, failure.judgement.expected(failure.trial)
    lower, upper = answer.lower, answer.upper
    includes = (lower is None or lower <= held) and (upper is None or held <= upper)
    if includes == (low <= held <= high):
        return
    n, b, signal = case.n or 0, Fraction(case.b), inputs.shorten(input_text(mu))
    what = f"mu = {signal}" if answer.case.mu is None else f"n = {inputs.shorten(input_text(n))}"
    verb = "includes" if includes else "leaves out"
    text = f"For {answer.case.text(answer.method.second.name)} the subject {verb} {what}"
    command = None
    if not reference.has_float64(answer.method):  # The belt is that of Feldman and Cousins alone.
        text += f", but the exact interval {'leaves it out' if includes else 'includes it'}."
    else:
        counts = acceptance(mu, b, case.cl, digits=1)
        if includes == (counts.n1 <= n <= counts.n2):
            return
        first, last = (inputs.shorten(input_text(x)) for x in (counts.n1, counts.n2))
        where = "there"
        if b != Fraction(input_text(answer.case.b)):
            where = f"there at b = {input_text(b)}, and a monotone limit allows for every larger b"
        text += f", but the definition accepts the counts {first} to {last} {where}."
        if counts.n2 - counts.n1 < MAX_ROWS:
            words = map(input_text, (b, mu, case.cl, _DIGITS))
            command = "fcexact belt {} --mu {} --cl {} --digits {}".format(*words)
    yield Witness(n, b, case.cl, mu, not includes, text, command, answer.method.second.name)
