"""Building a period's network from its scenario."""

from typing import Any

import numpy as np

from lrp_deap.costs.pricing import Tariff
from lrp_deap.costs.records import (
    MASKED_TYPES,
    NO_HOME,
    column_of,
    depot_records,
    has_windows,
    site_records,
    type_records,
)
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.neighbours import NEIGHBOURS, find_stacks, nearest, stack_chance
from lrp_deap.search.period.roads import Roads
from lrp_deap.search.routing.arrays import RULES, Network, new_record
from lrp_deap.search.routing.candidates import NEAR_CUSTOMERS

# Any excess counts as at least this share of the mean order, or of the hours limit.
LOAD_STEP, HOURS_STEP = 0.01, 0.001
MOVABLE_NEIGHBOURS = 2  # times as many, where only some of them are on routes
FORBIDDEN_ORDERS = 200  # a forbidden depot or type counts as overloading a depot by so many orders


def build_network(
    scenario: Scenario, customers: list[Customer], roads: Roads, tariff: Tariff
) -> Network:
    """Make the arrays that kernels read for one period's customers."""
    locations = list(map(roads.locations.row, customers))
    sites, forbidden = site_records(scenario, customers, locations)
    sites["stack"] = find_stacks(roads.addresses[sites["location"]])
    depots, fleet = depot_records(scenario.depots), type_records(scenario, len(customers))
    fleet["max_hours"] = np.minimum(fleet["max_hours"], roads.max_hours)
    # Every plan pays for the depots that must open, so the search leaves them out of its sums.
    optional = ~depots["must_open"]
    has_stages = len(scenario.stage_spans) < len(scenario.periods)
    switches = depots["opening_cost"].any() or depots["closing_cost"].any()
    linked = has_stages or switches or scenario.territories
    rng = np.random.default_rng(0)
    set_hashes = rng.integers(1, 2**43, len(depots)) * (optional & linked)
    type_hashes = rng.integers(1, 2**38, len(fleet)) * (fleet["ownership_cost"] > 0)
    network = Network(
        *roads.arrays,
        neighbours=np.empty((0, 0)),
        sites=sites,
        forbidden=forbidden,
        depots=depots,
        fleet=fleet,
        rates=tariff.routes,
        running=tariff.running * optional[:, None],
        per_unit=tariff.per_unit,
        set_hashes=set_hashes.astype(float),
        type_hashes=type_hashes.astype(float),
        bases=np.empty((0, 0), np.int64),
        rules=_rules(sites, len(depots), fleet, forbidden, roads, tariff),
    )
    crowding = MOVABLE_NEIGHBOURS if scenario.days.movable else 1
    network.rules["near"] = min(crowding * NEAR_CUSTOMERS, len(customers))
    return network._replace(neighbours=nearest(network, crowding * NEIGHBOURS))


def typical_type(fleet: np.ndarray) -> int:
    """Find the vehicle type that carries the middle of the whole fleet's capacity."""
    order = np.argsort(fleet["capacity"], kind="stable")
    carried = np.cumsum((fleet["count"] * fleet["capacity"])[order])
    return int(order[np.searchsorted(carried, carried[-1] / 2)])


def _rules(
    sites: np.ndarray,
    depots: int,
    fleet: np.ndarray,
    forbidden: np.ndarray,
    roads: Roads,
    tariff: Tariff,
) -> Any:
    orders, homes = sites[depots:], fleet["home"]
    count = max(len(orders), 1)
    mean_order = orders["demand"].sum() / count or 1.0
    opens_late = orders["earliest"] > sites["earliest"][:depots].min()
    return new_record(
        RULES,
        depots=depots,
        sites=len(sites),
        vehicles=min(fleet["count"].sum(), len(orders)),
        load_step=LOAD_STEP * mean_order,
        hours_step=HOURS_STEP * (roads.max_hours if np.isfinite(roads.max_hours) else 1.0),
        load_per_volume=mean_order * count / (orders["volume"].sum() or 1.0),
        load_per_stop=mean_order,
        hours_per_km=fleet["pace"][typical_type(fleet)] * roads.travel_per_km,
        load_per_forbidden=FORBIDDEN_ORDERS * mean_order,
        stack_chance=stack_chance(orders["stack"]),
        repeats=tariff.carrier,
        has_carrier=column_of(sites, "may_go_by_carrier", 0).any(),
        has_trips=(column_of(fleet, "max_trips", 1) > 1).any(),
        metric=roads.metric,
        windows=has_windows(sites),
        customer_windows=(opens_late | np.isfinite(orders["latest"])).any(),
        any_forbidden=forbidden.any(),
        bits_suffice=forbidden.sum() == forbidden[:, depots : depots + MASKED_TYPES].sum(),
        mixed_fleet=len(fleet) > 1 and ((homes == NO_HOME).any() or len(set(homes)) < len(fleet)),
    )
