"""Prints the tables of docs/benchmarks.md: python -m benchmarks DATA [NAME ...]"""

import argparse
from pathlib import Path

from benchmarks import (
    comparisons,
    delivery_days,
    depot_choice,
    exports,
    fleets_and_windows,
    gaps,
    gate,
    long_horizons,
    moves,
    one_search,
    own_objectives,
    paper_speed,
    real_year,
    rivals,
    scaling,
    tied_designs,
    unknowns,
    versus_pyvrp,
    what_ifs,
    whole_bill,
    whole_fronts,
    working_day,
)
from benchmarks.instances import records
from benchmarks.measuring import Options

BENCHMARKS = {
    benchmark.__name__: benchmark
    for benchmark in (
        gate.gate,
        *(gaps.cost, gaps.time, gaps.schneider, gaps.sizes, gaps.challenge),
        *(depot_choice.shapes, versus_pyvrp.pyvrp, whole_fronts.fronts),
        *(fleets_and_windows.rich, fleets_and_windows.co2, depot_choice.rich_shapes),
        *(working_day.day, depot_choice.day_shapes),
        *(whole_bill.bill_shapes, real_year.real_year, tied_designs.tied, tied_designs.tied_year),
        *(comparisons.runner_up, comparisons.history),
        *(what_ifs.typical, what_ifs.phases, what_ifs.cases, what_ifs.scoop_cases),
        *(delivery_days.periodic, delivery_days.waiting, delivery_days.waiting_year),
        *(delivery_days.patience_shapes, delivery_days.weekly_shapes),
        *(unknowns.forecasts, unknowns.sites, unknowns.real_sites),
        *(own_objectives.own_objectives, own_objectives.deap_loop, one_search.scoop_search),
        *(moves.moves, scaling.scale, scaling.workers, scaling.startup, scaling.reading),
        *(exports.joins, exports.postcodes),
        *(long_horizons.years, long_horizons.growth),
        *(paper_speed.nsga2, paper_speed.root, paper_speed.study),
        *(rivals.rivals, rivals.exact, rivals.progress),
    )
}
ONLY_BY_NAME = {
    "real_year": real_year.YEAR,
    "real_sites": real_year.YEAR,
    **dict.fromkeys(("runner_up", "history", "typical", "phases"), real_year.YEAR),
    **dict.fromkeys(("cases", "scoop_cases"), real_year.YEAR),
    "postcodes": exports.POSTCODES,
    "waiting_year": real_year.YEAR,
    "waiting": delivery_days.FOLDER,
    "tied": tied_designs.FOLDER,
    "tied_year": tied_designs.FOLDER,
    "day": working_day.FOLDER,
}
WITH_DATA = {"cost", "time", "schneider", "sizes", "challenge", "pyvrp", "rich", "co2", "moves"}
WITH_DATA |= {"periodic"}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that benchmarks.lay_out has filled")
    parser.add_argument(
        "names",
        nargs="*",
        help=f"of {', '.join(BENCHMARKS)}; default: all but {', '.join(ONLY_BY_NAME)}",
    )
    parser.add_argument(
        "--jobs", type=int, default=1, help="instances solved at once, one core each"
    )
    parser.add_argument("--seed", type=int, default=1, help="the first")
    parser.add_argument("--seeds", type=int, default=3, help="how many, for gaps to the records")
    parser.add_argument("--effort", type=float, default=1, help="multiplies those runs' seconds")
    parser.add_argument(
        "--runs", type=int, default=10, help="of `study` and `rivals`; pairs of `moves`"
    )
    parser.add_argument(
        "--against", type=Path, metavar="DIR", help="another checkout, for `gate` and `moves`"
    )
    parser.add_argument(
        "--keep",
        type=Path,
        metavar="DIR",
        help="save what beats a record here, `history` and `cases`",
    )
    parser.add_argument("--networks", type=int, help="of the shapes, if fewer than all will do")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"unknown benchmark: {', '.join(sorted(unknown))}")
    if WITH_DATA.intersection(arguments.names or BENCHMARKS) and not records(arguments.data):
        parser.error(f"{arguments.data} has no instances. Run python -m benchmarks.lay_out first.")
    for name, needed in ONLY_BY_NAME.items():
        if name in arguments.names and not (arguments.data / needed).exists():
            parser.error(f"{name} needs {arguments.data / needed}.")
    seeds = range(arguments.seed, arguments.seed + arguments.seeds)
    options = Options(
        arguments.data,
        arguments.jobs,
        seeds,
        arguments.effort,
        arguments.runs,
        arguments.keep,
        arguments.against,
        arguments.networks,
    )
    for name in arguments.names or [name for name in BENCHMARKS if name not in ONLY_BY_NAME]:
        BENCHMARKS[name](options)


if __name__ == "__main__":
    main()
