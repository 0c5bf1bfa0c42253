"""Prints the peak and mean error of float64 in each region. Exit status 1 if any is too large."""

import statistics
import sys

from hypothesis import settings
from rich import box
from rich.console import Console
from rich.progress import track
from rich.table import Column, Table

from fcexact.ulps import BACKWARD_ULPS
from validation.harness.float64 import TOLERANCE, Measurement
from validation.harness.regions import REGIONS
from validation.profiles import effort


def main() -> int:
    """Measures every region, and returns the exit status."""
    figures = (Column(name, justify="right") for name in ("Cases", "Peak", "Mean", "Backward"))
    table = Table("Call", "Region", *figures, box=box.MARKDOWN)
    errors = Console(stderr=True)
    failed = 0
    for region in track(
        REGIONS, "Measuring", console=errors, transient=True, disable=not errors.is_terminal
    ):
        found: list[Measurement] = []
        region.run(settings(effort(region.examples), derandomize=True), found.append)
        peak, mean = max(found).error, statistics.fmean(each.error for each in found)
        backward = sum(each.backward for each in found)
        row = region.call, region.name, str(len(found)), f"{peak:.1e}", f"{mean:.1e}", str(backward)
        table.add_row(*row, style="red" if peak > TOLERANCE else None)
        failed += peak > TOLERANCE
    console = Console()
    console.print("Error of fcexact.fast against the oracle", table)
    console.print(
        "Errors are relative; for limits, to max(1, limit); for acceptance, absolute.\n"
        f"Backward: cases next to a jump, judged at inputs up to {BACKWARD_ULPS} ulps away.\n"
        f"{failed} of {len(REGIONS)} regions are above {TOLERANCE:g}.",
        highlight=False,
    )
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
