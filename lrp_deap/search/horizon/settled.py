"""Taking the depots that must open or close out of the search's choice."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from lrp_deap.costs.pricing import period_tariffs
from lrp_deap.model.copies import as_it_stands
from lrp_deap.model.history import without_history
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.depots.switching import Switching


def without_settled_depots(scenario: Scenario) -> tuple[Scenario, np.ndarray]:
    """Drop the depots that cannot open, and have those that must open be so from the start.

    Also returns what these two sorts of depot add to every plan's objectives.
    """
    settles = any(depot.must_open or depot.must_close for depot in scenario.depots)
    if not settles and scenario.running_fleet == scenario.fleet:
        return scenario, np.zeros(3)
    usable = scenario.usable_depots
    undecided = np.array([d in usable and not d.must_open for d in scenario.depots])
    forced = np.array([depot.must_open for depot in scenario.depots])
    # The undecided ones add nothing here, as they run for free and stay as they were.
    running = np.array([tariff.running for tariff in period_tariffs(scenario)]) * forced[:, None]
    switching = Switching(scenario, running, scenario.stage_spans)
    state = np.where(undecided, switching.at_start, forced)
    (settled,) = switching.objectives(np.tile(state, (1, len(running), 1)))
    depots = [
        replace(d, opening_cost=0, closing_cost=0, open_at_start=True) if d.must_open else d
        for d in usable
    ]
    return _with_depots(scenario, depots), settled


def _with_depots(scenario: Scenario, depots: list[Depot]) -> Scenario:
    """Drop the types too that are off or have no home."""
    homes = {None, *(depot.id for depot in depots)}
    types = {
        vehicle.id: vehicle
        for vehicle in scenario.vehicles
        if vehicle.depot in homes and not vehicle.is_off
    }
    orders = (
        c if c.today_depot in homes and not c.today_route else without_history(c)
        for c in scenario.customers
    )
    customers = [_restricted(c, homes, types) if c.depots or c.vehicles else c for c in orders]
    start = scenario.start_minutes if scenario.has_clock else None
    return as_it_stands(
        scenario, depots=depots, vehicles=list(types.values()), customers=customers,
        day_start_minutes=start, combine_orders=False, split_orders=False,
    )  # fmt: skip


class ForCarrierAlone(Customer):
    """An order none of whose depots or vehicle types are left."""

    def allows_depot(self, depot_id: str) -> bool:
        return False


def _restricted(order: Customer, depots: Container[object], types: Container[object]) -> Customer:
    own = replace(
        order,
        depots=[name for name in order.depots if name in depots],
        vehicles=[name for name in order.vehicles if name in types],
    )
    is_lost = (order.depots and not own.depots) or (order.vehicles and not own.vehicles)
    return ForCarrierAlone(**vars(own)) if is_lost else own
