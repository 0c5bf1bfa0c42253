"""Running a subject in another process, so that its crash or hang costs only one case."""

from collections.abc import Generator
from typing import Protocol, TypeAlias, TypeVar

from fcexact.audit.answers import Answer, Case

_Result = TypeVar("_Result")

# Work that yields the descriptors that it waits on, so that one thread can drive several subjects.
# It is resumed when any is ready, and every so often in any case.
Waiting: TypeAlias = Generator[list[int], None, _Result]


class Subject(Protocol):
    """A function or a program. It is started when first asked, and again after a failure."""

    def ask(self, case: Case) -> Waiting[Answer]:
        """Its answer, or why there is none."""

    def notes(self, has_failed: bool) -> list[str]:
        """Sentences on what it is, and how it was run."""

    def close(self) -> None:
        """Ends all its processes."""
