"""This process's part in a job of `python -m scoop`, and how that job ends.

It relies on the internals of SCOOP 0.7.2.0, as `study/scoop_workers.py` does. Left alone, SCOOP
keeps its workers running when the launcher is killed, and its root waits for them for ever.
"""

import _thread
import logging
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from importlib.machinery import SourceFileLoader
from typing import Any

WATCH_SECONDS = 0.5
GRACE_SECONDS = 3  # for a process that takes no notice of the end
WORKERS_GRACE_SECONDS = 15  # for a worker that is saving its run

ended = threading.Event()  # this process has taken the signal that ends the job

_log = logging.getLogger(__name__)


def _scoop() -> Any:
    return sys.modules.get("scoop")


def is_running() -> bool:
    """Say whether SCOOP's launcher started this process."""
    return bool(getattr(_scoop(), "IS_RUNNING", False))


def size() -> int:
    """Count the workers that the launcher was asked for, the root included. After the end, 1."""
    return int(_scoop().SIZE) if is_running() and not ended.is_set() else 1


def why_workers_cannot_start() -> str:
    """Give a message if this Python lacks what SCOOP's workers load a script with."""
    if size() == 1 or hasattr(SourceFileLoader, "load_module"):
        return ""
    return (
        "SCOOP's workers cannot start on Python {}.{}, so the job would run on one core. Use "
        "Python 3.14 or earlier, or do without SCOOP: `lrp-deap study`, its shards and a process "
        "pool work on every version."
    ).format(*sys.version_info)


@cache
def watch_launcher() -> None:
    """Have this process interrupted, and then ended, once the launcher or its broker is gone."""
    if not is_running():
        return
    import psutil

    if not _scoop().IS_ORIGIN and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the launcher follows it up with SIGTERM
    threading.Thread(target=_watch, args=(psutil.Process().parents()[:2],), daemon=True).start()


def _watch(elders: list[Any]) -> None:
    is_root, dead, reported = _scoop().IS_ORIGIN, 0, 0
    # Only a refusal shows that the broker is gone; a slow network shows nothing.
    while all(map(_is_alive, elders)) and not _broker_refuses():
        if is_root and elders and not (ended.is_set() or _scoop().SHUTDOWN_REQUESTED):
            if dead > reported:  # as found one look ago, in case the whole job was ending
                reported = dead
                _log.warning("%d of SCOOP's %d workers died, or could not start.", dead, size())
            dead = _count_dead_children(elders[0])
        time.sleep(WATCH_SECONDS)
    if not (ended.is_set() or _scoop().SHUTDOWN_REQUESTED):
        interrupt_main(signal.SIGINT if is_root else signal.SIGTERM)
    if not ended.wait(GRACE_SECONDS):
        os._exit(1)
    if not is_root:  # the root goes on to the end of its script, which may save a result
        time.sleep(WORKERS_GRACE_SECONDS)
        os._exit(1)


def _is_alive(process: Any) -> bool:
    import psutil

    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _count_dead_children(parent: Any) -> int:
    """The process that starts a host's workers does not collect those that die."""
    import psutil

    with suppress(psutil.Error):
        return sum(not _is_alive(child) for child in parent.children())
    return 0


def _broker_refuses() -> bool:
    broker = _scoop().BROKER
    try:
        socket.create_connection((broker.hostname, broker.task_port), 5).close()
    except OSError as error:
        return isinstance(error, ConnectionRefusedError)
    return False


def interrupt_main(number: signal.Signals) -> None:
    """Send the main thread a signal, which wakes it even from a blocking call where it can."""
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, number)
    else:
        _thread.interrupt_main(number)


def end() -> None:
    """Cut the root off from the job, so that nothing waits for it. `futures.map` turns serial."""
    if not is_running() or ended.is_set():
        return
    ended.set()
    if _scoop().IS_ORIGIN:
        link = _scoop()._control.execQueue.socket
        link.socket.sndtimeo = 0
        with suppress(Exception):  # it ends a broker on another host; a dead one cannot be told
            link.shutdown()
        link.ZMQcontext.destroy(linger=0)
        link.socket = None  # which ends SCOOP's reporting thread quietly
        vars(sys.modules["scoop.futures"])["_controller"] = None
        vars(_scoop().fallbacks.ensureScoopStartedProperlyMapFallback)["already"] = True


def throw_interrupt(caller: Any) -> None:
    """Raise `KeyboardInterrupt` in the greenlet `caller`, whichever of SCOOP's is running."""
    from greenlet import getcurrent, greenlet

    if (running := getcurrent()) is caller:
        raise KeyboardInterrupt

    def hand_over() -> None:
        if running is not caller.parent:  # a task, which must give back its locks
            running.parent = getcurrent()
            running.throw()
        raise KeyboardInterrupt

    # Only SCOOP's controller comes back here, with the root's future, when the script has ended.
    script = greenlet(hand_over, parent=caller).switch()
    if failure := getattr(script, "exceptionValue", None):
        print(script.exceptionTraceback, file=sys.stderr)
    raise SystemExit(1 if failure else 0)
