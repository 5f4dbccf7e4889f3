"""Work on a result grows in step with its orders. Calls are counted, as they do not drift."""

import cProfile
import pstats

import pytest

from lrp_deap import (
    Customer,
    Depot,
    PeriodPlan,
    Plan,
    Result,
    Route,
    Scenario,
    Vehicle,
    check_plan,
    export_plan,
)

TABLES = ("plans", "routes", "stops", "customers", "depots")


def calls_for(orders, axes, may_wait, stem):
    """Each order has a route of its own, so a look at all orders for each route shows at once."""
    customers = [
        Customer(f"c{k}", demand=1, period="AB"[k % 2], **dict.fromkeys(axes, k / 100))
        for k in range(orders)
    ]
    scenario = Scenario(
        depots=[Depot("Yard", **dict.fromkeys(axes, 1))],
        customers=customers,
        vehicle=Vehicle(capacity=1),
        keep_depots=True,
        may_wait=may_wait,
    )
    routes = [Route("Yard", [customer.id]) for customer in customers]
    plan = Plan([PeriodPlan("A", ["Yard"], routes[::2]), PeriodPlan("B", ["Yard"], routes[1::2])])
    with cProfile.Profile() as profile:
        plan = check_plan(scenario, plan).score(plan)
        export_plan(scenario, plan, stem)
        result = Result(scenario=scenario, plans=(plan,), algorithm="memetic", seed=1)
        tables = {name: result.table(name, plan=1) for name in TABLES}
    assert len(tables["stops"]["customer"]) == orders
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize(("axes", "may_wait"), [(("x", "y"), 0), (("lat", "lon"), 1)])
def test_four_times_the_orders_take_four_times_the_calls(axes, may_wait, tmp_path):
    calls_for(2, axes, may_wait, tmp_path / "importing")
    few, many = (calls_for(n, axes, may_wait, tmp_path / f"plan-{n}") for n in (150, 600))
    assert many < 4.4 * few
