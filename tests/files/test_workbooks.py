import zipfile
from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

import pytest

from lrp_deap import InputError, Vehicle, read_scenario, write_template
from tests.files.samples import CLEAN, CUSTOMERS, DEPOTS, cells, write_sample, write_workbook


def customers_with(row, column, value):
    rows = cells(CUSTOMERS)
    rows[row][column] = value
    return rows


@pytest.mark.parametrize(
    "sheets",
    [
        {},
        {"customers": [[], [None, "Our customers"], [], *([None, *r] for r in cells(CUSTOMERS))]},
        {"customers": None, "Customer list": cells(CUSTOMERS)},
        {"customers": customers_with(1, 3, "1,200")},
        {"customers": customers_with(1, 4, time(0, 30))},
        {"depots": [[{"yes": True, "no": False}.get(c, c) for c in row] for row in cells(DEPOTS)]},
        {
            "settings": [
                ["Settings"],
                ["Setting", "Unit", "Value"],
                ["Vehicle capacity", "kg", 2000],
            ]
        },
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_workbook_is_a_whole_scenario(sheets):
    if sheets.get("customers") == customers_with(1, 3, "1,200"):
        sheets = sheets | {"settings": [["capacity", 2000], ["decimal", "."]]}
    assert read_scenario(write_workbook(**sheets)) == CLEAN


def test_a_toml_file_may_name_a_workbook():
    toml = Path(write_sample())
    toml.write_text(toml.read_text().replace("customers.csv", write_workbook()))
    assert read_scenario(toml) == CLEAN


def test_units_of_settings_are_converted():
    settings = [["Capacity (kg)", 2000], ["Shift limit (min)", 480], ["Speed (mph)", 50]]
    expected = Vehicle(capacity=2000, max_hours=8, speed_kmh=80.4672)
    assert read_scenario(write_workbook(settings=settings)) == replace(CLEAN, vehicle=expected)


def test_date_cells_are_periods_in_date_order():
    rows = cells(CUSTOMERS)
    for row in rows[1:]:
        row[5] = datetime(2027 - int(row[5]), 3, 1)
    assert read_scenario(write_workbook(customers=rows)).periods == ("2025-03-01", "2026-03-01")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"depots": None}, 'no sheet is named "depots"'),
        ({"settings": [["capacity", 5], ["max hourz", 8]]}, 'Did you mean "vehicle.max_hours"'),
        ({"customers": customers_with(2, 4, "#DIV/0!")}, r'row 3 \(id "NA"\).*formula\'s error'),
        ({"customers": [[], *([None, *r] for r in customers_with(2, 4, "#N/A"))]}, r'row 4.*"service_minutes"'),
        ({"customers": customers_with(2, 4, "=5*3")}, "formula has no value yet"),
        ({"customers": customers_with(2, 3, datetime(2025, 5, 12))}, "is not a number"),
    ],
)  # fmt: skip
def test_faults_are_named(sheets, message):
    with pytest.raises(InputError, match=message):
        read_scenario(write_workbook(**sheets))


def test_a_cut_off_workbook_is_refused():
    path = Path(write_workbook())
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(InputError, match="cut off"):
        read_scenario(path)


def test_an_ods_workbook_is_read():
    def sheet(name, rows):
        body = "".join(
            "<table:table-row>"
            + "".join(
                f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
                for cell in line.split(",")
            )
            + "</table:table-row>"
            for line in rows.splitlines()
        )
        return f'<table:table table:name="{name}">{body}</table:table>'

    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text"))
    sheets = (
        sheet("customers", CUSTOMERS) + sheet("depots", DEPOTS) + sheet("settings", "capacity,2000")
    )
    with zipfile.ZipFile("sample.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml", f"<office:document-content {spaces}>{sheets}</office:document-content>"
        )
    assert read_scenario("sample.ods") == CLEAN


@pytest.mark.filterwarnings("error")
def test_the_templates_are_one_scenario_and_their_roads_can_be_switched_on():
    workbook, toml, *_ = write_template("start")
    assert read_scenario(workbook) == read_scenario(toml)
    toml.write_text(toml.read_text().replace("# d", "d"))
    assert read_scenario(toml).durations.between("Leeds depot", "Bradford") == 23
