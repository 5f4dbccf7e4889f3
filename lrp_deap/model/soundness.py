"""What may be wrong with a scenario as a whole: its size, its ids, its positions and its roads."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, MAX_DEPOTS, MAX_PERIODS
from lrp_deap.model.outlook import too_many_periods
from lrp_deap.model.parts import Customer, Depot, Site

if TYPE_CHECKING:
    from lrp_deap.model.scenario import Scenario

_ONE_KIND = "Use one kind; if they are degrees, name them lon and lat."


def size_problems(scenario: "Scenario") -> Iterator[str]:
    if len(scenario.depots) > MAX_DEPOTS:
        yield f"{len(scenario.depots):,} depots are more than the limit of {MAX_DEPOTS}."
    if len(scenario.periods) > MAX_PERIODS:
        yield too_many_periods(len(scenario.periods))
    for period, count in Counter(row.period for row in scenario.customers).items():
        if count > MAX_CUSTOMERS_PER_PERIOD:
            yield (
                f'Period "{period}" has {count:,} customers, more than the limit of '
                f"{MAX_CUSTOMERS_PER_PERIOD:,}."
            )


def crowding_problems(scenario: "Scenario") -> Iterator[str]:
    for period in scenario.periods if scenario.days.movable else ():
        if (count := len(scenario.customers_in(period))) > MAX_CUSTOMERS_PER_PERIOD:
            yield (
                f'{count:,} orders may be delivered in period "{period}", more than the limit of '
                f"{MAX_CUSTOMERS_PER_PERIOD:,}. Let them wait less, or give them fewer patterns."
            )


def id_problems(scenario: "Scenario") -> Iterator[str]:
    labels = Counter(scenario.periods)
    yield from (f'periods: "{label}" appears twice.' for label, n in labels.items() if n > 1)
    for customer in scenario.customers:
        if customer.period not in labels:
            yield f'{customer.place}, period: "{customer.period}" is not listed in periods.'
    yield from duplicate_ids(scenario.depots, scenario.customers)


def carrier_problems(scenario: "Scenario") -> Iterator[str]:
    priced = (order for order in scenario.customers if order.carrier_cost is not None)
    if scenario.carrier is None and (order := next(priced, None)):
        yield (
            f"{order.place}: has a carrier_cost, but there is no carrier. Set carrier.hours "
            "and carrier.co2_per_unit, or its orders would seem instant and clean."
        )


def position_problems(scenario: "Scenario") -> Iterator[str]:
    geographic = scenario.geographic
    for site in (*scenario.depots, *scenario.customers, *scenario.sources):
        if site.x is not None and geographic:
            yield f"{site.place}: has x and y, but others have lat and lon. {_ONE_KIND}"
        elif not (site.has_position or scenario.distances or getattr(site, "candidates", None)):
            yield f"{site.place}: has no position. Give x and y, lat and lon, or distances."


def matrix_problems(scenario: "Scenario") -> Iterator[str]:
    customer_ids = dict.fromkeys(customer.road_id for customer in scenario.customers)
    depot_ids = dict.fromkeys(depot.road_id for depot in scenario.depots if not depot.candidates)
    listed = {depot.id for depot in scenario.depots if not (depot.at_customer or depot.candidates)}
    for name, matrix in (("distances", scenario.distances), ("durations", scenario.durations)):
        if matrix is None:
            continue
        for site_id in depot_ids | customer_ids:
            if site_id not in matrix.index:
                yield f'{name}: the id "{site_id}" is missing.'
            elif site_id in listed and site_id in customer_ids:
                yield f'{name}: "{site_id}" is both a depot and a customer. Rename one.'


def duplicate_ids(depots: Sequence[Depot], customers: Sequence[Customer]) -> Iterator[str]:
    several = len({customer.period for customer in customers}) > 1
    seen: dict[tuple[str | None, str], Site] = {}
    for site in (*depots, *customers):
        period = site.period if isinstance(site, Customer) else None
        if first := seen.get((period, site.id)):
            within = f' in period "{period}"' if period and several else ""
            earlier = f", first used at {first.origin}" if first.origin else ""
            other = ", or set combine_orders to make one visit of them" if period else ""
            yield f"{site.place}: duplicate id{within}{earlier}. Give each its own id{other}."
        seen.setdefault((period, site.id), site)
