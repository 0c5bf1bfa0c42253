"""Cases shared among copies of a subject."""

import collections
import itertools
import selectors
from collections.abc import Iterator, Sequence

from fcexact.audit.answers import Answer, Case
from fcexact.audit.running import Subject, Waiting

_POLL_SECONDS = 0.05

# Some builds for macOS have no poll. Its default, kqueue, cannot wait on a terminal everywhere.
_Selector = getattr(selectors, "PollSelector", selectors.SelectSelector)


def answers(subjects: Sequence[Subject], cases: Sequence[Case]) -> Iterator[tuple[int, Answer]]:
    """Each answer as it comes, with its case's position. The next is worked on meanwhile."""
    batches, done = _batches(cases, len(subjects)), collections.deque[tuple[int, Answer]]()

    def work(subject: Subject) -> Waiting[None]:
        while batches:
            for i in batches.popleft():
                done.append((i, (yield from subject.ask(cases[i]))))

    jobs = [work(subject) for subject in subjects]
    while jobs:
        waits = {job: next(job, None) for job in jobs}
        jobs = [job for job, descriptors in waits.items() if descriptors is not None]
        while done:
            yield done.popleft()
        with _Selector() as selector:
            for descriptor in itertools.chain(*filter(None, waits.values())):
                selector.register(descriptor, selectors.EVENT_READ)
            selector.select(_POLL_SECONDS if jobs else 0)


def _batches(cases: Sequence[Case], jobs: int) -> collections.deque[list[int]]:
    """The cases at one background and level go to one copy, which may keep a belt for them."""
    runs = itertools.groupby(range(len(cases)), key=lambda i: (cases[i].b, cases[i].cl))
    batches = [list(run) for _, run in runs]
    if len(batches) < 2 * jobs:
        batches = [[i] for i in range(len(cases))]
    return collections.deque(batches)
