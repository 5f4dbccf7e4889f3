"""Which of the rules beyond the first scenario format a scenario uses."""

from enum import IntEnum

from lrp_deap.model.clock import clock_time
from lrp_deap.model.design import needs_bases
from lrp_deap.model.names import listed
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import PRICE_KEYS


def rules_in_force(scenario: Scenario) -> list[str]:
    """Give a phrase for each."""
    fleet, depots, customers = scenario.fleet, scenario.depots, scenario.customers
    names = {
        rule: [d.id for d in depots if getattr(d, rule)] for rule in ("must_open", "must_close")
    }
    names["vehicles"] = [vehicle.id for vehicle in fleet if vehicle.id]
    used = {
        "keep_depots": scenario.keep_depots,
        "electric": any(vehicle.electric for vehicle in fleet),
        "duration_factor": any(vehicle.duration_factor != 1 for vehicle in fleet),
        **routing_rules(scenario),
        f"day_start {clock_time(scenario.start_minutes)}": scenario.day_start_minutes is not None,
        "volume without a limit": not any(k.volume for k in fleet)
        and any(c.volume for c in customers),
        "combine_orders": scenario.combine_orders,
        "split_orders": scenario.split_orders or any(c.part_of for c in customers),
        "rounding to tenths": scenario.rounding == "tenths",
    }
    phrases = [f"{rule}: {listed(ids)}" for rule, ids in names.items() if ids]
    used |= format_3_rules(scenario) | format_4_rules(scenario)
    return phrases + [rule for rule, in_force in used.items() if in_force]


def format_4_rules(scenario: Scenario) -> dict[str, bool]:
    """Say of each rule that came with format 4 whether it is used."""
    return {
        "territories": scenario.territories,
        **{
            key: any(getattr(vehicle, key) for vehicle in scenario.fleet)
            for key in ("stays_at_depot", "cost_per_stop", *PRICE_KEYS)
        },
        "radius_km": any(depot.radius_km for depot in scenario.depots),
        "supply.fuel_price": bool(scenario.supply and scenario.supply.fuel_price),
        "service_minutes_per_unit": scenario.service_minutes_per_unit > 0,
        "today_depot": any(row.today_depot for row in scenario.stated.customers),
        "may_wait": bool(
            scenario.may_wait or any(c.may_wait is not None for c in scenario.customers)
        ),
        "period_hours": scenario.period_hours != Scenario.period_hours,
        "patterns": any(row.patterns for row in scenario.customers),
        "order_growth": scenario.order_growth != 1,
        "typical_periods": scenario.typical_periods is not None,
        "years": scenario.by_year,
        "actual totals": bool(scenario.actual_km or scenario.actual_cost),
        "max_routes": any(depot.max_routes is not None for depot in scenario.depots),
        "rounding to the nearest tenth": scenario.rounding == "nearest_tenth",
    }


def format_3_rules(scenario: Scenario) -> dict[str, bool]:
    """Say of each rule that came with format 3 whether it is used."""
    fleet, depots = scenario.fleet, scenario.depots
    return {
        "repeats": bool(scenario.repeats),
        "stages": bool(scenario.stages),
        "depots' CO2": any(depot.co2 for depot in depots),
        "handling": any(depot.cost_per_unit or depot.co2_per_unit for depot in depots),
        "supply": scenario.supply is not None,
        "ownership": any(vehicle.ownership_cost or vehicle.owned for vehicle in fleet),
        "co2_per_km": any(vehicle.has_flat_co2 for vehicle in fleet),
        "types with a count of 0": any(vehicle.is_off for vehicle in fleet),
        "uncertain demand": scenario.forecast is not None,
        "proposed sites": any(depot.at_customer for depot in depots),
        "reload_minutes": any(vehicle.reload_minutes for vehicle in fleet),
        **day_rules(scenario),
    }


def day_rules(scenario: Scenario) -> dict[str, bool]:
    """Say of each rule of the working day whether it is used."""
    fleet = scenario.fleet
    return {
        "several trips": any(vehicle.max_trips > 1 for vehicle in fleet),
        "open routes": not all(vehicle.returns for vehicle in fleet),
        "shifts": any(vehicle.has_shift for vehicle in fleet),
        "pickups": scenario.has_pickups,
        "a carrier": scenario.carrier is not None,
    }


def routing_rules(scenario: Scenario) -> dict[str, bool]:
    """The rules that change how a route is priced or limited, and whether each is used."""
    fleet, depots, customers = scenario.fleet, scenario.depots, scenario.customers
    return {
        "windows": any((c.earliest_minutes, c.latest_minutes) != (None, None) for c in customers),
        "depots' hours": any((d.opens_minutes, d.closes_minutes) != (None, None) for d in depots),
        **{
            key: any(getattr(vehicle, key) for vehicle in fleet)
            for key in ("volume", "max_km", "max_stops", "cost_per_hour")
        },
        "home depots": any(vehicle.depot for vehicle in fleet),
        "radius_km": any(depot.radius_km for depot in depots),
        "allowed depots": any(customer.depots for customer in customers),
        "allowed vehicles": any(customer.vehicles for customer in customers),
    }


class Form(IntEnum):
    """Which rules a scenario's kernels are compiled for. Each form has those of the ones before."""

    BASIC = 0
    RICH = 1  # several vehicle types, vehicles at their depots, or a rule that limits routes
    DAY = 2  # one of the `day_rules`


def form_of(scenario: Scenario) -> Form:
    if "_form" not in vars(scenario):  # kept, as it takes a look at every customer
        limits = routing_rules(scenario) | {"cost_per_hour": False}
        has_bases = any(needs_bases(scenario, vehicle) for vehicle in scenario.fleet)
        rich = len(scenario.fleet) > 1 or has_bases or any(limits.values())
        vars(scenario)["_form"] = int(Form.DAY if any(day_rules(scenario).values()) else rich)
    return Form(vars(scenario)["_form"])


def is_rich(scenario: Scenario) -> bool:
    return form_of(scenario) >= Form.RICH
