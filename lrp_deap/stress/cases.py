"""The cases of a stress test, each as a scenario and the design that it keeps."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from lrp_deap.files.results.stress_file import WITHOUT
from lrp_deap.model.comparisons import AS_PLANNED
from lrp_deap.model.copies import as_it_stands
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import whole_number
from lrp_deap.model.history import without_history
from lrp_deap.model.orders import scaled_order, split_orders, whole_orders
from lrp_deap.model.parts import Customer
from lrp_deap.model.proposing import allowing_sites
from lrp_deap.model.scenario import Scenario, require_scenario
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.stress.designs import Designs, FixedDesign, held_to

USUAL_FACTORS = (0.8, 1.2, 1.5)
FRESH = 1_000_003  # sets the seed of new samples apart from any that a user would type


class Case(NamedTuple):
    """`scenario` makes its scenario, and `designs` are by that one's periods."""

    label: str
    scenario: Callable[[], Scenario]
    designs: Designs
    out_of_use: str | None = None
    has_own_orders: bool = False  # which its label does not name


class Wanted(NamedTuple):
    """The arguments of `stress_plan` that choose its cases."""

    demand: Sequence[float]
    order_growth: Sequence[float]
    outages: bool
    orders: Scenario | None
    redraw: int | None


def list_cases(scenario: Scenario, design: FixedDesign, wanted: Wanted, seed: int) -> list[Case]:
    """All are checked before any is routed."""
    if not any(wanted[:3]) and wanted.orders is wanted.redraw is None:
        wanted = Wanted(USUAL_FACTORS, (), True, None, None)
    for name in ("demand", "order_growth"):
        for factor in getattr(wanted, name):
            if (
                isinstance(factor, bool)
                or not isinstance(factor, Real)
                or not 0 < float(factor) < math.inf
            ):
                raise InputError(f"{name}: {factor!r} is not a factor above 0, such as 1.2.")
    designs = design.in_periods_of(scenario)
    assert designs
    held = held_to(scenario, designs)
    cases = [Case(AS_PLANNED, lambda: held, designs)]
    for factor in dict.fromkeys(wanted.demand):
        cases.append(Case(f"demand x{factor:.12g}", partial(_scaled, held, factor), designs))
    cases += [_grown(scenario, design, factor) for factor in dict.fromkeys(wanted.order_growth)]
    opened = {name for own in designs.values() for name in own.depots}
    lost = [depot.id for depot in scenario.depots if depot.id in opened and wanted.outages]
    cases += [Case(f"{WITHOUT}{name}", lambda: held, designs, name) for name in lost]
    return [
        *cases,
        *_with_other_orders(held, design, wanted.orders),
        *_redrawn(held, design, wanted.redraw, seed),
    ]


def _grown(scenario: Scenario, design: FixedDesign, factor: float) -> Case:
    """Proposed sites stay where they are."""
    own = replace(scenario, depots=[*scenario.depots], order_growth=factor * scenario.order_growth)
    designs = design.in_periods_of(own)
    assert designs
    return Case(f"orders x{factor:.12g}", partial(held_to, own, designs), designs)


def _scaled(scenario: Scenario, factor: float) -> Scenario:
    orders = _orders_for(scenario.running_fleet, scenario, factor)
    return as_it_stands(scenario, customers=orders)


def _orders_for(fleet: Sequence[Vehicle], source: Scenario, factor: float) -> Sequence[Customer]:
    """Scale each order whole. Those that `source` would split are then split for this fleet."""
    drawn = source.forecast.labels.values() if source.forecast else ()
    periods = set(source.periods) if source.split_orders else set(chain.from_iterable(drawn))
    orders = whole_orders(source.customers) if periods else source.customers
    return split_orders([scaled_order(order, factor) for order in orders], fleet, periods)


def _with_other_orders(
    scenario: Scenario, design: FixedDesign, other: Scenario | None
) -> Iterator[Case]:
    """These are all one stage if the design ties anything down, and get that of the plan's last."""
    if other is None:
        return
    require_scenario(other)
    if (kept := design.as_one_stage()) is None:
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
        own = as_it_stands(
            scenario, customers=allowing_sites(orders, scenario.depots), forecast=None,
            periods=other.periods, repeats=other.repeats, stages=other.stages,
            by_year=other.by_year, keep_depots=scenario.keep_depots or is_tied, **roads,
        )  # fmt: skip
    except InputError as error:
        raise InputError(
            f"orders: {other.name} does not fit this plan's scenario.", *error.problems
        ) from None
    yield Case("other orders", lambda: own, dict.fromkeys(own.periods, kept), has_own_orders=True)


def _redrawn(
    scenario: Scenario, design: FixedDesign, samples: int | None, seed: int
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
    own = as_it_stands(scenario, samples=count, sample_seed=fresh)
    designs = design.in_periods_of(own)
    assert designs
    yield Case("new samples", lambda: own, designs, has_own_orders=True)
