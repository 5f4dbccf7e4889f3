"""A solver's result, and the folder that holds one."""

from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.replacing import replacing
from lrp_deap.files.results.alternatives_file import write_depot_tests
from lrp_deap.files.results.front_file import (
    COMPACT,
    FORMAT,
    PLAIN,
    TYPED,
    compact_content,
    needs_format_4,
    plan_content,
)
from lrp_deap.files.results.inspection_file import write_inspection
from lrp_deap.files.results.result_folder import (
    FRONT,
    INSPECTION,
    SAVINGS,
    SCENARIO,
    files_of_result,
    require_room,
)
from lrp_deap.files.results.result_tables import fitness_columns, table_columns, write_tables
from lrp_deap.files.results.routings import COMPACT_ABOVE, Routings
from lrp_deap.files.saving import PathLike, write_json
from lrp_deap.files.scenarios.roads.writing import TABLE_FILES, fill_road_tables
from lrp_deap.files.scenarios.stored import store_scenario
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.check import Checker
from lrp_deap.model.comparisons import DepotTest, Patience, Saving
from lrp_deap.model.errors import InputError
from lrp_deap.model.notebooks import html_table
from lrp_deap.model.plan import Plan, depots_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.step import Step
from lrp_deap.model.today import todays_horizon, todays_scenario, todays_visits
from lrp_deap.version import VERSION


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
        then the least value of each objective, or of your own `evaluate`, on the front of that
        moment.
    baseline
        Today's plan with its objectives, or None. With `years`, it is for the first one alone.
    baseline_is_made
        Whether it was made from the scenario, and not given. Where today's routes combine or split
        orders in another way than the scenario, it has visits of its own, such as "Bakery (2)".
    savings
        With a baseline, the rows of savings.csv. Each has a `step`, its `cost`, `time` and `co2`,
        and a `note` on any limits that it breaks.
    depot_tests
        The tests that `solve` has made of the depots, and those that `alternatives` has kept in the
        folder. Each has the number of its `plan`, its prices, and its `cases`.
    patience
        Where "memetic" chose delivery days, the best plan that it found for each limit on waiting.
        Each has that `wait`, its `cost`, `time` and `co2`, the `vehicles` that it needs, and each
        period's `loads` and `routes`.
    changes
        What `with_changes`, `open` and `close` have changed, as in
        ``{"depots.Leeds.must_close": "yes"}``.
    version
        The version of lrp-deap that made it.
    warnings
        The warnings about the input.
    objective_names
        The names of the values in each plan's `fitness`, if the toolbox gave them any.
    proven
        Whether "exact" has proved that no feasible plan beats any of these.
    steps
        What "memetic" did, in order. Each step has its `name`, `seconds` and `moves`, its `gain` in
        per cent or None, and a `note`.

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
    objective_names: tuple[str, ...] = ()
    proven: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)
    baseline_is_made: bool = field(default=False, repr=False)
    savings: tuple[Saving, ...] = field(default=(), repr=False)
    depot_tests: tuple[DepotTest, ...] = field(default=(), repr=False, compare=False)
    changes: dict[str, str] = field(default_factory=dict, repr=False)
    patience: tuple[Patience, ...] = field(default=(), repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Pickles of version 1.2 lack the changes."""
        vars(self).update({"changes": {}} | state)

    def table(self, name: str, plan: Plan | int | None = None) -> dict[str, list[Any]]:
        """Give one of the result's tables as a dict of columns, which any frame library takes.

        Parameters
        ----------
        name
            "plans", "routes", "stops", "customers" or "depots". They have the columns of front.csv,
            of routes.csv and of the three tables that `export_plan` writes. Each starts with the
            column `plan`. A plan's last customer has an empty id, and what belongs to no customer.
        plan
            One of the `plans`, or its number from 1. By default the table has the rows of all.

        Examples
        --------
        >>> result = solve(read_scenario("R-1-3-12"), generations=20)
        >>> len(result.table("stops", plan=1)["customer"])
        12
        """
        plans = dict(enumerate(self.plans, 1))
        if plan is not None:
            numbers = [
                n for n, own in plans.items() if plan == (own if isinstance(plan, Plan) else n)
            ]
            if not numbers:
                raise InputError(f"plan: give one of the result's plans, or 1 to {len(plans)}.")
            plans = {numbers[0]: plans[numbers[0]]}
        return table_columns(name, plans, own_columns(self), checker_of(self))

    def _repr_html_(self) -> str:
        columns, count = self.table("plans"), len(self.plans)
        caption = f"{self.scenario.name}: {count} plan{'s' * (count > 1)} by {self.algorithm}"
        return html_table(caption, [*columns], list(zip(*columns.values(), strict=True)))

    def save(self, folder: PathLike, *, force: bool = False) -> Path:
        """Write front.json, its tables and a copy of the scenario. `write_report` draws the page.

        Parameters
        ----------
        folder
            The folder to write, which is made if need be.
        force
            Whether to replace an earlier result, with its page, stress tests and picked plans. By
            default that is refused. If saving fails, the earlier result stays whole.

        Returns
        -------
        Path
            The folder.
        """
        return save_result(self, Path(folder), force)


def save_result(result: Result, folder: Path, force: bool, with_roads: bool = False) -> Path:
    road_files = tuple(TABLE_FILES.values()) * with_roads
    require_room(folder, force, road_files)
    with replacing(folder, partial(files_of_result, folder), last=FRONT) as new:
        store_scenario(result.scenario, new / SCENARIO)
        write_inspection(result.scenario.inspection, new)
        _write_plans(result, new)
        if with_roads:
            fill_road_tables(result.scenario, new)
        # Another process may have saved a result since the first look.
        refuse_overwriting([folder / FRONT], force)
    return folder


def replace_plans(result: Result, folder: Path) -> None:
    """Save a result in a folder that has its scenario already."""

    def obsolete() -> list[Path]:
        kept = (Path(SCENARIO).stem, Path(INSPECTION).stem)
        return [path for path in files_of_result(folder) if not path.name.startswith(kept)]

    with replacing(folder, obsolete, last=FRONT) as new:
        _write_plans(result, new)


def _write_plans(result: Result, folder: Path) -> None:
    write_tables(folder, result.plans, own_columns(result), checker_of(result), _is_large(result))
    if result.savings:
        rows = [Saving._fields[:4], *(row[:4] for row in result.savings)]
        write_csv(folder / SAVINGS, rows, for_excel=True)
    write_depot_tests(folder, result.depot_tests)
    write_json(folder / FRONT, front_content(result))


def checker_of(result: Result, checker: Checker | None = None) -> Checker:
    """The one that has driven the result's routes, if `checker` was given for it before."""
    return vars(result).setdefault("_checker", checker or Checker(result.scenario))


def baseline_checker(result: Result) -> Checker:
    """Give the checker of the scenario in which the result's baseline is scored."""
    if "_today" not in vars(result):
        assert result.baseline
        scenario, is_made = todays_horizon(result.scenario), result.baseline_is_made
        visits = todays_visits(scenario, on_routes=True) if is_made else scenario.customers
        opened = depots_of(result.baseline) if is_made else ()
        vars(result)["_today"] = Checker(todays_scenario(scenario, visits, opened))
    return vars(result)["_today"]


def baseline_of_horizon(result: Result) -> Plan | None:
    """Give the baseline, unless it is for one year and so cannot stand beside the plans' totals."""
    return None if result.scenario.by_year else result.baseline


def own_columns(result: Result) -> list[str]:
    """Give a header for each value of the user's `evaluate`."""
    return fitness_columns(result.objective_names, len(result.plans[0].fitness or ()))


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
        **{
            key: value
            for key in ("warnings", "objective_names", "proven", "baseline_is_made", "changes")
            if (value := getattr(result, key))
        },
        **({"steps": [step._asdict() for step in result.steps]} if result.steps else {}),
        **({"baseline": plan_content(result.baseline)} if result.baseline else {}),
        **{
            key: [row._asdict() for row in rows]
            for key in ("savings", "patience")
            if (rows := getattr(result, key))
        },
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
