"""Letting Ctrl-C reach a search that waits for SCOOP's workers."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import greenlet

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def interruptible_under_scoop() -> Iterator[None]:
    """Raise `KeyboardInterrupt` in the calling code, whichever of SCOOP's greenlets is running.

    After Ctrl-C, SCOOP's launcher terminates all workers and the root. So the root ignores SIGTERM
    from then on, which lets the user's script save its result.
    """
    on_scoop = getattr(sys.modules.get("scoop"), "IS_RUNNING", False)
    if not on_scoop or threading.current_thread() is not threading.main_thread():
        yield
        return
    caller = greenlet.getcurrent()

    def interrupt(*_: Any) -> None:
        before[signal.SIGTERM] = signal.SIG_IGN
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
        # Or SCOOP would hang at the end, as it says goodbye to a broker that is gone.
        sys.modules["scoop._control"].execQueue.socket.ZMQcontext.destroy(linger=0)
        caller.throw(KeyboardInterrupt)
        raise SystemExit  # the script has ended, and SCOOP would go on waiting for its workers

    before = {number: signal.signal(number, interrupt) for number in _SIGNALS}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
