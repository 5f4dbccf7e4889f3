"""A study's workers under `python -m scoop`.

Like `scoop_job.py`, it relies on the internals of SCOOP 0.7.2.0, whose scheduler resends healthy
tasks, keeps slow ones on one worker, and can crash its broker on a dead worker. So tasks go
straight to the broker, one for each worker, and the root never waits on SCOOP without a way out.
Runs are shared out through the folder.
"""

import logging
import os
import socket
import sys
import threading
import time
import traceback
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any

import psutil
import scoop

from lrp_deap import scoop_job
from lrp_deap.scoop_job import GRACE_SECONDS, is_running, size
from lrp_deap.study.one_thread import use_one_thread

if TYPE_CHECKING:
    from lrp_deap.study.batches import Batch, Evaluated
    from lrp_deap.study.worker import Job

_FIRST_BATCH_SECONDS = 90  # a worker may have to start and compile
_BATCH_SECONDS = 10

_log = logging.getLogger(__name__)


@cache
def watch_launcher() -> None:
    """Ready this process for a study under SCOOP. It ends when the launcher does."""
    if is_running():
        use_one_thread()
        # The reports are sent from a thread, on a socket that is not safe for that.
        scoop.TIME_BETWEEN_STATUS_REPORTS = 1e6
        scoop_job.watch_launcher()


def leave(code: int) -> None:
    """End a script with an exit code, as far as the launcher allows.

    The launcher prints a traceback for SystemExit and drops the root's exit code. It does pass on
    the fate of the root's parent, so a failure ends that process.
    """
    if not is_running():
        sys.exit(code)
    parent = psutil.Process().parent()
    if code and parent and "scoop.launch.__main__" in parent.cmdline():
        sys.stdout.flush()
        sys.stderr.flush()
        closing = threading.Thread(target=scoop._control.execQueue.shutdown, daemon=True)
        closing.start()
        closing.join(GRACE_SECONDS / 2)
        for worker in parent.children():
            # After an interrupt they are saving their runs, and end by themselves.
            if worker.pid != os.getpid() and not scoop_job.ended.is_set():
                with suppress(psutil.NoSuchProcess):
                    worker.kill()
        parent.terminate()
        os._exit(code)


def _address() -> str:
    return str(scoop.worker.decode().rpartition(":")[0])


def _send(function: Any, *arguments: Any) -> Any:
    """Hand a task to the broker, which gives it to the next idle worker. Returns its id."""
    future = scoop._types.Future(scoop._control.current.id, function, *arguments)
    del scoop._control.futureDict[future.id]  # or the root would resend it
    scoop._control.execQueue.socket.sendFuture(future)
    return future.id


def spread_runs(job: "Job") -> None:
    for place in range(1, size()):
        _send(_serve, job, place, size())
    _serve(job, 0, size())
    # A short study may be over before the others are up, and they should not count as lost.
    deadline = time.monotonic() + GRACE_SECONDS
    while len(list(job.roll.iterdir())) < size() and time.monotonic() < deadline:
        time.sleep(0.05)


def _serve(job: "Job", place: int, workers: int) -> None:
    from lrp_deap.study.worker import work

    watch_launcher()
    try:
        job.join(_address())
    except OSError as error:
        _log.error(
            "%s cannot join, as it cannot write to the study: %s", socket.gethostname(), error
        )
        raise
    try:
        work(job, place, workers)
    except KeyboardInterrupt:
        if scoop.IS_ORIGIN:
            raise
        os._exit(1)  # SCOOP would take it for the task's outcome, and wait for the next


def spread_evaluations(job: "Job") -> None:
    """The root makes the runs and evaluates one batch itself, and any that does not come back."""
    from lrp_deap.study.batches import evaluate_batch, from_worker, map_maker
    from lrp_deap.study.worker import work

    helpers, patience = size() - 1, _FIRST_BATCH_SECONDS

    def spread(batches: list["Batch"]) -> list[list[Any]]:
        nonlocal helpers, patience
        began = time.monotonic()
        sent = {_send(_evaluate, batch): k for k, batch in enumerate(batches[1 : helpers + 1], 1)}
        values = {
            k: evaluate_batch(b).outcomes for k, b in enumerate(batches) if k not in sent.values()
        }
        collected = _collect(sent, patience + 5 * (time.monotonic() - began))
        values |= {k: from_worker(evaluated) for k, evaluated in collected.items()}
        if lost := [k for k in sent.values() if k not in values]:
            _log.warning("%d workers did not answer. The others take over.", len(lost))
            helpers -= len(lost)
            values |= {k: evaluate_batch(batches[k]).outcomes for k in lost}
        patience = _BATCH_SECONDS
        return [values[k] for k in range(len(batches))]

    job.join(_address())
    work(job, make_map=map_maker(job, size(), spread), waits_for_scoop=True)


def _evaluate(batch: "Batch") -> "Evaluated | str":
    """The batch's values, or a traceback as text: SCOOP would lose its frames."""
    from lrp_deap.study.batches import evaluate_batch

    try:
        watch_launcher()
        batch.job.join(_address())
        evaluated = evaluate_batch(batch)
        if batch.work:
            return evaluated
        return evaluated._replace(outcomes=[tuple(map(float, row)) for row in evaluated.outcomes])
    except (Exception, SystemExit):
        return traceback.format_exc()


def _collect(sent: dict[Any, int], seconds: float) -> dict[int, "Evaluated"]:
    link, deadline = scoop._control.execQueue.socket, time.monotonic() + seconds
    values: dict[int, Evaluated] = {}
    while len(values) < len(sent) and time.monotonic() < deadline:
        link._poll(100)
        for future in link.recvFuture():
            if future.id in sent:
                if isinstance(future.resultValue, str):
                    raise RuntimeError(f"On a worker:\n{future.resultValue}")
                values[sent[future.id]] = future.resultValue
    return values
