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
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import carry_out
from lrp_deap.files.places import cause_of, save_elsewhere
from lrp_deap.files.saving import safe_name, write_json, write_text
from lrp_deap.genetics.identity import evaluate_digest
from lrp_deap.genetics.toolbox import judges_plans
from lrp_deap.interrupts import stopping_early
from lrp_deap.locking import holding
from lrp_deap.model.scenario import Scenario
from lrp_deap.progress import showing_progress
from lrp_deap.study.entries import build_toolbox
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.records import run_content

MOST_ATTEMPTS = 3  # in one job, at a run that takes its worker down with it
PATIENCE = 8  # seconds, for an interrupted run to hand in its front
_PAUSE_SECONDS = 0.1

# Makes a run's `toolbox.map`, from the names of its scenario and toolbox.
MapMaker = Callable[[str, str | None], Callable[..., Any]]


@dataclass(frozen=True)
class Job:
    """One command's share of a study. `token` tells its notes from those of other jobs."""

    folder: StudyFolder
    design: Design
    runs: tuple[RunKey, ...]
    token: str

    @property
    def roll(self) -> Path:
        """A folder with an empty file for each worker that has joined."""
        return self.folder.work / "workers" / self.token

    def join(self, address: str = "") -> None:
        """Sign the roll. This fails on a host that does not share the study's folder."""
        host = safe_name(f"{socket.gethostname()} {address}".strip())
        (self.roll / f"{host}@{os.getpid()}").touch()

    def attempts_file(self, key: RunKey) -> Path:
        return self.folder.work_file(key, f".{self.token}")

    def is_settled(self, key: RunKey) -> bool:
        """Whether the run is finished, or has failed in this job."""
        return self.folder.run_file(key).is_file() or self.failure_file(key).is_file()

    def failure_file(self, key: RunKey) -> Path:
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


def _settle(job: Job, key: RunKey, make_map: MapMaker | None, stop: threading.Event) -> bool:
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
            _make_run(job, key, make_map, stop)
        except (Exception, SystemExit):
            if not stop.is_set():
                _record_failure(job, key, traceback.format_exc())
        with suppress(OSError):
            job.attempts_file(key).unlink()
    return True


@lru_cache(maxsize=16)
def stored_scenario(folder: StudyFolder, name: str, token: str) -> Scenario:
    """`token` keeps one job's copy from being used by a later job in the same process."""
    return folder.scenario(name)


def _make_run(job: Job, key: RunKey, make_map: MapMaker | None, stop: threading.Event) -> None:
    design, scenario = job.design, stored_scenario(job.folder, key.scenario, job.token)
    entry = design.entry(key.algorithm)
    toolbox = build_toolbox(entry.toolbox, scenario) if entry.toolbox else None
    if make_map and (entry.algorithm not in ("memetic", "exact") or judges_plans(toolbox)):
        toolbox = toolbox or build_toolbox(None, scenario)
        toolbox.register("map", make_map(key.scenario, entry.toolbox))
    evaluate = evaluate_digest(toolbox)  # now, as its arguments may change during the run
    settings = Settings(**entry.settings, seed=design.seed_of(key))
    request = Request(settings=settings, toolbox=toolbox, stop=stop, in_study=True)
    with showing_progress(False):
        result, context = carry_out(scenario, entry.algorithm, request)
    content = run_content(design, key, result, context, evaluate)
    if result.interrupted:  # it has not had its budget, so it must not count as a run
        write_json(job.folder.run_file(key, ".interrupted"), content)
        return
    _save_run(job.folder.run_file(key), content)
    for suffix in (".failed", ".interrupted"):
        with suppress(OSError):
            job.folder.run_file(key, suffix).unlink()


def _save_run(path: Path, content: dict[str, Any]) -> None:
    try:
        write_json(path, content)
    except OSError as error:
        other = save_elsewhere("unsaved-run", lambda own: write_json(own / path.name, content))
        raise OSError(
            f"{cause_of(error)} The run was saved as {other.resolve() / path.name} instead. Move "
            "it to that place, and it counts as done."
        ) from None


def _record_failure(job: Job, key: RunKey, text: str) -> None:
    """If the disk is the trouble, the log may be the only place left."""
    logging.getLogger(__name__).error("Failed: %s: %s", key, text.strip().splitlines()[-1])
    with suppress(OSError):
        job.failure_file(key).touch()
    try:
        write_text(job.folder.run_file(key, ".failed"), text)
    except OSError:
        logging.getLogger(__name__).error("%s", text)
