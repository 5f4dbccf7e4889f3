"""Holding a case to a plan's territories, and to its vehicles at each depot.

The customers and vehicles of a lost depot, and new customers, first get a depot of their own.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from lrp_deap.model.copies import with_visits
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots.groups import group_customers
from lrp_deap.search.design.consensus import Consensus
from lrp_deap.search.design.given_design import held_to_design, route_design
from lrp_deap.search.horizon.ownership import Ownership
from lrp_deap.search.horizon.ties import Ties
from lrp_deap.search.params import PARAMS
from lrp_deap.search.period.jobs import PeriodSolution
from lrp_deap.search.period.period import NO_ROUTES, UNTIED, Period, prepare_periods
from lrp_deap.stress.cases import Case

# Of the budget: for routes that show where they are wanted, and for agreeing on the territories.
FIRST_SHARE, TERRITORY_SHARE = 0.15, 0.3


def usable_depots(case: Case, period: Period) -> np.ndarray:
    names = set(case.designs[period.label].depots) - {case.out_of_use}
    return np.array([name in names for name in period.ids[: period.depots]])


def can_drive(case: Case, period: Period) -> bool:
    return bool(period.size and period.most_routes and usable_depots(case, period).any())


def kept_design(
    case: Case,
    scenario: Scenario,
    plans: Sequence[Plan],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Scenario, list[Period], dict[str, list[np.ndarray]]]:
    """Give a scenario and periods that allow no other design, and giant tours to begin from."""
    scenario = _with_homes(scenario, _known_homes(case, scenario))
    periods = prepare_periods(scenario, budget.threads)
    ownership, parts = Ownership(scenario, periods), defaultdict(list)
    for part in (part for plan in plans for part in plan.periods):
        parts[part.period].append(part)
    tours = {
        period.label: [period.giant_tour(own.routes, own.by_carrier) for own in parts[period.label]]
        or [NO_ROUTES]
        for period in periods
    }
    able = {index: period for index, period in enumerate(periods) if can_drive(case, period)}
    fleet = _known_fleet(case, scenario, ownership)
    is_open = any(len(order.depots) != 1 for order in scenario.customers) and scenario.territories
    if able and (is_open or ownership.has_spare(fleet)):
        solutions = _first_routes(case, able, tours, weights, budget, rng)
        if is_open and any(period.is_tied for period in able.values()):
            homes = _new_homes(case, scenario, periods, solutions, weights, budget, rng)
            scenario = _with_homes(scenario, homes)
            periods = prepare_periods(scenario, budget.threads)
        tours |= {periods[index].label: [own.giant_tour] for index, own in solutions.items()}
        used = {k: periods[k].vehicles_used(own.giant_tour) for k, own in solutions.items()}
        depots = np.array([usable_depots(case, period) for period in periods])
        times = {index: period.repeats for index, period in able.items()}
        fleet = ownership.stationed(fleet, ownership.usefulness(used, times, depots))
    return scenario, _held(scenario, periods, ownership, fleet), tours


def roughly_held(case: Case, scenario: Scenario, budget: Budget) -> list[Period]:
    """Give periods that keep the design, in which what has no depot yet may use any."""
    scenario = _with_homes(scenario, _known_homes(case, scenario))
    ownership = Ownership(scenario, periods := prepare_periods(scenario, budget.threads))
    if ownership.has_spare(fleet := _known_fleet(case, scenario, ownership)):
        fleet = np.append(ownership.counts(fleet), ownership.largest[len(ownership.types) :])
    return _held(scenario, periods, ownership, fleet)


def _known_fleet(case: Case, scenario: Scenario, ownership: Ownership) -> np.ndarray:
    years = (case.designs[scenario.periods[year.start]] for year in scenario.year_spans)
    most = np.array([list(map(kept.most_of, scenario.fleet)) for kept in years])
    return ownership.with_bases(most, _known_bases(case, scenario, ownership.stages))


def _held(
    scenario: Scenario, periods: Sequence[Period], ownership: Ownership, fleet: np.ndarray
) -> list[Period]:
    return [
        p.with_fleet(ownership.in_period(k, fleet)) if len(p.based) or scenario.by_year else p
        for k, p in enumerate(periods)
    ]


Homes = Mapping[str, Mapping[str, str]]  # by period and customer


def _known_homes(case: Case, scenario: Scenario) -> Homes:
    """Give those of the design that can still serve all of their customer's orders."""
    homes: dict[str, Mapping[str, str]] = {}
    for stage in scenario.stage_spans if scenario.territories else ():
        labels = scenario.periods[stage.start : stage.stop]
        own = dict(case.designs[labels[0]].territories)
        for order in (c for label in labels for c in scenario.customers_in(label).values()):
            home = own.get(order.road_id)
            if home and (
                home == case.out_of_use
                or not scenario.may_serve(scenario.depots_by_id[home], order)
            ):
                del own[order.road_id]
        homes |= dict.fromkeys(labels, own)
    return homes


def _with_homes(scenario: Scenario, homes: Homes) -> Scenario:
    def tied(order: Customer) -> Customer:
        home = homes.get(order.period, {}).get(order.road_id)
        if home is None or order.depots == (home,) or not order.allows_depot(home):
            return order
        return replace(order, depots=(home,))

    if not homes:
        return scenario
    orders = list(map(tied, scenario.customers))
    return with_visits(scenario, orders)


def _known_bases(case: Case, scenario: Scenario, stages: Sequence[range]) -> np.ndarray:
    bases = np.zeros((len(stages), len(scenario.depots), len(scenario.fleet)), np.int64)
    for stage, depot, vehicle in np.ndindex(bases.shape):
        name, kept = scenario.depots[depot].id, case.designs[scenario.periods[stages[stage].start]]
        bases[stage, depot, vehicle] = kept.bases[scenario.fleet[vehicle].name, name] * (
            name != case.out_of_use
        )
    return bases


def _first_routes(
    case: Case,
    periods: Mapping[int, Period],
    tours: Mapping[str, list[np.ndarray]],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> dict[int, PeriodSolution]:
    weighted = [held_to_design(period, weights) for period in periods.values()]
    depots = [usable_depots(case, period) for period in periods.values()]
    starts = [tours[period.label] for period in periods.values()]
    return dict(
        zip(periods, route_design(weighted, depots, starts, FIRST_SHARE, budget, rng), strict=True)
    )


def _new_homes(
    case: Case,
    scenario: Scenario,
    periods: Sequence[Period],
    solutions: dict[int, PeriodSolution],
    weights: np.ndarray,
    budget: Budget,
    rng: np.random.Generator,
) -> Homes:
    """Let the periods agree on each customer's depot. `solutions` get the routes for that."""
    groups = group_customers(periods, budget.threads)
    ties = Ties(periods, scenario.stage_spans, [own.reached for own in groups])
    weighted = {k: held_to_design(periods[k], weights) for k in ties.periods if k in solutions}
    by_stage = np.array([usable_depots(case, periods[own.start]) for own in scenario.stage_spans])
    nearest = ties.nearest(ties.charges(next(iter(weighted.values()))), by_stage)
    depots = {index: usable_depots(case, periods[index]) for index in weighted}
    consensus = Consensus(
        ties, weighted, depots, {k: solutions[k] for k in weighted}, nearest, PARAMS
    )
    budget.within(TERRITORY_SHARE, lambda part: consensus.negotiate(part, rng))
    solutions |= consensus.solutions
    homes = {}
    for period in map(periods.__getitem__, weighted):
        orders, own = scenario.customers_in(period.label), period.homes_under(consensus.territories)
        pairs = zip(period.ids[period.depots :], own.tolist(), strict=True)
        homes[period.label] = {
            orders[name].road_id: period.ids[k] for name, k in pairs if k != UNTIED
        }
    return homes
