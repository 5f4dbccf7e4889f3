"""The defaults that a scenario relies on, and that change its plans or their figures."""

from collections.abc import Iterator

from lrp_deap.files.problems import listed
from lrp_deap.model.inspection import Inspection
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

Default = tuple[str, str]  # a key, and what holds without it

_VEHICLE = {
    "count": "No limit on the number of routes",
    "fixed_cost": "Sending a vehicle out costs nothing",
    "cost_per_km": f"A km costs {Vehicle.cost_per_km:g}",
    "cost_per_hour": "Drivers' hours cost nothing",
    "speed_kmh": f"{Vehicle.speed_kmh:g} km/h",
    "max_hours": "A route may take any time",
    "reload_minutes": "Reloading takes no time",
    "volume": "The orders' volume is not limited",
    "fuel_empty": f"A diesel truck's {Vehicle.fuel_empty} litres a km, when empty",
    "fuel_full": f"A diesel truck's {Vehicle.fuel_full} litres a km, when full",
    "co2_per_litre": f"Diesel's {Vehicle.co2_per_litre} kg a litre, at the tailpipe",
}
# By a table's role and a column's key: what holds without it.
_SITES = {
    ("depots", "cost"): "Being open costs nothing",
    ("depots", "capacity"): "No limit on throughput",
    ("depots", "co2"): "Being open emits nothing",
    ("customers", "service_minutes"): "A stop takes no time",
}


def defaults_in_force(scenario: Scenario) -> Iterator[Default]:
    """Without an inspection, as for a benchmark file, a value equal to its default counts too."""
    inspection = scenario.inspection or Inspection()
    yield from _of_vehicles(scenario, inspection.given)
    yield from _of_sites(scenario, inspection)
    yield from (own for own in _of_settings(scenario) if own[0] not in inspection.given)


def _of_vehicles(scenario: Scenario, given: frozenset[str]) -> Iterator[Default]:
    fleet = scenario.running_fleet
    for key, meaning in _VEHICLE.items():
        names = [
            vehicle.name
            for vehicle in fleet
            if getattr(vehicle, key) == getattr(Vehicle, key)
            and given.isdisjoint((f"vehicle.{key}", f"vehicle {vehicle.id}.{key}"))
            and _matters(key, vehicle, scenario)
        ]
        if names:
            some = f", for {listed(names, 5)}" * (len(names) < len(fleet))
            yield f"vehicle.{key}", meaning + some


def _matters(key: str, vehicle: Vehicle, scenario: Scenario) -> bool:
    if key.startswith(("fuel", "co2")):
        return not (vehicle.electric or vehicle.has_flat_co2)
    if key == "reload_minutes":
        return vehicle.max_trips > 1
    if key == "volume":
        return any(order.volume for order in scenario.customers)
    return key != "speed_kmh" or scenario.durations is None


def _of_sites(scenario: Scenario, inspection: Inspection) -> Iterator[Default]:
    columns = {(t.role, c.meaning): (c, t.rows) for t in inspection.tables for c in t.columns}
    for (role, key), meaning in _SITES.items():
        if key == "service_minutes" and (
            key in inspection.given or scenario.service_minutes_per_unit
        ):
            continue
        column, rows = columns.get((role, key), (None, 0))
        if column is None and not any(getattr(site, key) for site in getattr(scenario, role)):
            yield f"{role}: {key}", meaning
        elif column and column.empty:
            yield f"{role}: {key}", f"{meaning}, in {column.empty:,} of {rows:,} rows"
    if scenario.periods == ("1",) and ("customers", "period") not in columns:
        yield "customers: period", "All orders are one round of deliveries"


def _of_settings(scenario: Scenario) -> Iterator[Default]:
    if scenario.distances is None and scenario.detour == 1:
        yield "detour", "Roads are as short as the straight line"
    if scenario.has_clock and scenario.day_start_minutes is None and not scenario.start_minutes:
        on_shifts = all(vehicle.shift_start_minutes for vehicle in scenario.running_fleet)
        yield (
            "day_start",
            "Waiting counts from midnight" if on_shifts else "Vehicles may leave at midnight",
        )
    free = not any(depot.opening_cost or depot.closing_cost for depot in scenario.depots)
    if len(scenario.stage_spans) > 1 and len(scenario.depots) > 1 and not scenario.stages:
        yield "keep_depots", f"Depots may open and close in each period{', at no cost' * free}"
    if free and len({depot.open_at_start for depot in scenario.depots}) > 1:
        yield "depots: opening_cost, closing_cost", "Moving to other depots costs nothing"
    if len(scenario.stage_spans) < len(scenario.periods) and len(scenario.depots) > 1:
        if not scenario.territories:
            yield "territories", "A customer may be served from another depot in each period"
        if not any(vehicle.stays_at_depot or vehicle.depot for vehicle in scenario.fleet):
            yield "vehicle.stays_at_depot", "Vehicles change depot between periods at no cost"
    if not scenario.sources:
        yield "sources", "Goods reach the depots at no cost and with no CO2"
