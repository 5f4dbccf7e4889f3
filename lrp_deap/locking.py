"""Locks between processes. The system frees one when its holder dies, so none goes stale."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def holding(path: Path, *, wait: bool, tidy: bool = False) -> Iterator[bool]:
    """Hold a lock. Without `wait`, gives False at once if another process has it.

    Where the file system has no locks, everyone gets True: all guarded work is safe to repeat.
    With `tidy`, the lock's file is deleted afterwards.
    """
    import filelock

    with ExitStack() as stack:
        held = True
        try:
            lock = filelock.FileLock(path, timeout=-1 if wait else 0, fallback_to_soft=False)
            stack.enter_context(lock)
        except filelock.Timeout:
            held = False
        except (NotImplementedError, OSError):
            pass
        try:
            yield held
        finally:
            if held and tidy:  # while it is held, so that those who wait notice and start again
                with suppress(OSError):
                    path.unlink()
