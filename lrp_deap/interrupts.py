"""Ctrl-C and SIGTERM, which mean the same everywhere."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from lrp_deap import scoop_job

_ECHO_SECONDS = 1.0  # a launcher may pass on a signal that its whole group has just had
_SIGNALS = (signal.SIGINT, signal.SIGTERM)

_is_stopping_early = ContextVar("is_stopping_early", default=False)


@contextmanager
def on_interrupt(react: Callable[[], None]) -> Iterator[None]:
    last = -_ECHO_SECONDS

    def handle(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last >= _ECHO_SECONDS:
            last = time.monotonic()
            react()

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [number for number in _SIGNALS if is_main and not _is_echo(number)]
    before = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_IGN if _is_echo(number) else handler)


def _is_echo(number: int) -> bool:
    """SCOOP's launcher follows Ctrl-C with SIGTERM, and a script must still save its result."""
    return number == signal.SIGTERM and scoop_job.ended.is_set()


def raise_interrupt() -> None:
    raise KeyboardInterrupt


@contextmanager
def stopping_early(
    stop: threading.Event,
    notice: str = "",
    *,
    waits_for_scoop: bool = False,
    patience: float | None = None,
) -> Iterator[None]:
    """Have the first interrupt set `stop`, and the second raise `KeyboardInterrupt`.

    After `patience` seconds, the second comes by itself. Code that `waits_for_scoop` would never
    see `stop`, so it gets the exception at once. Within another such block, this does nothing.
    """
    if _is_stopping_early.get():
        yield
        return
    from greenlet import getcurrent

    caller = getcurrent()
    insisting = threading.Timer(patience or 0, scoop_job.interrupt_main, [signal.SIGINT])
    insisting.daemon = True

    def react() -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()
        scoop_job.end()
        if notice:
            logging.getLogger(__name__).warning("%s Interrupt again to quit at once.", notice)
        if waits_for_scoop:
            scoop_job.throw_interrupt(caller)
        if patience:
            insisting.start()

    token = _is_stopping_early.set(True)
    with on_interrupt(react):
        try:
            yield
        finally:
            insisting.cancel()
            _is_stopping_early.reset(token)
