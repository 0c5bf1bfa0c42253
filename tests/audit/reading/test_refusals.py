"""What the reader cannot be sure of gets a message, and nothing else ever comes out of it."""

import contextlib
import json

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fcexact import InputError, RangeError, audit
from validation.profiles import thinned

HEAD = "n,b,cl,lower,upper\n0,3,0.9,0,1.08\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row"),
        ("n,b,lower,upper\n0,3,0,1.50\n", "line 2: no confidence level .* cl="),
        ("n,cl,lower,upper\n0,0.9,0,2.11\n", "line 2: no background .* b="),
        ("90% CL or 95% CL\nn,b,upper\n0,3,2.5\n", "could be 0.9 or 0.95; .* cl="),
        (HEAD + "1,3,0.9,0,1,88\n", "line 3: this row .* do not line up"),
        (HEAD + "1,3,0.9,0,l.88\n", "line 3: 'l.88' is not a number"),
        (HEAD + "1.5,3,0.9,0,1.88\n", "line 3: .*whole"),
        (HEAD + "1,-3,0.9,0,1.88\n", "line 3: b = "),
        (HEAD + "one,3,0.9,0,1.88\n", "line 3: n = "),
        ("90% CL\nb,sensitivity\n#DIV/0!,2.44\n3,4.42\n", "line 3: b = "),
        ("90% CL\nb,sensitivity\nabout 0,2.44\n3,4.42\n", "line 3: b = "),
        ("90% CL\nn,0,3\nNaN,2.44,1.08\n2,5.91,3.04\n", "line 3: n = "),
        ("n,b,cl,upper,Upper,upper\n0,3,0.9,1,1,1\n", "line 2: both .* columns="),
        ("1 2 3 4 5 6 7\n2 3 4 5 6 7 8\n", "lines 1 to 2.* columns="),
        ('[{"n": 0,\n"b": }]', "line 2 is not valid JSON"),
        (b"PK\x03\x04abc", "spreadsheet"),
        (bytes(range(256)), "binary"),
    ],
)
def test_the_message_names_the_cause(judge, content, message):
    with pytest.raises(InputError, match=message):
        judge(content)


def test_files_that_cannot_be_read(tmp_path):
    for path in (tmp_path / "missing.csv", [tmp_path, tmp_path / "missing.csv"]):
        with pytest.raises(InputError, match=r"missing\.csv: it cannot be read"):
            audit.table(path)
    with (large := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(100_000_001)
    with pytest.raises(RangeError, match="100 MB"):
        audit.table(large)


WORDS = st.sampled_from(
    [
        *("n", "b", "cl", "lower", "upper", "interval", "sensitivity", "n\\b", "b=0.5", "90%"),
        *("0", "1", "3", "0.5", "0,9", "2.44", "1.000", "1,000", "1/0", "1e400", "1e-9999", "-1"),
        *("1e99999999999", "nan", "inf", "", "[0, 2.44]", "0-1", "٣", "²", "5sigma", "CL = 0.9"),
        *('"', "#", "{", "}", "[", "]", "\\\\", "\\caption{", "\\multicolumn{2}{c}{0}", "---"),
    ]
)
GRIDS = st.builds(
    lambda rows, separator, end: end.join(separator.join(row) for row in rows),
    st.integers(1, 6).flatmap(
        lambda k: st.lists(st.lists(WORDS, min_size=k, max_size=k + 1), max_size=6)
    ),
    st.sampled_from([",", ";", "\t", " ", " | ", " & "]),
    st.sampled_from(["\n", " \\\\\n"]),
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | WORDS,
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(WORDS, inner, max_size=4),
).map(json.dumps)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "cl": st.just(0.9),
        "b": st.sampled_from([3, "0,1"]),
        "n": st.sampled_from([0, "0:2"]),
        "columns": st.sampled_from(["n,b,lower,upper", "b,sensitivity", "-,interval", "n"]),
        "across": st.sampled_from(["b", "n", "cl"]),
    },
)
STARTS = st.sampled_from(["", "", HEAD, "n 0 0.5\n", "b,upper\n", "n\\b;0;1\n"])


@settings(thinned(200), suppress_health_check=list(HealthCheck))
@given(st.builds(str.__add__, STARTS, GRIDS) | JSON | st.text() | st.binary(), OPTIONS)
def test_the_reader_returns_a_table_or_raises_input_error(read, content, options):
    with contextlib.suppress(InputError):
        rows = read(content, **options)
        assert all(b >= 0 and 0 < cl < 1 for _, b, cl, _, _ in rows)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("n,b,upper\n0,3,1.36\n", {"cl": 0.93}),
        ("n,cl,upper\n0,0.9,2.07\n1,0.9,3.99\n", {"b": 0.37}),
        ("b,cl,lower,upper\n0,0.9,21.50,40.11\n", {"n": 30}),
        ("90% CL or 95% CL\nn,b,upper\n0,3,1.36\n", {"cl": 0.93}),
        ("# 95% CL\n" + "import this\n" * 8 + "ul = [2.44, 4.36, 5.91, 7.42]\n", {"cl": 0.9}),
        ("0 2.44 0.11\n1 4.36 0.21\n2 5.91 0.29\n", {"columns": "n,upper,-"}),
        ("0.37 0 2.407\n0.37 1 4.381\n", {"columns": "b,n,upper", "cl": 0.93}),
        ("# Bayesian\nn,b,cl,upper\n0,0,0.9,2.30\n1,0,0.9,3.93\n", {"method": "bayes"}),
    ],
)
def test_the_advice_in_a_refusal_works(judge, content, options):
    with pytest.raises(InputError) as refusal:
        judge(content)
    assert all(f"{name}=" in str(refusal.value) for name in options)
    assert judge(content, **options).passed
