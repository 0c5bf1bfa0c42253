"""Prints the times in docs/variants.md."""

import statistics
import time

from fcexact import variants

_CALLS = ("upper", "central", "giunti", "roe_woodroofe", "uncertain_background")
_HEADS = ["Call", "n, b ≤ 20: median", "slowest", "n = b = 1,000", "10,000", "20, at 1,000 digits"]


def seconds(name: str, n: int, b: float, digits: int = 30) -> float:
    """The processor time of one call."""
    extra = {"sigma": max(b / 10, 1)} if name == "uncertain_background" else {}
    start = time.process_time()
    getattr(variants, name)(n, b, digits=digits, **extra)
    return time.process_time() - start


def main() -> None:
    """A Markdown table, with a row for each call."""
    print(f"| {' | '.join(_HEADS)} |\n|---|{'---:|' * 5}")
    for name in _CALLS:
        small = [seconds(name, n, b) for n in range(0, 21, 2) for b in (0.5, 3, 10, 20)]
        times = [statistics.median(small), max(small)]
        times += [seconds(name, size, size) for size in (1000, 10_000)]
        times.append(seconds(name, 20, 20, 1000))
        print(f"| `{name}` | {' | '.join(f'{each:.3f}' for each in times)} |")


if __name__ == "__main__":
    main()
