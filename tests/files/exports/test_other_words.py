"""The same kinds of export as in cases/, in other words and languages."""

from datetime import date, datetime, time
from pathlib import Path

import openpyxl
import pytest

from lrp_deap import InputError, read_scenario
from tests.files.samples import read_sample, said, write_sample, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

DEPOTS, ORDERS = "id,x,y,cost\nHub,0,0,100\n", "id,x,y,demand\na,30,0,5\nb,30,40,5\n"


def read(customers=ORDERS, depots=DEPOTS, more="", version=2, vehicle="capacity = 1000", **tables):
    settings = f"format = {version}\ncombine_orders = true\n{more}"
    return read_sample(customers, depots, settings, vehicle, **tables)


def orders(header, *rows):
    """Customers a, b and a again, with these further cells."""
    places = ("a;30;0", "b;30;40", "a;30;0")
    lines = (f"{place};{row}" for place, row in zip(places, rows, strict=False))
    return "\n".join([f"id;x;y;{header}", *lines, ""])


def windows(scenario):
    return [(order.earliest_minutes, order.latest_minutes) for order in scenario.customers]


@pytest.mark.parametrize(
    ("header", "rows", "demands"),
    [
        ("Quantity;Bruttogewicht (kg)", ["2;800", "30;700"], [800, 700]),
        ("Volume;Peso neto kg", ["2;800", "3;700"], [800, 700]),
        ("Gewicht;Einheit", ["800;kg", "700;kg"], [800, 700]),
        ("Qty;Net Weight;Weight UOM", ["2;800;KGS", "3;700;kg"], [800, 700]),
        ("Qty;Unit Weight (kg)", ["800;2", "700;3"], [800, 700]),
    ],
)
def test_the_demand_is_the_load_that_is_measured_as_the_capacity_is(header, rows, demands):
    scenario = read(orders(header, *rows), vehicle="capacity_kg = 1000")
    assert [order.demand for order in scenario.customers] == demands
    assert "columns.customers.demand = " in said(scenario)


def test_without_a_unit_the_likelier_load_is_that_of_earlier_versions():
    scenario = read(orders("Qty;Peso bruto", "2;800", "30;700"))
    assert [order.demand for order in scenario.customers] == [2, 30]
    assert 'For now, "Qty" is used' in said(scenario)


def test_a_column_of_mixed_units_is_not_passed_over():
    text = orders("Weight;Unit", "800;kg", "700;lb")
    assert '"Weight" is in "kg", "lb"' in said(read(text))
    with pytest.raises(InputError, match='"kg", "lb"'):
        read(text, version=3)
    with pytest.raises(InputError, match='is in "kg", but .* is in "t"'):
        read(text.replace("lb", "kg"), version=3, vehicle="capacity_t = 1")


def test_a_first_row_with_a_column_of_units_is_no_row_of_units():
    text = "id;Coordinates;Weight;Weight Unit\na;53.1, -1.1;1 200;kg\nb;53.2, -1.1;300;kg\n"
    scenario = read(text, "id,lat,lon\nD,53,-1\n")
    assert [order.demand for order in scenario.customers] == [1200, 300]


def test_a_payload_beside_a_cubic_capacity():
    fleet = "Vehicle;Capacity (cbm);Nutzlast (kg)\nLkw;40;900\n"
    (truck,) = read(orders("Weight (kg)", "8", "7"), vehicles=fleet).fleet
    assert truck.capacity == 900
    (truck,) = read(orders("demand (m3)", "8", "7"), vehicles=fleet).fleet
    assert truck.capacity == 40
    (truck,) = read(
        orders("Weight", "8", "7"), vehicles=fleet.replace("Nutzlast", "Capacity")
    ).fleet
    assert (truck.capacity, truck.volume) == (900, 40)


def test_a_weight_against_a_volume_gets_a_warning():
    scenario = read(orders("Weight", "8", "7"), vehicles="id,capacity (m3)\nv,40\n")
    assert "is a weight, but the vehicles' capacity is a volume" in said(scenario)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Bestelldatum", ["13.03.2025", "13.03.2025", "14.03.2025"]),
        ("Fecha del pedido", ["13/03/2025 8:12 a. m.", "13/03/2025 2:40 p. m.", "14/03/2025 9:05 a. m."]),
        ("訂單", ["2025-03-13", "2025-03-13", "2025-03-14"]),
        ("Wochentag", ["Mo", "Mo", "Di"]),
        ("Week;Lieferdatum", ["11;13.03.2025", "11;13.03.2025", "11;14.03.2025"]),
        ("Date", ["2025-03-13 08:12:00 EST", "2025-03-13 14:40:00 EST", "2025-03-14 09:05:00 EST"]),
        ("Date", ["45729,34", "45729,6", "45730,4"]),
        ("Date", ["1741853520", "1741876800", "1741943100"]),
        ("Date", ["13.03.2025 8:12 Uhr", "13.03.2025 14:40 Uhr", "14.03.2025 9:05 Uhr"]),
        ("Date", ["13.3.2025", "13.03.2025", "14 Mar 2025"]),
    ],
)  # fmt: skip
def test_two_days_are_two_periods(header, rows):
    scenario = read(orders(f"demand;{header}", *(f"5;{row}" for row in rows)))
    assert [list(scenario.customers_in(day)) for day in scenario.periods] == [["a", "b"], ["a"]]
    assert scenario.warnings


def test_dates_on_which_no_customer_recurs_are_asked_about():
    text = orders("demand;Data do pedido", "5;13/03/2025", "5;14/03/2025")
    assert read(text).periods == ("1",)
    assert 'columns.customers.period = "Data do pedido"' in said(read(text))
    with pytest.raises(InputError, match="has 2 different days"):
        read(text, version=3)
    scenario = read(text.replace("Data do pedido", "Customer since"), version=3)
    assert (scenario.periods, "columns.customers.period" in said(scenario)) == (("1",), False)


def test_a_recurring_customer_is_found_beyond_the_first_rows():
    rows = [f"c{k},1,{k % 50},5,2025-03-0{day}" for day in (3, 4) for k in range(1100)]
    assert len(read("\n".join(["id,x,y,demand,Order Date", *rows])).periods) == 2


def test_a_column_that_only_follows_the_date_raises_no_question():
    text = orders("demand;Date;Day", "5;2025-03-03;Mon", "5;2025-03-04;Tue")
    assert read(text, version=3).periods == ("2025-03-03", "2025-03-04")


@pytest.mark.parametrize(
    ("header", "row", "window"),
    [
        ("Opening hours;Lieferfenster", "7:00-18:00;9:00-9:15", (540, 555)),
        ("Open;Close;Window Start;Window End", "7:00;18:00;9:00;9:15", (540, 555)),
        ("From time;earliest;latest", "x;0,375;0,5", (540, 720)),
        ("earliest (days);latest (days)", "0,375;1,25", (540, 1800)),
        ("earliest;latest", "0930;1130", (570, 690)),
        ("earliest (hhmm);latest (hhmm)", "930;1130", (570, 690)),
        ("earliest;latest", "1741594800000;1741600200000", (500, 590)),
        ("earliest;latest", "8:00;0:00", (480, 1440)),
        ("window", "22 Uhr bis 2 Uhr", (1320, 1560)),
        ("window", "9:00 AM - 1:00 AM", (540, 1500)),
        ("window", "2025-03-03 08:00-12:00", (480, 720)),
        ("window", "2025-03-03T22:00:00Z/2025-03-04T02:00:00Z", (1320, 1560)),
        ("Date;earliest;latest", "03.03.2025;03.03.2025 23:00;04.03.2025 01:00", (1380, 1500)),
        ("Date;earliest;latest", "3/4/2025;3/5/2025 1:00 AM;3/5/2025 2:00 AM", (1500, 1560)),
    ],
)
def test_windows_as_exports_write_them(header, row, window):
    assert windows(read(orders(f"demand;{header}", f"5;{row}"))) == [window]


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("window", "9:00-5:00", "5:00 is before the start"),
        ("earliest", "930", "is ambiguous"),
        ("earliest (h);latest (h)", "0,375;0,5", r'looks like a fraction.*\n.*"earliest \(days\)"'),
        ("Date;earliest", "2025-03-03;2025-03-06 08:00", "but the row's period is"),
        ("Deadline", "2025-03-06", "stands for latest, but the column holds dates"),
    ],
)
def test_a_window_that_may_mean_something_else_is_refused(header, row, message):
    with pytest.raises(InputError, match=message):
        read(orders(f"demand;{header}", f"5;{row}"), version=3)


def test_the_windows_dates_give_the_periods_if_nothing_else_does():
    rows = ("5;2025-03-03 08:00;2025-03-03 12:00", "5;2025-03-04 09:00;2025-03-04 10:00")
    scenario = read(orders("demand;earliest;latest", *rows))
    assert scenario.periods == ("2025-03-03", "2025-03-04")
    assert windows(scenario) == [(480, 720), (540, 600)]
    with pytest.raises(InputError, match="row 4: has no window with a date"):
        read(orders("demand;earliest;latest", *rows, "5;;"))


def test_a_workbooks_dates_and_times_may_be_cells_or_text():
    header = ["id", "lat", "lon", "demand", "Date", "earliest"]
    rows = [
        ["a", 54, -1, 300, date(2025, 3, 13), time(9)],
        ["b", 54, -1.1, 300, "3/13/2025", 0.375],
        ["a", 54, -1, 300, datetime(2025, 3, 14, 8), "9:00"],
    ]
    settings = [["format", 3], ["capacity", 900]]
    scenario = read_scenario(write_workbook(customers=[header, *rows], settings=settings))
    assert (scenario.periods, windows(scenario)) == (
        ("2025-03-13", "2025-03-14"),
        [(540, None)] * 3,
    )


@pytest.mark.parametrize(
    ("header", "cell", "key"),
    [
        ("Zeitfenster", "8:00-12:00", "window"),
        ("Anlieferung bis", "12:00", "latest"),
        ("時間", "12:00", "earliest"),
        ("Standzeit (min)", "10", "service_minutes"),
    ],
)
def test_an_ignored_column_that_matters_gets_a_warning_of_its_own(header, cell, key):
    own, listing = read(orders(f"demand;Notiz;{header}", f"5;x y;{cell}"), version=3).warnings
    assert f'columns.customers.{key} = "{header}"' in own
    assert 'ignored the columns "Notiz".' in listing


def test_a_depots_open_is_a_time_or_a_flag_by_its_values():
    (depot,) = read(depots="id,x,y,Open,Close\nD,0,0,6 am,5 pm\n").depots
    assert (depot.opens_minutes, depot.closes_minutes, depot.open_at_start) == (360, 1020, False)
    (depot,) = read(depots="id,x,y,Open,Close\nD,0,0,1,0\n").depots
    assert (depot.closes_minutes, depot.open_at_start) == (None, True)
    assert 'columns.depots.opens = "Geöffnet ab"' in said(
        read(depots="id,x,y,Geöffnet ab\nD,0,0,6:00\n")
    )


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Coordinates", "53.8, -1.55"),
        ("Koordinaten", "53,8 -1,55"),
        ("Ubicación", "(53.8,-1.55)"),
        ("lon/lat", "-1.55 53.8"),
        ("geometry", "POINT (-1.55 53.8)"),
        ("Location", "53.8° N 1.55° W"),
    ],
)
def test_a_position_in_one_cell(header, cell):
    (order,) = read(f"id;demand;{header}\na;5;{cell}\n", "id,lat,lon\nD,53,-1\n").customers
    assert (order.id, order.lat, order.lon) == ("a", 53.8, -1.55)


def test_the_setting_says_which_of_two_positions():
    text, depots = "id;demand;Von;Nach\na;5;53.1,-1.1;53.8,-1.5\n", "id,lat,lon\nD,53,-1\n"
    with pytest.raises(InputError, match='position = "Von"\n.*position = "Nach"'):
        read(text, depots)
    assert read(text, depots, 'columns.customers.position = "Nach"').customers[0].lat == 53.8


def test_missing_columns_are_proposed_together():
    text = "Kundennummer;Breitengrad;Längengrad;Paletten\n7;53,812;-1,551;5\n8;53,9;-1,612;3\n"
    with pytest.raises(InputError) as caught:
        read(text, "id,lat,lon\nD,53,-1\n")
    lines = [line for line in str(caught.value).splitlines() if line.startswith("    ")]
    settings = Path("sample.toml")
    settings.write_text("\n".join([settings.read_text(), *lines]), encoding="utf-8")
    first = read_scenario(settings).customers[0]
    assert (first.id, first.lat, first.lon, first.demand) == ("7", 53.812, -1.551, 5)


@pytest.mark.parametrize(
    ("fleet", "warning"),
    [
        ("id,capacity,count,Antrieb\nv,9,1,Elektro", "the CO2 of a diesel truck"),
        ("id,capacity,count\nFurgoneta eléctrica,9,1", "the CO2 of a diesel truck"),
        ("id,capacity,count,is_electric\nv,9,1,yes", "the CO2 of a diesel truck"),
        ("id,capacity,count,Verbrauch\nv,9,1,31.5", "a diesel truck's default figures"),
        ("id,capacity,Kennzeichen\nv,9,B-AB 12\nw,8,B-CD 34", "vehicle.count as 1"),
        ("id,capacity,count,Verfügbar\nv,9,1,ja\nw,8,1,nein", 'columns.vehicles.available = "Verfügbar"'),
        ("id,capacity,count,Schichtbeginn\nv,9,1,6:00", "may give shift_start"),
        ("Model,capacity,Van Number\nv,9,3\nw,8,7", "For now, it says how many"),
    ],
)  # fmt: skip
def test_a_fleets_doubtful_default_gets_a_warning(fleet, warning):
    assert warning in said(read(vehicles=fleet))


def test_a_list_of_single_vehicles():
    fleet = "Type,Van Number,Payload,Available\nvan,4711,9,ja\nvan,815,8,nein\n"
    scenario = read(vehicles=fleet.replace("Van Number", "Vehicle Name"), vehicle="count = 1")
    assert [(van.id, van.count) for van in scenario.fleet] == [("4711", 1), ("815", 0)]
    scenario = read(vehicles=fleet)
    assert [(van.id, van.count) for van in scenario.fleet] == [("4711", 1), ("815", 0)]


def test_a_rate_for_each_mile_is_converted():
    choice = 'columns.vehicles.cost_per_km = "cost_per_mile_usd"'
    (truck,) = read(more=choice, vehicles="id,capacity,cost_per_mile_usd\nv,9,1.609344\n").fleet
    assert truck.cost_per_km == pytest.approx(1)


@pytest.mark.parametrize(
    ("header", "labels", "warns"),
    [
        ("Jahresmiete", ("Mo", "Di"), True),
        ("Loyer mensuel", ("2025-03-03", "2025-03-10"), True),
        ("Annual rent", ("Jan", "Feb"), True),
        ("Monthly rent", ("2025-03-01", "2025-04-01"), False),
        ("Monthly rent", ("Jan", "Feb"), False),
    ],
)
def test_a_rent_for_longer_than_a_period_gets_a_warning(header, labels, warns):
    text = orders("demand;period", *(f"5;{label}" for label in labels))
    scenario = read(text, DEPOTS.replace("cost", header), f'columns.depots.cost = "{header}"')
    assert ("counts in full" in said(scenario)) == warns


def test_a_load_that_numbers_the_rows_is_asked_about():
    text = "\n".join(["id,x,y,Load", *(f"c{k},1,{k},{101 + k}" for k in range(6))])
    with pytest.raises(InputError, match='"Load" just numbers the rows'):
        read(text, version=3)


def test_a_depot_among_the_customers_gets_a_warning():
    assert "looks like a depot" in said(read(ORDERS.replace("a,", "Lager,0,0,0\nc,1,1,5\na,", 1)))


def test_a_sheet_is_named_by_a_setting():
    book, header = openpyxl.Workbook(), ["id", "x", "y", "demand"]
    for title, demand in (("März", 5), ("April", 7)):
        sheet = book.create_sheet(title)
        sheet.append(header)
        sheet.append(["a", 3, 4, demand])
    book.save("export.xlsx")
    settings = Path(write_sample(ORDERS, DEPOTS))
    settings.write_text(text := settings.read_text().replace("customers.csv", "export.xlsx"))
    with pytest.raises(InputError, match='sheets.customers = "März"\n *sheets.customers = "April"'):
        read_scenario(settings)
    settings.write_text(f'{text}sheets.customers = "april"')
    assert read_scenario(settings).customers[0].demand == 7
    settings.write_text(f'{text}sheets.customers = "Mai"')
    with pytest.raises(InputError, match='is "Mai", but no sheet is named so'):
        read_scenario(settings)


def test_a_workbooks_settings_take_a_pasted_line_in_one_cell():
    rows = [["id", "lat", "lon", "Qty", "Weight"], ["a", 54, -1, 2, 300]]
    lines = [['sheets.customers = "Aufträge"'], ['columns.customers.demand = "Weight"']]
    book = write_workbook(customers=None, Aufträge=rows, settings=[["capacity", 900], *lines])
    assert read_scenario(book).customers[0].demand == 300


def test_a_pasted_line_may_follow_a_section_of_columns():
    text = orders("Qty;Weight;Ref", "2;300;r")
    more = '[columns.customers]\nignore = ["Ref"]\ncolumns.customers.demand = "Weight"'
    assert read(text, vehicle=f"capacity = 900\n{more}").customers[0].demand == 300


def test_a_toml_key_may_state_its_unit():
    (van,) = read(vehicle="capacity_kg = 900\nspeed_mph = 50\nmax_km = 7").fleet
    assert (van.capacity, van.speed_kmh, van.max_km) == (900, 80.4672, 7)
    with pytest.raises(InputError, match="is set twice"):
        read(vehicle="capacity = 900\ncapacity_kg = 900")


def test_a_matrix_without_ids_cannot_serve_sites_that_share_one():
    with pytest.raises(InputError, match='"7" is both a depot and a customer'):
        read("id;demand\n7;5\n", "id\n7\n", distances="0;3\n3;0\n")
