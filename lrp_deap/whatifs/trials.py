"""One design, kept as in a stress test and routed in one case."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lrp_deap.algorithms.memetic import searching
from lrp_deap.algorithms.preparation import compile_search
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.results.front_file import plan_content
from lrp_deap.files.results.front_reader import PlanParser
from lrp_deap.files.results.page_file import finite
from lrp_deap.files.saving import write_json
from lrp_deap.files.text import parse_json
from lrp_deap.model.check import Checker
from lrp_deap.model.parts import Depot
from lrp_deap.model.plan import Plan, depots_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.stress.cases import Case
from lrp_deap.stress.designs import FixedDesign, broken_rule, held_to
from lrp_deap.stress.outcome import outcome_of
from lrp_deap.stress.routing import route_case

SHARE = 0.12  # of the moves of the case's own search, as a trial begins from good routes
LEAST_PER_VISIT, LEAST_MOVES = 1500, 100_000  # the lesser of these is the fewest that it gets


class Candidate(NamedTuple):
    """A design, the plan that it is from, and those of its depots that are proposed sites."""

    design: FixedDesign
    plan: Plan
    sites: Sequence[Depot]


class Trial(NamedTuple):
    """The `objectives` count the design's whole fleet. There are none if it cannot be tried.

    `note` then says why.
    """

    objectives: tuple[float, ...] | None = None
    unserved_orders: float = 0.0
    note: str = ""
    plan: Plan | None = None


def candidate_of(checker: Checker, plan: Plan) -> Candidate:
    scenario, opened = checker.scenario, depots_of(plan)
    sites = [depot for depot in scenario.depots if depot.at_customer and depot.id in opened]
    return Candidate(FixedDesign(scenario, plan, checker.check(plan)), plan, sites)


def with_sites(scenario: Scenario, sites: Sequence[Depot]) -> Scenario:
    """Add sites that were proposed in another case, with the values that their row has in this."""
    rows = {_row_of(depot): depot for depot in scenario.depots if depot.at_customer}
    added = [
        replace(row, **{name: getattr(site, name) for name in _OF_THE_SITE})
        for site in sites
        if site.id not in scenario.depots_by_id and (row := rows.get(_row_of(site)))
    ]
    return replace(scenario, depots=[*scenario.depots, *added]) if added else scenario


_OF_THE_SITE = ("id", "at_customer", "x", "y", "lat", "lon")


def _row_of(site: Depot) -> str:
    return site.id.removesuffix(f"@{site.at_customer}")


def try_design(
    candidate: Candidate,
    scenario: Scenario,
    own: tuple[Plan, int] | None,
    settings: Settings,
    stop: threading.Event,
) -> Trial:
    """Begin from the design's routes and from those of the case's `own` plan, if it has one."""
    scenario = with_sites(scenario, candidate.sites)
    if not (designs := candidate.design.in_periods_of(scenario)):
        return Trial(note="Its depots change between periods that this case does not have.")
    if fault := broken_rule(scenario, designs):
        return Trial(note=fault)
    held = held_to(scenario, designs)
    case, starts = Case("a design", lambda: held, designs), [candidate.plan, *(own or ())[:1]]
    least = min(LEAST_PER_VISIT * len(held.customers), LEAST_MOVES)
    compile_search(held)
    with searching(1, stop) as threads:
        budget = Budget(threads, max(least, SHARE * own[1] if own else 0), math.inf)
        weights, rng = np.array(settings.goal), np.random.default_rng(settings.seed)
        routed = route_case(case, held, list(dict.fromkeys(starts)), weights, budget, rng)
    if stop.is_set():
        return Trial()
    row = outcome_of(case, held, routed)[0]
    return Trial(row[1:4], row.unserved_orders, "", None if row.unserved_orders else routed)


def write_trial(path: Path, trial: Trial) -> None:
    routes = trial.plan and {"periods": plan_content(trial.plan)["periods"]}
    write_json(path, {"format": 1, **trial._asdict(), "plan": routes})


def read_trial(path: Path) -> Trial | None:
    """Give None if the file is missing or damaged."""
    try:
        content = parse_json(path.read_text(encoding="utf-8"), str(path))
        cost, time, co2 = map(finite, content["objectives"] or (0, 0, 0))
        return Trial(
            content["objectives"] and (cost, time, co2),
            finite(content["unserved_orders"]),
            str(content["note"]),
            content["plan"] and PlanParser().plan(content["plan"], str(path)),
        )
    except (FileNotFoundError, KeyError, TypeError, ValueError, AttributeError):
        return None
