"""Today's business as a scenario: the depots that it runs, and the visits that it makes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from lrp_deap.model.design import stage_designs
from lrp_deap.model.errors import InputError
from lrp_deap.model.orders import by_order, combine_orders, split_orders
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan, with_depots
from lrp_deap.model.scenario import Scenario, with_visits


def has_history(scenario: Scenario) -> bool:
    return any(row.today_depot for row in scenario.stated.customers)


def todays_depots(scenario: Scenario) -> list[str]:
    opened = [depot.id for depot in scenario.depots if depot.open_at_start]
    if opened := opened or [depot.id for depot in scenario.depots if depot.must_open]:
        return opened
    raise InputError(
        "today: nothing says which depots run today. Mark them open_at_start, or give each order "
        "its today_depot."
    )


def open_throughout_stages(scenario: Scenario, baseline: Plan) -> Plan:
    """A depot that has no route in some period of a stage has not closed for that."""
    stages = stage_designs(scenario, baseline)
    opened = {part.period: stage.depots for stage in stages for part in stage.parts}
    return with_depots(baseline, opened)


def todays_scenario(
    scenario: Scenario, visits: Sequence[Customer], opened: Collection[str] = ()
) -> Scenario:
    """Give the scenario in which today's plans are scored. No depot is forced or forbidden in it.

    Those that are `opened` pay for no opening.
    """
    depots = [
        replace(
            d, must_open=False, must_close=False, open_at_start=d.open_at_start or d.id in opened
        )
        for d in scenario.depots
    ]
    return with_visits(scenario, visits, depots=depots)


def todays_visits(scenario: Scenario, on_routes: bool) -> Sequence[Customer]:
    """Give the visits if rows are combined only within today's depots.

    With `on_routes`, a row that has a `today_route` is a visit as it stands. A visit has the id
    that it has in the scenario only if it is the same, and is else numbered, as in "Bakery (2)".
    """
    if not has_history(scenario):
        return scenario.customers
    rows = scenario.forecast.draw().customers if scenario.forecast else scenario.stated.customers
    visits, found = by_order(scenario.customers), list[Customer]()
    for key, own in by_order(rows).items():
        found += _visits_for(scenario, own, visits[key], on_routes)
    return found


def _visits_for(
    scenario: Scenario, rows: list[Customer], visits: list[Customer], on_routes: bool
) -> Iterator[Customer]:
    """`rows` are one customer's in one period, and `visits` what the scenario has made of them."""
    stops: dict[tuple[object, ...], list[Customer]] = defaultdict(list)
    for number, row in enumerate(rows):
        place = ("row", number) if row.today_stop is None else row.today_stop
        route = (row.today_route, place) if on_routes and row.today_route else ()
        stops[row.today_depot, *route].append(row)
    if list(stops) == [(rows[0].today_depot,)]:
        yield from visits
        return
    first, taken = rows[0], scenario.customers_in(rows[0].period)
    names = (name for n in count(1) if (name := f"{first.road_id} ({n})") not in taken)
    for stop, own in stops.items():
        for visit in combine_orders(own, scenario.carrier):
            if len(stops) > 1 or visit.id not in taken:
                visit = replace(visit, id=next(names), part_of=first.road_id)
            if stop[1:]:
                kept = {key: getattr(own[0], key) for key in ("today_route", "today_stop")}
                types = (row.today_vehicle for row in own if row.today_vehicle)
                yield replace(visit, **kept, today_vehicle=next(types, None)) if own[1:] else visit
            else:
                split_in = [first.period] if visits[1:] else []
                yield from split_orders([visit], scenario.running_fleet, split_in)
