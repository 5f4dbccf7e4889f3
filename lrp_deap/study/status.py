"""What is done, missing and failed in a study's folder."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lrp_deap.files.saving import PathLike
from lrp_deap.study.folder import StudyFolder
from lrp_deap.study.records import read_record
from lrp_deap.study.worker import Layout

if TYPE_CHECKING:
    from lrp_deap.study.analysis import Analysis

MOST_LISTED = 10


@dataclass(frozen=True)
class Status:
    """How far a study, or a comparison of cases, has got.

    The property `complete` says whether every run is done.

    Attributes
    ----------
    folder
        The study's folder.
    done
        The number of finished runs.
    missing
        The runs that are still to be made. A run whose file is damaged counts as missing.
    failed
        The traceback of each run that failed.
    analysis
        What the tables were just written from, if they were. It is internal.
    layout, noun
        Where the runs lie, and what they are called. They are internal too.
    """

    folder: Path
    done: int
    missing: tuple[Any, ...]
    failed: dict[Any, str]
    analysis: "Analysis | None" = field(default=None, compare=False, repr=False)
    layout: Layout | None = field(default=None, compare=False, repr=False)
    noun: str = field(default="run", compare=False, repr=False)

    @property
    def complete(self) -> bool:
        return not self.missing and not self.failed

    @property
    def headline(self) -> str:
        total = self.done + len(self.missing) + len(self.failed)
        lacking = f"{len(self.missing)} missing, {len(self.failed)} failed"
        return f"{self.done} of {total} {self.noun}s done, {lacking}."

    def __str__(self) -> str:
        folder = self.layout or StudyFolder(self.folder)
        lines = [
            f"failed: {key}: {text.strip().splitlines()[-1]} ({folder.run_file(key, '.failed')})"
            for key, text in list(self.failed.items())[:MOST_LISTED]
        ]
        lines += [f"missing: {key}" for key in self.missing[:MOST_LISTED]]
        if more := len(self.failed) + len(self.missing) - len(lines):
            lines.append(f"... and {more} more.")
        return "\n".join([self.headline, *lines])


class StudyError(RuntimeError):
    """A study or a comparison ended with runs failed or missing. The finished ones are saved.

    Parameters
    ----------
    status
        What is done, missing and failed. It is kept as the attribute `status`.

    Examples
    --------
    >>> try:  # doctest: +SKIP
    ...     run_study("shards", merge=True)
    ... except StudyError as error:
    ...     print(error.status.missing)
    """

    def __init__(self, status: Status) -> None:
        super().__init__(status)
        self.status = status


def study_status(folder: PathLike) -> Status:
    """Say how far a study has got, without making any run.

    Parameters
    ----------
    folder
        The study's folder.

    Returns
    -------
    Status
        What is done, missing and failed.

    Examples
    --------
    >>> status = run_study(
    ...     "mine", scenarios=["R-1-3-12"], algorithms=["nsga2"], runs=2, generations=5, workers=1
    ... )
    >>> study_status("mine").complete
    True
    """
    study = StudyFolder(Path(folder))
    design = study.design()
    return status_of(study, design.all_runs(), partial(read_record, study, design))


def status_of(
    folder: Layout, keys: Iterable[Any], is_done: Callable[[Any], object], noun: str = "run"
) -> Status:
    done, missing, failed = 0, [], {}
    for key in keys:
        if is_done(key):
            done += 1
        elif (path := folder.run_file(key, ".failed")).is_file():
            failed[key] = path.read_text(encoding="utf-8", errors="replace").strip() or "unknown"
        else:
            missing.append(key)
    return Status(folder.path, done, tuple(missing), failed, layout=folder, noun=noun)
