"""The errors that fcexact raises, and how their messages name an argument."""

import contextvars
import shlex
from typing import Any

# The command line sets this, so that messages name its flags and not Python's keywords.
on_command_line = contextvars.ContextVar("on_command_line", default=False)


def option(keyword: str, value: str | None = None) -> str:
    """An argument, perhaps with a value, as the user would type it.

    >>> option("b_sigma"), option("across", "n")
    ('b_sigma=', "across='n'")
    """
    flag = "--" + keyword.replace("_", "-")
    if value is None:
        return spelt(f"{keyword}=", flag)
    return spelt(f"{keyword}={value!r}", f"{flag} {shlex.quote(value)}")


def spelt(in_python: str, in_a_command: str) -> str:
    """Whichever of two ways to ask for something the user can take."""
    return in_a_command if on_command_line.get() else in_python


class InputError(ValueError):
    """An argument makes no sense. The message names it and quotes its value.

    If an audit was INCOMPLETE, `report` has what it did judge. Otherwise that is None.
    """

    report: Any = None


class RangeError(InputError):
    """An argument is past a stated limit. The message says what to use instead."""


class PrecisionError(ArithmeticError):
    """The highest working precision could not settle the answer, so none is given."""


class WorkError(RuntimeError):
    """A command could not finish for a reason outside its input, such as a lost worker."""
