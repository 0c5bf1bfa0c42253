"""One interval, printed. A plain command line gets here without loading typer.

That parser, and the validation library that it imports, take longer to load than all the rest.
"""

import dataclasses
import sys
from fractions import Fraction

from fcexact import inputs
from fcexact.cli import formats
from fcexact.cli.engines import Engine, Settings
from fcexact.cli.formats import PlainFormat
from fcexact.inputs import Level
from fcexact.progress import progress
from fcexact.results import input_text, interval_text, limit_texts

_ENGINES = {Engine.EXACT: "", Engine.FAST: " (float64)", Engine.PAPER: " (1999 procedure)"}
_KEYS = {"--cl": "cl", "--digits": "digits", "--engine": "engine", "--format": "form"}


@dataclasses.dataclass(frozen=True)
class Request:
    """The arguments of `fcexact interval`, as they were typed."""

    n: str
    b: str = "0"
    cl: str = "0.9"
    digits: str | None = None
    raw: bool = False
    engine: str = Engine.EXACT
    method: str | None = None
    b_sigma: str | None = None
    form: str = PlainFormat.TABLE

    def answer(self) -> None:
        """Computes the interval and prints it."""
        case = inputs.count(self.n), inputs.mean("b", self.b), inputs.level(self.cl)
        settings = Settings.parse(Engine(self.engine), self.raw, self.digits)
        settings = settings.using(self.method, self.b_sigma)
        with progress(None):
            if self.form == PlainFormat.TABLE:
                text = _describe(settings, *case)
            else:
                text = formats.one_record(settings.record(*case), PlainFormat(self.form))
        sys.stdout.write(text)


def plain_request(words: list[str]) -> Request | None:
    """The request in the words after `interval`, or None if they need the full parser."""
    numbers, named, rest = [], {}, iter(words)
    for word in rest:
        if word in _KEYS:
            named[_KEYS[word]] = next(rest, "-")
        elif word != "--raw":
            numbers.append(word)
    if len(numbers) not in (1, 2) or any(x.startswith("-") for x in (*numbers, *named.values())):
        return None
    request = Request(*numbers, **named, raw="--raw" in words)  # type: ignore[arg-type, misc]
    return request if request.engine in list(Engine) and request.form in list(PlainFormat) else None


def _describe(settings: Settings, n: int, b: Fraction, cl: Level) -> str:
    """The interval for reading, with the other convention's too if that prints differently."""
    both = dataclasses.replace(settings, monotone=True).compute(n, b, cl)
    spread = "" if both.sigma is None else f" +- {input_text(both.sigma)}"
    title = (
        f"{settings.construction} interval for n = {input_text(n)}, b = {input_text(b)}{spread}, "
        f"CL = {input_text(cl)}{_ENGINES[settings.engine]}"
    )
    texts = limit_texts(both, settings.digits)
    if texts["raw_upper"] == texts["upper"]:
        return f"{title}\n  {interval_text(texts)}\n"
    rows = [
        f"  monotone  {interval_text(texts)}",
        f"  raw       {interval_text(texts, '[{lower}, {raw_upper}]')}",
    ]
    note = "The published tables print the monotone limit, which never rises with b."
    return "\n".join([title, *(rows if settings.monotone else rows[::-1]), note, ""])
