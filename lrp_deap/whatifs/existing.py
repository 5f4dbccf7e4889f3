"""Results that exist already, side by side."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.results.result import Result, checker_of
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.result_reader import read_for_one_plan
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn
from lrp_deap.model.plan import Plan
from lrp_deap.whatifs.comparison import Comparison, case_row


def side_by_side(folders: Sequence[str], **goal: Any) -> Comparison:
    """Take each result's best plan for the goal, or else its cheapest. Its folder names it."""
    settings = Settings(**goal or {"objective": "cost"})
    weights, paths = np.array(settings.goal), [ResultFolder(own).path for own in folders]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("A result is given twice.")
    names = [path.resolve().name for path in paths]
    names = names if len(set(names)) == len(names) else [path.as_posix() for path in paths]

    def best(result: Result) -> Plan:
        return min(result.plans, key=lambda plan: weights @ plan.objectives)

    results = {}
    for name, path in zip(names, paths, strict=True):
        result, index = read_for_one_plan(path, best)
        results[name] = replace(result, plans=(result.plans[index],))
        checker_of(results[name], checker_of(result))
    if len({result.scenario.currency for result in results.values()}) > 1:
        warn("These results do not name the same currency.")
    rows = [case_row(name, result) for name, result in results.items()]
    changes = {name: result.changes for name, result in results.items()}
    return Comparison(Path(), rows, [], results, {}, changes, settings)
