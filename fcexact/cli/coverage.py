"""`fcexact coverage`."""

import functools
from collections.abc import Iterator
from typing import Annotated

import typer

from fcexact import inputs, ranges
from fcexact.cli import options, output, terminal
from fcexact.cli.formats import Record
from fcexact.cli.listing import Listing
from fcexact.results import input_text, value_text
from fcexact.studies import coverages


def coverage(
    context: typer.Context,
    b: options.Background,
    mu: Annotated[
        str, typer.Option(metavar="LIST", help="True signals: numbers and START:STOP:STEP ranges.")
    ] = "0:10:0.5",
    cl: options.OneLevel = "0.9",
    digits: options.Digits = None,
    raw: options.Raw = False,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="As for interval, or flip-flop.")
    ] = None,
    b_sigma: options.BackgroundSigma = None,
    form: options.AnyFormat = None,
    path: options.Output = None,
) -> None:
    """The probability that the interval holds the true signal, over a background B.

    With several signals, the last row is the exact minimum over their whole range.

    \b
    Examples:
      fcexact coverage 3 --mu 1.05
      fcexact coverage 3 --mu 0:8 --method flip-flop --digits 4
    """
    with terminal.reporting_failures():
        options.refuse_strays(context, [b], "B")
        form, wanted = output.choose_format(path, form), options.significant_digits(digits)
        policy = coverages.Setting.parse(method, b, cl, not raw, {"b_sigma": b_sigma})
        signals = ranges.expand("--mu", mu, functools.partial(inputs.mean, "mu"))
        low, high = min(signals), max(signals)
        is_curve = low < high
        (coverages.check_range if is_curve else coverages.check_signal)(policy, high, wanted)
        convention = policy.construction.convention
        spread = policy.construction.texts()

        def record(signal: str, value: str, kind: str, digits: int) -> Record:
            return {
                "mu": signal,
                "b": input_text(policy.b),
                "cl": input_text(policy.cl),
                "coverage": value,
                "kind": kind,
                "convention": convention,
                "method": policy.construction.name,
                **spread,
                "digits": digits,
            }

        def records() -> Iterator[Record]:
            for signal in signals:
                value = coverages.coverage_at(signal, policy, wanted)
                yield record(input_text(signal), value_text(value, wanted), "point", wanted)
            if is_curve:
                least = coverages.lowest(policy, low, high, wanted)
                where, value = (value_text(number, least.digits) for number in least)
                yield record(where, value, "minimum", least.digits)

        title = f"Coverage for b = {input_text(policy.b)}, CL = {input_text(policy.cl)}, "
        title += (
            f"{convention} upper limits"
            if policy.construction.has_correction
            else f"method {policy.construction.name}"
        )
        heads = {"mu": "mu", "coverage": "coverage"} | ({"kind": "kind"} if is_curve else {})
        Listing(title, heads).write(records, len(signals) + is_curve, form, path)
