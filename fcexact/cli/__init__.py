"""The `fcexact` command."""

import sys


def main() -> None:
    """Runs the command with the process's arguments, and exits if its status is not 0."""
    try:
        from fcexact.cli import terminal

        status = terminal.run(sys.argv[1:])
    except KeyboardInterrupt:  # Before `run` can say so, or while it does.
        status = 3
    if status:
        sys.exit(status)
