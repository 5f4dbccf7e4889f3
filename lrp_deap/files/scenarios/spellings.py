"""Ids by which one table names the rows of another, as that one spells them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from lrp_deap.files.tables.ids import Ids
from lrp_deap.model.parts import Customer, Depot, Vehicle
from lrp_deap.model.supply import Source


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
    def changes(period: str, own_depots: tuple[str, ...], own: tuple[str, ...]) -> dict[str, Any]:
        new = {
            "period": labels.spelling(period),
            "depots": tuple(map(homes.spelling, own_depots)),
            "vehicles": tuple(map(types.spelling, own)),
        }
        return {} if tuple(new.values()) == (period, own_depots, own) else new

    return [
        replace(c, **new) if (new := changes(c.period, c.depots, c.vehicles)) else c
        for c in customers
    ], {
        key: at_home(value) if key == "vehicle" else list(map(at_home, value))
        for key, value in fleet.items()
    }


def respell_sources(depots: Sequence[Depot], sources: Sequence[Source]) -> list[Depot]:
    ids = Ids(source.id for source in sources)
    return [replace(d, source=ids.spelling(d.source)) if d.source else d for d in depots]
