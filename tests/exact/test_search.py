from hypothesis import given
from hypothesis import strategies as st

from fcexact.exact.ball import Ball
from fcexact.exact.search import last_positive
from validation.profiles import effort

SIZES = st.integers(0, 200).flatmap(lambda power: st.integers(0, 10**power))
SHAPES = {
    "line": lambda x, last: 2 * (last - x) + 1,
    "step": lambda x, last: 1 if x <= last else -1,
    "flat root": lambda x, last: (2 * (last - x) + 1) ** 9,
    "cliff": lambda x, last: 1 if x <= last else -(x**5),
}


@effort(200)
@given(SIZES, SIZES, st.none() | SIZES, st.sampled_from(list(SHAPES)))
def test_any_guess_gives_the_answer_in_logarithmic_steps(last, guess, most, shape):
    asked = []

    def falling(x):
        asked.append(x)
        return Ball.of(SHAPES[shape](x, last), 800)

    answer = last if most is None else min(last, most)
    assert last_positive(falling, guess + 1, most) == answer
    assert all(x >= 1 and (most is None or x <= most) for x in asked)
    # Once the order of magnitude is known, every two steps halve the value or the bracket.
    value = max(abs(SHAPES[shape](x, last)) for x in (1, 4 * answer))
    assert len(asked) <= 2 * (answer.bit_length() + value.bit_length()) + 30
