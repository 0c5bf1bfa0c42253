"""Libraries that only an extra installs."""

import importlib


class MissingExtra(ImportError):
    """A feature needs a library that is not installed. The message says how to get it."""


def require(module: str, extra: str, feature: str) -> None:
    """Imports a library, or says which extra brings it."""
    try:
        importlib.import_module(module)
    except ImportError as error:
        raise MissingExtra(
            f"{feature} needs {module}, from the extra fcexact[{extra}]; in a clone of fcexact, "
            f'run: pip install ".[{extra}]"'
        ) from error
