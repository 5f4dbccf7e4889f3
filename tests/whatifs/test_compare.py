"""Comparisons against arithmetic and enumeration, and how they are resumed and shared out."""

import os
import shutil
import signal
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from lrp_deap import (
    Customer,
    Depot,
    InputError,
    Scenario,
    StudyError,
    Vehicle,
    check_plan,
    compare,
    read_result,
    read_scenario,
    run_study,
    solve,
    write_report,
)
from lrp_deap.whatifs import jobs
from lrp_deap.whatifs.cases import gather_cases
from tests.enumeration import complete_front
from tests.places import ROOT
from tests.random_scenarios import any_scenario
from tests.report.pages import table
from tests.study.jobs import finish, isolated, started, wait_until

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
SAMPLE = ROOT / "tests/release/samples/format-4/what-ifs"
QUICK = {"generations": 20, "workers": 1}
KM = "vehicle.cost_per_km"

# The sample has two orders of 1 at 0 km, and vans for 2 that cost 10 to own. Far is at 20 km and
# costs 10, and Near is at 5 km and costs 55. By case: the best plan, and then base's design (Far,
# one van), that of dear km (Near, one van), and that of growth (Near, two vans).
FAR, NEAR, TWO = (lambda km: 20 + 40 * km), (lambda km: 65 + 10 * km), (lambda km: 75 + 10 * km)
EXPECTED = {
    "base": (FAR(1), FAR(1), NEAR(1), TWO(1)),
    "No Far": (NEAR(1), None, NEAR(1), TWO(1)),
    "Growth": (75 + 20, None, None, 75 + 20),
    "Tiny vans": (None, None, None, None),
    f"{KM}=x1.2": (FAR(1.2), FAR(1.2), NEAR(1.2), TWO(1.2)),
    f"{KM}=x2": (NEAR(2), FAR(2), NEAR(2), TWO(2)),
}
WORDS = [SAMPLE / "scenario.toml", "--cases", SAMPLE / "cases.toml", "--vary", f"{KM}=x1.2,x2"]
WORDS += ["--generations", 20]


def assert_right(folder):
    rows, regrets = table(f"{folder}/compare.csv"), table(f"{folder}/regret.csv")
    assert list(rows[0])[:6] == ["case", "cost", "time", "co2", "depots", "fleet"]
    assert list(regrets[0])[:7] == ["design", "case", "cost", "time", "co2", "unserved_orders", "regret"]  # fmt: skip
    assert [(row["case"], row["cost"] and float(row["cost"])) for row in rows] == [
        (case, own[0] or "") for case, own in EXPECTED.items()
    ]
    assert {(r["design"], r["case"]): r["regret"] and float(r["regret"]) for r in regrets} == {
        (design, case): pytest.approx(100 * (own[column] / own[0] - 1)) if own[column] else ""
        for column, design in enumerate(["base", "No Far", "Growth"], 1)
        for case, own in EXPECTED.items()
    }
    return rows, regrets


def test_each_row_is_right_and_the_page_and_the_workbook_say_what_it_means(command):
    code, out, error = command("compare", *WORDS, "--workers", 1, "--out", "c")
    rows, regrets = assert_right("c")
    assert code == 0 and out.splitlines()[1].startswith("base,60,")
    assert (rows[2]["depots"], rows[2]["fleet"]) == ("Near", "vehicle:2")
    assert "No feasible plan" in rows[3]["note"] and "must_close" in regrets[1]["note"]
    assert [float(row["unserved_orders"]) for row in regrets[2:4]] == [2, 2]
    page, book = Path("c/report.html").read_text("utf-8"), openpyxl.load_workbook("c/compare.xlsx")
    decision = " ".join(row[0] for row in book["decision"].values)
    for words in (
        "regret is Near (buying or leasing 2 vehicles)",
        "41.7 % (25.0) worse",
        "about x1.5.",
    ):
        assert words in page and words in error and words in decision
    result = read_result("c/cases/Growth")
    assert (result.plans[0].cost, result.changes) == (95, {"order_growth": "2"})
    assert command("pick", "c/cases/Growth")[0] == 0 == command("report", "c")[0]


def test_the_stored_sample_opens_whole(monkeypatch):
    monkeypatch.setattr(jobs.CaseJob, "make", None)
    monkeypatch.setattr(jobs.TrialJob, "make", None)
    assert compare(None, out=shutil.copytree(SAMPLE / "compared", "c")).safest == "Growth"
    assert_right("c")


def wrong_rows(seed, **settings):
    """List the rows that differ from the enumerated best, with and without a design's limits."""
    scenario, price = replace(any_scenario(seed, 4, 2), keep_depots=True), 400 * (seed % 2)
    scenario = scenario.with_changes({"depots.*.cost": 60, "vehicles.*.ownership_cost": 30})
    scenario = scenario.with_changes({"territories": False, "vehicles.*.stays_at_depot": False})
    cases = {
        "far": {"vehicles.*.cost_per_km": 9},
        "rent": {"depots.*.cost": "x9"},
        "light": {"customers.*.demand": "x0.4"},
    }
    found = compare(scenario, cases, out=f"c{seed}", carbon_price=price, workers=1, **settings)
    scenarios = {name: scenario.with_changes(cases.get(name, {})) for name in ("base", *cases)}
    weights, wrong = np.array([1, 0, price / 1000]), []

    def least(own):
        return min(complete_front(own) @ weights, default=None)

    for row in found.cases:
        value = None if row.cost is None else weights @ row[1:4]
        wrong += [row] * (value != pytest.approx(least(scenarios[row.case])))
    for row in found.regrets:
        chosen, own = next(r for r in found.cases if r.case == row.design), scenarios[row.case]
        depots = [replace(d, must_open=d.id in chosen.depots, must_close=d.id not in chosen.depots) for d in own.depots]  # fmt: skip
        fleet = [replace(k, ownership_cost=0, count=min(max(k.owned, chosen.fleet.get(k.name, 0)), 99 if k.count is None else k.count)) for k in own.fleet]  # fmt: skip
        kept = least(replace(own, depots=depots, **{"vehicles": fleet} if own.vehicles else {"vehicle": fleet[0]}))  # fmt: skip
        if kept is not None:
            kept += sum(30 * k.to_buy(chosen.fleet.get(k.name, 0)) for k in own.fleet)
        regret = kept and 100 * (kept / least(own) - 1)
        wrong += [(row, regret)] * (row.regret != pytest.approx(regret, abs=1e-5))
    return wrong, len(set(found.designs.values()))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 10, 16])
def test_every_row_is_the_enumerated_one(seed):
    wrong, designs = wrong_rows(seed, generations=100)
    assert wrong == [] and designs > 1


def test_a_design_that_beats_a_cases_own_plan_becomes_its_plan(monkeypatch):
    scenario, carry_out = read_scenario(SAMPLE / "scenario.toml"), jobs.carry_out

    def unlucky(own, algorithm, request):
        result, context = carry_out(own, algorithm, replace(request, close=["Far"] * bool(own.changes)))  # fmt: skip
        return replace(result, scenario=own), context

    monkeypatch.setattr(jobs, "carry_out", unlucky)
    found = compare(
        scenario, {"Same": {"detour": 1}, "Less": {"order_growth": 0.5}}, out="c", **QUICK
    )
    assert [(row.cost, row.depots) for row in found.cases] == [(60, ("Far",))] * 3
    assert {(row.design, row.regret) for row in found.regrets} == {("base", 0)}
    assert read_result("c/cases/Less").plans[0].cost == 60


def test_a_rising_price_never_lowers_the_cost_however_poor_the_search():
    vary = {KM: [f"x{1 + k / 1000}" for k in range(1, 5)]}
    found = compare(read_scenario("R-1-3-40"), vary=vary, out="c", evaluations=50, workers=1)
    costs = [row.cost for row in found.cases]
    assert costs == sorted(costs)


def test_a_site_that_only_another_case_proposes_is_tried_all_the_same():
    orders = [Customer(name, x=x, y=0, demand=1) for name, x in (("a", 0), ("b", 10))]
    scenario = Scenario(depots=[Depot("Hub", candidates=1)], customers=orders, vehicle=Vehicle(capacity=9))  # fmt: skip
    cases = {name: {f"customers.{name}.demand": 9} for name in "ab"}
    found = compare(scenario, cases, out="c", **QUICK)
    assert {row.depots for row in found.cases} == {("Hub@a",), ("Hub@b",)}
    assert all(row.regret == 0 for row in found.regrets)
    assert all(check_plan(r.scenario, r.plans[0]).feasible for r in found.results.values())


def test_what_is_wrong_in_all_cases_is_said_before_anything_is_written(command):
    Path("w.csv").write_text("case,key,value\nA,detuor,2\nB,depots.Nearr.cost,1\nC,detour,2\n")
    code, _, error = command("compare", WORDS[0], "--cases", "w.csv", "--out", "c")
    assert code == 2 and 'case "A"' in error and 'case "B"' in error and not Path("c").exists()


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("w.csv", "Case;Key;Value\nA;detour;1,5\nA;depots.*.cost;x1,25\n", {"detour": "1.5", "depots.*.cost": "x1.25"}),
        ("w.toml", '[[case]]\nname = "A"\nset.depots.Far.cost = 2', {"depots.Far.cost": 2}),
        ("w.csv", "case;key;value\nA;detour;1.500\n", "ambiguous"),
        ("w.csv", "case,key,value\nA,detour,1,5\n", "row 2: has more cells"),
        ("w.csv", "case,key,value\nA,detour,1\n,samples,2\n", "row 3: needs a case"),
        ("w.csv", "case,key,value\nA,detour,1\nA,detour,2\n", "set twice"),
        ("w.csv", "case,key,value\nbase,detour,1\n", "is the unchanged scenario"),
        ("w.toml", '[[case]]\nname = "A"\ndetour = 2', 'changes under "set"'),
    ],
)  # fmt: skip
def test_a_file_of_cases_is_read_or_refused(name, text, expected):
    Path(name).write_text(text)
    if isinstance(expected, dict):
        assert gather_cases(name, None) == {"base": {}, "A": expected}
    else:
        with pytest.raises(InputError, match=expected):
            gather_cases(name, None)


def test_shards_and_a_merge_give_the_same_and_a_folder_only_gains_cases(command):
    words = ("compare", *WORDS, "--workers", 1, "--out", "c", "--no-report")
    assert command(*words, "--shard", "2/2")[0] == 0 and not Path("c/compare.csv").exists()
    code, out, _ = command("compare", "--status", "--out", "c")
    assert code == 1 and out.startswith("3 of 6 cases done")
    code, out, _ = command(*words, "--merge")
    assert code == 1 and "base,,,,,,It has not been solved yet." in out
    assert command(*words, "--shard", "1/2")[0] == 0 == command(*words, "--merge")[0]
    assert_right("c")
    for more in (("--seed", 2), ("--set", "detour=2"), ("--carbon-price", 5)):
        assert "holds a different comparison" in command(*words, *more)[2]
    assert len(compare(None, {"More": {"detour": 2}}, out="c", workers=1).cases) == 7


def test_a_case_that_fails_is_named_and_the_others_go_on(monkeypatch):
    carry_out = jobs.carry_out
    monkeypatch.setattr(jobs, "carry_out", lambda own, *a: 1 / 0 if own.changes else carry_out(own, *a))  # fmt: skip
    with pytest.raises(StudyError, match="failed: A: ZeroDivisionError"):
        compare(read_scenario("R-1-2-3"), {"A": {"detour": 2}}, out="c", **QUICK)
    assert [bool(row["cost"]) for row in table("c/compare.csv")] == [True, False]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it needs process groups and signals")
def test_after_a_kill_scoop_loses_and_repeats_no_finished_case():
    words = [*WORDS[:-1], 300, "--out", "c", "--no-report"]
    with started([sys.executable, "-m", "lrp_deap", "compare", *words, "--workers", 1]) as job:
        wait_until(Path("c/cases/base/front.json").exists)
        os.killpg(job.pid, signal.SIGKILL)
    done = {path: path.stat().st_mtime_ns for path in Path("c").glob("cases/*/front.json")}
    assert not Path("c/compare.csv").exists()
    code, log = finish(isolated(sys.executable, "-m", "scoop", "-n", 2, ROOT / "scripts/compare.py", *words))  # fmt: skip
    assert code == 0 and "2 of 2 workers joined" in log, log
    assert done == {path: path.stat().st_mtime_ns for path in done}
    assert_right("c")


def test_results_that_exist_are_set_side_by_side(command):
    scenario = read_scenario(SAMPLE / "scenario.toml")
    solve(scenario, **QUICK).save("=free")
    solve(scenario, close="Far", **QUICK).save("<b>held")
    code, out, _ = command("compare", "=free", "<b>held", "--out", "c")
    assert code == 0 and [line.split(",")[:2] for line in out.splitlines()[1:]] == [["'=free", "60"], ["<b>held", "75"]]  # fmt: skip
    assert (
        "&lt;b&gt;held" in (page := Path("c/report.html").read_text("utf-8")) and "+25.0 %" in page
    )
    assert command("compare", "=free", "<b>held", "--out", "c")[0] == 2
    assert ",Near," in command("compare", "=free", "<b>held", "--objective", "co2", "--no-report")[1].splitlines()[1]  # fmt: skip


def test_a_study_varies_its_scenarios_and_plots_the_results_against_that():
    vary = {"depots.*.cost": ["x1", "x2"], "population": [4]}
    status = run_study("s", scenarios=[SAMPLE / "scenario.toml"], algorithms=["exact"], runs=1, vary=vary, workers=1)  # fmt: skip
    assert [(own.name, own.runs["exact[population=4]"][1].points[:, 0].min()) for own in status.analysis.scenarios] == [
        ("what-ifs[depots.*.cost=x1]", 60), ("what-ifs[depots.*.cost=x2]", 70),
    ]  # fmt: skip
    assert 'id="sweeps"' in write_report("s").read_text("utf-8")


@pytest.mark.slow
def test_the_page_fits_a_phone_and_names_stay_text(open_page):
    found = compare(read_scenario(SAMPLE / "scenario.toml"), {"<i>$a$": {KM: 2}}, out="c", **QUICK)
    page = open_page(write_report(found.folder))
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("#regrets tbody th").all_inner_texts() == ["base", "<i>$a$", "The worst"]
    assert page.locator("#designs img").count() == 2
