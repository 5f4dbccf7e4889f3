"""Today's business as a scenario: the depots that it runs, and the visits that it makes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from lrp_deap.model.check import Checker
from lrp_deap.model.copies import as_it_stands, with_periods, with_visits
from lrp_deap.model.design import stage_designs
from lrp_deap.model.errors import InputError
from lrp_deap.model.orders import by_order, combine_orders, split_orders
from lrp_deap.model.outlook import Year, in_year, only, year_of
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan, with_depots
from lrp_deap.model.scenario import Scenario, has_outlook, orders_of


def has_history(scenario: Scenario) -> bool:
    return any(row.today_depot for row in scenario.stated.customers)


def in_first_year(checker: Checker, plan: Plan) -> tuple[Checker, Plan]:
    """Give the part of a plan that today is set against, scored, and the checker for it."""
    if not (scenario := checker.scenario).by_year:
        return checker, plan
    repeats = {
        own: scenario.repeats_of(own) for own in scenario.periods[: scenario.year_spans[0].stop]
    }
    checker = Checker(with_periods(scenario, repeats))
    plan = Plan([part for part in plan.periods if part.period in repeats])
    return checker, checker.check(plan).score(plan)


def todays_horizon(scenario: Scenario) -> Scenario:
    """With years, today has the stated orders in the periods of the first."""
    if not scenario.years:
        return scenario
    name, orders = scenario.years[0].id, orders_of(scenario)
    repeats = {own: orders.repeats.get(own, 1.0) for own in orders.periods if year_of(own) == name}
    stated = only(scenario.stated, {own.partition("/")[2]: 1.0 for own in repeats})
    rows = only(orders._replace(customers=in_year(stated, Year(name)).customers), repeats)
    return as_it_stands(scenario, **rows._asdict() | {"depots": scenario.depots}, forecast=None)


def in_periods_of(scenario: Scenario, stop_list: Plan) -> Plan:
    """Give a stop list of the stated periods as one of the typical ones, and of the first year."""
    if not has_outlook(scenario):
        return stop_list
    prefix = f"{scenario.years[0].id}/" if scenario.years else ""
    stated = {*scenario.stated.periods, *(row.period for row in scenario.stated.customers)}
    parts = (
        replace(part, period=prefix + part.period) if part.period in stated else part
        for part in stop_list.periods
        if part.period not in stated or prefix + part.period in scenario.periods
    )
    return Plan(list(parts))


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
    rows = (
        scenario.forecast.draw().customers if scenario.forecast else orders_of(scenario).customers
    )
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
