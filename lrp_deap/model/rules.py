"""Which of the rules beyond the first scenario format a scenario uses."""

from lrp_deap.model.clock import clock_time
from lrp_deap.model.names import listed
from lrp_deap.model.scenario import Scenario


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
    return phrases + [rule for rule, in_force in (used | bill_rules(scenario)).items() if in_force]


def bill_rules(scenario: Scenario) -> dict[str, bool]:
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
        "allowed depots": any(customer.depots for customer in customers),
        "allowed vehicles": any(customer.vehicles for customer in customers),
    }


def is_rich(scenario: Scenario) -> bool:
    """Say whether it has several vehicle types, or a rule that limits routes."""
    if "_rich" not in vars(scenario):  # kept, as it takes a look at every customer
        limits = routing_rules(scenario) | {"cost_per_hour": False}
        vars(scenario)["_rich"] = len(scenario.fleet) > 1 or any(limits.values())
    return vars(scenario)["_rich"]
