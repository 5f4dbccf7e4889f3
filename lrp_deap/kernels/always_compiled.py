"""Our kernels are compiled even under NUMBA_DISABLE_JIT, with which users debug their own.

They cannot run as plain Python, and a search would take hours if they could. numba has no switch
for a single function, so the setting is lifted while it compiles.
"""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

_config: Any = numba.config


class _Enabling(event.Listener):
    """Lifts the setting while numba compiles, as it then compiles helpers of its own."""

    def __init__(self) -> None:
        self._before: list[int] = []

    def on_start(self, started: Any) -> None:
        self._before.append(_config.DISABLE_JIT)
        _config.DISABLE_JIT = 0

    def on_end(self, ended: Any) -> None:
        _config.DISABLE_JIT = self._before.pop()


_ENABLING = _Enabling()
if _config.DISABLE_JIT:
    event.register("numba:compiler_lock", _ENABLING)


def njit(function: Callable[..., Any], **options: Any) -> Any:
    _ENABLING.on_start(None)
    try:
        return numba.njit(**options)(function)
    finally:
        _ENABLING.on_end(None)
