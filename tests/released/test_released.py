"""What was released keeps working. record.py made the fixtures from the release itself."""

import copy
import csv
import json
import pickle
import re

import pytest

from tests.released import record

PROSE = ("notes", "detail")


def recorded(name):
    entries = [
        pytest.param(path.parent, key, released, id=f"{path.parent.name} {key}")
        for path in sorted(record.HERE.glob(f"*/{name}"))
        for key, released in json.loads(path.read_text(encoding="utf-8")).items()
    ]
    assert entries
    return pytest.mark.parametrize(("release", "key", "released"), entries)


def assert_holds(now, released):
    """Every released key has its value still. Keys may be added, and prose and causes improved."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in now
            if key not in PROSE and (key, value) != ("cause", "unknown"):
                assert_holds(now[key], value)
    elif isinstance(released, list):
        assert len(now) == len(released)
        for pair in zip(now, released, strict=True):
            assert_holds(*pair)
    else:
        assert (type(now), now) == (type(released), released)


def comparable(line, outcome):
    if "--engine" in line:  # The last digits of a float64 depend on the platform's libm.
        text = re.sub(r"\d+\.\d{11,}", lambda long: f"{float(long[0]):.10g}", json.dumps(outcome))
        return json.loads(text)
    if line.startswith("audit") and "csv" in outcome:
        header, *rows = csv.reader(outcome["csv"])
        rows = [dict(zip(header, row, strict=True)) for row in rows]
        return outcome | {"csv": {"header": dict.fromkeys(header), "rows": rows}}
    return outcome


@recorded("commands.json")
def test_commands(release, key, released):
    assert_holds(comparable(key, record.run(release, key)), comparable(key, released))


@recorded("signatures.json")
def test_signatures(release, key, released):
    call = record.public(key)
    module, _, name = key.rpartition(".")
    assert name in (record.public(module) if module else record.fcexact).__all__
    if not released:
        return
    now = record.signature(call)
    by_position = [parameter for parameter in released if "POSITIONAL" in parameter[1]]
    assert [name for name, *_ in now[: len(by_position)]] == [name for name, *_ in by_position]
    by_name = {name: rest for name, *rest in now}
    for name, *rest in released:
        if rest[-1] == "'fc'":  # None is "fc", unless a parameter implies another method.
            rest[-1] = "None"
        assert by_name.pop(name)[: len(rest)] == rest  # A required argument may gain a default.
    required = [name for name, rest in by_name.items() if len(rest) == 1 and "VAR" not in rest[0]]
    assert not required


@recorded("pickles.json")
def test_pickles(release, key, released):
    stored = pickle.loads((release / "pickles" / f"{key}.pickle").read_bytes())
    for result in (stored, pickle.loads(pickle.dumps(stored)), copy.deepcopy(stored)):
        assert type(result).__name__ == released["class"]
        now = {name: record.plain(getattr(result, name)) for name in released["attributes"]}
        assert now == released["attributes"]
        assert (str(result), repr(result), hash(result)) == (
            str(stored),
            repr(stored),
            hash(stored),
        )
        if hasattr(result, "as_dict"):
            assert json.dumps(result.as_dict()) == json.dumps(stored.as_dict())
