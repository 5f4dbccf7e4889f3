"""A result as the data that its page draws from."""

from typing import Any

from lrp_deap.algorithms.highlights import find_best_buy, highlights
from lrp_deap.files.results.result import Result, baseline_checker, baseline_of_horizon, checker_of
from lrp_deap.model.limits import TOLERANCE
from lrp_deap.model.notices import summed_up
from lrp_deap.model.objectives import depot_bill
from lrp_deap.model.parts import Depot
from lrp_deap.model.rules import Form, form_of, routing_rules
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.choosing.abatement import Curve
from lrp_deap.report.choosing.changes import setup_today
from lrp_deap.report.choosing.choices import against_baseline, cost_in_view, trade_offs
from lrp_deap.report.choosing.resilience import spreads
from lrp_deap.report.choosing.savings import gives_routes
from lrp_deap.report.choosing.scope import CO2_KINDS, COST_KINDS
from lrp_deap.report.choosing.words import co2_unit, load_unit
from lrp_deap.report.figures.drawing import COLOURS, MAP_COLOURS
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.page.routes import Visits, route_data

_VEHICLE_KEYS = ("id", "capacity", "ownership_cost", "owned", "reload_minutes", "returns")


def page_data(
    result: Result,
    curve: Curve,
    project: Projection,
    inks: dict[str, str],
    bands: tuple[float, ...],
) -> dict[str, Any]:
    """The baseline, if there is one, is the last of `plans`."""
    scenario, baseline, today = (
        result.scenario,
        baseline_of_horizon(result),
        setup_today(result).depots,
    )
    checkers = [checker_of(result), *([baseline_checker(result)] if baseline else [])]
    plans = [*result.plans, *filter(None, [baseline])]
    trades = trade_offs(result.plans, scenario.currency) if len(result.plans) > 1 else [""]
    described = []
    for index, plan in enumerate(plans):
        checker = checkers[index == len(result.plans)]
        check = checker.check(plan)
        if index == len(result.plans):
            routes = "as they were given" if gives_routes(result) else "the cheapest that we found"
            words = [f"This is today. Its routes are {routes}.", *summed_up(check.violations)]
        else:
            words = [trades[index], against_baseline(plan, baseline) if baseline else ""]
        described.append(
            {
                **{"cost": check.cost, "time": check.time, "co2": check.co2},
                "kinds": check.cost_by_kind,
                "co2Kinds": check.co2_by_kind,
                "vehicles": list(check.by_vehicle.values()),
                "fleet": list(check.fleet.values()),
                "spreads": list(spreads(scenario, checker, plan).items()),
                "words": " ".join(words).strip(),
            }
        )
    return {
        "plans": described,
        "stamp": f"{result.seconds} {result.plans[0].cost}",  # tells it from an earlier page
        "co2Unit": co2_unit(result.plans[0].co2),
        "count": len(result.plans),
        "highlights": highlights(result.plans) | {"best buy": find_best_buy(result.plans)},
        "curve": [curve.start, *(step.plan_index for step in curve.steps)],
        "tolerance": TOLERANCE,
        "costInView": cost_in_view(result.plans, baseline),
        "currency": scenario.currency,
        "kinds": {"cost": [*COST_KINDS.items()], "co2": [*CO2_KINDS.items()]},
        "depots": [
            _depot_data(scenario, depot, project)
            | {"ink": inks[depot.id], "isOpenToday": depot.id in today}
            for depot in scenario.depots
        ],
        **route_data(Visits(checkers), plans, project),
        "map": _map_data(project) if project.possible else None,
        "fleet": [
            {name: getattr(vehicle, name) for name in _VEHICLE_KEYS} for vehicle in scenario.fleet
        ],
        "stated": _stated_periods(scenario),
        "stages": list(map(list, scenario.stage_spans)),
        "hasStages": len(scenario.stage_spans) < len(scenario.periods),
        "territories": scenario.territories,
        "limitsDepots": _limits_depots(scenario),
        "bands": bands,
        "unit": load_unit(scenario) or "units",
        "hasClock": scenario.has_clock,
        "isDay": form_of(scenario) is Form.DAY,
        "hasDays": bool(scenario.days.movable),
        "hasPickups": scenario.has_pickups,
        "hasTrips": any(vehicle.max_trips > 1 for vehicle in scenario.fleet),
        "carrier": scenario.carrier and {"co2PerUnit": scenario.carrier.co2_per_unit},
        "geographic": scenario.geographic,
        "colours": COLOURS,
    }


def _limits_depots(scenario: Scenario) -> bool:
    """Say whether anything but the routes could keep a customer from its nearest depot."""
    limits = [(d.capacity, d.max_routes, d.radius_km) != (None,) * 3 for d in scenario.depots]
    rules = routing_rules(scenario)
    unlike = len({(d.cost_per_unit, d.co2_per_unit) for d in scenario.depots}) > 1
    return any([*limits, rules["allowed depots"], rules["home depots"], unlike, scenario.supply])


def _stated_periods(scenario: Scenario) -> list[dict[str, Any]]:
    """Each has the indices of its samples among the periods, or else its own."""
    indices = {label: index for index, label in enumerate(scenario.periods)}
    return [
        {
            "label": name,
            "periods": [indices[label] for label in labels],
            "sampled": labels != [name],
        }
        for name, labels in scenario.stated_periods.items()
    ]


def _depot_data(scenario: Scenario, depot: Depot, project: Projection) -> dict[str, Any]:
    """Its `bill` has, for cost and then CO2, what it adds for being open and for a unit."""
    bill = [
        (own["depots"], own["handling"] + own["supply"]) for own in depot_bill(scenario, depot, 1)
    ]
    known = {"id": depot.id, "capacity": depot.capacity}
    return known | {"proposed": bool(depot.at_customer), "at": project(depot), "bill": bill}


def _map_data(project: Projection) -> dict[str, Any]:
    """Each layer has its x and y, with a null between two lines."""
    layers = []
    for name, lines in project.outlines._asdict().items() if project.outlines else ():
        x, y = (
            [v for line in lines for v in (*line[:, k].round(3).tolist(), None)] for k in (0, 1)
        )
        layers.append({"name": name, "x": x, "y": y})
    frame = {
        "aspect": project.aspect,
        "labels": project.labels,
        "corners": project.corners.tolist(),
    }
    return frame | {"layers": layers, "colours": MAP_COLOURS}
