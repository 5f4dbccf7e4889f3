"""Taking the depots that must open or close out of the search's choice."""

from dataclasses import replace

from lrp_deap.model.objectives import depot_costs
from lrp_deap.model.parts import Depot
from lrp_deap.model.scenario import Scenario


def without_settled_depots(scenario: Scenario) -> tuple[Scenario, float]:
    """The scenario less the depots that cannot open and the costs of those that must, and the sum
    that every plan pays for these two kinds."""
    if not any(depot.must_open or depot.must_close for depot in scenario.depots):
        return scenario, 0.0
    usable, forced = scenario.usable_depots, {d.id for d in scenario.depots if d.must_open}
    undecided = {depot.id for depot in usable} - forced
    before = {depot.id for depot in scenario.depots if depot.open_at_start} - undecided
    first = depot_costs(scenario, before, forced)
    settled = sum(first.values()) + first["depots"] * (len(scenario.periods) - 1)
    depots = [
        replace(d, cost=0, opening_cost=0, closing_cost=0, open_at_start=True) if d.must_open else d
        for d in usable
    ]
    return _with_depots(scenario, depots), settled


def _with_depots(scenario: Scenario, depots: list[Depot]) -> Scenario:
    """Types whose home is gone go too, and no rule names either. Each customer has some left."""
    homes = {None, *(depot.id for depot in depots)}
    types = {kind.id: kind for kind in scenario.vehicles if kind.depot in homes}
    customers = [
        replace(
            c,
            depots=[d for d in c.depots if d in homes],
            vehicles=[k for k in c.vehicles if k in types],
        )
        if c.depots or c.vehicles
        else c
        for c in scenario.customers
    ]
    start = scenario.start_minutes if scenario.has_clock else None
    return replace(
        scenario, depots=depots, vehicles=list(types.values()), customers=customers,
        day_start_minutes=start, combine_orders=False, split_orders=False,
    )  # fmt: skip
