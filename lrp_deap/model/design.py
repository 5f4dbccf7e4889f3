"""What ties a stage's periods together beside its depots: territories, and vehicles that stay."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count as counting
from operator import attrgetter
from typing import NamedTuple

from lrp_deap.model.limits import exceeds
from lrp_deap.model.names import listed
from lrp_deap.model.notices import warn
from lrp_deap.model.outlook import year_of
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

Departures = Counter[tuple[str, str]]  # routes, by the type's name and the depot
Served = Mapping[str, Sequence[str]]  # customers, by their depot
_type_and_depot = attrgetter("vehicle", "depot")


class StageDesign(NamedTuple):
    """What a plan does in one stage."""

    name: str
    parts: Sequence[PeriodPlan]
    depots: tuple[str, ...]
    bases: Departures  # the most routes in one period

    def territories(self, scenario: Scenario) -> dict[str, str]:
        """Give the depot of each customer that is driven to, in a plan that keeps `territories`."""
        served = (own for part in self.parts for own in served_from(scenario, part).items())
        return {name: depot for depot, names in served for name in names}


def stage_designs(scenario: Scenario, plan: Plan) -> list[StageDesign]:
    given, designs = {part.period: part for part in plan.periods}, []
    for stage in scenario.stage_spans:
        labels = scenario.periods[stage.start : stage.stop]
        parts = [given[label] for label in labels if label in given]
        opened = {name for part in parts for name in part.depots}
        depots = tuple(name for name in scenario.depots_by_id if name in opened)
        whole = year_of(labels[0]) if scenario.by_year else "all"
        name = whole if scenario.keep_depots else scenario.stages.get(labels[0], labels[0])
        bases = bases_of(departures_of(scenario, part) for part in parts)
        designs.append(StageDesign(name, parts, depots, bases))
    return designs


def departures_of(scenario: Scenario, part: PeriodPlan) -> Departures:
    departures, fleet = Departures(), scenario.fleet
    for (name, depot), routes in Counter(map(_type_and_depot, part.routes)).items():
        if name is None and len(fleet) == 1:
            departures[fleet[0].name, depot] += routes
        elif any(vehicle.id == name for vehicle in scenario.vehicles):
            departures[name, depot] += routes
    return departures


def bases_of(departures: Iterable[Departures]) -> Departures:
    """Give each type's most routes from each depot, in any one of these periods."""
    most = Departures()
    for own in departures:
        most |= own
    return most


def based(vehicle: Vehicle, bases: Departures) -> int:
    """Count the vehicles of a type that it takes if none of them changes its depot."""
    return sum(count for (name, _), count in bases.items() if name == vehicle.name)


def based_violations(scenario: Scenario, bases: Departures) -> Iterator[str]:
    for vehicle in scenario.fleet:
        own = {depot: count for (name, depot), count in bases.items() if name == vehicle.name}
        if vehicle.stays_at_depot and len(own) > 1 and exceeds(sum(own.values()), vehicle.count):
            places = ", ".join(f'{count} at "{depot}"' for depot, count in own.items())
            yield (
                f"with {vehicle.key('stays_at_depot')} the depots need {sum(own.values())} "
                f"vehicles ({places}), more than {vehicle.key('count')} ({vehicle.count})."
            )


def served_from(scenario: Scenario, part: PeriodPlan) -> Served:
    """List each depot's customers. The parts of a split order count as their customer."""
    orders, served = scenario.customers_in(part.period), defaultdict[str, list[str]](list)
    for route in part.routes:
        served[route.depot] += [orders[name].road_id for name in route.customers if name in orders]
    return served


def territory_violations(periods: Iterable[Served]) -> Iterator[str]:
    territories: dict[str, set[str]] = defaultdict(set)
    for served in periods:
        for depot, customers in served.items():
            territories[depot].update(customers)
    counts = Counter(name for customers in territories.values() for name in customers)
    for name in sorted(name for name, count in counts.items() if count > 1):
        depots = listed([depot for depot, customers in territories.items() if name in customers])
        yield f'customer "{name}" is served from {depots}, but with territories it has one depot.'


def tied_customers(scenario: Scenario, stage: range) -> list[str]:
    """List the customers that `territories` ties to a depot: those with several visits."""
    if not scenario.territories or len(scenario.usable_depots) < 2:
        return []
    periods = (scenario.customers_in(scenario.periods[index]) for index in stage)
    visits = Counter(order.road_id for orders in periods for order in orders.values())
    return [name for name, count in visits.items() if count > 1]


def tie_numbers(scenario: Scenario) -> list[dict[str, int]]:
    """Number the `tied_customers` on from stage to stage, and give each period its stage's."""
    by_period: list[dict[str, int]] = []
    count = 0
    for stage in scenario.stage_spans:
        by_period += [dict(zip(tied_customers(scenario, stage), counting(count)))] * len(stage)
        count += len(by_period[-1])
    return by_period


def needs_bases(scenario: Scenario, vehicle: Vehicle) -> bool:
    """Say whether it can make a difference to a plan that this type stays at its depot."""
    is_scarce = vehicle.ownership_cost > 0 or bool(vehicle.count)
    could_move = vehicle.depot is None and len(scenario.usable_depots) > 1
    has_stages = len(scenario.stage_spans) < len(scenario.periods)
    return vehicle.stays_at_depot and is_scarce and could_move and has_stages


def warn_of_short_stages(scenario: Scenario) -> None:
    """Warn if the rules hold only within single periods, unless the scenario's reading has."""
    rules = ["territories"] * scenario.territories
    rules += ["stays_at_depot"] * any(vehicle.stays_at_depot for vehicle in scenario.fleet)
    periods, several = len(scenario.stated_periods), len(rules) > 1
    message = (
        f"{' and '.join(rules)} hold{'s' * (not several)} only within a stage, and each of the "
        f"{periods} periods is a stage of its own, so {'they do' if several else 'it does'} almost "
        "nothing. Set keep_depots, or give the periods stages."
    )
    messages = [message] * bool(rules)
    if scenario.typical_periods and periods // len(scenario.year_spans) > scenario.typical_periods:
        messages.append(
            f"typical_periods reduces each stage, and each of the {periods} periods is a stage of "
            "its own, so it does nothing. Set keep_depots, or give the periods stages."
        )
    if len(scenario.year_spans) < periods == len(scenario.stage_spans):
        for own in (own for own in messages if own not in scenario.warnings):
            warn(own)
