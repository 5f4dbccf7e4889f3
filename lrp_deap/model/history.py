"""What the orders say of how they are served today: from which depot, and on which route."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from lrp_deap.model.names import hint
from lrp_deap.model.parts import TODAY_KEYS, Customer, Depot
from lrp_deap.model.vehicle import Vehicle

RouteKey = tuple[str, str, str]  # a period, a depot and a route's name


def without_history(order: Customer) -> Customer:
    return replace(order, **dict.fromkeys(TODAY_KEYS)) if order.today_depot else order  # type: ignore[arg-type]


def with_todays_open(depots: Sequence[Depot], rows: Iterable[Customer]) -> Sequence[Depot]:
    """Mark each depot that serves a row today as `open_at_start`."""
    lacking = {row.today_depot for row in rows} - {d.id for d in depots if d.open_at_start}
    if not lacking - {None}:
        return depots
    return tuple(replace(d, open_at_start=True) if d.id in lacking else d for d in depots)


def todays_routes(rows: Iterable[Customer]) -> dict[RouteKey, list[Customer]]:
    routes = defaultdict(list)
    for row in rows:
        if row.today_depot and row.today_route:
            routes[row.period, row.today_depot, row.today_route].append(row)
    return routes


def history_problems(
    depots: Sequence[Depot], fleet: Sequence[Vehicle], rows: Sequence[Customer]
) -> Iterator[str]:
    if not (rows := [row for row in rows if row.today_depot]):
        return
    known = {
        "today_depot": ("depot", [depot.id for depot in depots]),
        "today_vehicle": ("vehicle type", [vehicle.id for vehicle in fleet if vehicle.id]),
    }
    for key, (noun, ids) in known.items():
        for name, row in {getattr(row, key): row for row in rows[::-1]}.items():
            if name is not None and name not in ids:
                yield f'{row.place}, {key}: "{name}" is not a {noun}. {hint(name, ids)}'
    for (*_, name), own in todays_routes(rows).items():
        yield from _route_problems(name, own)


def _route_problems(name: str, rows: Sequence[Customer]) -> Iterator[str]:
    typed = [row for row in rows if row.today_vehicle]
    if other := next((r for r in typed if r.today_vehicle != typed[0].today_vehicle), None):
        yield (
            f'{other.place}, today_vehicle: the route "{name}" already has the type '
            f'"{typed[0].today_vehicle}". Give each trip a today_route of its own.'
        )
    if all(row.today_stop is None for row in rows):
        return
    stops: dict[float, str] = {}
    for row in rows:
        if row.today_stop is None:
            yield f'{row.place}, today_stop: is missing, but other rows of "{name}" have one.'
        elif (first := stops.setdefault(row.today_stop, row.road_id)) != row.road_id:
            yield (
                f'{row.place}, today_stop: stop {row.today_stop:g} of the route "{name}" is '
                f'already "{first}". Give each trip a today_route of its own.'
            )
