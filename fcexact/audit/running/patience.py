"""How long to wait for an answer, when a subject's first call may set up the later ones."""

from fcexact.audit.answers import Cause, Why

# A first call gets so many timeouts more, or so many seconds if that is longer.
_FIRST_TIMEOUTS, _FIRST_SECONDS = 5, 10

_START_SECONDS = 1  # For a process to start again.


class Patience:
    """What the first call took is allowed again, twice over, since a new b may need it again."""

    def __init__(self, timeout: float) -> None:
        self.timeout = timeout
        self._set_up: float | None = None

    @staticmethod
    def time_out(seconds: float) -> Why:
        """The cause of a case that was not answered."""
        return Why(Cause.TIME_OUT, f"it gave no answer in {seconds:.3g} s")

    def seconds(self, is_fresh: bool) -> float:
        """The time allowed for the next case, which may be the first of a new process."""
        if self._set_up is None:
            return self.timeout + max(_FIRST_TIMEOUTS * self.timeout, _FIRST_SECONDS)
        set_up = 2 * self._set_up if self._set_up > self.timeout / 2 else 0
        return self.timeout + max(set_up, _START_SECONDS if is_fresh else 0)

    def record(self, is_fresh: bool, reply: object, seconds: float) -> None:
        """Learns from the first call. After a hang, only a later start can show the set-up."""
        if not isinstance(reply, Why):
            self._set_up = max(self._set_up or 0, seconds) if is_fresh else self._set_up
        elif reply.cause is Cause.TIME_OUT and self._set_up is None:
            self._set_up = 0
