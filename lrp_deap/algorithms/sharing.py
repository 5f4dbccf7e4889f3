"""Sending work that needs the toolbox through `toolbox.map`, to threads, a pool or SCOOP.

A worker keeps the toolbox between tasks, as making its arrays takes longer than a task. All that
goes wrong comes back as text, because SCOOP loses a traceback and hangs on what it cannot pickle.
"""

import io
import pickle
import traceback
import uuid
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from lrp_deap import scoop_job
from lrp_deap.genetics.toolbox import Toolbox
from lrp_deap.genetics.watched import unwatched
from lrp_deap.model.errors import InfeasibleError, InputError

Work = Callable[[Toolbox, Any], Any]

SMALL_BYTES = 200_000  # a toolbox of this size goes with every task, and a larger one on demand
UNKNOWN_WORKERS = 8
_SENDABLE = (
    'Define it at the top level of a module, outside `if __name__ == "__main__"`, and give it '
    "its arguments through toolbox.register, not as a lambda or a closure."
)
_kept: dict[str, Toolbox] = {}  # on a worker, by its token


class Failure(NamedTuple):
    kind: type[InputError | InfeasibleError]
    problems: tuple[str, ...]


class _Lacking:
    """A worker's answer if it has not got the toolbox yet."""


class Task:
    """Calls `work(toolbox, item)`. It is pickled only if the map sends it to another process."""

    def __init__(self, work: Work, sharing: "Sharing", with_toolbox: bool) -> None:
        self.work, self._sharing, self._with_toolbox = work, sharing, with_toolbox
        self.__name__ = work.__name__

    def __call__(self, item: Any) -> Any:
        return self.work(self._sharing.toolbox, item)

    def __reduce__(self) -> Any:
        packed = self._sharing.packed()
        sent = self._with_toolbox or len(packed) <= SMALL_BYTES
        return _SentTask, (self.work, self._sharing.token, packed if sent else None)


class _SentTask:
    def __init__(self, work: Work, token: str, packed: bytes | str | None) -> None:
        """`packed` is the pickled toolbox, or else the reason why there is none."""
        self._work, self._token, self._packed = work, token, packed
        self.__name__ = work.__name__

    def __call__(self, item: Any) -> Any:
        if isinstance(self._packed, str):
            return Failure(InputError, (self._packed,))
        if self._token not in _kept:
            if self._packed is None:
                return _Lacking()
            try:
                toolbox = _Unpickler(io.BytesIO(self._packed)).load()
            except Exception as error:
                cause = f"The toolbox does not arrive on a worker: {error}. {_SENDABLE}"
                return Failure(InputError, (cause,))
            _kept.clear()
            _kept[self._token] = toolbox
        return safely(self._work, _kept[self._token], item)


def safely(work: Work, toolbox: Toolbox, item: Any) -> Any:
    """Give the work's outcome, or a `Failure`."""
    try:
        return work(toolbox, item)
    except (InputError, InfeasibleError) as error:
        kind = InputError if isinstance(error, InputError) else InfeasibleError
        frames = traceback.format_exception(error.__cause__) if error.__cause__ else ()
        return Failure(kind, (*error.problems, *["".join(frames).strip()] * bool(frames)))
    except (Exception, SystemExit):
        return Failure(InputError, (f"On a worker: {traceback.format_exc().strip()}",))


def _map_of(toolbox: Toolbox) -> Any:
    return getattr(unwatched(toolbox.map), "func", toolbox.map)


def maps_on_scoop(toolbox: Toolbox) -> bool:
    return getattr(_map_of(toolbox), "__module__", "") == "scoop.futures"


class Sharing:
    """One run's use of `toolbox.map`."""

    def __init__(self, toolbox: Toolbox) -> None:
        self.toolbox, self.token = toolbox, uuid.uuid4().hex
        self._packed: bytes | str | None = None

    @property
    def workers(self) -> int:
        """Guess how many the map has. It decides only the size of the batches."""
        if (function := _map_of(self.toolbox)) is map:
            return 1
        if maps_on_scoop(self.toolbox):
            return scoop_job.size()
        owner = getattr(function, "__self__", function)
        counts = (getattr(owner, name, None) for name in ("_processes", "_max_workers", "workers"))
        return next((count for count in counts if isinstance(count, int)), UNKNOWN_WORKERS)

    def map(self, work: Work, items: Sequence[Any]) -> list[Any]:
        return self.begin(work, items)()

    def begin(self, work: Work, items: Sequence[Any]) -> Callable[[], list[Any]]:
        """Hand out the items, and give a function that waits for their outcomes."""
        return partial(self._gather, work, items, self.toolbox.map(Task(work, self, False), items))

    def _gather(self, work: Work, items: Sequence[Any], coming: Iterable[Any]) -> list[Any]:
        outcomes = list(coming)
        if lacking := [k for k, outcome in enumerate(outcomes) if isinstance(outcome, _Lacking)]:
            again = self.toolbox.map(Task(work, self, True), [items[k] for k in lacking])
            for index, outcome in zip(lacking, again, strict=True):
                outcomes[index] = outcome
        for failure in (outcome for outcome in outcomes if isinstance(outcome, Failure)):
            raise failure.kind(*failure.problems)
        return outcomes

    def packed(self) -> bytes | str:
        if self._packed is None:
            try:
                self._packed = _pickled(self.toolbox, self.toolbox)
            except Exception as error:
                self._packed = f"{self._culprit()} cannot be sent to a worker: {error}. {_SENDABLE}"
        return self._packed

    def _culprit(self) -> str:
        for name, operator in vars(self.toolbox).items():
            try:
                _pickled(operator, self.toolbox, alone=True)
            except Exception:
                return f"toolbox.{name}"
        return "The toolbox"


def _pickled(value: Any, toolbox: Toolbox, alone: bool = False) -> bytes:
    """Leave out the map, which holds a pool, and with `alone` any reference to the toolbox."""
    left_out = [toolbox.map, unwatched(toolbox.map), *[toolbox] * alone]

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: Any) -> str | None:
            return "map" if any(item is own for own in left_out) else None

    Pickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
    return stream.getvalue()


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, _: Any) -> Any:
        return map
