"""One-depot instances beside PyVRP, with the same time on the same machine."""

from itertools import repeat
from statistics import mean

from benchmarks.gaps import best_value, gap
from benchmarks.instances import records
from benchmarks.measuring import Options, print_table


def pyvrp(options: Options) -> None:
    rows = records(options.data, "vrplib")
    limits = [10 if "/X-" in row["file"] else 60 for row in rows]
    ours = options.map(best_value, repeat(options), repeat("cost"), limits, rows)
    theirs = options.map(_their_cost, repeat(options), limits, rows)
    table = [
        (row["file"], seconds, gap(own, row["cost"]), gap(other, row["cost"]))
        for row, seconds, own, other in zip(rows, limits, ours, theirs, strict=True)
    ]
    short = [line for line in table if line[1] == 10]
    table.append(
        ("mean of X", 10, mean(line[2] for line in short), mean(line[3] for line in short))
    )
    print_table(
        "Least cost beside PyVRP",
        ["Instance", "Seconds", "lrp-deap gap %", "PyVRP gap %"],
        ([name, seconds, f"{own:.2f}", f"{other:.2f}"] for name, seconds, own, other in table),
    )


def _their_cost(options: Options, seconds: float, record: dict[str, str]) -> float:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.read(options.data / record["file"], round_func="round")
    return pyvrp.solve(data, MaxRuntime(seconds), seed=options.seed, collect_stats=False).cost()
