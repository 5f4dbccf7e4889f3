"""The two jobs of a comparison: solving each case, and routing designs in each case."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar

from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.settings import Settings
from lrp_deap.algorithms.solve import carry_out
from lrp_deap.files.results.result import front_content
from lrp_deap.files.saving import write_json, write_text
from lrp_deap.model.errors import InfeasibleError
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.worker import Job, MapMaker
from lrp_deap.whatifs.folder import CompareFolder, Question
from lrp_deap.whatifs.trials import Candidate, try_design, write_trial


@dataclass(frozen=True)
class CaseJob(Job):
    """Every case has the same seed, so two that do not differ get the same plan."""

    folder: CompareFolder
    question: Question
    noun: ClassVar[str] = "case"

    def is_done(self, key: str) -> bool:
        return self.folder.is_solved(key)

    def make(self, key: str, make_map: MapMaker | None, stop: threading.Event) -> None:
        request = Request(settings=Settings(**self.question.settings), stop=stop, compares=False)
        try:
            result = carry_out(self.scenario_of(key), "memetic", request)[0]
        except InfeasibleError as error:
            if not stop.is_set():
                write_text(self.folder.why_file(key), " ".join(error.problems[:3]))
            return
        if not result.interrupted:
            write_json(self.folder.run_file(key), front_content(result))
            result.save(self.folder.result_of(key), force=True)

    def scenario_of(self, case: str) -> Scenario:
        base, changes = _base(self.folder, self.question.scenario), self.question.cases[case]
        return base.with_changes(changes) if changes else base


@lru_cache(maxsize=1)
def _base(folder: CompareFolder, fingerprint: str) -> Scenario:
    return folder.base(folder.question())


@dataclass(frozen=True)
class TrialJob(CaseJob):
    """`designs` are by their digests. By case, `starts` has its own plan and its search's moves."""

    designs: Mapping[str, Candidate]
    starts: Mapping[str, tuple[Plan, int]]

    def is_done(self, key: str) -> bool:
        return all(self.folder.trial_file(key, digest).is_file() for digest in self.designs)

    def make(self, key: str, make_map: MapMaker | None, stop: threading.Event) -> None:
        scenario, settings = self.scenario_of(key), Settings(**self.question.settings)
        for digest, candidate in self.designs.items():
            if not (path := self.folder.trial_file(key, digest)).is_file():
                trial = try_design(candidate, scenario, self.starts.get(key), settings, stop)
                if stop.is_set():
                    return
                write_trial(path, trial)
