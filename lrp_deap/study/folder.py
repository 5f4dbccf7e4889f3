"""A study's folder: what the study is (study.json), and where each of its files lies."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.replacing import settle
from lrp_deap.files.saving import safe_name, write_json
from lrp_deap.files.scenarios.stored import read_stored_scenario
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import BUDGETS, SETTINGS, Entry, overridden, plain_entry

# In format 1, benchmark files are read without their windows and fleets. Format 3 has the keys of
# `_LATER_KEYS`, and further settings. A study keeps the first format that can hold it, from 2 on.
FORMAT = 3
FIRST_SETTINGS = (*BUDGETS, "population", "refill", "improve")
_LATER_KEYS = ("variants", "fixed_reference", "plain_benchmarks", "changes")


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
    algorithms: list[str]  # the entries' labels
    runs: int
    seed: int
    settings: dict[str, Any]  # arguments of solve()
    toolbox: str | None
    format: int = 2
    variants: dict[str, dict[str, Any]] = field(default_factory=dict)  # what a label does not say
    fixed_reference: bool = False  # whether reference/ was given, and does not follow the runs
    plain_benchmarks: bool = False  # as in format 1
    changes: dict[str, dict[str, str]] = field(default_factory=dict)  # of the varied scenarios

    def stated_entry(self, label: str) -> Entry:
        return (
            Entry(label, **self.variants[label]) if label in self.variants else plain_entry(label)
        )

    def entry(self, label: str) -> Entry:
        """Give an entry with the toolbox and all the settings that its runs have."""
        own = self.stated_entry(label)
        whole_front = {"plans": 0} if own.algorithm == "exact" else {}
        settings = overridden(whole_front | self.settings, own.settings)
        return own._replace(toolbox=own.toolbox or self.toolbox, settings=with_defaults(settings))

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
        return (
            f"{sizes} of {' or '.join(budget)}, population {self.settings['population']}"
            + ", unless an entry has its own"
            * any(own["settings"] for own in self.variants.values())
        )


def with_defaults(settings: dict[str, Any]) -> dict[str, Any]:
    return {key: settings.get(key, getattr(Settings, key)) for key in SETTINGS}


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

    def reference_file(self, name: str) -> Path:
        return self.path / "reference" / f"{safe_name(name)}.csv"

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
        content = asdict(design)
        later = {key: value for key in _LATER_KEYS if (value := content.pop(key))}
        if later or design.settings.keys() != set(FIRST_SETTINGS):
            content |= (
                later
                | {"format": FORMAT}
                | ({"plain_benchmarks": True} if design.format == 1 else {})
            )
        write_json(self.design_file, {"format": design.format, **content})


def _faults(design: Design) -> Iterator[str]:
    """What is wrong with a study.json, which users edit to drop an algorithm."""
    for key, kind in (("scenarios", dict), ("algorithms", list)):
        names = getattr(design, key)
        if not (isinstance(names, kind) and names and all(isinstance(n, str) for n in names)):
            yield f'"{key}" must hold one or more names.'
    if not (
        isinstance(design.settings, dict)
        and {*FIRST_SETTINGS} <= design.settings.keys() <= SETTINGS.keys()
    ):
        yield f'"settings" must have the keys {", ".join(FIRST_SETTINGS)}, and no unknown ones.'
    if not (isinstance(design.variants, dict) and all(map(_is_variant, design.variants.values()))):
        yield '"variants" must give each label its "algorithm", "toolbox" and "settings".'
    if not (isinstance(design.changes, dict) and all(map(_is_texts, design.changes.values()))):
        yield '"changes" must give each varied scenario its keys and values, as text.'
    if not isinstance(design.toolbox, str | None):
        yield '"toolbox" must be a name, or null.'


def _is_texts(content: Any) -> bool:
    return isinstance(content, dict) and all(isinstance(own, str) for own in content.values())


def _is_variant(content: Any) -> bool:
    kinds = {"algorithm": str, "toolbox": str | None, "settings": dict}
    return (
        isinstance(content, dict)
        and content.keys() == kinds.keys()
        and all(isinstance(content[key], kind) for key, kind in kinds.items())
        and content["settings"].keys() <= SETTINGS.keys()
    )


def _relative(key: RunKey, suffix: str) -> Path:
    return Path(safe_name(key.scenario), safe_name(key.algorithm), f"{key.number}{suffix}")
