"""Counting the work that a run's evaluations do not show, wherever in the run it is done."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


@dataclass
class Effort:
    moves: int = 0  # of the routing search
    cpu_seconds: float = 0.0  # of other processes


_effort: ContextVar[Effort | None] = ContextVar("effort", default=None)


@contextmanager
def counting(effort: Effort) -> Iterator[Effort]:
    """Have what this thread spends in the block added to `effort`, and to no outer one."""
    token = _effort.set(effort)
    try:
        yield effort
    finally:
        _effort.reset(token)


def spend(moves: int = 0, cpu_seconds: float = 0.0) -> None:
    if effort := _effort.get():
        effort.moves += moves
        effort.cpu_seconds += cpu_seconds
