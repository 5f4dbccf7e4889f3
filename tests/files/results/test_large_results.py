"""Results above the size limits. The limits are lowered here, so that small ones take those paths."""

import csv
import json
import logging
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

import lrp_deap
from lrp_deap import InputError, progress
from lrp_deap.files.results import front_reader, json_stream
from lrp_deap.files.results import result as result_module
from lrp_deap.files.tables import writer


@pytest.fixture(scope="module")
def result():
    return lrp_deap.solve(lrp_deap.read_scenario("R-3-4-12/15/10"), generations=20, plans=30)


@pytest.fixture
def compact(result, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(result_module, "COMPACT_ABOVE", 0)
        return result.save("compact")


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def test_the_compact_form_has_each_route_once_and_opens_whole(result, compact):
    front = json.loads((compact / "front.json").read_text())
    routes = {(p.period, r) for plan in result.plans for p in plan.periods for r in p.routes}
    assert (front["format"], len(front["routes"])) == (3, len(routes))
    again = lrp_deap.read_result(compact)
    assert again.plans == result.plans == tuple(lrp_deap.read_plans(compact, result.scenario))
    assert [plan.objectives for plan in again.plans] == [plan.objectives for plan in result.plans]


def test_the_compact_tables_join_to_the_usual_one(result, compact):
    routings = rows(compact / "routings.csv")
    joined = [
        {"plan": chosen["plan"], **{key: row[key] for key in row if key != "routing"}}
        for chosen in rows(compact / "plan-routings.csv")
        for row in routings
        if row["routing"] == chosen["routing"]
    ]
    assert joined == rows(result.save("usual") / "routes.csv")


@pytest.mark.slow
def test_every_command_treats_both_forms_alike(result, compact, command):
    outcomes = []
    for folder in (compact, result.save("usual")):
        assert command("pick", folder, "--plan", 7)[0] == command("report", folder)[0] == 0
        start = ("--start", folder, "--generations", 1, "--no-report", "--out", folder / "again")
        assert command("solve", folder / "scenario.json", *start)[0] == 0
        files = ("plan-7.csv", "report.html", "again/front.csv")
        checked = command("check", folder / "scenario.json", folder)
        outcomes.append([checked, *((folder / name).read_text() for name in files)])
    assert outcomes[0] == outcomes[1]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda f: f["plans"][2]["routings"].append(9999), "no routing 9999"),
        (lambda f: f["routings"][0]["routes"].append(0), "no route 0"),
        (lambda f: f.pop("routes"), '"routes" is missing'),
        (lambda f: f["routes"][0]["customers"].pop(), "does not fit its scenario"),
    ],
)
def test_a_damaged_compact_front_is_refused(compact, spoil, message):
    spoil(front := json.loads((compact / "front.json").read_text()))
    (compact / "front.json").write_text(json.dumps(front))
    with pytest.raises(InputError, match=message):
        lrp_deap.read_result(compact)


def test_pick_checks_its_own_plan_and_distrusts_wrong_values(result, command):
    path = result.save("r") / "front.json"
    front = json.loads(path.read_text())
    front["plans"][3]["periods"][0]["routes"].pop()
    path.write_text(json.dumps(front))
    assert command("pick", "r", "--plan", 1)[0] == 0
    assert "plan 4: does not fit" in command("pick", "r", "--plan", 4)[2]

    front = json.loads((result.save("r", force=True) / "front.json").read_text())
    front["plans"][5]["cost"] = 1
    path.write_text(json.dumps(front))
    assert command("pick", "r", "--objective", "cost")[1].startswith("Plan 1:")


def test_a_large_front_of_format_1_is_streamed_and_one_cut_off_is_refused(result, monkeypatch):
    path = result.save("r") / "front.json"
    monkeypatch.setattr(front_reader, "STREAMED_ABOVE", 0)
    monkeypatch.setattr(json_stream, "CHUNK", 100)
    assert lrp_deap.read_result("r").plans == result.plans
    whole = path.read_text()
    for end in (30, len(whole) // 2, -2):
        path.write_text(whole[:end])
        with pytest.raises(InputError, match="cut off"):
            lrp_deap.read_result("r")


SCALARS = st.none() | st.integers() | st.floats(allow_nan=False, allow_infinity=False) | st.text()
VALUES = st.recursive(SCALARS, lambda v: st.lists(v) | st.dictionaries(st.text(), v), max_leaves=8)


@pytest.mark.slow
@given(
    st.dictionaries(st.text(), VALUES),
    st.lists(VALUES),
    st.integers(1, 9),
    st.sampled_from([None, 1]),
)
def test_streaming_gives_what_json_gives(others, plans, chunk, indent):
    content = others | {"plans": plans}
    Path("f.json").write_text(json.dumps(content, indent=indent))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_stream, "CHUNK", chunk)
        members = json_stream.members(Path("f.json"), "utf-8", "plans", lambda share: None)
        assert {k: list(v) if k == "plans" else v for k, v in members} == content


@pytest.mark.slow
def test_long_phases_show_progress_unless_quiet(command, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    flags = ("solve", "R-2-2-5/6", "--generations", 5, "--force", "--out", "r")
    shown = command(*flags)[2]
    for name in ("memetic", "Checking the plans", "Writing the routes", "Drawing the figures"):
        assert f"\n{name}: " in shown
    assert "Reading the scenario: " in command("pick", "r")[2]
    assert command(*flags, "--quiet")[2] == ""


def test_the_library_shows_no_progress_unasked(result, monkeypatch, caplog):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0)
    with caplog.at_level(logging.INFO):
        lrp_deap.read_result(result.save("r"))
    assert caplog.text == ""


def test_a_long_sheets_later_rows_read_as_its_first_do(monkeypatch):
    cells = ["=1+1", " <b>&amp;é ", None, 3, 0.1 + 0.2, 1e-20, "", "007", "a\x01\r_x0041_"]
    sheets = {"first": [["a"]], "long": [list("abcdefghi"), cells, cells, cells]}
    writer.write_xlsx(Path("usual.xlsx"), sheets)
    monkeypatch.setattr(writer, "LONG_SHEET", 3)
    monkeypatch.setattr(writer, "FITTED_ROWS", 2)
    writer.write_xlsx(Path("quick.xlsx"), sheets)
    usual, quick = (CalamineWorkbook.from_path(f"{n}.xlsx") for n in ("usual", "quick"))
    assert (
        quick.get_sheet_by_name("long", load_merged_cells=False).to_python()
        == usual.get_sheet_by_name("long", load_merged_cells=False).to_python()
    )
    sheet = openpyxl.load_workbook("quick.xlsx", read_only=True)["long"]
    assert (sheet.max_row, sheet["A4"].data_type, sheet["B4"].value) == (4, "s", cells[1])
