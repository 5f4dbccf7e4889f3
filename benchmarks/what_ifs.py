"""What-ifs on real orders: typical periods, years, the noise between cases, and their speed."""

import csv
import tempfile
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from time import perf_counter as clock

import lrp_deap
from benchmarks.gaps import gap
from benchmarks.gate_cases import YEAR
from benchmarks.measuring import Options, print_table, run_in_turns, run_python
from lrp_deap import Plan, Scenario, Year
from lrp_deap.model.plan import depots_by_period, depots_of

TYPICAL = 30
FUEL = [
    "--set",
    f"typical_periods={TYPICAL}",
    "--set",
    "vehicle.fuel_price=1",
    "--set",
    "vehicle.cost_per_km=0.45",
]
PRICES = "vehicle.fuel_price=x0.5,x0.75,x0.99,x1.01,x1.5,x2,x3,x4"
GROWTH = (1, 1.6, 2.4)
OPENING = 50_000


def typical(options: Options) -> None:
    """Set the cheapest plan of typical periods against its depots, and the best, on every day."""
    rows = []
    for path in sorted((options.data / YEAR).parent.glob("*.toml")):
        year = lrp_deap.read_scenario(path)
        few = _cheapest(year.with_changes({"typical_periods": TYPICAL}), options.seed)
        best, kept = _cheapest(year, options.seed), _kept(year, depots_of(few), options.seed)
        gaps = gap(few.cost, kept.cost), gap(few.co2, kept.co2), gap(kept.cost, best.cost)
        rows.append([year.name, *(f"{value:.2f}" for value in gaps)])
    print_table(f"{TYPICAL} typical periods", ["Orders", "Cost %", "CO2 %", "Its design %"], rows)


def _cheapest(scenario: Scenario, seed: int) -> Plan:
    return lrp_deap.solve(scenario, objective="cost", seed=seed).plans[0]


def _kept(scenario: Scenario, opened: set[str] | frozenset[str], seed: int) -> Plan:
    depots = [
        replace(d, must_open=d.id in opened, must_close=d.id not in opened) for d in scenario.depots
    ]
    return _cheapest(replace(scenario, depots=depots), seed)


def phases(options: Options) -> None:
    """Set the plan for three growing years against keeping each one's depots throughout."""
    years = [Year(f"year {k}", order_growth=factor) for k, factor in enumerate(GROWTH, 1)]
    changes = {"years": years, "typical_periods": TYPICAL, "depots.*.opening_cost": OPENING}
    scenario = lrp_deap.read_scenario(options.data / YEAR).with_changes(changes)
    plan = _cheapest(scenario, options.seed)
    designs = [depots_by_period(plan)[scenario.periods[own.start]] for own in scenario.year_spans]
    print_table(
        "Each year's depots, if they were kept throughout",
        ["Year", "Depots", "Dearer than the phased plan %"],
        (
            [
                year.id,
                ", ".join(sorted(own)),
                f"{gap(_kept(scenario, own, options.seed).cost, plan.cost):.2f}",
            ]
            for year, own in zip(years, designs, strict=True)
        ),
    )


def cases(options: Options) -> None:
    """Time the whole command for the base, a case that changes nothing, and eight fuel prices."""
    with tempfile.TemporaryDirectory() as folder:
        out, began = options.keep or Path(folder), clock()
        run_python(
            "-m", "lrp_deap", "compare", *_words(options, Path(folder)), "--out", out / "cases"
        )
        seconds, text = clock() - began, (out / "cases/compare.csv").read_text(encoding="utf-8")
    base, same, *sweep = (float(row["cost"]) for row in csv.DictReader(text.splitlines()))
    falls = sum(after < before for before, after in pairwise([*sweep[:3], base, *sweep[3:]]))
    print_table(
        "Ten cases of the real year",
        ["Seconds", "The unchanged case against base %", "Times that the cost falls"],
        [[f"{seconds:.0f}", f"{gap(same, base):.3f}", falls]],
    )


def scoop_cases(options: Options) -> None:
    """Time those cases with one SCOOP worker and with two, by turns. SCOOP opens its ports."""
    script = Path(__file__).parents[1] / "scripts/compare.py"
    with tempfile.TemporaryDirectory() as folder:
        words = _words(options, Path(folder))
        commands = [
            ["-m", "scoop", "-n", n, script, *words, "--out", Path(folder, str(n))] for n in (1, 2)
        ]
        one, two = run_in_turns(commands, [2, 1])
    print_table(
        "Under SCOOP",
        ["One worker s", "Two s", "Speed-up"],
        [[f"{one:.0f}", f"{two:.0f}", f"{one / two:.2f}"]],
    )


def _words(options: Options, folder: Path) -> list[object]:
    (path := folder / "cases.csv").write_text("case,key,value\nsame,detour,x1\n", encoding="utf-8")
    return [
        options.data / YEAR,
        *FUEL,
        "--cases",
        path,
        "--vary",
        PRICES,
        "--seed",
        options.seed,
        "--quiet",
    ]
