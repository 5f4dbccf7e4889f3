"""The plans of a scenario in which no vehicle can leave any depot, and a carrier takes all."""

from lrp_deap.model.dating import on_days
from lrp_deap.model.days import MovableOrder
from lrp_deap.model.plan import PeriodPlan, Plan
from lrp_deap.model.scenario import Scenario


def can_drive(scenario: Scenario) -> bool:
    homes = {depot.id for depot in scenario.usable_depots}
    return bool(homes) and any(k.depot in (None, *homes) for k in scenario.running_fleet)


def _fewest_visits(scenario: Scenario, order: MovableOrder) -> int:
    times = [sum(scenario.repeats_of(scenario.periods[k]) for k in own) for own in order.options]
    return times.index(min(times))


def plans_without_routes(scenario: Scenario) -> list[Plan]:
    """Close all depots that may close, or only those that cost more to keep."""
    times = sum(map(scenario.repeats_of, scenario.periods))
    usable = scenario.usable_depots
    forced = [depot.id for depot in usable if depot.must_open]
    savings = {
        d.id: d.closing_cost - times * d.cost for d in usable if d.open_at_start and not d.must_open
    }
    kept = sorted((name for name in savings if savings[name] > 0), key=lambda name: -savings[name])
    dated = on_days(scenario, [_fewest_visits(scenario, own) for own in scenario.days.movable])
    return [
        Plan([PeriodPlan(p, depots, (), list(dated.customers_in(p))) for p in scenario.periods])
        for depots in (forced, (forced + kept)[: scenario.max_open_depots])
    ]
