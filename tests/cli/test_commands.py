import csv
import json
import signal
import sys
from pathlib import Path

import pytest

from tests.study.jobs import PATIENCE, finish, started, wait_until

QUICK = ("--generations", 5, "--no-report")


@pytest.mark.slow
def test_solve_takes_every_flag_and_check_agrees(command):
    flags = "--algorithm picea-g --seed 3 --generations 4 --population 9 --seconds 60 --plans 3 --workers 2"
    code, out, error = command(
        "solve", "R-2-3-8/9", *flags.split(), "--quiet", "--force", "--out", "r"
    )
    assert (code, error) == (0, "")
    assert all(word in out for word in ("cheapest", "fastest", "cleanest"))
    assert {path.name for path in Path("r").rglob("*.*")} == {
        *("front.json", "front.csv", "routes.csv", "scenario.json", "report.html", "front.png"),
        *(
            "convergence.png",
            "design.png",
            "design.svg",
            "proposed.png",
            "abatement.png",
            "abatement.csv",
            "routes-cost.png",
            "routes-time.png",
            "routes-co2.png",
        ),
    }
    front = json.loads(Path("r/front.json").read_text())
    assert (front["algorithm"], front["seed"], front["settings"]["population"]) == ("picea-g", 3, 9)
    code, out, error = command("check", "R-2-3-8/9", "r/front.json")
    assert (code, error) == (0, "")
    assert list(csv.reader(out.splitlines())) == [
        ["plan", "cost", "time", "co2", "feasible"],
        *(
            [str(n), str(p["cost"]), str(p["time"]), str(p["co2"]), "true"]
            for n, p in enumerate(front["plans"], 1)
        ),
    ]

    front["plans"][0]["periods"][0]["routes"].pop()
    Path("broken.json").write_text(json.dumps(front))
    code, out, error = command("check", "R-2-3-8/9", "broken.json")
    assert code == 1
    assert out.splitlines()[1].endswith("false")
    assert "is not visited" in error


def test_results_are_never_overwritten_without_force(command):
    for _ in range(2):
        assert command("solve", "R-1-2-4", *QUICK, "--objective", "co2")[0] == 0
    assert sorted(path.name for path in Path("results").iterdir()) == ["R-1-2-4", "R-1-2-4-2"]
    assert command("solve", "R-1-2-4", *QUICK, "--out", "results/R-1-2-4")[0] == 2
    assert command("solve", "R-1-2-4", *QUICK, "--out", "results/R-1-2-4/front.csv")[0] == 2
    for words in (("generate", "R-1-2-4"), ("init", "start")):
        assert [command(*words, *force)[0] for force in ((), (), ("--force",))] == [0, 2, 0]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("capacity = 70", "capacity = 20", 3, ['(id "', '"demand"', "vehicle.capacity"]),
        ("count = 3", "count = 1", 3, ['Period "1"', "vehicle.count"]),
        ('id = "2"', 'id = "1"', 2, ["s.toml, customers, row 2", "duplicate id"]),
        ("demand = ", "demand = -", 2, ['row 1 (id "1")', '"demand"', "negative"]),
        ("demand = ", "amount = ", 2, ['row 1 (id "1")', '"demand"', "missing"]),
        ("fixed_cost", "fixd_cost", 2, ["s.toml", 'Did you mean "vehicle.fixed_cost"']),
        ("]\n\n[vehicle]", None, 2, ["s.toml", "cut off"]),
    ],
)
def test_bad_input_gets_its_exit_code_and_a_message(command, old, new, code, words):
    command("generate", "R-1-2-8", "--out", "s.toml")
    text = Path("s.toml").read_text()
    assert old in text
    Path("s.toml").write_text(text.partition(old)[0] if new is None else text.replace(old, new, 1))
    outcome, out, error = command("solve", "s.toml", *QUICK)
    assert (outcome, out) == (code, "")
    assert all(word in error for word in words), error
    assert not Path("results").exists()


@pytest.mark.parametrize("template", ["scenario.xlsx", "scenario.toml"])
def test_from_a_template_to_a_chosen_plan_and_back(command, template):
    command("init", "t")
    assert command("solve", f"t/{template}", *QUICK, "--quiet", "--out", "r")[::2] == (0, "")
    assert [command("pick", "r", "--plan", 2)[0] for _ in range(2)] == [0, 0]
    assert command("pick", "r", "--max-co2", 1)[0] == 3
    plan = json.loads(Path("r/front.json").read_text())["plans"][1]
    _, out, _ = command("check", f"t/{template}", "r/plan-2.xlsx")
    assert float(out.splitlines()[1].split(",")[1]) == plan["cost"]
    code, out, _ = command(
        "solve", f"t/{template}", *QUICK, "--baseline", "r/plan-2.csv", "--start", "r"
    )
    assert code == 0
    assert "Against today that saves" in out

    Path("r/plan-2.csv").write_text("".join(Path("r/plan-2.csv").read_text().splitlines(True)[:-1]))
    assert command("pick", "r", "--plan", 2)[0] == 2
    assert (
        "cannot be compared" in command("solve", f"t/{template}", "--baseline", "r/plan-2.csv")[2]
    )


def test_a_result_without_positions_gets_a_report_without_maps(command):
    Path("km.csv").write_text(",D,a\nD,0,2\na,3,0\n")
    Path("s.toml").write_text(
        'depots = [{id = "D"}]\ncustomers = [{id = "a", demand = 1}]\ndistances = "km.csv"\nvehicle.capacity = 1'
    )
    command("solve", "s.toml", *QUICK, "--out", "r")
    Path("km.csv").unlink()
    assert command("report", "r")[0] == command("pick", "r")[0] == 0
    assert "There is no map" in Path("r/report.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
@pytest.mark.parametrize(
    ("algorithm", "number"), [("memetic", signal.SIGINT), ("nsga2", signal.SIGTERM)]
)
def test_an_interrupt_saves_the_best_front_so_far(command, algorithm, number):
    # The script marks the moment that the search begins.
    script = (
        "import pathlib, sys, lrp_deap.algorithms.running as s, lrp_deap.cli.main as m;"
        "seeded = s.seeded; s.seeded = lambda n: pathlib.Path('begun').touch() or seeded(n);"
        "sys.exit(m.main())"
    )
    words = [
        "solve",
        "R-3-5-20/30/25",
        "--algorithm",
        algorithm,
        "--seconds",
        3600,
        "--no-report",
        "--out",
        "r",
    ]
    with started([sys.executable, "-c", script, *words]) as job:
        wait_until(Path("begun").exists)
        job.send_signal(number)
        assert job.wait(PATIENCE) == 0
    assert json.loads(Path("r/front.json").read_text())["interrupted"]
    assert command("check", "R-3-5-20/30/25", "r")[0] == 0


@pytest.mark.slow
def test_the_first_run_says_that_it_compiles_and_the_next_does_not():
    script = (
        "import logging; logging.basicConfig(level='INFO'); import numpy;"
        "from lrp_deap.genetics.variation import reverse; reverse(numpy.arange(3), 0, 3)"
    )
    logs = [finish([sys.executable, "-c", script], NUMBA_CACHE_DIR="cache")[1] for _ in range(2)]
    assert ["Compiling" in log for log in logs] == [True, False]


def test_a_what_if_at_a_price_is_named_solved_and_checked(command):
    command("init", "mine")
    words = ("solve", "mine/scenario.xlsx", "--generations", 20, "--no-report", "--out")
    code, out, err = command(*words, "if", "--close", "Leeds depot", "--carbon-price", 100)
    assert (code, "1 plan by" in out, '; must_close: "Leeds depot"' in err) == (0, True, True)
    assert command("check", "if/scenario.json", "if")[0] == 0
    command(*words, "free", "--open", "Leeds depot", "--open", "York depot")
    code, _, err = command("check", "if/scenario.json", "free")
    assert (code, '"Leeds depot" is open, but has must_close' in err) == (1, True)
    assert command(*words, "both", "--objective", "co2", "--hour-price", 1)[0] == 2
