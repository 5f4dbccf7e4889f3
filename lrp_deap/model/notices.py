"""Warnings about a user's input. They go through `warnings`, and a result keeps them too."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_KEEPERS: ContextVar[tuple[list[str], ...]] = ContextVar("keepers", default=())
# Names, numbers and times of day, which are all that like messages differ in.
_PARTICULARS = re.compile(r""""[^"]*"(, "[^"]*")*|\d[\d.,:e+]*""")


def by_kind(messages: Iterable[str]) -> list[list[str]]:
    """Group the messages that say the same of other rows."""
    groups: dict[str, list[str]] = {}
    for message in messages:
        groups.setdefault(_PARTICULARS.sub("", message), []).append(message)
    return list(groups.values())


def summed_up(messages: Iterable[str]) -> list[str]:
    """Give the first message of each kind, and say how many more there are."""
    return [
        first
        + f" There {'are' if others[1:] else 'is'} {len(others):,} more like it." * bool(others)
        for first, *others in by_kind(messages)
    ]


def warn(message: str) -> None:
    for kept in _KEEPERS.get():
        if message not in kept:
            kept.append(message)
    warnings.warn(message, stacklevel=3)


@contextmanager
def silenced() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        yield


@contextmanager
def keeping_warnings() -> Iterator[list[str]]:
    """A list that gets each `warn` of the block, whatever the user's filters hide."""
    kept: list[str] = []
    token = _KEEPERS.set((*_KEEPERS.get(), kept))
    try:
        yield kept
    finally:
        _KEEPERS.reset(token)
