"""The figures of a case whose design was kept, with the orders that it leaves unserved."""

import math

from lrp_deap.files.results.stress_file import Details, StressCase
from lrp_deap.model.check import check_plan
from lrp_deap.model.dating import days_in, hours_waited, on_days
from lrp_deap.model.limits import exceeds
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Customer
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.stress.cases import Case
from lrp_deap.stress.designs import is_unserved, ownership_of


def outcome_of(case: Case, scenario: Scenario, routed: Plan) -> tuple[StressCase, Details]:
    label, ownership = case.label, ownership_of(scenario, case.designs)
    days = days_in(scenario, routed)  # so that an order which is left out has one period
    waited, scenario = hours_waited(scenario, days), on_days(scenario, days)
    check = check_plan(scenario, routed)
    orders = throughput = too_large = 0.0
    missing = 0
    for part in routed.periods:
        served = {*part.by_carrier, *(name for route in part.routes for name in route.customers)}
        left = [c for name, c in scenario.customers_in(part.period).items() if name not in served]
        repeats, missing = scenario.repeats_of(part.period), missing + len(left)
        orders += repeats * len({order.road_id for order in left})
        too_large += repeats * len({c.road_id for c in left if _is_too_large(scenario, c)})
        throughput += repeats * math.fsum(order.throughput for order in left)
    if len(check.violations) > missing:
        fault = next(own for own in check.violations if not is_unserved(own))
        warn(f'The routes of "{label}" fail the checker. That is a bug in lrp-deap. {fault}')
    cost = check.cost - check.cost_by_kind.get("ownership", 0.0) + ownership
    row = StressCase(
        label, cost, check.time + waited, check.co2, round(orders, 9), round(throughput, 9)
    )
    return row, Details(round(too_large, 9), {name: n for name, n in check.fleet.items() if n})


def _is_too_large(scenario: Scenario, order: Customer) -> bool:
    shares = [k.share_carried(order) for k in scenario.running_fleet if order.may_get(k)]
    return exceeds(1, max(shares, default=1))
