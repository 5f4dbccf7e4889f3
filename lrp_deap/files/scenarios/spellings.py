"""Ids by which one table names the rows of another, as that one spells them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import Any

from lrp_deap.files.tables.ids import Ids
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.patterns import is_unplaced
from lrp_deap.model.supply import Source
from lrp_deap.model.vehicle import Vehicle

_NAMING = ("period", "depots", "vehicles", "today_depot", "today_vehicle", "patterns")


def respell(
    depots: Sequence[Depot],
    customers: list[Customer],
    fleet: dict[str, Any],
    periods: Sequence[str],
) -> tuple[list[Customer], dict[str, Any]]:
    """`fleet` is the scenario's argument `vehicle` or `vehicles`."""
    homes, labels = Ids(depot.id for depot in depots), Ids(periods)
    types = Ids(vehicle.id for vehicle in fleet.get("vehicles", ()))

    def at_home(vehicle: Vehicle) -> Vehicle:
        return replace(vehicle, depot=homes.spelling(vehicle.depot)) if vehicle.depot else vehicle

    @cache
    def changes(recurs: bool, *given: Any) -> dict[str, Any]:
        period, own_depots, own_types, home, kind, patterns = given
        new = (
            period if recurs else labels.spelling(period),
            tuple(map(homes.spelling, own_depots)),
            tuple(map(types.spelling, own_types)),
            home and homes.spelling(home),
            kind and types.spelling(kind),
            tuple(tuple(map(labels.spelling, own)) for own in patterns),
        )
        return {} if new == given else dict(zip(_NAMING, new, strict=True))

    named = attrgetter(*_NAMING)
    return [
        replace(c, **new) if (new := changes(is_unplaced(c), *named(c))) else c for c in customers
    ], {
        key: at_home(value) if key == "vehicle" else list(map(at_home, value))
        for key, value in fleet.items()
    }


def respell_sources(depots: Sequence[Depot], sources: Sequence[Source]) -> list[Depot]:
    ids = Ids(source.id for source in sources)
    return [replace(d, source=ids.spelling(d.source)) if d.source else d for d in depots]
