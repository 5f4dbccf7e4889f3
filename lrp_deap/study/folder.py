"""A study's folder: what the study is (study.json), and where each of its files lies."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.files.replacing import settle
from lrp_deap.files.saving import safe_name, write_json
from lrp_deap.files.scenarios.stored import read_stored_scenario
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.scenario import Scenario

FORMAT = 2  # in format 1, benchmark files are read without their windows and fleets
BUDGETS = ("generations", "evaluations", "seconds")
SETTINGS = (*BUDGETS, "population", "refill", "improve")


class RunKey(NamedTuple):
    scenario: str
    algorithm: str
    number: int

    def __str__(self) -> str:
        return f"{self.scenario}, {self.algorithm}, run {self.number}"


@dataclass(frozen=True)
class Design:
    """Every algorithm runs `runs` times on every scenario. Run r has the seed `seed` + r - 1."""

    scenarios: dict[str, str]  # each name's fingerprint
    algorithms: list[str]
    runs: int
    seed: int
    settings: dict[str, Any]  # arguments of solve()
    toolbox: str | None
    format: int = FORMAT

    def all_runs(self) -> Iterator[RunKey]:
        """Run numbers come slowest, so that an unfinished study has some of everything."""
        for number in range(1, self.runs + 1):
            for scenario in self.scenarios:
                for algorithm in self.algorithms:
                    yield RunKey(scenario, algorithm, number)

    def seed_of(self, key: RunKey) -> int:
        return self.seed + key.number - 1

    def describe(self) -> str:
        counts = {
            "scenario": len(self.scenarios),
            "algorithm": len(self.algorithms),
            "run": self.runs,
        }
        sizes = " × ".join(f"{count} {noun}{'s' * (count > 1)}" for noun, count in counts.items())
        budget = (f"{self.settings[k]:,.10g} {k}" for k in BUDGETS if self.settings.get(k))
        return f"{sizes} of {' or '.join(budget)}, population {self.settings['population']}"


@dataclass(frozen=True)
class StudyFolder:
    path: Path

    @property
    def design_file(self) -> Path:
        return self.path / "study.json"

    @property
    def work(self) -> Path:
        """Locks and notes between workers. It can be deleted when no job is running."""
        return self.path / ".work"

    def scenario_file(self, name: str) -> Path:
        return self.path / "scenarios" / f"{safe_name(name)}.json"

    def run_file(self, key: RunKey, suffix: str = ".json") -> Path:
        return self.path / "runs" / _relative(key, suffix)

    def work_file(self, key: RunKey, suffix: str) -> Path:
        return self.work / "runs" / _relative(key, suffix)

    def scenario(self, name: str) -> Scenario:
        return read_stored_scenario(path := self.scenario_file(name), read_stored(path))

    def design(self) -> Design:
        settle(self.path)
        path = self.design_file
        if not path.is_file():
            raise InputError(f"{self.path}: not a study folder, as it has no study.json.")
        content = parse_json(read_stored(path), str(path))
        try:
            require_known_format(content["format"], FORMAT, str(path))
            design = Design(**content)
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: is damaged ({error}).") from None
        if faults := [f"{path}: {fault}" for fault in _faults(design)]:
            raise InputError(*faults)
        whole_number(f'{path}: "runs"', design.runs, 1)
        whole_number(f'{path}: "seed"', design.seed, 0)
        return design

    def store_design(self, design: Design) -> None:
        write_json(self.design_file, {"format": design.format, **asdict(design)})


def _faults(design: Design) -> Iterator[str]:
    """What is wrong with a study.json, which users edit to drop an algorithm."""
    for key, kind in (("scenarios", dict), ("algorithms", list)):
        names = getattr(design, key)
        if not (isinstance(names, kind) and names and all(isinstance(n, str) for n in names)):
            yield f'"{key}" must hold one or more names.'
    if not (isinstance(design.settings, dict) and design.settings.keys() == set(SETTINGS)):
        yield f'"settings" must have the keys {", ".join(SETTINGS)}.'
    if not isinstance(design.toolbox, str | None):
        yield '"toolbox" must be a name, or null.'


def _relative(key: RunKey, suffix: str) -> Path:
    return Path(safe_name(key.scenario), safe_name(key.algorithm), f"{key.number}{suffix}")
