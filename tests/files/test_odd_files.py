"""What a format allows, though the usual programs never write it."""

import zipfile
from pathlib import Path

import pytest

from lrp_deap import InputError, read_scenario
from lrp_deap.files.tables.addresses import with_addresses
from tests.files.samples import CUSTOMERS, cells, write_workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

ODD = Path(__file__).parent / "odd"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("na-no-r.xlsx", 'column "capacity": the cell holds a formula\'s error'),
        ("uncalc-no-r.xlsx", 'column "cost": the formula has no value yet'),
        ("far-no-address.xlsx", "spans 1,000,000 rows and 100 columns"),
        ("eight-sheets.ods", "its sheets span"),
        ("repeated-text.ods", "too much text"),
    ],
)
def test_cells_without_addresses_or_with_repeats_are_looked_at_too(name, message):
    with pytest.raises(InputError, match=message):
        read_scenario(ODD / name)


def test_a_cell_without_an_address_follows_the_one_before():
    xml = b"<x:row r='7'><x:c r='C7'/><x:c t='e'><x:v>#N/A</x:v></x:c></x:row><x:row><x:c/><x:c><x:v>1</x:v></x:c></x:row>"
    addressed = with_addresses(xml)
    assert b'<x:c r="D7" t="e">' in addressed
    assert addressed.endswith(b'<c r="B8">')


@pytest.mark.parametrize(("name", "minutes"), [("t24.xlsx", 1440), ("t26.ods", 1560)])
def test_a_time_cell_may_be_midnight_or_later(name, minutes):
    assert read_scenario(ODD / name).customers[0].latest_minutes == minutes


def test_a_newer_kind_of_error_in_an_ignored_column_does_no_harm():
    rows = [[*row, "#N/A" if number else "note"] for number, row in enumerate(cells(CUSTOMERS))]
    with (
        zipfile.ZipFile(write_workbook(customers=rows)) as old,
        zipfile.ZipFile("new.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#N/A", b"#SPILL!"))
    assert len(read_scenario("new.xlsx").customers) == 4


def test_fetched_roads_keep_their_decimal_points_beside_tables_with_commas():
    scenario = read_scenario(ODD / "roads-decimal-comma/scenario.toml")
    assert scenario.distances.between("D1", "f") == 8.629
    assert (scenario.durations.between("D1", "b"), scenario.warnings) == (9.691, ())
