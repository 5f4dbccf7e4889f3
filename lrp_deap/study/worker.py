"""A worker's loop: claim a run, make it, save it.

Workers agree through the study's folder alone. A claim is a file lock, which the system frees
when its holder dies, so a healthy run is made once and a killed worker's run is made again.
"""

import logging
import os
import socket
import threading
import time
import traceback
import uuid
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Protocol

from lrp_deap.files.saving import safe_name, write_text
from lrp_deap.interrupts import stopping_early
from lrp_deap.locking import holding
from lrp_deap.progress import showing_progress

MOST_ATTEMPTS = 3  # in one job, at a run that takes its worker down with it
PATIENCE = 8  # seconds, for an interrupted run to hand in its front
_PAUSE_SECONDS = 0.1

# Makes a run's `toolbox.map`, from the names of its scenario and toolbox.
MapMaker = Callable[[str, str | None], Callable[..., Any]]


class Layout(Protocol):
    """Where a folder keeps its runs, and the notes between its workers."""

    @property
    def path(self) -> Path: ...

    @property
    def work(self) -> Path: ...

    def run_file(self, key: Any, suffix: str = ".json") -> Path: ...

    def work_file(self, key: Any, suffix: str) -> Path: ...


@dataclass(frozen=True)
class Job(ABC):
    """The runs that one command is to make. `token` tells its notes from those of other jobs."""

    folder: Layout
    runs: tuple[Any, ...]
    token: str = field(default_factory=lambda: uuid.uuid4().hex[:12], kw_only=True)
    noun: ClassVar[str] = "run"

    @abstractmethod
    def make(self, key: Any, make_map: MapMaker | None, stop: threading.Event) -> None:
        """Make a run and save it, unless it is stopped."""

    def is_done(self, key: Any) -> bool:
        return self.folder.run_file(key).is_file()

    @property
    def roll(self) -> Path:
        """A folder with an empty file for each worker that has joined."""
        return self.folder.work / "workers" / self.token

    def join(self, address: str = "") -> None:
        """Sign the roll. This fails on a host that does not share the study's folder."""
        host = safe_name(f"{socket.gethostname()} {address}".strip())
        (self.roll / f"{host}@{os.getpid()}").touch()

    def attempts_file(self, key: Any) -> Path:
        return self.folder.work_file(key, f".{self.token}")

    def is_settled(self, key: Any) -> bool:
        """Whether the run is finished, or has failed in this job."""
        return self.is_done(key) or self.failure_file(key).is_file()

    def failure_file(self, key: Any) -> Path:
        return self.folder.work_file(key, f".{self.token}-failed")


def work(
    job: Job,
    place: int = 0,
    workers: int = 1,
    make_map: MapMaker | None = None,
    waits_for_scoop: bool = False,
) -> None:
    """Go on until every run of the job is settled, waiting for those that others hold.

    Ctrl-C and SIGTERM end it with `KeyboardInterrupt`, once the current run's front is saved.
    """
    # Its own share first and the others' from the end, so that few meet even without locks.
    own = job.runs[place % workers :: workers]
    waiting, stop = list(dict.fromkeys((*own, *reversed(job.runs)))), threading.Event()
    with stopping_early(stop, waits_for_scoop=waits_for_scoop, patience=PATIENCE):
        while waiting := [key for key in waiting if not _settle(job, key, make_map, stop)]:
            time.sleep(_PAUSE_SECONDS)
    if stop.is_set():
        raise KeyboardInterrupt


def _settle(job: Job, key: Any, make_map: MapMaker | None, stop: threading.Event) -> bool:
    """False if another worker holds the run."""
    if stop.is_set() or job.is_settled(key):
        return True
    with holding(job.folder.work_file(key, ".lock"), wait=False) as claimed:
        if not claimed or job.is_settled(key):
            return claimed
        try:
            with job.attempts_file(key).open("ab") as attempts:
                attempts.write(b".")
                if attempts.tell() > MOST_ATTEMPTS:
                    raise RuntimeError(f"{MOST_ATTEMPTS} workers died in this run. Out of memory?")
            with showing_progress(False):
                job.make(key, make_map, stop)
            for suffix in (".failed", ".interrupted") if job.is_done(key) else ():
                with suppress(OSError):
                    job.folder.run_file(key, suffix).unlink()
        except (Exception, SystemExit):
            if not stop.is_set():
                _record_failure(job, key, traceback.format_exc())
        with suppress(OSError):
            job.attempts_file(key).unlink()
    return True


def _record_failure(job: Job, key: Any, text: str) -> None:
    """If the disk is the trouble, the log may be the only place left."""
    logging.getLogger(__name__).error("Failed: %s: %s", key, text.strip().splitlines()[-1])
    with suppress(OSError):
        job.failure_file(key).touch()
    try:
        write_text(job.folder.run_file(key, ".failed"), text)
    except OSError:
        logging.getLogger(__name__).error("%s", text)
