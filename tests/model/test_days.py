import pickle
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    PeriodPlan,
    Plan,
    Route,
    Scenario,
    Vehicle,
    Year,
    check_plan,
    read_plans,
    read_scenario,
)
from lrp_deap.model.dating import days_in, on_days
from tests.enumeration import days_of
from tests.random_scenarios import days_scenario

WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri"]


def shop(name="a", demand=2, **keys):
    return Customer(name, x=60, y=0, demand=demand, **keys)


def week(*customers, **settings):
    """Each shop is an hour and 60 km from the depot."""
    settings = {"periods": WEEK, "keep_depots": True, "vehicle": Vehicle(capacity=10)} | settings
    return Scenario(depots=[Depot("D", x=0, y=0)], customers=customers, **settings)


def plan(**stops):
    routes = {
        day: [Route("D", own.split()) for own in stops.get(day, "").split(";") if own]
        for day in WEEK
    }
    return Plan([PeriodPlan(day, ["D"], routes[day]) for day in WEEK])


def possible(scenario, name="a"):
    return [day for day in scenario.periods if name in scenario.customers_in(day)]


def test_each_period_of_waiting_adds_its_hours_for_each_repeat():
    scenario = week(shop(period="Mon"), may_wait=2, period_hours=10, repeats=dict.fromkeys(WEEK, 3))
    check = check_plan(scenario, plan(Wed="a"))
    assert check.feasible
    assert (check.cost, check.time) == (3 * 120, 3 * (2 * 10 + 1))


@pytest.mark.parametrize(
    ("rows", "settings", "days"),
    [
        ([shop(period="Tue")], {}, ["Tue", "Wed", "Thu"]),
        ([shop(period="Tue", may_wait=0)], {}, ["Tue"]),
        ([shop(period="Tue", may_wait=9)], {}, ["Tue", "Wed", "Thu", "Fri"]),
        ([shop(period="Tue")], {"repeats": {"Wed": 2}}, ["Tue"]),
        ([shop(period="Tue")], {"keep_depots": False, "stages": {"Tue": "x", "Wed": "x"}}, ["Tue", "Wed"]),
        ([shop(period="Tue", may_wait=3), shop(period="Tue")], {"combine_orders": True}, ["Tue", "Wed", "Thu"]),
    ],
)  # fmt: skip
def test_an_order_waits_only_as_far_as_it_may(rows, settings, days):
    assert possible(week(*rows, may_wait=2, **settings)) == days


def test_an_order_comes_before_its_customers_next():
    scenario = week(shop(period="Mon", demand=3), shop(period="Wed", demand=5), may_wait=4)
    assert [scenario.customers_in(day)["a"].demand for day in WEEK] == [3, 3, 5, 5, 5]
    assert check_plan(scenario, plan(Tue="a", Fri="a")).time == (1 + 2) * 24 + 2
    assert check_plan(scenario, plan(Wed="a", Thu="a")).violations == (
        'Period "Mon": customer "a" is not visited.',
        'Period "Wed": customer "a" has one order, but gets it in "Wed", "Thu".',
    )


def test_the_parts_of_a_split_order_move_together_and_wait_as_one():
    scenario = week(shop(period="Mon", demand=15), may_wait=1, split_orders=True)
    assert check_plan(scenario, plan(Tue="a#1;a#2")).time == 24 + 2
    apart = check_plan(scenario, plan(Mon="a#1", Tue="a#2"))
    assert not apart.complete
    assert "must go with the other parts of its order" in apart.violations[1]


def test_a_recurring_customer_takes_one_whole_pattern_and_adds_no_hours_for_it():
    scenario = week(shop(patterns=[["Thu", "Mon"], ["Wed"]]), may_wait=3)
    assert possible(scenario) == ["Mon", "Wed", "Thu"]
    assert check_plan(scenario, plan(Mon="a", Thu="a")).time == 2
    assert check_plan(scenario, plan(Wed="a")).feasible
    assert check_plan(scenario, plan(Mon="a", Wed="a")).violations == (
        'Customer "a" is visited in "Mon+Wed", which is not one of its patterns: "Mon+Thu", "Wed".',
    )
    assert not check_plan(scenario, plan()).complete


@pytest.mark.parametrize("periods", range(1, 10))
def test_visits_are_every_set_of_periods_with_even_gaps(periods):
    for visits in range(1, periods + 1):
        scenario = week(row := shop(visits=visits), periods=range(periods))
        expected = sorted(tuple(labels) for labels, _ in days_of(scenario, row))
        assert list(scenario.customers[0].patterns) == expected


@given(st.integers(0, 10**6))
def test_the_options_are_those_of_the_plain_rules(seed):
    scenario = days_scenario(seed, most_customers=4)
    expected = [days_of(scenario, row) for row in scenario.stated.customers]
    expected = [sorted(sorted(labels) for labels, _ in own) for own in expected if own[1:]]
    found = [
        sorted([scenario.periods[k] for k in own] for own in order.options)
        for order in scenario.days.movable
    ]
    assert sorted(found) == sorted(expected)


def test_a_plans_days_leave_a_plain_scenario_that_it_fits():
    scenario = week(shop(period="Mon"), shop("b", visits=2), may_wait=2)
    dated = on_days(scenario, days_in(scenario, chosen := plan(Tue="a b", Fri="b")))
    assert [(c.id, c.period) for c in dated.customers] == [("a", "Tue"), ("b", "Tue"), ("b", "Fri")]
    assert not dated.days.movable
    assert check_plan(dated, chosen).feasible


def test_years_and_growth_copy_recurring_customers_with_their_patterns():
    shops = [shop(f"s{n}", patterns=[["Mon"], ["Tue"]]) for n in range(4)]
    scenario = week(*shops, years=[Year("27"), Year("28", order_growth=1.5)])
    patterns = [order.parts[0].patterns for order in scenario.days.movable]
    assert patterns == 4 * [(("27/Mon",), ("27/Tue",))] + 6 * [(("28/Mon",), ("28/Tue",))]


def test_copies_and_changes_go_by_what_was_stated():
    scenario = week(shop(visits=2))
    assert pickle.loads(pickle.dumps(scenario)) == scenario == replace(scenario, name="scenario")
    assert len(scenario.with_changes({"customers.a.visits": 5}).customers) == 5
    changed = scenario.with_changes(
        {"customers.a.visits": "none", "customers.a.patterns": "Tue; Wed+Fri"}
    )
    assert possible(changed) == ["Tue", "Wed", "Fri"]
    assert possible(week(shop(period="Mon")).with_changes({"may_wait": "1"})) == ["Mon", "Tue"]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: week(shop(patterns=[["Mon", "Thur"]])), '"Thur" is not a period. Did you mean "Thu"'),
        (lambda: week(shop(visits=6)), "6 are more than the 5 periods"),
        (lambda: week(shop(visits=60), periods=range(200)), "more than 2,000 ways"),
        (lambda: week(shop(visits=2), periods=()), "needs the periods to be listed"),
        (lambda: week(shop(visits=2), shop(period="Mon")), "its customer's only row"),
        (lambda: shop(visits=2, period="Mon"), "but a period is given too"),
        (lambda: shop(visits=2, may_wait=1), "but may_wait is given too"),
        (lambda: shop(visits=2, patterns=[["Mon"]]), "but patterns is given too"),
        (lambda: shop(patterns=["Mon", "Thu"]), "is not a list of lists"),
        (lambda: shop(patterns=[["Mon", "Mon"]]), "has a period twice"),
        (lambda: shop(may_wait=0.5), "not a whole number"),
        (lambda: week(shop(visits=2, demand_sd=1)), "cannot be chosen for uncertain demand"),
        (lambda: week(shop(period="Mon"), may_wait=1, demand_cv={"Mon": 0.1}), "Remove may_wait, or demand_cv"),
        (lambda: week(shop(period="Mon"), may_wait=1, typical_periods=2), "among typical periods"),
    ],
)  # fmt: skip
def test_bad_days_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()


@pytest.mark.parametrize(
    "name", [*(f"exact-4/days-{n}" for n in range(1, 5)), "waiting/september-wait-4"]
)
def test_the_known_plans_recompute(data, name):
    scenario = read_scenario(data / f"{name}.toml")
    for known in read_plans(data / f"{name}.plans.json", scenario):
        check = check_plan(scenario, known)
        assert check.feasible
        assert (check.cost, check.time, check.co2) == pytest.approx(known.objectives)
