"""The cases of a stress test, each as a scenario and the depots that are open in it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from lrp_deap.files.results.stress_file import AS_PLANNED, WITHOUT
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.orders import scaled_order, split_orders, whole_orders
from lrp_deap.model.parts import Customer, Vehicle
from lrp_deap.model.plan import Plan
from lrp_deap.model.proposing import allowing_sites
from lrp_deap.model.scenario import Scenario, require_scenario

USUAL_FACTORS = (0.8, 1.2, 1.5)
FRESH = 1_000_003  # sets the seed of new samples apart from any that a user would type


class Case(NamedTuple):
    """`scenario` makes its scenario, and `depots` are by that one's periods."""

    label: str
    scenario: Callable[[], Scenario]
    depots: Mapping[str, Sequence[str]]
    out_of_use: str | None = None
    has_own_orders: bool = False  # which its label does not name


class Wanted(NamedTuple):
    """The arguments of `stress_plan` that choose its cases."""

    demand: Sequence[float]
    outages: bool
    orders: Scenario | None
    redraw: int | None


def list_cases(
    scenario: Scenario, plan: Plan, fleet: Mapping[str, int], wanted: Wanted, seed: int
) -> list[Case]:
    """All are checked before any is routed. `fleet` has the vehicles that the plan needs."""
    if not (wanted.demand or wanted.outages) and wanted.orders is wanted.redraw is None:
        wanted = Wanted(USUAL_FACTORS, True, None, None)
    for factor in wanted.demand:
        if isinstance(factor, bool) or not isinstance(factor, Real) or not 0 < factor < math.inf:
            raise InputError(f"demand: {factor!r} is not a factor above 0, such as 1.2.")
    held = replace(scenario, derivation=None, **_held_fleet(scenario, fleet))
    depots = {part.period: part.depots for part in plan.periods}
    cases = [Case(AS_PLANNED, lambda: held, depots)]
    for factor in dict.fromkeys(wanted.demand):
        cases.append(Case(f"demand x{factor:.12g}", partial(_scaled, held, factor), depots))
    opened = {name for own in depots.values() for name in own}
    lost = [depot.id for depot in scenario.depots if depot.id in opened and wanted.outages]
    cases += [Case(f"{WITHOUT}{name}", lambda: held, depots, name) for name in lost]
    return [
        *cases,
        *_with_other_orders(held, depots, wanted.orders),
        *_redrawn(held, depots, wanted.redraw, seed),
    ]


def _held_fleet(scenario: Scenario, needed: Mapping[str, int]) -> dict[str, Any]:
    def held(vehicle: Vehicle) -> Vehicle:
        most = max(vehicle.owned, needed[vehicle.name])
        count = most if vehicle.count is None else min(most, vehicle.count)
        return replace(vehicle, count=count) if vehicle.ownership_cost else vehicle

    fleet = list(map(held, scenario.fleet))
    return {"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]}


def _scaled(scenario: Scenario, factor: float) -> Scenario:
    orders = _orders_for(scenario.running_fleet, scenario, factor)
    return replace(scenario, customers=orders, derivation=None)


def _orders_for(fleet: Sequence[Vehicle], source: Scenario, factor: float) -> Sequence[Customer]:
    """Scale each order whole. Those that `source` would split are then split for this fleet."""
    drawn = source.forecast.labels.values() if source.forecast else ()
    periods = set(source.periods) if source.split_orders else set(chain.from_iterable(drawn))
    orders = whole_orders(source.customers) if periods else source.customers
    return split_orders([scaled_order(order, factor) for order in orders], fleet, periods)


def _with_other_orders(
    scenario: Scenario, depots: Mapping[str, Sequence[str]], other: Scenario | None
) -> Iterator[Case]:
    if other is None:
        return
    require_scenario(other)
    if len(set(map(frozenset, depots.values()))) > 1:
        raise InputError(
            "orders: this plan's depots change between periods, so nothing says which are open in "
            "the other periods. Pick a plan that keeps its depots, or solve with keep_depots."
        )
    roads: dict[str, Any] = {
        n: own for n in ("distances", "durations") if (own := getattr(other, n))
    }
    try:
        orders = _orders_for(scenario.running_fleet, other, 1.0)
        own = replace(
            scenario, customers=allowing_sites(orders, scenario.depots), forecast=None,
            periods=other.periods, repeats=other.repeats, stages=other.stages, derivation=None,
            **roads,
        )  # fmt: skip
    except InputError as error:
        raise InputError(
            f"orders: {other.name} does not fit this plan's scenario.", *error.problems
        ) from None
    by_label = dict.fromkeys(own.periods, next(iter(depots.values())))
    yield Case("other orders", lambda: own, by_label, has_own_orders=True)


def _redrawn(
    scenario: Scenario, depots: Mapping[str, Sequence[str]], samples: int | None, seed: int
) -> Iterator[Case]:
    if samples is None:
        return
    if scenario.forecast is None:
        raise InputError(
            "redraw: this scenario's demand is certain. Give it order_chance, demand_sd or "
            "demand_cv, and solve it again."
        )
    fresh = scenario.sample_seed + FRESH * (seed + 1)
    count = whole_number("redraw", samples, 1)
    own = replace(scenario, samples=count, sample_seed=fresh, derivation=None)
    stated = scenario.stated_periods
    by_label = {
        label: depots[stated[name][0]]
        for name, labels in own.stated_periods.items()
        for label in labels
    }
    yield Case("new samples", lambda: own, by_label, has_own_orders=True)
