import csv
import re
import tomllib
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario
from tests.files.samples import cells, write_workbook
from tests.files.scenarios.test_postcodes import geonames

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LINES = "id,order_id,Qty,Gross Weight (kg)\n1,71,2,40\n2,71,1,5\n3,72,4,9\n4,73,3,8\n"
ORDERS = "id,shop_id,Order Date,Status\n71,2,2027-03-01,Sent\n72,1,2027-03-02,Sent\n73,2,2027-03-02,Cancelled\n"
SHOPS = 'id,Name,Postcode,"Note ""#"\n1,Alder,M9 4AA,"two\nlines = 1"\n2,Birch,M1 1AE,\n3,Cedar,M11 1AA,\n'
DRAFT = Path("mine/scenario.toml")


def draft(command, *files, **tables):
    for name, text in tables.items():
        Path(f"{name}.csv").write_text(text, "utf-8")
    code, output, error = command(
        "init", "mine", "--from", *files, *(f"{name}.csv" for name in tables)
    )
    assert (code, error) == (0, "")
    return tomllib.loads(DRAFT.read_text("utf-8")), output


def settle(*lines, examples=r"depots = |  \{ id = \"Our|\]|vehicle.capacity"):
    text = re.sub(rf"^# (?={examples})", "", DRAFT.read_text("utf-8"), flags=re.MULTILINE)
    DRAFT.write_text("\n".join([text, *lines, ""]), "utf-8")
    return read_scenario(DRAFT)


def test_every_column_is_named_and_the_draft_is_refused_until_it_is_filled_in(command):
    orders = "Order No,Order Date,Customer,Latitude,Longitude,Weight (kg)\n1,2027-03-01,a,53.5,-1.5,7\n2,2027-03-02,a,53.5,-1.5,9\n"
    document, _ = draft(command, export=orders)
    assert document["columns"]["customers"] == {
        "period": "Order Date", "id": "Customer", "lat": "Latitude", "lon": "Longitude",
        "demand": "Weight (kg)", "ignore": ["Order No"],
    }  # fmt: skip
    assert "# 7 | 9" in DRAFT.read_text()
    code, _, error = command("solve", DRAFT)
    assert (code, "depots is missing" in error) == (2, True)
    scenario = settle()
    assert ([row.demand for row in scenario.customers], scenario.warnings) == ([7, 9], ())
    assert command("init", "mine", "--from", "export.csv")[0] == 2


def test_tables_are_joined_by_their_keys_and_each_doubt_must_be_settled(command):
    document, output = draft(
        command, geonames("GB"), shops=SHOPS, lines=LINES, orders=ORDERS, notes="a,b\nx,y\n"
    )
    assert (document["customers"], document["postcodes"]) == ("../lines.csv", "../GB.txt")
    joins = [(own["file"], own["on"], own["to"]) for own in document["join"]["customers"]]
    assert joins == [("../orders.csv", "order_id", "id"), ("../shops.csv", "shop_id", "id")]
    assert ("joins notes.csv" in output, '1 row has "Cancelled"' in output) == (True, True)
    with pytest.raises(InputError, match=r"columns.customers.demand: is still open"):
        settle()
    DRAFT.write_text(DRAFT.read_text().replace('id = "id" ', 'id = "?" '))
    answers = ['columns.customers.demand = "Gross Weight (kg)"', 'columns.customers.id = "Name"']
    scenario = settle(*answers, 'columns.customers.period = "Order Date"', examples="drop|combine")
    assert [(row.id, row.lat, row.demand) for row in scenario.customers] == [
        ("Birch", 53.1, 45),
        ("Alder", 53.3, 9),
    ]


def test_a_key_that_only_its_values_suggest_is_a_doubt(command):
    orders = "Date,buyer,Qty\n2027-03-01,1,2\n2027-03-02,3,1\n2027-03-02,2,1\n"
    draft(command, sales=orders, places="No,lat,lon\n1,53.1,-1\n2,53.2,-1\n3,53.3,-1\n")
    assert 'on = "?"   # "buyer" or "Qty"' in DRAFT.read_text()
    with pytest.raises(InputError, match="join.customers.on: is still open"):
        settle()
    DRAFT.write_text(DRAFT.read_text().replace('on = "?"', 'on = "buyer"'))
    assert [row.lat for row in settle('columns.customers.id = "buyer"').customers] == [
        53.1,
        53.3,
        53.2,
    ]


def test_a_load_that_is_only_hinted_at_is_a_doubt(command):
    document, _ = draft(command, sales="id,lat,lon,Quantidade de parcelas\na,53,-1,8\n")
    assert document["columns"]["customers"]["demand"] == "?"


def test_a_workbooks_sheets_get_their_roles_and_columns_for_each_period_keep_them(command):
    customers = cells("Shop,x (m),y (m),Mon,Tue\na,3000,4000,1,2\nb,0,1000,,3")
    fleet, depots = cells("Type,Payload,Colour\nvan,9,red"), cells("Depot,x (km),y (km)\nD,0,0")
    draft(command, write_workbook(customers=customers, depots=depots, Fleet=fleet, settings=None))
    scenario = read_scenario(DRAFT)
    assert [(row.period, row.x, row.demand) for row in scenario.customers] == [
        ("Mon", 3, 1),
        ("Tue", 3, 2),
        ("Tue", 0, 3),
    ]
    assert (scenario.fleet[0].capacity, scenario.warnings) == (9, ())


@pytest.mark.parametrize(
    "case",
    sorted(Path(__file__).parents[1].glob("files/exports/cases/*/customers.csv")),
    ids=lambda path: path.parent.name,
)
def test_a_draft_names_each_column_once(command, case):
    document, _ = draft(command, case)
    named = document["columns"]["customers"]
    headers = [*named.pop("ignore", []), *(own for own in named.values() if own != "?")]
    headers += re.findall(r'# "(.*)" gives the unit', DRAFT.read_text("utf-8"))
    assert sorted(headers) == sorted(next(csv.reader(case.read_text("utf-8-sig").splitlines())))
