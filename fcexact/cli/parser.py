"""The command line's parser. It loads only the command that is named."""

import argparse
import importlib
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from fcexact import __version__, inputs
from fcexact.errors import InputError

_COMMANDS = (
    "interval",
    "compare",
    "combine",
    "table",
    "audit",
    "significance",
    "discovery",
    "sensitivity",
    "coverage",
    "belt",
    "gaussian",
    "vectors",
    "plot",
)
_ABOUT = """Exact Feldman-Cousins confidence intervals for a count over a background.

Examples:
  fcexact interval 0 3
  fcexact table --cl 95%
"""

# A word with one dash is a value, such as -1e3 or -,b,upper, unless it is one of our options.
_VALUE = re.compile(r"-[^-]")


class Option:
    """The arguments of argparse's `add_argument`. A percent sign in the help is only that."""

    def __init__(self, names: str, metavar: str | None, help: str, **settings: Any) -> None:
        shown = {"metavar": metavar} if metavar else {"action": "store_true"}
        self.names = names.split()
        self.settings: dict[str, Any] = shown | {"help": help.replace("%", "%%")} | settings


class Command(NamedTuple):
    """The docstring of `run` is the help. It may return an exit status."""

    run: Callable[[argparse.Namespace], int | None]
    options: Sequence[Option]

    @property
    def about(self) -> str:
        """A summary, and perhaps more."""
        return inspect.cleandoc(self.run.__doc__ or "")


class Group(NamedTuple):
    """Commands under one word."""

    about: str
    members: Mapping[str, "Command | Group"]


class _Answered(Exception):
    """The help or the version has been printed."""


class _Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, about: str) -> None:
        description, heading, examples = about.partition("Examples:")
        super().__init__(
            prog,
            f"{prog} {usage}",
            description,
            heading + examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")

    def exit(self, status: int = 0, message: str | None = None) -> NoReturn:
        raise _Answered

    def _print_message(self, message: str, file: object = None) -> None:
        sys.stdout.write(message)  # argparse would hide a failure to write.


def dispatch(words: list[str]) -> int:
    """Runs the command that the words name, and gives its exit status."""
    names = words[:1] if words and words[0] in _COMMANDS else _COMMANDS
    modules = {name: importlib.import_module(f"fcexact.cli.commands.{name}") for name in names}
    node: Command | Group = Group(_ABOUT, {name: each.COMMAND for name, each in modules.items()})
    prog = "fcexact"
    while isinstance(node, Group) and words and words[0] in node.members:
        node, prog, words = node.members[words[0]], f"{prog} {words[0]}", words[1:]
    try:
        if isinstance(node, Group):
            return _no_command(node, prog, words)
        return node.run(_arguments(node, prog, words)) or 0
    except _Answered:
        return 0


def _arguments(command: Command, prog: str, words: list[str]) -> argparse.Namespace:
    places = [option.settings for option in command.options if option.names[0][0] != "-"]
    forms = {None: "{}", "?": "[{}]", "*": "[{}...]"}
    usage = [forms[place.get("nargs")].format(place["metavar"]) for place in places]
    parser = _Parser(prog, " ".join([*usage, "[options]"]), command.about)
    for option in command.options:
        parser.add_argument(*option.names, **option.settings)
    parser._negative_number_matcher = _VALUE
    # The intermixed parser, which lets an option come between two arguments, mislays a "--".
    parse = parser.parse_known_args if "--" in words else parser.parse_known_intermixed_args
    arguments, strays = parse(words)
    for word in strays:
        if word.startswith("--") and word != "--":
            known = (name for option in command.options for name in option.names)
            parser.error(_unknown("option", word.partition("=")[0], known))
    if strays := [word for word in strays if word != "--"]:
        hint = "; a level goes after --cl" if places else ""
        parser.error(f"unexpected argument {inputs.quote(strays[0])}{hint}")
    return arguments


def _no_command(group: Group, prog: str, words: list[str]) -> int:
    summary, _, rest = group.about.partition("\n")
    lines = (f"  {name:13}{each.about.splitlines()[0]}\n" for name, each in group.members.items())
    about = f"{summary}\n\ncommands (each has its own --help):\n{''.join(lines)}{rest}"
    parser = _Parser(prog, "COMMAND [options]", about)
    parser.add_argument("--version", action="version", version=f"fcexact {__version__}")
    if strays := parser.parse_known_args(words)[1]:
        parser.error(_unknown("command", strays[0], group.members))
    parser.print_help()
    return 2


def _unknown(kind: str, word: str, known: Iterable[str]) -> str:
    import difflib

    close = "".join(f" (did you mean {x}?)" for x in difflib.get_close_matches(word, [*known], 1))
    return f"no such {kind}: {inputs.quote(word)}{close}"
