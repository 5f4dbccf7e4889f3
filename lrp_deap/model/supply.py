"""The supply leg: the sources that restock depots, and what a unit of that costs and emits."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.names import hint, listed
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer, Depot, Site
from lrp_deap.model.roads import ROUNDINGS, RoadMatrix, straight_km
from lrp_deap.model.vehicle import FUEL_KEYS, Vehicle


@dataclass(frozen=True, kw_only=True)
class Source(Site):
    """A plant or a port from which depots are restocked.

    Parameters
    ----------
    id
        Its name, by which a depot's `source` and the road table know it.
    x, y, lat, lon
        Its position, in km or in degrees. It needs none if the road table has its id.
    share
        Its part in the supply of each depot that names no source. Shares count in proportion to
        each other, and either all sources have one or none. Without them the nearest one supplies.
    origin
        The file and row from which it was read, for messages. The readers set it.

    Examples
    --------
    >>> port = Source("Immingham", lat=53.62, lon=-0.2)
    """

    share: float | None = None

    def __post_init__(self) -> None:
        fields = self._check_site()
        fields.number("share", optional=True)
        fields.finish()


@dataclass(frozen=True, kw_only=True)
class Supply:
    """The trunk vehicle, which goes full from a source to a depot and comes back empty.

    Parameters
    ----------
    capacity
        What it carries, in the unit of demand. Its trips are counted in fractions.
    cost_per_km
        The money for each km, out and back.
    fuel_empty, fuel_full
        The litres for each km back, and for each km out.
    fixed_cost
        The money for each round trip. The default is 0.
    co2_per_litre
        The kg of CO2 for each litre. The default is 2.63.
    fuel_price
        The money for each litre, on top of `cost_per_km`. The default is 0.

    Examples
    --------
    >>> truck = Supply(capacity=24000, cost_per_km=1.4, fuel_empty=0.25, fuel_full=0.37)
    """

    capacity: float
    cost_per_km: float
    fuel_empty: float
    fuel_full: float
    fixed_cost: float = 0.0
    co2_per_litre: float = Vehicle.co2_per_litre
    fuel_price: float = 0.0

    def __post_init__(self) -> None:
        fields = FieldChecker(self, "supply.")
        fields.number("capacity", positive=True)
        for name in ("cost_per_km", "fixed_cost", "fuel_price", *FUEL_KEYS):
            fields.number(name)
        fields.finish()
        if self.fuel_full < self.fuel_empty:
            cause = f"{self.fuel_full:g} is less than supply.fuel_empty ({self.fuel_empty:g})."
            fields.complain("fuel_full", cause)
            fields.finish()


class UnitRates(NamedTuple):
    """The money and the kg of CO2 for one unit of a depot's throughput."""

    cost: float = 0.0
    co2: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Supplied(Protocol):
    """What the supply leg needs of a scenario."""

    depots: Sequence[Depot]
    customers: Sequence[Customer]
    sources: Sequence[Source]
    supply: Supply | None
    distances: RoadMatrix | None
    detour: float
    rounding: str
    warnings: Sequence[str]


def supply_rates(scenario: Supplied, depot: Depot) -> UnitRates:
    """Price the restocking of one unit at a depot."""
    if (trunk := scenario.supply) is None:
        return UnitRates()
    cost = co2 = 0.0
    for source, share in suppliers(scenario, depot):
        out, back = _km(scenario, source, depot), _km(scenario, depot, source)
        litres = trunk.fuel_full * out + trunk.fuel_empty * back
        for_driving = trunk.cost_per_km * (out + back) + trunk.fuel_price * litres
        cost += share * (trunk.fixed_cost + for_driving)
        co2 += share * trunk.co2_per_litre * litres
    return UnitRates(cost / trunk.capacity, co2 / trunk.capacity)


def suppliers(scenario: Supplied, depot: Depot) -> list[tuple[Source, float]]:
    """List the sources that a depot draws from, each with its part of the whole."""
    sources = scenario.sources
    if depot.source is not None:
        return [(source, 1.0) for source in sources if source.id == depot.source]
    if total := math.fsum(source.share or 0 for source in sources):
        return [(source, source.share / total) for source in sources if source.share]
    return [(min(sources, key=lambda source: _km(scenario, source, depot)), 1.0)] if sources else []


def warn_of_straight_supply(scenario: Supplied) -> None:
    """Warn of sources that the table of distances lacks, unless the scenario's reading has."""
    lacking = [source.id for source in scenario.sources if not _has_roads(scenario, source)]
    message = (
        f"The table of distances lacks the sources {listed(lacking)}, so their km are the straight "
        f"line × detour ({scenario.detour:g})."
    )
    if lacking and scenario.distances is not None and message not in scenario.warnings:
        warn(message)


def _has_roads(scenario: Supplied, source: Source) -> bool:
    """Say whether the table of distances has this source."""
    return scenario.distances is not None and source.id in scenario.distances.index


def _km(scenario: Supplied, start: Site, end: Site) -> float:
    roads = scenario.distances
    if roads is not None and start.road_id in roads.index and end.road_id in roads.index:
        return roads.along([start.road_id, end.road_id])[0]
    return ROUNDINGS[scenario.rounding](straight_km(start, end) * scenario.detour)


def supply_problems(scenario: Supplied) -> list[str]:
    """List what keeps the supply of some depot from being priced."""
    return list(_naming_problems(scenario)) or list(_road_problems(scenario))


def _naming_problems(scenario: Supplied) -> Iterator[str]:
    sources, ids = scenario.sources, Counter(source.id for source in scenario.sources)
    if sources and scenario.supply is None:
        yield (
            "sources: they need the section [supply], which describes the trunk vehicle. Give "
            "supply.capacity, supply.cost_per_km, supply.fuel_empty and supply.fuel_full."
        )
    if scenario.supply is not None and not sources:
        yield "supply: is given, but there are no sources. List the plants or ports, or remove it."
    yield from (f'sources: the id "{name}" appears {n} times.' for name, n in ids.items() if n > 1)
    if shared := [source for source in sources if source.share is not None]:
        for source in (source for source in sources if source.share is None):
            yield (
                f'{source.place}, share: is missing, though "{shared[0].id}" has one. Give every '
                "source a share, which may be 0, or none."
            )
        if not any(source.share for source in shared):
            yield "sources: every share is 0. Give one of them a share above 0."
    for depot in scenario.depots:
        if depot.source is not None and depot.source not in ids:
            advice = hint(depot.source, ids)
            yield f'{depot.place}, source: "{depot.source}" is not a source. {advice}'


def _road_problems(scenario: Supplied) -> Iterator[str]:
    problems = []
    for source in scenario.sources:
        if _has_roads(scenario, source):
            problems += _namesakes(scenario, source)
        elif lost := [s for s in (source, *scenario.depots) if not s.has_position]:
            problems.append(
                f"{source.place}: is not in the table of distances, and {lost[0].place} has no "
                "position. Add the source to that table, or give the position."
            )
    yield from problems
    for depot in () if problems else scenario.depots:
        for source, _ in suppliers(scenario, depot):
            if math.isinf(_km(scenario, source, depot) + _km(scenario, depot, source)):
                yield (
                    f'{depot.place}: distances has no road from its source "{source.id}", or none '
                    "back. Add both, or give the depot another source."
                )


def _namesakes(scenario: Supplied, source: Source) -> list[str]:
    """A source may share its id, and so its roads, with a site that lies in the same place."""
    return [
        f"{source.place}: has the id of {site.place}, which lies elsewhere, and road tables go by "
        "id. Rename one."
        for site in (*scenario.depots, *scenario.customers)
        if site.road_id == source.id
        and site.has_position
        and source.has_position
        and site.position != source.position
    ][:1]
