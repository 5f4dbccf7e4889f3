"""Reading a finished run back, as far as tables need it."""

from dataclasses import dataclass

import numpy as np

from lrp_deap.files.results.front_file import FORMAT
from lrp_deap.files.text import parse_json
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.plan import OBJECTIVES
from lrp_deap.study.folder import Design, RunKey, StudyFolder


@dataclass(frozen=True)
class RunRecord:
    objectives: np.ndarray
    fitness: np.ndarray | None
    history: np.ndarray
    evaluations: int
    seconds: float
    code: tuple[str, str]  # the version, and a digest of the user's own functions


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
    try:
        plans = content["plans"]
        made_for = (content["fingerprint"], content["algorithm"], content["seed"])
        expected = (design.scenarios[key.scenario], key.algorithm, design.seed_of(key))
        if made_for != expected or not design.settings.items() <= content["settings"].items():
            return None
        return RunRecord(
            objectives=np.array([[plan[name] for name in OBJECTIVES] for plan in plans], float),
            fitness=np.array([plan["fitness"] for plan in plans])
            if "fitness" in plans[0]
            else None,
            history=np.array(content["history"], float),
            evaluations=content["evaluations"],
            seconds=content["seconds"],
            code=(str(content["version"]), str(content["code"])),
        )
    except (LookupError, TypeError, ValueError, AttributeError):
        return None
