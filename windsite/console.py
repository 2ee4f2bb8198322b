"""Messages for the person at the terminal. They go to standard error; standard output is for results."""

import re
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SECONDS_BETWEEN_UPDATES = 2.0
_is_quiet = ContextVar("is_quiet", default=False)
_said_at = time.monotonic()


def printable(text: str) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return _CONTROL.sub("\ufffd", text)


def say(message: str) -> None:
    """Tell the user what is happening."""
    global _said_at
    if not _is_quiet.get():
        _said_at = time.monotonic()
        print(printable(message), file=sys.stderr, flush=True)


def show_progress(message: str) -> None:
    """Tell the user how far a long step has got, unless they were told something in the last two seconds."""
    if time.monotonic() - _said_at >= _SECONDS_BETWEEN_UPDATES:
        say(f"  {message}")


@contextmanager
def quietly() -> Iterator[None]:
    """Within the block, this thread says nothing."""
    token = _is_quiet.set(True)
    try:
        yield
    finally:
        _is_quiet.reset(token)


def warn(message: str) -> None:
    """Tell the user of something that may make a result wrong."""
    say(f"Warning: {message}")


class Progress:
    """Counts off the parts of a long step."""

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total = label, total
        self._done = 0

    def advance(self, parts: int = 1) -> None:
        """Count more parts as done."""
        self._done += parts
        if self._done < self._total:
            show_progress(f"{self._label}: {self._done / self._total:.0%}")
