"""The record of a result: what CSV and JSON hold, and what every other format is made from."""

from collections.abc import Mapping
from typing import TypeAlias

FORMAT_VERSION = 1

Record: TypeAlias = dict[str, str | int | None]

DISTANCES = ("minus", "plus")  # Only in a record whose two ends print alike.


def interval_record(
    case: Mapping[str, str],
    convention: str,
    method: str,
    parameters: Mapping[str, str],
    engine: str,
    rounding: Mapping[str, int | None],
) -> Record:
    """The keys of an interval in their order, with its limits still to be filled in."""
    return {
        **case,
        "lower": None,
        "upper": None,
        "convention": convention,
        "method": method,
        **parameters,
        "engine": engine,
        **rounding,
        "raw_upper": None,
        "format_version": FORMAT_VERSION,
    }
