"""How time and memory grow with the input and shrink with workers."""

import json
import os
import tempfile
import time
from pathlib import Path

import numpy as np

import lrp_deap
from benchmarks.firms import Firm
from benchmarks.measuring import Options, Usage, print_table, run_python
from lrp_deap.algorithms.memetic import memetic
from lrp_deap.algorithms.preparation import compile_kernels
from lrp_deap.algorithms.request import Request
from lrp_deap.algorithms.run import Run, RunContext
from lrp_deap.algorithms.seeding import seeded
from lrp_deap.search.budget import Budget
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.runs import run_job
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads

LARGE = "R-12-30-" + "/".join(["1000"] * 12)


def _solve(*flags: object, env: dict[str, str] | None = None) -> tuple[Usage, dict]:
    with tempfile.TemporaryDirectory() as folder:
        words = ("-m", "lrp_deap", "solve", *flags, "--no-report", "--quiet", "--out", folder)
        usage = run_python(*words, env=env)
        return usage, json.loads(Path(folder, "front.json").read_text(encoding="utf-8"))


def _microseconds_a_move(name: str, weights: tuple[float, ...]) -> float:
    period, rng = prepare_periods(lrp_deap.read_scenario(name))[0], np.random.default_rng(1)
    weighted, depots = WeightedPeriod(period, np.array(weights)), np.ones(period.depots, dtype=bool)
    start, _ = run_job(
        weighted, Job(NO_ROUTES, depots, WARM, rng), Budget(Threads(), 20 * period.size)
    )
    began = time.perf_counter()
    run_job(weighted, Job(start, depots, WARM, rng), budget := Budget(Threads(), 500_000))
    return 1e6 * (time.perf_counter() - began) / budget.spent


def scale(options: Options) -> None:
    rows = []
    for customers in (100, 1000, 10_000):
        name = f"R-1-10-{customers}"
        usage, front = _solve(name, "--seconds", 10, "--workers", 1)
        moves = (f"{_microseconds_a_move(name, w):.1f}" for w in ((1.0, 0, 0), (1.0, 10, 1)))
        matrix = 8 * (customers + 10) ** 2 / 1e6
        rows.append(
            [
                customers,
                *moves,
                f"{usage.megabytes:.0f}",
                f"{matrix:.0f}",
                f"{front['seconds']:.1f}",
            ]
        )
    columns = ["Customers", "µs a move, cost", "µs a move, mixed", "Peak MB", "Matrix MB"]
    print_table("One period with 10 depots", [*columns, "Seconds for --seconds 10"], rows)

    rows = []
    for flags in ([], ["--seconds", "40"]):
        usage, front = _solve(LARGE, "--workers", 1, *flags)
        spent = [f"{front['seconds']:.1f}", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"]
        rows.append([" ".join(flags) or "default", len(front["plans"]), *spent])
    columns = ["Budget", "Plans", "Search s", "Whole command s", "Peak MB"]
    print_table("12 periods of 1,000 customers with 30 depots, one worker", columns, rows)


def workers(options: Options) -> None:
    """The serial share is the work during which the second core idles."""
    regional, rows = Path(__file__).parents[1] / "scenarios" / "northern-england.xlsx", []
    compile_kernels("memetic")
    with tempfile.TemporaryDirectory() as folder:
        year = Firm(52, 2500).write(Path(folder), options.seed)
        for source, pairs in (("R-3-5-20/30/25", 5), (regional, 6), (year, 3)):
            scenario = lrp_deap.read_scenario(source)
            times = np.array([[_search_seconds(scenario, n) for n in (1, 2)] for _ in range(pairs)])
            (one, _), (two, busy) = times.mean(axis=0)
            ratios = times[:, 0, 0] / times[:, 1, 0]
            spread, serial = f"{min(ratios):.2f} to {max(ratios):.2f}", 100 * (2 * two / busy - 1)
            values = f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", spread, f"{serial:.0f}"
            rows.append([scenario.name, pairs, *values])
    columns = ["Scenario", "Pairs", "1 worker s", "2 workers s", "Speed-up", "In single pairs"]
    print_table("The search at default effort, by turns", [*columns, "Serial share %"], rows)


def _search_seconds(scenario: lrp_deap.Scenario, workers: int) -> tuple[float, float]:
    """On the clock, and of all cores' work."""
    began, worked = time.perf_counter(), time.process_time()
    with seeded(1):
        memetic(Run(scenario, RunContext(Request(workers=workers))))
    return time.perf_counter() - began, time.process_time() - worked


def startup(options: Options) -> None:
    rows, rich = [], Path(__file__).parents[1] / "scenarios" / "yorkshire-electric.xlsx"
    for name, source in (("Basic", "R-3-5-20/30/25"), ("With windows and types", rich)):
        with tempfile.TemporaryDirectory() as cache:
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            runs = [_solve(source, "--seconds", 0.1, env=environment) for _ in range(2)]
        rows.append([name, *(f"{usage.seconds - front['seconds']:.1f}" for usage, front in runs)])
    print_table(
        "The whole command less its search", ["Scenario", "First run s", "Later run s"], rows
    )


def reading(options: Options) -> None:
    from lrp_deap.files.tables.writer import write_csv, write_xlsx

    rows = []
    for count in (10_000, 100_000):
        header, depots = ["id", "x", "y", "demand", "period"], [["id", "x", "y"], ["D", 0, 0]]
        customers = [
            header,
            *([f"c{n}", n % 97 + 0.5, n / 1e4, 3, n // 5000] for n in range(count)),
        ]
        with tempfile.TemporaryDirectory() as name:
            toml, book = Path(name, "s.toml"), Path(name, "s.xlsx")
            write_csv(Path(name, "c.csv"), customers)
            write_csv(Path(name, "d.csv"), depots)
            toml.write_text('customers = "c.csv"\ndepots = "d.csv"\nvehicle.capacity = 9', "utf-8")
            write_xlsx(
                book, {"customers": customers, "depots": depots, "settings": [["capacity", 9]]}
            )
            rows.append(
                [
                    count,
                    *(f"{min(_reading_seconds(p) for _ in range(3)):.2f}" for p in (toml, book)),
                ]
            )
    print_table("Reading customers, best of 3", ["Rows", "CSV s", "xlsx s"], rows)


def _reading_seconds(path: Path) -> float:
    began = time.perf_counter()
    lrp_deap.read_scenario(path)
    return time.perf_counter() - began
