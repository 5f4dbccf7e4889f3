"""A worker's loop: claim a run, make it, save it.

Workers agree through the study's folder alone. A claim is a file lock, which the system frees
when its holder dies, so a healthy run is made once and a killed worker's run is made again.
"""

import logging
import os
import socket
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.solve import solve
from lrp_deap.files.results.result import front_content
from lrp_deap.files.saving import safe_name, write_json, write_text
from lrp_deap.genetics.toolbox import users_operators
from lrp_deap.locking import holding
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import build_toolbox, code_digest, split_entry
from lrp_deap.study.folder import Design, RunKey, StudyFolder

MOST_ATTEMPTS = 3  # in one job, at a run that takes its worker down with it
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


def work(job: Job, place: int = 0, workers: int = 1, make_map: MapMaker | None = None) -> None:
    """Go on until every run of the job is settled, waiting for those that others hold."""
    # Its own share first and the others' from the end, so that few meet even without locks.
    own = job.runs[place % workers :: workers]
    waiting = list(dict.fromkeys((*own, *reversed(job.runs))))
    while waiting := [key for key in waiting if not _settle(job, key, make_map)]:
        time.sleep(_PAUSE_SECONDS)


def _settle(job: Job, key: RunKey, make_map: MapMaker | None) -> bool:
    """False if another worker holds the run."""
    if job.is_settled(key):
        return True
    with holding(job.folder.work_file(key, ".lock"), wait=False) as claimed:
        if not claimed or job.is_settled(key):
            return claimed
        try:
            with job.attempts_file(key).open("ab") as attempts:
                attempts.write(b".")
                if attempts.tell() > MOST_ATTEMPTS:
                    raise RuntimeError(f"{MOST_ATTEMPTS} workers died in this run. Out of memory?")
            _make_run(job, key, make_map)
        except (Exception, SystemExit):
            _record_failure(job, key, traceback.format_exc())
        with suppress(OSError):
            job.attempts_file(key).unlink()
    return True


@lru_cache(maxsize=16)
def stored_scenario(folder: StudyFolder, name: str, token: str) -> Scenario:
    """`token` keeps one job's copy from being used by a later job in the same process."""
    return folder.scenario(name)


def _make_run(job: Job, key: RunKey, make_map: MapMaker | None) -> None:
    design, scenario = job.design, stored_scenario(job.folder, key.scenario, job.token)
    algorithm, toolbox_name = split_entry(key.algorithm, design.toolbox)
    spreads = make_map is not None and algorithm != "memetic"
    toolbox = build_toolbox(toolbox_name, scenario) if toolbox_name or spreads else None
    if make_map and toolbox and (spreads or "evaluate" in users_operators(toolbox)):
        toolbox.register("map", make_map(key.scenario, toolbox_name))
    result = solve(
        scenario, algorithm, toolbox=toolbox, seed=design.seed_of(key), workers=1, **design.settings
    )
    provenance = {
        "fingerprint": design.scenarios[key.scenario],
        "code": code_digest(key.algorithm, design.toolbox),
    }
    write_json(
        job.folder.run_file(key),
        front_content(replace(result, algorithm=key.algorithm)) | provenance,
    )
    job.folder.run_file(key, ".failed").unlink(missing_ok=True)


def _record_failure(job: Job, key: RunKey, text: str) -> None:
    """If the disk is the trouble, the log may be the only place left."""
    logging.getLogger(__name__).error("Failed: %s: %s", key, text.strip().splitlines()[-1])
    with suppress(OSError):
        job.failure_file(key).touch()
    try:
        write_text(job.folder.run_file(key, ".failed"), text)
    except OSError:
        logging.getLogger(__name__).error("%s", text)
