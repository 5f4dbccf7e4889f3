"""A solver's result, and the folder that holds one."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from lrp_deap.files.results.front_file import (
    COMPACT,
    FORMAT,
    PLAIN,
    TYPED,
    compact_content,
    needs_format_4,
    plan_content,
)
from lrp_deap.files.results.inspection_file import INSPECTION, write_inspection
from lrp_deap.files.results.result_tables import COMPACT_TABLES, write_tables
from lrp_deap.files.results.routings import COMPACT_ABOVE, Routings
from lrp_deap.files.results.stress_file import STRESS
from lrp_deap.files.saving import PathLike, refuse_overwriting, write_json
from lrp_deap.files.scenarios.stored import store_scenario
from lrp_deap.model.check import Checker
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.version import VERSION

FILES: tuple[str, ...] = (
    "front.json",
    "front.csv",
    "routes.csv",
    "scenario.json",
    "report.html",
    *COMPACT_TABLES,
)
FILES += (INSPECTION, STRESS)
_DRAWN = [f"figures/{stem}.png" for stem in ("front", "abatement", "convergence", "routes-*")]
_DRAWN += ["abatement.csv"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Checked, mutually non-dominated plans by rising cost, and how they were found.

    `history` has a row for each of some moments of the search: the evaluations and seconds spent,
    then the least value so far of each objective (or of each value of a user's own fitness).
    `baseline` is a scored plan to compare with, such as today's routes. `warnings` are about the
    input.
    """

    scenario: Scenario
    plans: tuple[Plan, ...] = field(repr=False)
    algorithm: str
    seed: int
    settings: dict[str, Any] = field(default_factory=dict)
    evaluations: int = 0
    seconds: float = 0.0
    interrupted: bool = False
    history: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    baseline: Plan | None = field(default=None, repr=False)
    version: str = VERSION
    warnings: tuple[str, ...] = ()

    def save(self, folder: PathLike, *, force: bool = False) -> Path:
        """Write front.json, its tables and a copy of the scenario."""
        folder = Path(folder)
        refuse_overwriting([folder / name for name in FILES], force)
        # front.json goes first and comes back last, so it never stands beside another's files.
        for name in ("front.json", "report.html", "routes.csv", STRESS, *COMPACT_TABLES):
            (folder / name).unlink(missing_ok=True)
        for pattern in _DRAWN if force else ():
            for path in folder.glob(pattern):
                path.unlink()
        store_scenario(self.scenario, folder / "scenario.json")
        write_inspection(self.scenario.inspection, folder)
        write_tables(folder, self.plans, checker_of(self), _is_large(self))
        write_json(folder / "front.json", front_content(self))
        return folder


def checker_of(result: Result, checker: Checker | None = None) -> Checker:
    """The one that has driven the result's routes, if `checker` was given for it before."""
    return vars(result).setdefault("_checker", checker or Checker(result.scenario))


def _is_large(result: Result) -> bool:
    return (
        len(result.plans) > 1 and len(result.plans) * len(result.scenario.customers) > COMPACT_ABOVE
    )


def front_content(result: Result) -> dict[str, Any]:
    if large := _is_large(result):
        plans = compact_content(result.plans, Routings(result.plans))
    else:
        plans = {"plans": [plan_content(plan) for plan in result.plans]}
    version = COMPACT if large else TYPED if result.scenario.vehicles else PLAIN
    return {
        "format": FORMAT
        if needs_format_4([*result.plans, *filter(None, [result.baseline])])
        else version,
        "scenario": result.scenario.name,
        **{key: getattr(result, key) for key in RECORDED},
        **({"warnings": result.warnings} if result.warnings else {}),
        **({"baseline": plan_content(result.baseline)} if result.baseline else {}),
        **plans,
    }


RECORDED: dict[str, Any] = {
    "algorithm": str,
    "seed": int,
    "settings": dict,
    "version": str,
    "evaluations": int,
    "seconds": float,
    "interrupted": bool,
    "history": lambda rows: tuple(tuple(map(float, row)) for row in rows),
}
