"""`fcexact combine`."""

from argparse import Namespace
from collections.abc import Iterator

from fcexact import inputs
from fcexact.cli import options
from fcexact.cli.output.formats import Text
from fcexact.cli.output.layouts import Listing
from fcexact.cli.output.writer import Output
from fcexact.cli.parser import Command, Option
from fcexact.errors import InputError, option
from fcexact.records import Record
from fcexact.results import input_text, value_text
from fcexact.searches.combining import (
    Channel,
    CombinedInterval,
    check_number,
    combined,
    listed,
    pair_named,
)

_HEADS = ("channel", "n", "b", "signal", "limits", "best fit")
_MOST_SHOWN = 100  # Channels whose own intervals are listed.
_SHARED = {"cl": "0.9", "method": "fc"}  # What a file may also give, and the defaults.


def _run(arguments: Namespace) -> None:
    """One interval from several channels, for the factor on all their signals.

    Each channel has an observed count n, a known background b, and the signal
    that it expects at a factor of 1. The method fc takes two channels of about
    10,000 events each, three of 70, four of 10 or five of 2.

    Examples:
      fcexact combine --n 0,3 --b 0.2,2.8 --signal 0.5,0.5
      fcexact combine channels.csv --cl 95% --digits 4
      fcexact combine bins.csv --method likelihood --format json
    """
    output, digits = Output.parse(arguments, reads=[arguments.file]), options.digits(arguments)
    lists = {f"--{name}": getattr(arguments, name) for name in Channel._fields}
    stated = {name: x for name in _SHARED if (x := getattr(arguments, name)) is not None}
    if {text is None for text in lists.values()} != {arguments.file is not None}:
        raise InputError("give either a file of channels, or all of --n, --b and --signal")
    if arguments.file is None:
        channels = listed({name: text.split(",") for name, text in lists.items()})
        labels = [""] * len(channels)
    else:
        channels, labels, stated = _read(arguments.file, stated)
    given = _SHARED | stated
    cl, pair = inputs.level(given["cl"]), pair_named(given["method"])

    def row(label: str, channel: Channel) -> Record:
        texts = [input_text(channel.n), input_text(channel.b), input_text(channel.signal)]
        own = _shown(combined([channel], cl, digits, pair.name)) if channel.signal else {}
        return dict(zip(_HEADS, [label, *texts, "no signal"], strict=False)) | own

    def records() -> Iterator[Record]:
        result = combined(channels, cl, digits, pair.name)
        if not output.is_for_reading:
            yield result.as_dict()
            return
        if len(channels) <= _MOST_SHOWN:
            for index, channel in enumerate(channels):
                yield row(Text(labels[index] or index + 1), channel)
        yield row("added up", Channel._make(map(sum, zip(*channels, strict=True))))
        yield {"channel": "combined"} | _shown(result)

    title = f"{pair.title} intervals for the factor on the signal, CL = {input_text(cl)}"
    if len(channels) > _MOST_SHOWN:
        title += f"; {len(channels):,} channels are too many to list"
    output.write(records(), Listing(title, {x: x for x in _HEADS}, whole=lambda rows: rows[0]))


def _shown(result: CombinedInterval) -> Record:
    return {"limits": str(result), "best fit": value_text(result.best_fit, result.digits)}


def _read(path: str, stated: dict[str, str]) -> tuple[list[Channel], list[str], dict[str, str]]:
    """A file's channels, their first other cells, and what it or the options state for them all."""
    from fcexact.audit.reading.cases import case_file
    from fcexact.audit.reading.containers.files import naming

    rows, channels, shared = case_file(path, also=("signal",))[1], [], dict(stated)
    with naming(path):
        check_number(len(rows))
        for row in rows:
            try:
                channels.append(_channel(row.given, shared))
            except InputError as error:
                raise type(error)(f"{row.place}: {error}") from None
    return channels, [next(iter(row.others), "") for row in rows], shared


def _channel(given: dict[str, str], shared: dict[str, str]) -> Channel:
    """One row. A level or a method in it is added to those that are `shared`."""
    for name, text in given.items():
        if name not in (*Channel._fields, *_SHARED):
            raise InputError(
                f"it gives {name}, but combine takes only known backgrounds and signals"
            )
        if name in _SHARED and shared.setdefault(name, text) != text:
            raise InputError(
                f"its {name} is not that of an earlier row or of {option(name)}; give just one"
            )
    if missing := [name for name in Channel._fields if name not in given]:
        raise InputError(f"it has no {missing[0]}; give it in a column of that name")
    return Channel.read(*(given[name] for name in Channel._fields))


COMMAND = Command(
    _run,
    [
        Option(
            "file", "FILE", "a table with columns for n, b and signal, or - for stdin", nargs="?"
        ),
        Option("--n", "LIST", "the observed counts, such as 0,3"),
        Option("--b", "LIST", "the expected backgrounds"),
        Option("--signal", "LIST", "the expected signals at a factor of 1"),
        Option("--cl", "LEVEL", "the confidence level: 0.9 (default), 95% or 5sigma"),
        Option(
            "--method",
            "NAME",
            "fc (default: Feldman-Cousins, which covers) or likelihood (-2 ln R <= z^2, for up to "
            "10,000 channels of any size)",
        ),
        options.DIGITS,
        *options.OUTPUT,
    ],
)
