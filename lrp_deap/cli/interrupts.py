"""Ctrl-C and SIGTERM, which mean the same to every command."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_ECHO_SECONDS = 1.0  # a launcher may pass on a signal that its whole group has just had


@contextmanager
def on_interrupt(react: Callable[[], None]) -> Iterator[None]:
    last = -_ECHO_SECONDS

    def handle(*_: object) -> None:
        nonlocal last
        if time.monotonic() - last >= _ECHO_SECONDS:
            last = time.monotonic()
            react()

    is_main = threading.current_thread() is threading.main_thread()
    before = {
        number: signal.signal(number, handle)
        for number in (signal.SIGINT, signal.SIGTERM)
        if is_main
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def raise_interrupt() -> None:
    raise KeyboardInterrupt
