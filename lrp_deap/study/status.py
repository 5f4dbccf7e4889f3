"""What is done, missing and failed in a study's folder."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lrp_deap.files.saving import PathLike
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.records import read_record

if TYPE_CHECKING:
    from lrp_deap.study.tables import Analysis

MOST_LISTED = 10


@dataclass(frozen=True)
class Status:
    """`failed` has each failed run's traceback. A damaged run file counts as missing.

    `analysis` is what the tables were just written from, if they were.
    """

    folder: Path
    done: int
    missing: tuple[RunKey, ...]
    failed: dict[RunKey, str]
    analysis: "Analysis | None" = field(default=None, compare=False, repr=False)

    @property
    def complete(self) -> bool:
        return not self.missing and not self.failed

    @property
    def headline(self) -> str:
        total = self.done + len(self.missing) + len(self.failed)
        lacking = f"{len(self.missing)} missing, {len(self.failed)} failed"
        return f"{self.done} of {total} runs done, {lacking}."

    def __str__(self) -> str:
        folder = StudyFolder(self.folder)
        lines = [
            f"failed: {key}: {text.strip().splitlines()[-1]} ({folder.run_file(key, '.failed')})"
            for key, text in list(self.failed.items())[:MOST_LISTED]
        ]
        lines += [f"missing: {key}" for key in self.missing[:MOST_LISTED]]
        if more := len(self.failed) + len(self.missing) - len(lines):
            lines.append(f"... and {more} more.")
        return "\n".join([self.headline, *lines])


class StudyError(RuntimeError):
    """A study ended with runs failed or missing. The finished ones are saved."""

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


def study_status(folder: PathLike) -> Status:
    study = StudyFolder(Path(folder))
    design = study.design()
    return status_of(study, design, design.all_runs())


def status_of(folder: StudyFolder, design: Design, keys: Iterable[RunKey]) -> Status:
    done, missing, failed = 0, [], {}
    for key in keys:
        if read_record(folder, design, key):
            done += 1
        elif (path := folder.run_file(key, ".failed")).is_file():
            failed[key] = path.read_text(encoding="utf-8", errors="replace").strip() or "unknown"
        else:
            missing.append(key)
    return Status(folder.path, done, tuple(missing), failed)
