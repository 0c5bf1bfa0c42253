"""Finds the hard cases, proves their limits with Arb, and writes the file."""

import csv

from rich.progress import track

from fcexact.results import LIMITS, input_text
from validation.hard_cases import FILE
from validation.hard_cases.finders import FINDERS
from validation.harness.claims import experiment, proved_texts


def main() -> None:
    """Replaces the file once every row is proved."""
    rows = [["kind", "n", "b", "cl", *LIMITS, "how_found"]]
    for finder in track(FINDERS, "Searching", transient=True):
        for kind, n, b, cl, how in finder():
            inputs = [
                value if isinstance(value, str) else input_text(value) for value in (n, b, cl)
            ]
            rows.append([kind, *inputs, *proved_texts(experiment(*inputs)).values(), how])
    with FILE.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)
    print(f"Wrote {len(rows) - 1} cases to {FILE}")


if __name__ == "__main__":
    main()
