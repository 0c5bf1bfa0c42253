"""The errors that fcexact raises."""


class InputError(ValueError):
    """An argument makes no sense. The message names it and quotes its value."""


class RangeError(InputError):
    """An argument is past a stated limit. The message says what to use instead."""


class PrecisionError(ArithmeticError):
    """The highest working precision could not settle the answer, so none is given."""


class WorkError(RuntimeError):
    """A command could not finish for a reason outside its input, such as a lost worker."""
