"""The `fcexact` command."""

import sys


def main() -> None:
    """Runs the command with the process's arguments."""
    first, *rest = sys.argv[1:] or [""]
    if first == "interval":
        from fcexact.cli import single, terminal

        if request := single.plain_request(rest):
            with terminal.reporting_failures():
                request.answer()
            return
    from fcexact.cli.parser import application

    application(first)(prog_name="fcexact")


def __getattr__(name: str) -> object:
    """`app` is the whole parser, for running commands inside another program."""
    if name != "app":
        raise AttributeError(f"module 'fcexact.cli' has no attribute {name!r}")
    from fcexact.cli.parser import application

    return application()
