"""A study's job, and making one of its runs."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import carry_out
from lrp_deap.files.places import cause_of, save_elsewhere
from lrp_deap.files.saving import write_json
from lrp_deap.genetics.identity import evaluate_digest
from lrp_deap.genetics.toolbox import judges_plans
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import build_toolbox
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.records import run_content
from lrp_deap.study.worker import Job, MapMaker


@dataclass(frozen=True)
class StudyJob(Job):
    folder: StudyFolder
    design: Design

    def make(self, key: RunKey, make_map: MapMaker | None, stop: threading.Event) -> None:
        _make_run(self, key, make_map, stop)


@lru_cache(maxsize=16)
def stored_scenario(folder: StudyFolder, name: str, token: str) -> Scenario:
    """`token` keeps one job's copy from being used by a later job in the same process."""
    return folder.scenario(name)


def _make_run(job: StudyJob, key: RunKey, make_map: MapMaker | None, stop: threading.Event) -> None:
    design, scenario = job.design, stored_scenario(job.folder, key.scenario, job.token)
    entry = design.entry(key.algorithm)
    toolbox = build_toolbox(entry.toolbox, scenario) if entry.toolbox else None
    if make_map and (entry.algorithm not in ("memetic", "exact") or judges_plans(toolbox)):
        toolbox = toolbox or build_toolbox(None, scenario)
        toolbox.register("map", make_map(key.scenario, entry.toolbox))
    evaluate = evaluate_digest(toolbox)  # now, as its arguments may change during the run
    settings = Settings(**entry.settings, seed=design.seed_of(key))
    request = Request(settings=settings, toolbox=toolbox, stop=stop, compares=False, in_study=True)
    result, context = carry_out(scenario, entry.algorithm, request)
    content = run_content(design, key, result, context, evaluate)
    if result.interrupted:  # it has not had its budget, so it must not count as a run
        write_json(job.folder.run_file(key, ".interrupted"), content)
        return
    _save_run(job.folder.run_file(key), content)


def _save_run(path: Path, content: dict[str, Any]) -> None:
    try:
        write_json(path, content)
    except OSError as error:
        other = save_elsewhere("unsaved-run", lambda own: write_json(own / path.name, content))
        raise OSError(
            f"{cause_of(error)} The run was saved as {other.resolve() / path.name} instead. Move "
            "it to that place, and it counts as done."
        ) from None
