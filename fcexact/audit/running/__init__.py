"""Running a subject in another process, so that its crash or hang costs only one case."""

from typing import Protocol

from fcexact.audit.answers import Answer, Case


class Subject(Protocol):
    """A function or a program. It is started when first asked, and again after a failure."""

    def ask(self, case: Case) -> Answer:
        """Its answer, or why there is none."""

    def describe(self) -> str:
        """A sentence on what it is, and how it was run."""

    def close(self) -> None:
        """Ends all its processes."""
