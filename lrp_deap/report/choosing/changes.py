"""What a plan runs, and how two plans differ in that, in a planner's words."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from lrp_deap.files.results.result import Result
from lrp_deap.model.design import based, stage_designs
from lrp_deap.model.outlook import year_of
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.scope import in_a_row
from lrp_deap.report.choosing.words import counted_types, money

MOST_NAMED = 3


class Setup(NamedTuple):
    """The periods of each depot that opens. By type: the vehicles needed, and all routes.

    `stationed` is the vehicles needed if none changes depot within a stage, and `carried` counts
    the orders that go by carrier.
    """

    depots: dict[str, set[str]]
    vehicles: Counter[str | None]
    routes: dict[str | None, float]
    stationed: Counter[str | None]
    carried: float


def setup_of(scenario: Scenario, plan: Plan) -> Setup:
    periods: dict[str, set[str]] = {depot.id: set() for depot in scenario.depots}
    vehicles: Counter[str | None] = Counter()
    stationed: Counter[str | None] = Counter()
    routes: dict[str | None, float] = defaultdict(float)
    only = scenario.fleet[0].id
    for part in plan.periods:
        for depot in part.depots:
            periods.get(depot, set()).add(part.period)
        vehicles |= (own := Counter(route.vehicle or only for route in part.routes))
        for name, count in own.items():
            routes[name] += scenario.repeats_of(part.period) * count
    for stage in stage_designs(scenario, plan):
        stationed |= Counter(
            {vehicle.id: based(vehicle, stage.bases) for vehicle in scenario.fleet}
        )
    vehicles |= Counter({k.id: stationed[k.id] for k in scenario.fleet if k.stays_at_depot})
    longest_first = sorted(periods.items(), key=lambda item: -len(item[1]))
    carried = sum(scenario.repeats_of(part.period) * len(part.by_carrier) for part in plan.periods)
    opened = {name: own for name, own in longest_first if own}
    return Setup(opened, vehicles, routes, stationed, carried)


def setup_today(result: Result) -> Setup:
    """Give the baseline's setup or, without one, the depots that are open at the start."""
    if result.baseline:
        return setup_of(result.scenario, result.baseline)
    opened = [depot.id for depot in result.scenario.depots if depot.open_at_start]
    parts = [PeriodPlan(label, opened, ()) for label in result.scenario.periods]
    return setup_of(result.scenario, Plan(parts))


def depot_moves(scenario: Scenario, today: Setup, setup: Setup) -> dict[str, str]:
    """Name the depots to open, to close and to keep, by that verb."""
    named = {name: name + _part_time(scenario, own) for name, own in setup.depots.items()}
    return {
        "open": few([words for name, words in named.items() if name not in today.depots]),
        "close": few([name for name in today.depots if name not in named]),
        "keep": few([words for name, words in named.items() if name in today.depots]),
    }


def few(names: list[str]) -> str:
    """Join names as in "a, b and c". Of many, only the first are given."""
    shown = names if len(names) <= 7 else [*names[:6], f"{len(names) - 6} more"]
    return in_a_row(shown) if names else ""


def moving_in_words(scenario: Scenario, setup: Setup, subject: str = "This plan") -> str:
    """Say what it would take if the firm's own vehicles did not change depot within a stage."""
    more = setup.stationed - setup.vehicles
    moving = [k for k in scenario.fleet if more[k.id] and (k.ownership_cost or k.owned or k.count)]
    if not moving:
        return ""
    counts = _few([f"{more[k.id]} more" + f" × {k.id}" * bool(k.id) for k in moving], 6)
    cost = sum(
        k.ownership_cost * (k.to_buy(setup.stationed[k.id]) - k.to_buy(setup.vehicles[k.id]))
        for k in moving
    )
    price = f", for {money(cost, scenario.currency)}" * bool(cost)
    line = (
        f"give {in_a_row([k.name for k in moving])} stays_at_depot = true in the vehicles' table"
        if scenario.vehicles
        else "add the line stays_at_depot = true under [vehicle]"
    )
    return (
        f"{subject} moves vehicles between depots from one period to the next, at no cost. If each "
        f"stayed at its depot, it would need {counts}{price}. To plan for that, {line}."
    )


def design_of(scenario: Scenario, setup: Setup) -> object:
    """Give what a plan commits to, as a value to compare: its depots, and the vehicles to buy.

    Where no vehicle costs anything to own, a mix of several types stands in for those.
    """
    depots = {name: frozenset(periods) for name, periods in setup.depots.items()}
    mix = setup.vehicles if len(scenario.fleet) > 1 else None
    return depots, to_buy(scenario, setup) or mix


def to_buy(scenario: Scenario, setup: Setup) -> dict[str | None, int]:
    return {k.id: k.to_buy(setup.vehicles[k.id]) for k in scenario.fleet if k.ownership_cost}


def purchases_in_words(scenario: Scenario, setup: Setup) -> str:
    """List the vehicles to buy. This is empty if the scenario prices no ownership."""
    counts = to_buy(scenario, setup)
    return counted_types(counts) or "none" * bool(counts)


def depots_in_words(scenario: Scenario, setup: Setup) -> str:
    return (
        _few([name + _part_time(scenario, own) for name, own in setup.depots.items()], 6) or "none"
    )


def against_today_in_words(scenario: Scenario, today: Setup, setup: Setup) -> str:
    """Name the depots that a plan opens and closes, if any is open today."""
    moves = depot_moves(scenario, today, setup) if today.depots else {}
    return "; ".join(
        f"{verb}s {names}" for verb, names in moves.items() if names and verb != "keep"
    )


def vehicles_in_words(scenario: Scenario, setup: Setup, noun: str = "") -> str:
    words = counted_types({k.id: setup.vehicles[k.id] for k in scenario.fleet}, noun)
    carried = (
        f", and sends {_orders(setup.carried)} by carrier"
        if noun
        else f"; {_orders(setup.carried)} by carrier"
    )
    return (words or (f"no {noun}" if noun else "none")) + carried * bool(setup.carried)


def _orders(count: float, more: str = "") -> str:
    return f"{abs(count):,.0f} {more}order{'s' * (round(abs(count)) != 1)}"


def changes(scenario: Scenario, today: Setup, before: Setup, after: Setup) -> str:
    phrases = [
        *_depot_changes(scenario, today, before, after),
        *_fleet_changes(scenario, before, after),
    ]
    if more := round(after.carried - before.carried):
        phrases.append(f"{_orders(more, 'more ' if more > 0 else 'fewer ')} by carrier")
    return "; ".join(phrases or _route_changes(scenario, before, after)) or "other routes"


def _depot_changes(scenario: Scenario, today: Setup, before: Setup, after: Setup) -> Iterator[str]:
    """The verbs are true of today: a depot that runs now is kept, and no other can be closed."""
    by_verb = defaultdict(list)
    for verbs, gainer, loser in (
        (("open", "keep"), after, before),
        (("do without" if today.depots else "close", "close"), before, after),
    ):
        gains = {name: own - loser.depots.get(name, set()) for name, own in gainer.depots.items()}
        for name in sorted(filter(gains.get, gains), key=lambda name: -len(gains[name])):
            words = name + _part_time(scenario, gains[name]) * (name in after.depots)
            by_verb[verbs[name in today.depots]].append(words)
    return (f"{verb} {_few(names, MOST_NAMED)}" for verb, names in by_verb.items())


def _fleet_changes(scenario: Scenario, before: Setup, after: Setup) -> Iterator[str]:
    bought_before, bought = to_buy(scenario, before), to_buy(scenario, after)
    for name in (vehicle.id for vehicle in scenario.fleet):
        if more := bought.get(name, 0) - bought_before.get(name, 0):
            yield f"buy {_more(more)} {name or 'vehicle' + 's' * (abs(more) > 1)}"
        elif more := after.vehicles[name] - before.vehicles[name]:
            yield (
                f"{_more(more)} {name or 'vehicle' + 's' * (abs(more) > 1)}"
                + " at the peak" * bool(bought)
            )


def _route_changes(scenario: Scenario, before: Setup, after: Setup) -> Iterator[str]:
    for name in (vehicle.id for vehicle in scenario.fleet):
        if more := round(after.routes[name] - before.routes[name]):
            yield f"{_more(more)} route{'s' * (abs(more) > 1)}" + f" by {name}" * bool(name)


def _more(count: int) -> str:
    return f"{abs(count):,} {'more' if count > 0 else 'fewer'}"


def _part_time(scenario: Scenario, periods: set[str]) -> str:
    if len(periods) == len(scenario.periods):
        return ""
    years = [scenario.periods[own.start : own.stop] for own in scenario.year_spans]
    whole = [year_of(labels[0]) for labels in years if periods.issuperset(labels)]
    if scenario.by_year and len(periods) == sum(year_of(own) in whole for own in scenario.periods):
        is_lasting = whole == [year_of(labels[0]) for labels in years[-len(whole) :]]
        return f" (from {whole[0]})" if is_lasting else f" (in {few(whole)})"
    stages = dict.fromkeys(scenario.stages.get(p, "") for p in scenario.periods if p in periods)
    if "" not in stages and len(stages) <= 2:
        return f" (in {' and '.join(stages)})"
    names = [name for name, own in scenario.stated_periods.items() if own[0] in periods]
    if len(names) > 2:
        return f" ({len(names)} periods)"
    labels = " and ".join(names)
    return f" ({'period ' * labels[0].isdigit()}{labels})"


def _few(names: list[str], most: int) -> str:
    if len(names) <= most + 1:
        return ", ".join(names)
    return f"{', '.join(names[:most])} and {len(names) - most} more"
