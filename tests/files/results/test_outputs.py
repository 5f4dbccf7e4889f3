import json
from pathlib import Path

import openpyxl
import pytest

from lrp_deap import read_plans, read_result
from lrp_deap.files.tables import writer
from lrp_deap.report.exports.geometry import geometry
from tests.files.samples import CLEAN, CUSTOMERS, write_sample

STOPS = "period,route,depot,customer\n1,1,North,007\n1,1,North,NA\n1,1,North,Café Müller\n2,1,North,007\n"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Café", "Cafe", 'row 4, column "customer": "Cafe Müller" is not a customer.*"Café Müller"'),
        ("2,1,North,007", "2,1,North,NA", 'row 5, column "customer": "NA" is not a customer in period "2"'),
        ("2,1,North", "2,1,Nord", 'row 5, column "depot": "Nord" is not a depot'),
        ("North,NA", "North,North", "row 3.*number its trips in a column trip"),
        ("customer\n", "customer,driver\n", 'ignored the columns "driver"'),
    ],
)  # fmt: skip
def test_a_stop_lists_wrong_ids_get_their_rows(old, new, message):
    Path("stops.csv").write_text(STOPS.replace(old, new), encoding="utf-8")
    with pytest.warns(UserWarning, match=message):
        read_plans("stops.csv", CLEAN)


def test_warnings_are_kept_in_the_result_and_are_text_on_its_page(command):
    scenario = write_sample(CUSTOMERS.replace("service_minutes", "<b>note</b>"))
    Path("stops.csv").write_text(STOPS.replace("customer\n", "customer,driver\n"), encoding="utf-8")
    command(
        "solve",
        scenario,
        "--generations",
        1,
        "--baseline",
        "stops.csv",
        "--out",
        "r",
        "--no-report",
    )
    first, second = read_result("r").warnings
    assert ("<b>note</b>" in first, "driver" in second) == (True, True)
    command("report", "r")
    assert "&lt;b&gt;note&lt;/b&gt;" in Path("r/report.html").read_text(encoding="utf-8")


def test_a_clean_result_has_no_key_for_warnings(command):
    command("solve", write_sample(), "--generations", 1, "--out", "r", "--no-report")
    assert "warnings" not in json.loads(Path("r/front.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("count", [3, 4, 7])
def test_rows_past_a_sheets_last_go_on_in_further_sheets(monkeypatch, count):
    monkeypatch.setattr(writer, "MOST_ROWS", 4)
    writer.write_xlsx(Path("a.xlsx"), {"stops": [["n"], *([k] for k in range(count))]})
    sheets = [[row[0] for row in sheet.values] for sheet in openpyxl.load_workbook("a.xlsx")]
    assert all(sheet[0] == "n" and 1 < len(sheet) <= 4 for sheet in sheets)
    assert [cell for sheet in sheets for cell in sheet[1:]] == list(range(count))


@pytest.mark.parametrize(
    ("places", "lines"),
    [
        ([(170, 45), (-170, 45)], [[(170, 45), (180, 45)], [(-180, 45), (-170, 45)]]),
        (
            [(-179, 0), (177, 4), (-179, 0)],
            [[(-179, 0), (-180, 1)], [(180, 1), (177, 4), (180, 1)], [(-180, 1), (-179, 0)]],
        ),
        ([(179, 0), (180, 1), (-179, 2)], [[(179, 0), (180, 1)], [(-180, 1), (-179, 2)]]),
    ],
)
def test_lines_are_cut_at_the_antimeridian(places, lines):
    assert geometry(places) == {"type": "MultiLineString", "coordinates": lines}


def test_a_line_across_the_prime_meridian_stays_whole():
    assert geometry([(-1, 51), (1, 52)])["type"] == "LineString"
