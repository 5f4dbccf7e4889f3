from dataclasses import replace
from datetime import datetime, time
from pathlib import Path

import pytest

from lrp_deap import InputError, Vehicle, read_scenario, write_template
from tests.files.samples import (
    CLEAN,
    CUSTOMERS,
    DEPOTS,
    LIBREOFFICE,
    cells,
    write_ods,
    write_sample,
    write_workbook,
)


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
        ({"customers": [*cells(CUSTOMERS), [], ["=A2"] * 6]}, "row 7.*formula has no value yet"),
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


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_workbooks_that_libreoffice_saved_are_read_with_their_formulas_values(kind):
    assert replace(read_scenario(LIBREOFFICE / f"clean.{kind}"), name="sample") == CLEAN


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_an_error_never_passes_for_an_empty_cell(kind):
    with pytest.raises(InputError) as caught:
        read_scenario(LIBREOFFICE / f"errors.{kind}")
    assert [problem.partition('"depots", ')[2] for problem in caught.value.problems] == [
        f"{place}: the cell holds a formula's error. Mend the formula, or type the value."
        for place in (
            'row 3 (id "North"), column "cost"',
            'row 3 (id "North"), column "capacity"',
            'row 4 (id "South"), column "open_at_start"',
        )
    ]


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ('office:value-type="error"', "formula's error"),
        ('office:value-type="float" office:value="0" calcext:value-type="error"', "formula's error"),
        ('table:formula="of:=5*3"', "formula has no value yet"),
    ],
)  # fmt: skip
def test_a_last_row_of_faults_is_not_dropped_from_an_ods_workbook(attributes, message):
    cell = f'<table:table-cell table:number-columns-repeated="6" {attributes}/>'
    with pytest.raises(InputError, match=rf'row 6, column "demand": .*{message}'):
        read_scenario(write_ods(f"<table:table-row>{cell}</table:table-row>"))


@pytest.mark.filterwarnings("error")
def test_the_templates_are_one_scenario_and_their_roads_can_be_switched_on():
    workbook, toml, *_ = write_template("start")
    assert read_scenario(workbook) == read_scenario(toml)
    toml.write_text(toml.read_text().replace("# d", "d"))
    assert read_scenario(toml).durations.between("Leeds depot", "Bradford") == 23
