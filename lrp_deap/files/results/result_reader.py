"""Opening a result's folder: whole, or for the sake of one plan."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from lrp_deap.files.results.alternatives_file import read_depot_tests
from lrp_deap.files.results.front_reader import PlanParser, read_front
from lrp_deap.files.results.inspection_file import read_inspection
from lrp_deap.files.results.page_file import finite
from lrp_deap.files.results.result import RECORDED, Result, checker_of
from lrp_deap.files.results.result_folder import FRONT, SCENARIO, ResultFolder
from lrp_deap.files.saving import PathLike
from lrp_deap.files.scenarios.stored import read_stored_scenario
from lrp_deap.files.text import read_stored
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import BETTER_DEPOTS, TODAY, Patience, Saving
from lrp_deap.model.errors import InputError
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.step import Step
from lrp_deap.model.today import open_throughout_stages
from lrp_deap.progress import counted


def read_result(folder: PathLike) -> Result:
    """Open a saved result. Its plans are checked and scored again.

    Parameters
    ----------
    folder
        A folder that `Result.save` or the command ``lrp-deap solve`` wrote.

    Returns
    -------
    Result
        The result, with its own copy of the scenario.

    Examples
    --------
    >>> folder = solve(read_scenario("R-1-3-12"), generations=20).save("saved")
    >>> read_result(folder).algorithm
    'memetic'
    """
    return read_result_file(*_open_folder(folder))


def read_result_file(path: Path, scenario: Scenario) -> Result:
    plans, content = read_front(path)
    checker, numbered = Checker(scenario), enumerate(counted(plans, "Checking the plans"), 1)
    scored = [_scored(checker, plan, f"{path}, plan {number}") for number, plan in numbered]
    checker_of(result := _result(path, scenario, scored, content), checker)
    return result


def read_for_one_plan(folder: PathLike, choose: Callable[[Result], Plan]) -> tuple[Result, int]:
    """A result in which only the chosen plan has its periods, and that plan's index.

    The choice goes by the stated values. If the plan does not have those, all are read after all.
    """
    path, scenario = _open_folder(folder)
    plans, content = read_front(path, wanted=())
    if all(math.isfinite(sum(plan.objectives)) for plan in plans):
        result = _result(path, scenario, plans, content)
        index = _index(result, choose(result))
        whole = read_front(path, [index], content)[0][index]
        plans[index] = _scored(checker := Checker(scenario), whole, f"{path}, plan {index + 1}")
        if all(map(math.isclose, whole.objectives, plans[index].objectives)):
            checker_of(result := replace(result, plans=tuple(plans)), checker)
            return result, index
    result = read_result_file(path, scenario)
    return result, _index(result, choose(result))


def folder_holding(result: Result, plan: Plan, out: PathLike | None) -> ResultFolder | None:
    """Give the folder in which to keep a test of the plan. Refuse one with another result."""
    if out is None:
        return None
    if plan not in result.plans:
        raise InputError("Only a plan of this result can be kept in its folder.")
    folder, index = ResultFolder(out), result.plans.index(plan)
    if (folder.path / FRONT).is_file():
        stored = read_for_one_plan(out, lambda own: own.plans[min(index, len(own.plans) - 1)])[0]
        if len(stored.plans) != len(result.plans) or not all(
            map(math.isclose, stored.plans[index].objectives, plan.objectives)
        ):
            raise InputError(f"out: {folder.path} holds another result. Save this one first.")
    return folder


def _index(result: Result, chosen: Plan) -> int:
    return next(index for index, plan in enumerate(result.plans) if plan is chosen)


def _open_folder(folder: PathLike) -> tuple[Path, Scenario]:
    folder = ResultFolder(folder).path
    for name in (FRONT, SCENARIO):
        if not (folder / name).is_file():
            raise InputError(f"{folder}: not a result folder, as it has no {name}.")
    stored = folder / SCENARIO
    scenario = read_stored_scenario(stored, read_stored(stored))
    return folder / FRONT, scenario.with_notes((), read_inspection(folder))


def _scored(checker: Checker, plan: Plan, place: str) -> Plan:
    if not (check := checker.check(plan)).feasible:
        raise InputError(f"{place}: does not fit its scenario. {check.violations[0]}")
    return check.score(plan)


def _step(row: dict[str, Any]) -> Step:
    name, seconds, moves, gain, note = Step(**row)
    return Step(str(name), float(seconds), int(moves), gain and float(gain), str(note))


def _saving(row: dict[str, Any]) -> Saving:
    step, cost, time, co2, note = Saving(**row)
    return Saving(str(step), finite(cost), finite(time), finite(co2), str(note))


def _patience(scenario: Scenario, row: dict[str, Any]) -> Patience:
    wait, cost, time, co2, vehicles, loads, routes = Patience(**row)
    if not len(loads) == len(routes) == len(scenario.periods):
        raise ValueError("patience does not have the scenario's periods")
    figures = finite(cost), finite(time), finite(co2)
    return Patience(
        int(wait), *figures, int(vehicles), (*map(finite, loads),), (*map(int, routes),)
    )


def _result(path: Path, scenario: Scenario, plans: list[Plan], content: dict[str, Any]) -> Result:
    try:
        recorded: dict[str, Any] = {"algorithm": "unknown", "seed": 0}
        recorded |= {key: kind(content[key]) for key, kind in RECORDED.items() if key in content}
        recorded |= {
            key: tuple(map(str, content.get(key, ()))) for key in ("warnings", "objective_names")
        }
        recorded |= {key: content.get(key) is True for key in ("proven", "baseline_is_made")}
        recorded["changes"] = {str(k): str(v) for k, v in content.get("changes", {}).items()}
        recorded["savings"] = tuple(map(_saving, content.get("savings", ())))
        recorded["patience"] = tuple(
            _patience(scenario, row) for row in content.get("patience", ())
        )
        recorded["steps"] = tuple(map(_step, content.get("steps", ())))
        if content.get("baseline"):
            recorded["baseline"] = PlanParser().plan(content["baseline"], f"{path}, baseline")
    except (TypeError, ValueError, AttributeError, OverflowError) as error:
        raise InputError(f"{path}: is damaged ({error}).") from None
    if (baseline := recorded.get("baseline")) and not recorded["savings"]:
        recorded |= _from_version_1_2(scenario, baseline, plans)
    tests = read_depot_tests(path.parent, len(plans)) if path.name == FRONT else ()
    return Result(scenario=scenario, plans=tuple(plans), depot_tests=tests, **recorded)


def _from_version_1_2(scenario: Scenario, baseline: Plan, plans: list[Plan]) -> dict[str, Any]:
    """Its baselines closed a depot in each period without a route, and had no steps."""
    if (opened := open_throughout_stages(scenario, baseline)) != baseline:
        baseline = Checker(scenario).check(opened).score(opened)
    cheapest = min(plan.objectives for plan in plans)
    savings = Saving(TODAY, *baseline.objectives), Saving(BETTER_DEPOTS, *cheapest)
    return {"baseline": baseline, "savings": savings}
