"""Keeping each order at today's depot, and waiving the rules that stand in the way of that."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from lrp_deap.model.copies import with_visits
from lrp_deap.model.limits import exceeds
from lrp_deap.model.parts import Customer
from lrp_deap.model.scenario import Scenario

Homes = Mapping[tuple[str, str], str]  # the depot of a visit, by its period and id

# What is waived in turn, of the depots, the vehicles and the orders: counts, and then reach.
_WAIVERS: tuple[tuple[tuple[str, ...], ...], ...] = (
    (("capacity", "max_routes"), ("count",), ()),
    (
        ("radius_km", "closes_minutes"),
        ("depot", "max_hours", "max_km", "shift_end_minutes"),
        ("latest_minutes",),
    ),
)


def tied_to_homes(scenario: Scenario, homes: Homes) -> Scenario:
    """Have these visits driven from their homes, without the rules that this alone breaks."""
    if not homes:
        return scenario
    loads: dict[tuple[str, str], float] = defaultdict(float)
    used, too_far, carrier = defaultdict(set), set(), scenario.carrier

    def tied(order: Customer) -> Customer:
        if not (home := homes.get((order.period, order.id))):
            return replace(order, carrier_cost=carrier.price(order)) if carrier else order
        loads[order.period, home] += order.throughput
        used[order.road_id].add(home)
        too_far.update({home} & scenario.too_far_from(order))
        return replace(order, depots=(home,), carrier_cost=None)

    visits, known = list(map(tied, scenario.customers)), scenario.depots_by_id
    too_full = {home for (_, home), load in loads.items() if exceeds(load, known[home].capacity)}
    depots = [replace(d, capacity=None) if d.id in too_full else d for d in scenario.depots]
    is_fixed = len(homes) == len(visits) or any(len(own) > 1 for own in used.values())
    return with_visits(
        scenario,
        visits,
        depots=[replace(d, radius_km=None) if d.id in too_far else d for d in depots],
        territories=scenario.territories and not is_fixed,
        carrier=carrier and replace(carrier, fixed_cost=None, cost_per_unit=None),
    )


def loosened(scenario: Scenario) -> Iterator[Scenario]:
    """Give the scenario, and then versions of it with fewer and fewer limits."""
    yield scenario
    for of_depots, of_vehicles, of_orders in _WAIVERS:
        fleet = [k if k.is_off else _without(k, of_vehicles) for k in scenario.fleet]
        looser = with_visits(
            scenario,
            [_without(order, of_orders) for order in scenario.customers],
            depots=[_without(depot, of_depots) for depot in scenario.depots],
            **({"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]}),
        )
        if looser != scenario:
            yield (scenario := looser)


def _without(part: Any, limits: tuple[str, ...]) -> Any:
    given = [name for name in limits if getattr(part, name) is not None]
    return replace(part, **dict.fromkeys(given)) if given else part
