"""Sharing a job out: among shards, and then among the workers of SCOOP or of a pool."""

import logging
from collections.abc import Sequence
from typing import Any

from lrp_deap import scoop_job
from lrp_deap.algorithms.request import count_workers
from lrp_deap.model.errors import InputError
from lrp_deap.study import pool, scoop_workers
from lrp_deap.study.progress import showing_progress
from lrp_deap.study.worker import Job, work

Shard = tuple[int, int]

_log = logging.getLogger(__name__)


def ready_workers(workers: int | None, shard: Shard | None, has_out: bool, is_idle: bool) -> int:
    """Refuse what cannot work, and count the processes that a pool may have."""
    scoop_workers.watch_launcher()
    if not is_idle and (cause := scoop_job.why_workers_cannot_start()):
        raise InputError(cause)
    if shard and not (has_out and 1 <= shard[0] <= shard[1]):
        raise InputError("shard I/N needs I from 1 to N, and a folder (--out) that all share.")
    if scoop_job.is_running() and not is_idle:
        _log.warning(
            "SCOOP listens on all interfaces without authentication: trusted networks only."
        )
    return pool.usable_workers(count_workers(workers))


def share_of(keys: Sequence[Any], shard: Shard | None) -> Sequence[Any]:
    return keys[shard[0] - 1 :: shard[1]] if shard else keys


def spread(job: Job, workers: int, progress: bool, by_evaluations: bool = False) -> None:
    if on_scoop := scoop_job.is_running():
        workers = scoop_job.size()
    elif not by_evaluations:
        workers = min(workers, len(job.runs))
    job.roll.mkdir(parents=True)
    with showing_progress(job, workers, progress):
        if on_scoop:
            (scoop_workers.spread_evaluations if by_evaluations else scoop_workers.spread_runs)(job)
        elif workers > 1:
            (pool.spread_evaluations if by_evaluations else pool.spread_runs)(job, workers)
        else:
            job.join()
            work(job)
