"""A study's workers as processes on this machine. They open no ports."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from lrp_deap.study.batches import Batch, evaluate_batch, from_worker, map_maker
from lrp_deap.study.one_thread import use_one_thread
from lrp_deap.study.worker import MOST_ATTEMPTS, PATIENCE, Job, work

MOST_ON_WINDOWS = 61  # processes that one can wait for there
_SPAWN = multiprocessing.get_context("spawn")
_log = logging.getLogger(__name__)


def usable_workers(wanted: int) -> int:
    return min(wanted, MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


def spread_runs(job: Job, workers: int) -> None:
    """A worker that dies is replaced, as long as the job gets on."""
    alive: dict[int, Any] = {}

    def start(place: int) -> None:
        alive[place] = _SPAWN.Process(target=_serve, args=(job, place, workers))
        alive[place].start()

    settled = deaths = 0
    try:
        for place in range(workers):
            start(place)
        while alive:
            wait([process.sentinel for process in alive.values()])
            for place in [place for place, process in alive.items() if not process.is_alive()]:
                if code := alive.pop(place).exitcode:
                    _log.warning("A worker died (exit code %s). Its run will be made again.", code)
                    before, settled = settled, sum(map(job.is_settled, job.runs))
                    deaths = 0 if settled > before else deaths + 1
                    if deaths <= MOST_ATTEMPTS * workers:
                        start(place)
    finally:
        started = [process for process in alive.values() if process.pid]
        try:
            for process in started:
                process.terminate()
            for process in started:
                process.join(PATIENCE)
        finally:
            for process in started:
                process.kill()
                process.join()


def _serve(job: Job, place: int, workers: int) -> None:
    _enlist(job)
    with suppress(KeyboardInterrupt):
        work(job, place, workers)


def _enlist(job: Job) -> None:
    """Ignore Ctrl-C outside a run, and end when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_one_thread()

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()
    job.join()


def spread_evaluations(job: Job, workers: int) -> None:
    """This process makes the runs, and the pool evaluates. A broken pool is replaced once."""

    def new_pool() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(workers, _SPAWN, initializer=_enlist, initargs=(job,))

    others, pool = set(multiprocessing.active_children()), new_pool()

    def spread(batches: list[Batch]) -> list[list[Any]]:
        nonlocal pool
        try:
            return list(map(from_worker, pool.map(evaluate_batch, batches)))
        except BrokenProcessPool:
            _log.warning("A worker died. Its evaluations will be made again.")
            pool = new_pool()
            return list(map(from_worker, pool.map(evaluate_batch, batches)))

    try:
        work(job, make_map=map_maker(job, workers, spread))
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.kill()
        pool.shutdown(cancel_futures=True)
