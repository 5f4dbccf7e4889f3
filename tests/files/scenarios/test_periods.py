import pytest

from lrp_deap import InputError
from tests.files.samples import least_cost, read_sample, said

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

VAN = "capacity = 10"
DEPOT = "id,x,y,cost\nD,0,0,100\n"


def with_columns(headers, cells="7,2", **more):
    return read_sample(f"id,x,y,{headers}\na,3,4,{cells}\n", DEPOT, vehicle=VAN, **more)


def with_labels(*rows, header="Date", **more):
    lines = [f"{name},3,{4 * (name != 'a')},1,{label}" for name, label in rows]
    return read_sample(
        "\n".join([f"id,x,y,demand,{header}", *lines, ""]), DEPOT, vehicle=VAN, **more
    )


@pytest.mark.parametrize(
    ("headers", "ignored"),
    [
        ("demand_total,demand_rate", "demand_rate"),
        ("delivery_demand,pickup_demand", "Pickups need"),
        ("demand_weight,demand_volume", "demand_volume"),
        ("Order Qty,Return Qty", "Return Qty"),
        ("total_demand,demand per day", "demand per day"),
        ("demand,demand_std,demand_max", "demand_std"),
    ],
)
def test_kinds_of_demand_are_not_periods(headers, ignored):
    scenario = with_columns(headers, ",".join("729"[: 1 + headers.count(",")]))
    assert (scenario.periods, scenario.customers[0].demand) == (("1",), 7)
    assert least_cost(scenario) == 110
    assert ignored in said(scenario)


@pytest.mark.parametrize("headers", ["demand_min,demand_max", "avg_demand,demand_forecast"])
def test_of_several_kinds_the_demand_is_asked_for_and_can_be_named(headers):
    with pytest.raises(InputError, match="which of the columns .* is the demand"):
        with_columns(headers)
    chosen = f'columns.customers.demand = "{headers.split(",")[1]}"'
    assert [c.demand for c in with_columns(headers, settings=chosen).customers] == [2]


def test_weight_and_volume_are_two_loads_in_format_2():
    (order,) = with_columns("demand_weight,demand_volume", settings="format = 2").customers
    assert (order.demand, order.volume) == (7, 2)


def test_a_total_beside_the_periods_is_not_one_of_them():
    scenario = with_columns("demand_jan,demand_feb,demand_total", "7,2,9")
    assert scenario.periods == ("jan", "feb")
    assert '"demand_total"' in said(scenario)


def test_labels_of_unknown_meaning_stay_periods_with_a_warning_until_they_are_listed():
    scenario = with_columns("demand_low,demand_high")
    assert scenario.periods == ("low", "high")
    assert "was read as a period" in said(scenario)
    assert not with_columns("demand_low,demand_high", settings='periods = ["low", "high"]').warnings


@pytest.mark.parametrize(
    "headers",
    ["Mon,Tue", "qty Mo,qty Di", "demand W1,demand W2", "Demand quiet day,Demand peak day"],
)
def test_labels_that_look_like_periods_get_no_warning(headers):
    scenario = with_columns(headers)
    assert (len(scenario.periods), scenario.warnings) == (2, ())


def test_pickups_alone_are_read_as_deliveries_before_format_3_with_a_warning():
    assert "Pickups need" in said(with_columns("pickup_qty", "7"))


@pytest.mark.parametrize(
    ("first", "second", "day"),
    [
        ("2025-03-03 08:12", "2025-03-03 09:40", "2025-03-03"),
        ("2025-03-03T08:12:05.120+01:00", "2025-03-03T21:40:00Z", "2025-03-03"),
        ("3/14/2025 8:12 AM", "3/14/2025 1:40 pm", "3/14/2025"),
        ("14.03.2025", "14.03.2025 09:40:00", "14.03.2025"),
    ],
)
def test_timestamps_of_one_day_are_one_period(first, second, day):
    scenario = with_labels(("a", first), ("b", second))
    assert scenario.periods == (day,)
    assert least_cost(scenario) == 112


def test_more_timestamps_than_there_may_be_periods_become_days_in_order():
    rows = [(f"c{k}", f"2025-03-0{2 - k % 2} {k // 60:02}:{k % 60:02}") for k in range(900)]
    assert with_labels(*rows).periods == ("2025-03-01", "2025-03-02")


def test_timestamps_stay_periods_if_a_day_would_have_a_customer_twice():
    rows = (("a", "2025-03-03 14:00"), ("a", "2025-03-03 06:00"))
    scenario = with_labels(*rows)
    assert len(scenario.periods) == 2
    assert '"a" has several' in said(scenario)
    assert [c.demand for c in with_labels(*rows, settings="combine_orders = true").customers] == [2]


def test_a_column_that_gives_each_row_a_period_is_doubted_and_can_be_ignored():
    rows = [(f"c{k}", 7001 + k) for k in range(6)]
    assert "6 customers into 6 periods" in said(with_labels(*rows))
    scenario = with_labels(*rows, settings='columns.customers.ignore = ["Date"]')
    assert (scenario.periods, scenario.warnings) == (("1",), ())


@pytest.mark.parametrize(
    ("given", "ordered", "warns"),
    [
        ("Mon Wed Tue Thu", "Mon Tue Wed Thu", False),
        ("Sunday Tuesday Monday Saturday", "Sunday Monday Tuesday Saturday", False),
        ("SAT TUES SUN THURS", "SAT SUN TUES THURS", False),
        ("Mo Fr Mi Di", "Mo Di Mi Fr", False),
        ("lundi jeudi mardi", "lundi mardi jeudi", False),
        ("Wed Mon Thu", "Wed Thu Mon", True),
        ("W1 W3 W2", "W1 W3 W2", True),
        ("W51 W52 W1", "W51 W52 W1", False),
        ("Spring Autumn Summer", "Spring Autumn Summer", True),
        ("Winter Spring Summer", "Winter Spring Summer", False),
        ("Mon_10_Mar_2025 Fri_7_Mar_2025", "Fri_7_Mar_2025 Mon_10_Mar_2025", False),
    ],
)
def test_periods_run_in_order_or_get_a_warning(given, ordered, warns):
    given, ordered = ([w.replace("_", " ") for w in text.split()] for text in (given, ordered))
    scenario = with_labels(*(("a", label) for label in given), header="day")
    assert (list(scenario.periods), bool(scenario.warnings)) == (ordered, warns)


def test_depots_open_and_close_in_the_order_of_the_week():
    customers = "id,x,y,demand,day\na,1,0,1,Mon\na,1,0,1,Wed\nb,99,0,1,Tue\nb,99,0,1,Thu\n"
    depots = "id,x,y,cost,opening_cost\nD,0,0,50,80\nE,100,0,50,80\n"
    assert least_cost(read_sample(customers, depots)) == 468
