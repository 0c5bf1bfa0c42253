"""Any program. It is given each case as a line of input, or in the words of its command."""

import os
import re
from decimal import Decimal
from time import monotonic

from fcexact import inputs
from fcexact.audit.answers import Answer, Case, Cause, Why, printable
from fcexact.audit.arguments import Arguments
from fcexact.audit.running import Waiting, templates
from fcexact.audit.running.children import Child
from fcexact.audit.running.patience import Patience
from fcexact.errors import InputError, option

# What Python, R, the system's loader and option parsers say when a program never gets to a case.
_NOT_STARTED = re.compile(
    r"^(ImportError|ModuleNotFoundError|SyntaxError|IndentationError|[Uu]sage):"
    r"|^    (from \S+ )?import \w|can't open file|there is no package called"
    r"|error while loading shared libraries",
    re.MULTILINE,
)

Reply = str | Why  # What it wrote for a case, or why that is no answer.


class Program:
    """One copy of a program, which is kept running from case to case if it can be."""

    def __init__(
        self,
        command: templates.Command,
        answer: re.Pattern[str] | None,
        arguments: Arguments,
        timeout: float,
    ) -> None:
        self._command, self._pattern = command, answer
        self._arguments, self._patience = arguments, Patience(timeout)
        self._children: list[Child] = []  # The second is there only to try ending its input.
        self._has_replied = self._is_prompt = self._needs_end_of_input = False
        # Whether each case has a run of its own, which is read to its end.
        self._is_read_whole = bool(command.inputs or answer)
        self._is_on_trial = self._is_read_whole and not command.inputs

    def notes(self, has_failed: bool) -> list[str]:
        """Sentences on what it is, and how it was run."""
        notes = [f"The program {printable(str(self._command), 100)}."]
        if self._needs_end_of_input:
            notes.append(
                "It answers only at the end of its input, so it was started for each case."
            )
        return notes

    def ask(self, case: Case) -> Waiting[Answer]:
        """Its answer, or why there is none."""
        reply = yield from self._reply(self._arguments.texts(case))
        if not isinstance(reply, Why):
            self._has_replied = True
            if answer := self._arguments.answer(case, self._numbers(reply)):
                return answer
            reply = Why(Cause.UNREADABLE, self._misread(reply))
        self.close()  # A fresh start keeps later answers in step with their cases.
        return Answer(case, trouble=reply)

    def close(self) -> None:
        """Ends all its processes."""
        self._keep(0)

    def _keep(self, count: int) -> None:
        while len(self._children) > count:
            self._children.pop().close()

    def _matches(self, text: str) -> list[re.Match[str]]:
        return list(self._pattern.finditer(text)) if self._pattern else []

    def _numbers(self, text: str) -> list[Decimal | None]:
        if self._pattern:
            return [x for match in self._matches(text)[-1:] for x in templates.matched(match)]
        return [x for line in text.splitlines() for x in templates.numbers_in(line)]

    def _misread(self, text: str) -> str:
        last = " ".join(text.strip().splitlines()[-3:])
        wrote = f"it wrote '{printable(last)}'" if last else "it wrote nothing"
        if self._pattern:
            return f"{wrote}, which {option('answer')} does not match"
        has_words = last and not self._numbers(text)
        hint = f"; {option('answer')} finds limits among words" if has_words else ""
        return f"{wrote}, not {self._arguments.wanted}{hint}"

    def _reply(self, texts: dict[str, str]) -> Waiting[Reply]:
        """Only a run's end shows which match is the last, so a first case is always run to it.

        A program that gave one match then is kept running afterwards, until it gives several. So
        is one that did not end.
        """
        reply = yield from self._exchange(texts)
        count = len(self._matches(reply)) if isinstance(reply, str) else 0
        if self._is_on_trial:
            is_endless = isinstance(reply, Why) and reply.cause is Cause.TIME_OUT
            self._is_on_trial, self._is_read_whole = False, count != 1 and not is_endless
            self._patience = Patience(self._patience.timeout)
            return (yield from self._reply(texts)) if is_endless else reply
        if count > 1 and not self._is_read_whole:
            self._is_read_whole = True
            self.close()
            return (yield from self._exchange(texts))
        return reply

    def _exchange(self, texts: dict[str, str]) -> Waiting[Reply]:
        is_fresh, start = not self._children, monotonic()
        ends_input = self._needs_end_of_input or self._is_read_whole
        child = self._start(texts, ends_input) if is_fresh else self._children[0]
        if not is_fresh:
            child.send(" ".join(texts.values()))
        seconds = self._patience.seconds(is_fresh)
        reply = yield from self._awaited(texts, seconds, ends_input or self._is_prompt)
        if len(self._children) == 1 or not self._needs_end_of_input:
            self._patience.record(is_fresh, reply, monotonic() - start)
        self._keep(0 if ends_input or self._needs_end_of_input else 1)
        if isinstance(reply, Why) and not is_fresh and child.status == 0:
            self.close()  # It had finished after its last answer, as some do after each.
            return (yield from self._exchange(texts))
        return reply

    def _awaited(self, texts: dict[str, str], seconds: float, is_known: bool) -> Waiting[Reply]:
        """Silence at first may be a long set-up, or a wait for the end of the input.

        So a second copy is given that end. It starts later, and can win only if the first waits.
        """
        start, children = monotonic(), self._children
        while True:
            yield [descriptor for child in children for descriptor in child.descriptors]
            for child in children:
                child.read()
                if (reply := self._answering(child)) is not None:
                    self._needs_end_of_input |= child is not children[0]
                    self._is_prompt = not self._is_read_whole
                    return reply
            if children[0].has_ended:
                return self._crash(children[0])
            if monotonic() > start + seconds:
                return self._with_output(Patience.time_out(seconds), children[0])
            if not is_known and monotonic() > start + self._patience.timeout:
                is_known = True
                self._start(texts, ends_input=True)

    def _answering(self, child: Child) -> str | None:
        """The answer, once it has come. With no pattern it is the first line but for comments."""
        if self._is_read_whole:
            # A loop that reads cases may well fail at the end of its input, after it has answered.
            is_sound = not child.status or (not self._command.inputs and self._matches(child.text))
            return child.text if child.has_ended and is_sound else None
        if self._pattern:
            return child.text if self._pattern.search(child.text) else None
        lines = filter(None, map(str.strip, child.text.splitlines()))
        return next((line for line in lines if not line.startswith("#")), None)

    def _crash(self, child: Child) -> Why:
        """A failure that comes before any case is looked at ends the audit."""
        crash = child.crash()
        is_early = _NOT_STARTED.search(child.errors) or child.has_refused_to_read()
        if is_early and not self._has_replied:
            raise InputError(f"{templates.named()} fails as it starts: {crash.detail}")
        if self._pattern and child.status == 0:
            return Why(Cause.UNREADABLE, self._misread(child.text))
        return self._with_output(crash, child)

    def _with_output(self, why: Why, child: Child) -> Why:
        """A program that seems to give no answer may have given it in other words."""
        if not (self._pattern and child.text.strip()) or self._matches(child.text):
            return why
        return Why(why.cause, f"{why.detail}; {self._misread(child.text)}")

    def _start(self, texts: dict[str, str], ends_input: bool) -> Child:
        words = self._command.filled(texts)
        try:
            self._children.append(child := Child(words))
        except InputError:
            raise
        except (OSError, ValueError) as error:
            name = words[0]
            is_here = os.path.isfile(name) and "/" not in name
            hint = f"; write it as ./{printable(name)}" if is_here else ""
            reason = getattr(error, "strerror", error)
            raise InputError(
                f"{templates.named()} cannot start {inputs.quote(name)}: {reason}{hint}"
            ) from None
        if not self._command.inputs:
            child.send(" ".join(texts.values()))
        if ends_input:
            child.end_input()
        return child
