"""Which scenarios `exact` can solve."""

from lrp_deap.exact.horizon import depot_sets
from lrp_deap.model.design import needs_bases, tied_customers
from lrp_deap.model.errors import InputError
from lrp_deap.model.rules import day_rules, routing_rules
from lrp_deap.model.scenario import Scenario

MOST_DEPOTS = 8
# Its time triples with each customer of a period. A front of several periods is far larger than
# that of one, so the visits of all periods are limited too.
MOST_CUSTOMERS, MOST_CUSTOMERS_FOR_ONE_PLAN = 12, 16
MOST_VISITS_FOR_A_FRONT = 30
MOST_SPLITS, MOST_SPLITS_FOR_ONE_PLAN = 2e7, 2e9  # of sets of customers, in all periods


def require_exact(scenario: Scenario, seeks_front: bool) -> None:
    """Refuse a scenario that has a rule which `exact` does not know, or is too large for it."""
    unknown = day_rules(scenario) | {"several vehicle types": len(scenario.running_fleet) > 1}
    unknown |= {rule: routing_rules(scenario)[rule] for rule in ("windows", "depots' hours")}
    unknown["delivery days"] = bool(scenario.days.movable)
    unknown["territories"] = any(tied_customers(scenario, own) for own in scenario.stage_spans)
    unknown["stays_at_depot"] = any(needs_bases(scenario, own) for own in scenario.running_fleet)
    unknown["ownership_cost in several years"] = len(scenario.year_spans) > 1 and any(
        vehicle.ownership_cost for vehicle in scenario.running_fleet
    )
    if rules := [rule for rule, is_used in unknown.items() if is_used]:
        raise InputError(
            f"{scenario.name}: exact does not know these rules: {', '.join(rules)}. Use memetic."
        )
    if cause := _why_too_large(scenario, seeks_front):
        fewer = not _why_too_large(scenario, False) and seeks_front
        advice = "Give an objective or a price, or use" if fewer else "Use"
        raise InputError(f"{scenario.name} is too large for exact: {cause}. {advice} memetic.")


def _why_too_large(scenario: Scenario, seeks_front: bool) -> str:
    sizes = [len(scenario.customers_in(period)) for period in scenario.periods]
    depots, sought = len(scenario.usable_depots), "a front" if seeks_front else "one plan"
    most = MOST_CUSTOMERS if seeks_front else MOST_CUSTOMERS_FOR_ONE_PLAN
    if max(sizes) > most:
        return f"a period has {max(sizes):,} customers, and the limit for {sought} is {most}"
    if depots > MOST_DEPOTS:
        return f"{depots} depots may open, and the limit is {MOST_DEPOTS}"
    if seeks_front and sum(sizes) > MOST_VISITS_FOR_A_FRONT:
        return (
            f"it has {sum(sizes):,} visits, and the limit for a front is {MOST_VISITS_FOR_A_FRONT}"
        )
    tables = 2 ** (depots // 2) + 2 ** (depots - depots // 2)
    splits = sum(tables * 3**size + len(depot_sets(scenario)) * 2**size for size in sizes)
    if splits > (MOST_SPLITS if seeks_front else MOST_SPLITS_FOR_ONE_PLAN):
        return (
            f"{len(sizes)} periods of up to {max(sizes)} customers and {depots} depots would take "
            f"too long for {sought}"
        )
    return ""
