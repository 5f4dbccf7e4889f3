"""Where compiled kernels are kept: a cache that cannot go stale, and that mends itself.

numba's cache notices a change only in a kernel's own file. Here each file's kernels are cached in
a folder named after a digest of that file and of all that it imports from the package.
"""

import hashlib
import logging
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from lrp_deap.locking import holding

_SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(
    r"^(?:from (lrp_deap[\w.]*) import (\([^)]*\)|.*)|import (lrp_deap[\w.]*))", re.MULTILINE
)


class _Turn(ExitStack):
    """It holds the lock for compiling, from the moment that `taken` is true."""

    taken = False


_turn: ContextVar[_Turn | None] = ContextVar("turn", default=None)


@contextmanager
def compiling_in_turn() -> Iterator[None]:
    """Of many workers in such a block, one compiles and the others load what it has compiled.

    Only a kernel that is not in the cache makes a process wait for its turn.
    """
    with _Turn() as turn:
        turn.callback(_turn.reset, _turn.set(turn))
        yield


def enable_caching(compiled: Any) -> None:
    if (root := cache_root()) is None:
        return
    # numba reads this setting when a cache is made, so users' own kernels never see it.
    config: Any = numba.config
    users_folder = config.CACHE_DIR
    config.CACHE_DIR = str(root / _digest(compiled.py_func.__module__))
    try:
        with suppress(RuntimeError):  # numba's answer to a folder that it cannot make
            compiled._cache = _MendingCache(compiled.py_func)
    finally:
        config.CACHE_DIR = users_folder


class _MendingCache(FunctionCache):
    """A damaged entry is compiled again, and one that cannot be written is done without."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        loaded, turn, root = self._load(signature, context), _turn.get(), cache_root()
        if loaded is None and root and turn and not turn.taken:
            with ExitStack() as waiting:
                waiting.enter_context(holding(root / "compiling.lock", wait=True))
                if (loaded := self._load(signature, context)) is None:
                    turn.taken = True
                    turn.enter_context(waiting.pop_all())
        return loaded

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # a damaged pickle raises errors of every kind
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            # The index is written first, and must not point to a file that is not this kernel's.
            with suppress(OSError):
                self.flush()
            _say_unwritable(cache_root())


@cache
def cache_root() -> Path | None:
    """Give the user's cache folder, or None if it cannot be written: then each process compiles."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen, "lrp-deap") if chosen else user_cache_path("lrp-deap", appauthor=False)
    try:
        root.mkdir(parents=True, exist_ok=True)
        # Not through `tempfile`, which on Windows tries for hours where access is denied.
        (probe := root / f"{uuid.uuid4().hex}.probe").touch()
        probe.unlink()
    except OSError:
        _say_unwritable(root)
        return None
    return root


@cache
def _say_unwritable(root: Path | None) -> None:
    logging.getLogger(__name__).warning(
        "%s cannot be written, so every run compiles anew. Set NUMBA_CACHE_DIR to a folder that "
        "can.",
        root,
    )


@cache
def _digest(module: str) -> str:
    checks_bounds = os.environ.get("NUMBA_BOUNDSCHECK", "0")
    digest = hashlib.sha256(f"{numba.__version__} {checks_bounds}".encode())
    modules = [module]
    for name in modules:
        source = _file_of(name).read_bytes()
        digest.update(source)
        modules += [other for other in _imports(source, _SOURCES) if other not in modules]
    return digest.hexdigest()[:16]


@cache
def _imports(source: bytes, root: Path) -> list[str]:
    """Give the package's modules that a file imports, also those imported from their package."""

    def names() -> Iterator[str]:
        for package, imported, whole in _IMPORT.findall(source.decode()):
            yield package or whole
            if root.joinpath(*package.split(".")).is_dir():
                inner = (f"{package}.{name}" for name in re.findall(r"\w+", imported))
                yield from (name for name in inner if _file_of(name).is_file())

    return list(dict.fromkeys(names()))


def _file_of(module: str) -> Path:
    path = _SOURCES.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
