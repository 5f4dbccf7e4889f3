"""join, keep, drop, fill and skip_incomplete."""

import re
import tomllib
from datetime import date, datetime
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap import InputError, read_result, read_scenario
from tests.files.samples import cells, said, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ORDERS = """Shop No,Order Date,Status,Qty
1,2024-01-01,Delivered,10
2,2024-01-01, SHIPPED ,20
3,2024-06-30 17:30,Delivered,30
1,2024-07-01,Delivered,15
2,2024-03-01,Cancelled,25
3,2024-03-01,Delivered,0
"""
SHOPS = "No,Latitude,Longitude,Region\n1,53.5,-1.5,North\n2,53.6,-1.4,North\n3,52.5,-1.25,South\n"
JOIN = '[join.customers]\nfile = "shops.csv"\non = "Shop No"\nto = "No"\n'
FILTERS = """
[keep.customers]
Status = ["Delivered", "Shipped"]
"Order Date" = "2024-01-01..2024-06-30"
[drop.customers]
Qty = 0
"""
YARD = {"depots": [{"id": "Yard", "lat": 53, "lon": -1}], "vehicle": {"capacity": 100}}


def write(more="", orders=ORDERS, shops=SHOPS, join=JOIN):
    Path("orders.csv").write_text(orders, "utf-8")
    Path("shops.csv").write_text(shops, "utf-8")
    Path("s.toml").write_text(
        'customers = "orders.csv"\ndepots = [{ id = "Yard", lat = 53, lon = -1 }]\n'
        f'vehicle.capacity = 100\ncolumns.customers.period = "Order Date"\n{join}{more}',
        "utf-8",
    )
    return "s.toml"


def orders_of(scenario):
    return [(row.id, row.lat, row.demand) for row in scenario.customers]


def left_out(scenario):
    return [tuple(own) for table in scenario.inspection.tables for own in table.left_out]


def kept(values, step, condition, **settings):
    """Give the values that stay."""
    rows = {"id": list(range(len(values) + 1)), "V": [*values, "?"]}
    fill = {"customers": {"demand": 1, "lat": 53, "lon": -1}}
    document = YARD | settings | {"customers": rows, "fill": fill, "columns.customers.ignore": "V"}
    dropped = read_scenario(document | {"drop": {"customers": {"V": condition}}}).customers
    stay = {int(row.id) for row in dropped}
    return [own for k, own in enumerate(values) if (k in stay) == (step == "drop")]


def test_rows_are_joined_filtered_and_counted():
    scenario = read_scenario(write(FILTERS))
    assert orders_of(scenario) == [("1", 53.5, 10), ("2", 53.6, 20), ("3", 52.5, 30)]
    assert left_out(scenario) == [
        ("outside Order Date 2024-01-01..2024-06-30", 1, 0.15),
        ("outside Status Delivered or Shipped", 1, 0.25),
        ("dropped for Qty 0", 1, 0),
    ]
    assert 'ignored the columns "Region".' in said(scenario)


def test_the_count_is_in_inspect_the_terminal_and_the_page_and_is_kept(command):
    assert re.search(r"or Shipped +1 +25 %", command("inspect", write(FILTERS))[1])
    code, output, _ = command("solve", "s.toml", "--generations", 2, "--out", "out", "--quiet")
    words = "Of the 6 rows in orders.csv, 3 are left out: 1 outside Order Date"
    assert (code, words in output, words in Path("out/report.html").read_text("utf-8")) == (
        0,
        True,
        True,
    )
    assert left_out(read_result("out").scenario) == left_out(read_scenario("s.toml"))


def test_a_workbook_has_the_same_settings():
    settings = [
        ["vehicle.capacity", 100], ["join.customers.sheet", "Shops"], ["join.customers.on", "Shop No"],
        ['join.customers.to = "No"'], ["keep.customers.Status", "Delivered; Shipped"],
        ["keep.customers.Order Date", "2024-01-01..2024-06-30"], ["drop.customers.Qty", 0],
        ['columns.customers.period = "Order Date"'], ["skip_incomplete = true"],
        ["fill.customers.service_minutes", 5],
    ]  # fmt: skip
    depots = [["id", "lat", "lon"], ["Yard", 53, -1]]
    book = write_workbook(
        customers=cells(ORDERS), Shops=cells(SHOPS), depots=depots, settings=settings
    )
    scenario, twin = read_scenario(book), read_scenario(write(FILTERS))
    assert (orders_of(scenario), left_out(scenario)) == (orders_of(twin), left_out(twin))
    assert "ignored the sheets" not in said(scenario)
    assert scenario.customers[0].service_minutes == 5


def test_joins_follow_each_other_and_may_have_several_headers():
    Path("heads.csv").write_text("Firm,Order,Shop No\nA,7,1\nB,7,3\n")
    first = '[[join.customers]]\nfile = "heads.csv"\non = ["Firm", "Order"]\n'
    lines = "Firm,Order,Order Date,Qty\nb,7.0,2024-01-01,4\nA,7,2024-01-01,5\n"
    join = first + JOIN.replace("[join.customers]", "[[join.customers]]")
    assert orders_of(read_scenario(write(orders=lines, join=join))) == [
        ("3", 52.5, 4),
        ("1", 53.5, 5),
    ]


def test_a_joined_column_can_be_filtered_and_a_row_without_a_partner_is_told_apart():
    scenario = read_scenario(
        write('[keep.customers]\nRegion = "north"', ORDERS + "9,2024-03-01,Delivered,100\n")
    )
    assert {row.id for row in scenario.customers} == {"1", "2"}
    assert left_out(scenario) == [
        ("outside Region north", 2, 0.15),
        ("without a partner in shops.csv", 1, 0.5),
    ]
    assert "1 without a partner in shops.csv (50 % of the demand)" in said(scenario)


def test_a_key_with_two_different_rows_is_refused_unless_they_differ_only_in_ignored_columns():
    assert len(read_scenario(write(shops=SHOPS + "1,53.5,-1.5,North\n")).customers) == 6
    with pytest.raises(
        InputError, match='rows 2 and 5: both have the key "1", but differ in "Region"'
    ):
        read_scenario(write(shops=SHOPS + "1,53.5,-1.5,East\n"))
    ignoring = write('columns.customers.ignore = ["Region"]', shops=SHOPS + "1,53.5,-1.5,East\n")
    assert len(read_scenario(ignoring).customers) == 6


def test_lost_zeros_join_with_a_warning_and_only_where_that_is_unambiguous():
    assert "leading zeros" in said(read_scenario(write(shops=SHOPS.replace("\n1,", "\n001,"))))
    with pytest.raises(InputError, match="has no partner"):
        read_scenario(write(shops=SHOPS.replace("\n1,", "\n001,") + "01,50,0,East\n"))


def test_each_joined_table_has_its_own_decimal_mark():
    orders = "Shop No;Order Date;Qty\n1;2024-01-01;1,250\n"
    with pytest.raises(InputError, match='"1,250" is ambiguous'):
        read_scenario(write(orders=orders))
    assert orders_of(read_scenario(write(orders=orders + "2;2024-01-01;2,5\n")))[0] == (
        "1",
        53.5,
        1.25,
    )
    with pytest.raises(InputError, match="the column has decimal commas"):
        read_scenario(write('drop.customers.Qty = ">30.000"', orders + "2;2024-01-01;2,5\n"))


def test_a_filled_demand_beside_an_unread_column_of_numbers_gets_a_warning():
    rows = [{"id": "a", "lat": 53, "lon": 0, "Cartons shipped": 40}]
    scenario = read_scenario(YARD | {"customers": rows, "fill.customers.demand": 1})
    assert 'columns.customers.demand = "Cartons shipped"' in said(scenario)


def test_a_header_in_both_tables_is_asked_about():
    shops = "No,Latitude,Longitude,Qty\n1,53.5,-1.5,7\n2,53.6,-1.4,8\n3,52.5,-1.25,9\n"
    with pytest.raises(InputError, match='"Qty" and "shops.Qty" both give demand'):
        read_scenario(write(shops=shops))
    scenario = read_scenario(write('columns.customers.demand = "shops.Qty"', shops=shops))
    assert {row.demand for row in scenario.customers} == {7, 8, 9}


def test_titles_units_and_totals_are_no_rows_to_join_or_count():
    orders = f"Orders of 2024\n\n{ORDERS}Total,,,100\n"
    shops = "Our shops\nNo,Latitude,Longitude,Service\n,deg,deg,h\n1,53.5,-1.5,1\n2,53.6,-1.4,1\n3,52.5,-1.25,1"
    scenario, plain = read_scenario(write(FILTERS, orders, shops)), read_scenario(write(FILTERS))
    assert (orders_of(scenario), left_out(scenario)) == (orders_of(plain), left_out(plain))
    assert scenario.customers[0].service_minutes == 60


@pytest.mark.parametrize(
    ("row", "shop", "cause"),
    [
        ("9,2024-03-01,Delivered,100", "", "a partner in shops.csv"),
        ("4,2024-03-01,Delivered,100", "4,,,North", "a position"),
        ("4,2024-03-01,Delivered,100", "4,NULL,NULL,North", "a position"),
        ("1,,Delivered,100", "", "a period"),
        ("1,NULL,Delivered,100", "", "a period"),
        ("1,2024-02-02,Delivered,", "", "a demand"),
    ],
)
def test_an_incomplete_row_is_refused_with_the_line_that_skips_and_counts_it(row, shop, cause):
    files = {"orders": f"{ORDERS}{row}\n", "shops": f"{SHOPS}{shop}\n"}
    with pytest.raises(InputError, match="orders.csv, row 8") as caught:
        read_scenario(write(**files))
    line = re.search(r"^    (.*)", str(caught.value), re.MULTILINE)[1]
    scenario = read_scenario(write(line, **files))
    assert len(scenario.customers) == 6
    assert left_out(scenario) == [(f"without {cause}", 1, 0.5 if row.endswith("100") else None)]


def test_a_row_with_a_date_and_only_ignored_values_is_no_empty_period():
    rows = [
        {"period": "1", "id": "a", "lat": 53, "lon": 0},
        {"period": "2"},
        {"period": "3", "Note": "b"},
    ]
    scenario = read_scenario(
        YARD | {"customers": rows, "fill.customers.demand": 1, "skip_incomplete": True}
    )
    assert (scenario.periods, left_out(scenario)) == (("1", "2"), [("without an id", 1, 0.5)])


@pytest.mark.parametrize("row", [{"Qty": -1}, {"Lat": 144.9}])
def test_an_impossible_value_gets_the_line_that_drops_it(row):
    sound = {"id": "a", "Lat": 53, "Lon": 0, "Qty": 1}
    settings = YARD | {"customers": [sound, sound | row | {"id": "b"}]}
    with pytest.raises(InputError) as caught:
        read_scenario(settings)
    line = tomllib.loads(str(caught.value).splitlines()[-1])
    assert orders_of(read_scenario(settings | line)) == [("a", 53, 1)]


def test_fill_gives_empty_cells_and_missing_columns_their_value():
    rows = [{"Name": "a", "Service (h)": 2, "Qty": "n/a"}, {"Qty": 3}]
    fill = {
        "id": "row",
        "demand": 9,
        "service_minutes": 30,
        "position": "53.5, -1.5",
        "latest": "16:00",
    }
    scenario = read_scenario(YARD | {"customers": rows, "fill": {"customers": fill}})
    read = [
        (c.id, c.demand, c.service_minutes, c.lat, c.latest_minutes) for c in scenario.customers
    ]
    assert read == [("a", 9, 120, 53.5, 960), ("row 2", 3, 30, 53.5, 960)]


def test_depots_and_vehicles_are_prepared_too():
    scenario = read_scenario(
        {
            "customers": [{"id": "a", "x": 3, "y": 4, "demand": 1}],
            "depots": [{"id": "D", "Sold": "no"}, {"id": "E", "Sold": "yes"}],
            "join.depots": {"file": [{"id": "D", "x": 1, "y": 2}], "on": "id"},
            "drop.depots.Sold": True,
            "vehicles": [{"Plate": "AB 1", "capacity": 5}, {"Plate": "AB 2"}],
            "fill.vehicles": {"count": 1, "id": "row"},
            "skip_incomplete": True,
        }
    )
    assert [(depot.id, depot.x) for depot in scenario.depots] == [("D", 1)]
    assert [(vehicle.id, vehicle.count) for vehicle in scenario.fleet] == [("row 1", 1)]
    assert left_out(scenario) == [
        ("without a capacity", 1, None),
        ("dropped for Sold True", 1, None),
    ]


@pytest.mark.parametrize(
    ("values", "condition", "meeting"),
    [
        ([0, "0.00", "0,0", 0.5, "none at all"], 0, [0, "0.00", "0,0"]),
        (["007", "7", 7, "07"], "007", ["007", 7]),
        ([30000, "30,000.5", "1,200", ""], ">30000", ["30,000.5"]),
        (["1,200", "2.5", "900"], ">=1000", ["1,200"]),
        ([-1, 0, 5, 6], "0..5", [0, 5]),
        ([-1, 0, 5], ["..-1", "5.."], [-1, 5]),
        (["", "NULL", "a"], "", ["", "NULL"]),
        (["Ja", True, 0, "maybe"], True, ["Ja", True]),
        (["Café  Müller", "CAFE\u0301 MU\u0308LLER", "Cafe"], " café müller", ["Café  Müller", "CAFE\u0301 MU\u0308LLER"]),
        (["<10", "10-20"], "=<10", ["<10"]),
        (["13/01/2024", "02/03/2024", "03/02/2024"], "..2024-02-29", ["13/01/2024", "03/02/2024"]),
        (["1/13/2024", "2/3/2024 9:30 PM", "3/2/2024"], "<2024-03-01", ["1/13/2024", "2/3/2024 9:30 PM"]),
        ([datetime(2024, 6, 30, 23), 45473, 45474, 20240630], date(2024, 6, 30), [datetime(2024, 6, 30, 23), 45473, 20240630]),
        (["7:59", "2024-06-30 8:00", "1 pm"], "8:00..13:00", ["2024-06-30 8:00", "1 pm"]),
    ],
)  # fmt: skip
def test_which_cells_meet_a_condition(values, condition, meeting):
    assert kept(values, "keep", condition) == meeting


@given(
    st.lists(st.tuples(st.integers(-3, 3), st.sampled_from("abc"), st.integers(1, 9)), max_size=12),
    st.integers(-3, 3),
)
def test_each_row_either_stays_or_is_counted(drawn, bound):
    rows = [{"Level": a, "Kind": b, "demand": c} for a, b, c in [(3, "a", 1), *drawn]]
    steps = {"keep.customers.Level": f">={bound}", "drop.customers.Kind": ["b"]}
    fill = {"fill.customers": {"id": "row", "lat": 53, "lon": -1}}
    scenario = read_scenario(YARD | steps | fill | {"customers": rows})
    stay = [row["demand"] for row in rows if row["Level"] >= bound and row["Kind"] != "b"]
    assert [row.demand for row in scenario.customers] == stay
    assert sum(count for _, count, _ in left_out(scenario)) == len(rows) - len(stay)
    share = sum(share for *_, share in left_out(scenario))
    assert share == pytest.approx(1 - sum(stay) / sum(row["demand"] for row in rows))


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('keep.customers.Statu = "x"', 'no columns are called so. Did you mean "Status"'),
        ('keep.customers.Status = "Lost"', "no row is left. Each is outside Status Lost"),
        ('keep.customers.Status = ">5"', 'row 2, column "Status": "Delivered" is not a number'),
        ('keep.customers."Order Date" = "2024-01-01..2024-06-31"', '"2024-06-31" is not a plain'),
        ('keep.customers."Order Date" = ">01/02/2024"', '"01/02/2024" is not a plain'),
        ('drop.customers.Qty = "9..1"', "the lower first"),
        ("drop.customers.Qty = []", "names nothing"),
        ("drop.customers.No.of = 1", "name with a dot"),
        ("drop.Qty = 0", "name one of the tables"),
        ("drop.vehicles.Qty = 0", "there is no such table"),
        ("fill.customers.demnd = 1", 'Did you mean "demand"'),
        ('fill.customers.demand = "lots"', 'fill.customers.demand: "lots" is not a number'),
        ('sheet = "Shops"', "its file is no workbook"),
        ('by = "x"', 'unknown key "by"'),
    ],
)
def test_a_wrong_setting_names_its_cause(more, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_scenario(write(more))


def test_doubtful_conditions_get_a_warning():
    for line in ('Status = "Void; Lost"', 'Qty = "5-10"', '"Order Date" = 2024'):
        assert "no row has" in said(read_scenario(write(f"drop.customers.{line}")))
    assert "no row has" not in said(read_scenario(write("drop.customers.Qty = 77")))
    assert 'Did you mean "Cancelled"' in said(
        read_scenario(write('drop.customers.Status = "Canceled"'))
    )
    assert 'does not name "Delivered."' in said(
        read_scenario(write(FILTERS, ORDERS + "1,2024-02-02,Delivered.,1"))
    )
    orders = ORDERS.split("\n")[0] + "\n1,01/02/2024,x,1\n1,01/03/2024,x,1\n1,01/01/2024,x,1\n"
    scenario = read_scenario(write('keep.customers."Order Date" = "..2024-01-02"', orders))
    assert "whether the day or the month is first" in said(scenario)


def test_too_many_days_get_the_line_that_keeps_the_last_year():
    days = (date.fromordinal(date(2024, 12, 31).toordinal() - k) for k in range(500))
    orders = "Shop No,Order Date,Qty\n" + "".join(f"1,{day},1\n" for day in days)
    with pytest.raises(InputError, match='"Order Date" = "2024-01-02..2024-12-31"'):
        read_scenario(write(orders=orders))
