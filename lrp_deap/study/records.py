"""A finished run's file: a front, with what the study's tables need beside it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lrp_deap.algorithms.context import Moment, RunContext
from lrp_deap.files.results.front_file import FORMAT
from lrp_deap.files.results.result import Result, front_content
from lrp_deap.files.text import parse_json
from lrp_deap.files.versions import require_known_format
from lrp_deap.genetics.identity import STOCK
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.study.entries import code_digest
from lrp_deap.study.folder import Design, RunKey, StudyFolder, with_defaults

STOCK_VALUES = len(OBJECTIVES)  # the first columns of a run's points


@dataclass(frozen=True)
class RunRecord:
    """A run that an earlier version made may have no `cpu_seconds`, `moves` or `moments`."""

    points: np.ndarray  # as a `Moment`'s; there are none if no plan was feasible
    names: tuple[str, ...]  # of the user's values, if they have any
    evaluate: str  # tells the user's `evaluate` from others
    history: np.ndarray
    evaluations: int
    seconds: float
    cpu_seconds: float
    moves: float
    moments: list[Moment]
    code: tuple[str, str]  # the version, and a digest of the user's own functions

    @property
    def feasible(self) -> bool:
        return len(self.points) > 0

    @property
    def counts_moves(self) -> bool:
        """Whether its evaluations are the moves of the default solver."""
        return self.moves == self.evaluations > 0


def run_content(
    design: Design, key: RunKey, result: Result, context: RunContext, evaluate: str
) -> dict[str, Any]:
    *earlier, last = context.moments
    return front_content(replace(result, algorithm=key.algorithm)) | {
        "fingerprint": design.scenarios[key.scenario],
        "code": code_digest(design.entry(key.algorithm)),
        "evaluate": evaluate,
        "cpu_seconds": last.cpu_seconds,
        "moves": context.effort.moves,
        "progress": [[own.evaluations, own.cpu_seconds, own.points.tolist()] for own in earlier],
    }


def read_record(folder: StudyFolder, design: Design, key: RunKey) -> RunRecord | None:
    """None unless the run's file is there, whole, and made by this study."""
    path = folder.run_file(key)
    try:
        content = parse_json(path.read_text(encoding="utf-8"), str(path))
        version = content["format"]
    except (
        FileNotFoundError,
        NotADirectoryError,
        IsADirectoryError,
        ValueError,
        KeyError,
        TypeError,
    ):
        return None
    require_known_format(version, FORMAT, str(path))
    entry = design.entry(key.algorithm)
    try:
        made_for = (content["fingerprint"], content["algorithm"], content["seed"])
        expected = (design.scenarios[key.scenario], key.algorithm, design.seed_of(key))
        if made_for != expected or with_defaults(content["settings"]) != entry.settings:
            return None
        return _record(content, entry.toolbox)
    except (LookupError, TypeError, ValueError, AttributeError):
        return None


def _record(content: dict[str, Any], toolbox: str | None) -> RunRecord:
    rows = [
        [*map(plan.__getitem__, OBJECTIVES), *plan.get("fitness", ())] for plan in content["plans"]
    ]
    points, evaluations = _points(rows), int(content["evaluations"])
    if "progress" in content:
        moments = [Moment(int(n), float(cpu), _points(own)) for n, cpu, own in content["progress"]]
        moments.append(Moment(evaluations, float(content["cpu_seconds"]), points))
    else:
        moments = []
    by_toolbox = f"of {toolbox}" if points.shape[1] > STOCK_VALUES else STOCK
    return RunRecord(
        points=points,
        names=tuple(map(str, content.get("objective_names", ()))),
        evaluate=str(content.get("evaluate", by_toolbox)),
        history=np.array(content["history"], float),
        evaluations=evaluations,
        seconds=float(content["seconds"]),
        cpu_seconds=float(content.get("cpu_seconds", np.nan)),
        moves=content.get("moves", np.nan) + 0,
        moments=moments,
        code=(str(content["version"]), str(content["code"])),
    )


def _points(rows: list[list[float]]) -> np.ndarray:
    points = np.array(rows, float) if rows else np.empty((0, STOCK_VALUES))
    if points.ndim != 2 or points.shape[1] < STOCK_VALUES or not np.isfinite(points).all():
        raise ValueError("These are not the values of plans.")
    return points
