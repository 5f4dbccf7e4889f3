from pathlib import Path

import pytest

from lrp_deap import Customer, InputError, read_scenario
from tests.files.samples import least_cost, read_sample, said, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DEPOTS = "DEPOT_CODE,DEPOT_LATITUDE,DEPOT_LONGITUDE\nD,53.80,-1.55\n"
ROW = "101,53.80,-1.75,300,10\n"
ORDER = Customer("101", lat=53.8, lon=-1.75, demand=300, service_minutes=10)


@pytest.mark.parametrize(
    "text",
    [
        f"CUSTOMER_NUMBER,CUSTOMER_LATITUDE,CUSTOMER_LONGITUDE,TOTAL_WEIGHT_KG,CUSTOMER_DELIVERY_SERVICE_TIME_MIN\n,deg,deg,kg,min\n{ROW}",
        f"store_id,store_lat,store_lng,order_qty,store_service_minutes\n{ROW}",
        f"pharmacyId,pharmacyLatitude,pharmacyLongitude,orderWeight,serviceTime\n{ROW}",
        f"id_cliente,lat_cliente,lon_cliente,demand,service\n{ROW}",
        "Stores\n\nid,lat,lon,demand,service\n-,[°],[°],(kg),(s)\n101,53.80,-1.75,300,600\n",
        "id;lat;lon;demand;service\ntext;°;°;kg;h\n101;53,80;-1,75;300;0:10:00\n",
    ],
)  # fmt: skip
def test_prefixed_headers_and_a_row_of_units_are_read(text):
    scenario = read_sample(text, DEPOTS)
    assert (scenario.customers, scenario.warnings) == ((ORDER,), ())
    assert least_cost(scenario) == pytest.approx(26.27, abs=0.005)


def test_the_position_of_something_else_is_not_taken():
    header = "id,depot_lat,depot_lon,pickup_lat,pickup_lon,drop_lat,drop_lon,demand"
    scenario = read_sample(f"{header}\na,1,2,3,4,53.8,-1.75,300\n", DEPOTS)
    assert (scenario.customers[0].lat, scenario.customers[0].lon) == (53.8, -1.75)
    assert '"depot_lat"' in said(scenario)


def test_a_file_of_format_1_that_needs_no_prefixed_header_reads_as_before():
    text = f"id,lat,lon,demand,store_service_minutes\n{ROW}"
    scenario = read_sample(text, DEPOTS)
    assert scenario.customers[0].service_minutes == 0
    assert 'format = 2 would use "store_service_minutes"' in said(scenario)
    assert read_sample(text, DEPOTS, "format = 2").customers == (ORDER,)


FOREIGN = "Kunde,Breite,Länge,Menge,Standzeit (h),Weight\n101,53.80,-1.75,300,0:10:00,7\n"
NAMES = {"id": "kunde", "lat": 2, "lon": "Länge", "demand": "Menge", "service": "Standzeit (h)"}


def test_the_setting_columns_says_which_is_which():
    settings = "\n".join(f"columns.customers.{ours} = {theirs!r}" for ours, theirs in NAMES.items())
    scenario = read_sample(FOREIGN.replace("0:10:00", "0.25"), DEPOTS, settings)
    assert scenario.customers[0].service_minutes == 15
    assert read_sample(FOREIGN, DEPOTS, settings).customers == (ORDER,)
    assert 'ignored the columns "Weight"' in said(scenario)


def test_a_workbook_has_that_setting_too_and_it_may_add_a_unit():
    settings = [[f"columns.customers.{k}", v] for k, v in NAMES.items() if k != "service"]
    settings += [["columns.customers.service (s)", "Zeit"], ["vehicle.capacity", 900]]
    rows = [["Kunde", "Breite", "Länge", "Menge", "Zeit"], [101, 53.8, -1.75, 300, 600]]
    assert read_scenario(write_workbook(customers=rows, settings=settings)).customers == (ORDER,)


@pytest.mark.parametrize(
    ("text", "settings", "message"),
    [
        ("Kunde,Menge\na,1\n", "", "no header in this table is understood.*columns.customers.id"),
        ("id,Breite,Länge,demand\na,1,1,1\n", "", "no columns give a position"),
        ("id,lat,lon,order_qty,total_weight\na,1,1,1,1\n", "", "both give demand"),
        ("id,lat,lon,demand_kg\n,deg,deg,t\na,1,1,1\n", "", '"t", but .*"kg"'),
        ("id,lat,lon,demand,service_s\n,,,,h\na,1,1,1,1\n", "", 'the row below says "h"'),
        (FOREIGN, 'columns.customers.id = "Kude"', 'is "Kude", but no columns are named so'),
        ("id,lat,lon,demand,z\na,1,1,1,1\n", 'columns.customers.colour = "z"', "is not a column"),
        (FOREIGN, 'columns.id = "Kunde"', "name the table too"),
        (FOREIGN, 'columns.clients.id = "Kunde"', "columns.TABLE.NAME"),
        ("id,lat,lon,demand\na,1,1,-4\n", "", "is negative.*Pickups need"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(text, settings, message):
    with pytest.raises(InputError, match=message):
        read_sample(text, DEPOTS, settings)


@pytest.mark.parametrize(
    ("name", "need"),
    [
        ("open_routes", "Open routes"),
        ("return_to_depot", "Open routes"),
        ("pickup", "Pickups"),
        ("break_minutes", "breaks"),
        ("multi_trip", "Several trips"),
        ("latest_2", "Several windows"),
    ],
)
def test_a_need_under_an_unknown_name_gets_its_key_or_is_called_unsupported(name, need):
    with pytest.raises(InputError, match=f"{need}.* (are not supported|need the)") as caught:
        read_sample(vehicle=f"capacity = 2000\n{name} = 1")
    column = read_sample(f"id,lat,lon,demand,{name}\n{ROW}", DEPOTS, "format = 2")
    Path("s.toml").write_text(
        f'format = 2\nvehicles = [{{id = "v", capacity = 9, {name} = 1}}]\n'
        'customers = [{id = "a", x = 1, y = 1, demand = 1}]\ndepots = [{id = "D", x = 0, y = 0}]'
    )
    for text in (str(caught.value), said(column), said(read_scenario("s.toml"))):
        assert need in text
        assert "Did you mean" not in text


def test_what_is_not_read_is_listed():
    assert "without a header (number 1)" in said(
        read_sample(f",id,lat,lon,demand,service\n0,{ROW}")
    )
    assert "row 3: has no demand" in said(read_sample("id,lat,lon,Jan\na,54,-1,300\nb,54,-1,\n"))
    settings = [["setting", "value", "plan B"], ["capacity", 2000, 3000], ["count", None, 4]]
    text = said(read_scenario(write_workbook(settings=settings, Breaks=[["from", "to"]])))
    for part in ('ignored the columns "plan B"', 'row 3: ignored "4', "breaks are not supported"):
        assert part in text


def test_a_unit_beside_a_setting_is_honoured():
    settings = [["capacity", 2000, "kg"], ["speed", 50, "mph"], ["count", 3, "our own"]]
    assert read_scenario(write_workbook(settings=settings)).vehicle.speed_kmh == 80.4672


def test_ids_that_pandas_saved_with_a_point_find_each_other():
    scenario = read_sample(
        "id,demand,period,allowed depots\n1.0,300,1.0,9.0\n2.0,300,1.0,\n",
        "id\n9\n",
        "format = 2\nperiods = [1]",
        distances="km,9.0,1,2\n9.0,0,4,5\n1.0,4,0,3\n2.0,5,3,0\n",
    )
    assert (scenario.customers[0].depots, least_cost(scenario)) == (("9",), 12)
