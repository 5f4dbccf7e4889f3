"""Showing a job's progress, which is read from its folder whoever does the work."""

import logging
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from lrp_deap.study.worker import Job

_LOOK_SECONDS = 1.0
_log = logging.getLogger(__name__)


@contextmanager
def showing_progress(job: Job, workers: int, bar_wanted: bool) -> Iterator[None]:
    """A bar on a terminal, else a line for each tenth; and who joined, when that changes."""
    finished, said = threading.Event(), ""

    def call_roll(hosts: Counter[str], level: int) -> None:
        nonlocal said
        if (text := _roll_call(hosts, workers)) != said or level > logging.INFO:
            said = text
            _log.log(level, "%s", text)

    def look() -> None:
        waiting, total, tenths = list(job.runs), len(job.runs), 0
        with tqdm(
            total=total, unit=job.noun, leave=False, disable=None if bar_wanted else True
        ) as bar:
            while not finished.wait(_LOOK_SECONDS):
                if bar.disable and (hosts := _hosts(job)):
                    call_roll(hosts, logging.INFO)
                waiting = [key for key in waiting if not job.is_settled(key)]
                bar.update(total - len(waiting) - bar.n)
                if bar.disable and (now := 10 * (total - len(waiting)) // total) > tenths:
                    tenths = now
                    _log.info("%d of %d %ss have ended.", total - len(waiting), total, job.noun)

    thread = threading.Thread(target=look, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
    hosts = _hosts(job)
    call_roll(hosts, logging.WARNING if hosts.total() < workers else logging.INFO)


def _hosts(job: Job) -> Counter[str]:
    return Counter(path.name.rpartition("@")[0] for path in job.roll.glob("*"))


def _roll_call(hosts: Counter[str], workers: int) -> str:
    names = ", ".join(f"{count} on {host}" for host, count in sorted(hosts.items()))
    return f"{hosts.total()} of {workers} workers joined: {names}."
