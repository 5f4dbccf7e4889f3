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
    """The plans that a search found, and how it found them. `solve` and `read_result` make one.

    Parameters
    ----------
    scenario
        The problem that was solved.
    plans
        The plans, by rising cost. Each has passed the checker, and none dominates another.
    algorithm, seed
        The algorithm's name, and the seed of its random draws.
    settings
        The other settings of the search, by name.
    evaluations, seconds
        How many plans were evaluated, or for "memetic" how many moves were made, and how long that
        took.
    interrupted
        Whether the search was stopped before its budget was spent.
    history
        A row for each of some moments of the search. It has the evaluations and seconds spent, and
        then the least value so far of each objective, or of your own `evaluate`.
    baseline
        A scored plan to compare with, such as today's routes, or None.
    version
        The version of lrp-deap that made it.
    warnings
        The warnings about the input.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> cheapest = result.plans[0]
    >>> folder = result.save("first-result")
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
        """Write front.json, its tables and a copy of the scenario. `write_report` draws the page.

        Parameters
        ----------
        folder
            The folder to write, which is made if need be.
        force
            Whether to overwrite earlier files. By default that is refused.

        Returns
        -------
        Path
            The folder.
        """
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
