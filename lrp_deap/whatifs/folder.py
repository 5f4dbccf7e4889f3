"""A comparison's folder: what is compared (compare.json), and where each of its files lies."""

import zlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, is_dataclass, replace
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.places import refuse_overwriting, require_writable
from lrp_deap.files.replacing import settle
from lrp_deap.files.results.inspection_file import read_inspection, write_inspection
from lrp_deap.files.results.result_folder import COMPARISON, FRONT, PAGE
from lrp_deap.files.saving import safe_name, write_json
from lrp_deap.files.scenarios.stored import fingerprint, read_stored_scenario, store_scenario
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.locking import holding
from lrp_deap.model.changes import spelt
from lrp_deap.model.errors import InputError
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.planning import require_own_folders
from lrp_deap.whatifs.cases import BASE, Cases

FORMAT = 1
SETTINGS = (
    "objective",
    "carbon_price",
    "hour_price",
    "seed",
    "generations",
    "evaluations",
    "seconds",
)
LONGEST_NAME = 100  # of a case's folder


@dataclass(frozen=True)
class Question:
    """The base scenario's fingerprint and notes, the arguments of `solve`, and the cases."""

    scenario: str
    changes: dict[str, str]
    warnings: list[str]
    settings: dict[str, Any]
    cases: Cases


def folder_name(case: str) -> str:
    name = safe_name(case)
    is_long = len(name.encode()) > LONGEST_NAME
    return f"{name[:25]}-{zlib.crc32(case.encode()):08x}" if is_long else name


@dataclass(frozen=True)
class CompareFolder:
    """A case's own search is kept under trials/, as its result may get a better plan later."""

    path: Path

    @property
    def work(self) -> Path:
        return self.path / ".work"

    @property
    def exists(self) -> bool:
        return (self.path / COMPARISON).is_file()

    def result_of(self, case: str) -> Path:
        return self.path / "cases" / folder_name(case)

    def run_file(self, key: str, suffix: str = ".json") -> Path:
        return self.trial_file(key, "own").with_suffix(suffix)

    def why_file(self, case: str) -> Path:
        """It says why the case's search found no plan."""
        return self.run_file(case, ".txt")

    def trial_file(self, case: str, design: str) -> Path:
        return self.path / "trials" / folder_name(case) / f"{design}.json"

    def work_file(self, key: str, suffix: str) -> Path:
        return self.work / "cases" / f"{folder_name(key)}{suffix}"

    def is_solved(self, case: str) -> bool:
        has_plan = self.run_file(case).is_file() and (self.result_of(case) / FRONT).is_file()
        return has_plan or self.why_file(case).is_file()

    def base(self, question: Question) -> Scenario:
        scenario = read_stored_scenario(path := self.path / "base.json", read_stored(path))
        return scenario.with_notes(question.warnings, read_inspection(self.path), question.changes)

    def question(self) -> Question:
        settle(self.path)
        if not self.exists:
            raise InputError(f"{self.path}: not a comparison's folder, as it has no {COMPARISON}.")
        content = parse_json(read_stored(path := self.path / COMPARISON), str(path))
        try:
            require_known_format(content.pop("format"), FORMAT, str(path))
            question = Question(**content)
            Settings(**question.settings)
            cases = {name: dict(changes.items()) for name, changes in question.cases.items()}
            notes = dict(question.changes.items()), list(map(str, question.warnings))
            return Question(
                question.scenario, *notes, question.settings, {BASE: cases[BASE]} | cases
            )
        except (KeyError, TypeError, AttributeError) as error:
            raise InputError(f"{path}: is damaged ({error}).") from None

    def store(self, base: Scenario, settings: Mapping[str, Any], cases: Cases) -> Question:
        """Begin a comparison, or add cases to the one that is here."""
        stored = {name: {key: _plain(v) for key, v in own.items()} for name, own in cases.items()}
        notes = dict(base.changes), list(base.warnings)
        question = Question(fingerprint(base, whole=True), *notes, dict(settings), stored)
        refuse_overwriting([self.path / COMPARISON], force=True)
        require_writable(self.path)
        with holding(self.work / "question.lock", wait=True):
            if self.exists:
                question = self._extended(self.question(), question)
            elif used := [
                n for n in (FRONT, PAGE, "study.json", "cases") if (self.path / n).exists()
            ]:
                raise InputError(
                    f"{self.path} holds other results ({used[0]}). Choose another folder."
                )
            require_own_folders("cases", question.cases, folder_name)
            if not (self.exists and (self.path / "base.json").is_file()):
                store_scenario(base, self.path / "base.json", whole=True)
                write_inspection(base.inspection, self.path)
            write_json(self.path / COMPARISON, {"format": FORMAT, **asdict(question)})
        return question

    def _extended(self, old: Question, new: Question) -> Question:
        differences = ["The scenario has changed."] * (old.scenario != new.scenario)
        differences += [
            f"{key} was {spelt(old.settings.get(key))}, and is now {spelt(new.settings.get(key))}."
            for key in SETTINGS
            if old.settings.get(key) != new.settings.get(key)
        ]
        differences += [
            f'The case "{name}" has other changes than before.'
            for name, changes in new.cases.items()
            if texts_of(old.cases.get(name, changes)) != texts_of(changes)
        ]
        if differences:
            raise InputError(
                f"{self.path} holds a different comparison. Undo the change, or use a new folder:",
                *differences,
            )
        return replace(old, cases=old.cases | new.cases)


def texts_of(changes: Mapping[str, Any]) -> dict[str, str]:
    return {key: spelt(value) for key, value in changes.items()}


def _plain(value: Any) -> Any:
    """Give a change's value as JSON holds it."""
    if isinstance(value, list | tuple):
        return [asdict(own) if is_dataclass(own) else own for own in value]  # type: ignore[arg-type]
    return value if isinstance(value, bool | int | float | None) else str(value)
