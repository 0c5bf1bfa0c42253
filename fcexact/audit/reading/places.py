"""Places in a file, and other short lists, as a report words them."""

from collections.abc import Sequence

from fcexact.audit.answers import printable

_SHOWN = 4


def listed(items: Sequence[str], longest: int = 20) -> str:
    """The first few of some names or values."""
    more = f" and {len(items) - _SHOWN:,} more" if len(items) > _SHOWN else ""
    return ", ".join(printable(item, longest) for item in items[:_SHOWN]) + more


def places_of(places: Sequence[str]) -> str:
    """Such as "line 1, 2, 7"."""
    distinct = list(dict.fromkeys(places))
    return listed([distinct[0], *(place.removeprefix("line ") for place in distinct[1:])])


def span(first: str, last: str) -> str:
    """Such as "lines 12 to 32"."""
    if first == last:
        return first
    if first.startswith("line ") and last.startswith("line "):
        return f"lines {first[5:]} to {last[5:]}"
    return f"{first} to {last}"
