"""The cases of a stress test, each as a scenario and the design that it keeps."""

import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from lrp_deap.files.results.stress_file import WITHOUT
from lrp_deap.model.comparisons import AS_PLANNED
from lrp_deap.model.design import Departures, stage_designs
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.history import without_history
from lrp_deap.model.orders import scaled_order, split_orders, whole_orders
from lrp_deap.model.parts import Customer, Vehicle
from lrp_deap.model.plan import Plan
from lrp_deap.model.proposing import allowing_sites
from lrp_deap.model.scenario import Scenario, require_scenario

USUAL_FACTORS = (0.8, 1.2, 1.5)
FRESH = 1_000_003  # sets the seed of new samples apart from any that a user would type


class Kept(NamedTuple):
    """A stage's design. Only what the scenario's rules tie down is in it."""

    depots: Sequence[str]
    territories: Mapping[str, str]
    bases: Departures


class Case(NamedTuple):
    """`scenario` makes its scenario, and `designs` are by that one's periods."""

    label: str
    scenario: Callable[[], Scenario]
    designs: Mapping[str, Kept]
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
    designs: dict[str, Kept] = {}
    for stage in stage_designs(scenario, plan):
        kept = Kept(
            stage.depots, stage.territories(scenario) if scenario.territories else {}, stage.bases
        )
        designs |= dict.fromkeys((part.period for part in stage.parts), kept)
    cases = [Case(AS_PLANNED, lambda: held, designs)]
    for factor in dict.fromkeys(wanted.demand):
        cases.append(Case(f"demand x{factor:.12g}", partial(_scaled, held, factor), designs))
    opened = {name for own in designs.values() for name in own.depots}
    lost = [depot.id for depot in scenario.depots if depot.id in opened and wanted.outages]
    cases += [Case(f"{WITHOUT}{name}", lambda: held, designs, name) for name in lost]
    return [
        *cases,
        *_with_other_orders(held, designs, wanted.orders),
        *_redrawn(held, designs, wanted.redraw, seed),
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
    scenario: Scenario, designs: Mapping[str, Kept], other: Scenario | None
) -> Iterator[Case]:
    """These are all one stage if the design ties anything down, and get that of the plan's last."""
    if other is None:
        return
    require_scenario(other)
    if len({own.depots for own in designs.values()}) > 1:
        raise InputError(
            "orders: this plan's depots change between periods, so nothing says which are open in "
            "the other periods. Pick a plan that keeps its depots, or solve with keep_depots."
        )
    roads: dict[str, Any] = {
        n: own for n in ("distances", "durations") if (own := getattr(other, n))
    }
    is_tied = scenario.territories or any(vehicle.stays_at_depot for vehicle in scenario.fleet)
    try:
        orders = list(map(without_history, _orders_for(scenario.running_fleet, other, 1.0)))
        own = replace(
            scenario, customers=allowing_sites(orders, scenario.depots), forecast=None,
            periods=other.periods, repeats=other.repeats, stages=other.stages, derivation=None,
            keep_depots=scenario.keep_depots or is_tied, **roads,
        )  # fmt: skip
    except InputError as error:
        raise InputError(
            f"orders: {other.name} does not fit this plan's scenario.", *error.problems
        ) from None
    stages = list({id(kept): kept for kept in designs.values()}.values())
    territories = dict(ChainMap(*(dict(kept.territories) for kept in stages[::-1])))
    by_label = dict.fromkeys(own.periods, stages[-1]._replace(territories=territories))
    yield Case("other orders", lambda: own, by_label, has_own_orders=True)


def _redrawn(
    scenario: Scenario, designs: Mapping[str, Kept], samples: int | None, seed: int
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
        label: designs[stated[name][0]]
        for name, labels in own.stated_periods.items()
        for label in labels
    }
    yield Case("new samples", lambda: own, by_label, has_own_orders=True)
