"""A table is judged alike in every layout and language."""

import contextlib
import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fcexact import InputError
from tests.audit.reading.layouts import LAYOUTS, Written
from validation.profiles import effort

BACKGROUNDS = [(0, 0.5, 1, 1.5), (0, 1, 2, 3, 4), (0.5, 1, 2, 3), (3, 3.5, 4, 5), (2, 4, 6, 8)]
TABLES = st.builds(
    Written,
    st.sampled_from(sorted(LAYOUTS)),
    st.sampled_from([7, 8, 11, 12]),
    st.sampled_from(BACKGROUNDS),
    st.sampled_from([(0.9, 0.95), (0.95, 0.99), (0.6827, 0.9)]),
    st.integers(2, 4),
)
SHARING_FILES = [HealthCheck.function_scoped_fixture, HealthCheck.too_slow]


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_is_read_whole(read, name):
    table = Written(name, 8, BACKGROUNDS[0], (0.9, 0.95))
    assert sorted(row[:3] for row in read(table.text(), name)) == sorted(table.cases)


@settings(effort(30), suppress_health_check=SHARING_FILES)
@given(TABLES, st.data())
def test_a_right_table_passes_and_one_changed_entry_fails(judge, table, data):
    report = judge(table.text(), table.name)
    assert (report.passed, report.checked) == (True, len(table.cases))

    position = data.draw(st.integers(0, len(table.entries) - 1))
    entry = table.entries[position]
    wrong = st.floats(0, 40).filter(lambda x: all(abs(x - y) > 0.02 for y in entry.rights))
    report = judge(table.text({position: data.draw(wrong)}), table.name)
    assert report.checked == len(table.cases)
    assert [(x.n, x.b, float(x.cl)) for x in report.findings] == [entry[:3]]
    assert re.search(rf"line {table.line(position)}\b", report.findings[0].place)


@settings(effort(40), suppress_health_check=SHARING_FILES)
@given(TABLES, st.data())
def test_nothing_passes_with_a_column_of_wrong_limits(judge, table, data):
    column = data.draw(st.sampled_from(table.entries))[1:4]
    values = {i: x.rights[0] for i, x in enumerate(table.entries) if x[1:4] == column}
    scale, shift = data.draw(st.sampled_from([(1.3, 0.23), (0.7, 0.13), (0, 9.99), (10, 1.07)]))
    noise = st.just(0) if data.draw(st.booleans()) else st.floats(0, 20)
    changed = {i: scale * x + shift + data.draw(noise) for i, x in values.items()}
    with contextlib.suppress(InputError):
        assert not judge(table.text(changed), table.name).passed
