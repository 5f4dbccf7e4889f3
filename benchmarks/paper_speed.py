"""The speed of the paper's algorithms, and of the study."""

import tempfile
from pathlib import Path
from statistics import median

from benchmarks.measuring import Options, Usage, print_table, run_python


def nsga2(options: Options) -> None:
    scenario = options.data / "reference" / "r101-3-periods.toml"
    with tempfile.TemporaryDirectory() as folder:
        ours = (
            "-m",
            "lrp_deap",
            "solve",
            scenario,
            "--no-report",
            "--quiet",
            "--force",
            "--out",
            folder,
        )
        programs = {
            "NSGA-II": (*ours, "--algorithm", "nsga2"),
            "NSGA-II-cc": (*ours, "--algorithm", "nsga2-cc"),
            "NSGA-II in pymoo, with our operators": ("-m", "benchmarks.with_pymoo", scenario),
            "NSGA-II in plain DEAP": ("-m", "benchmarks.plain_deap", scenario),
        }
        run_python(*programs["NSGA-II-cc"], "--generations", 1)  # compiles
        rounds = [
            [run_python(*words, one_core=True) for words in programs.values()] for _ in range(3)
        ]
    usages = [Usage(*map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]
    print_table(
        "1000 generations of 100: the whole process on one core, median of 3",
        ["Program", "Seconds", "Times our NSGA-II", "Peak MB"],
        (
            [name, f"{u.seconds:.2f}", f"{u.seconds / usages[0].seconds:.2f}", f"{u.megabytes:.0f}"]
            for name, u in zip(programs, usages, strict=True)
        ),
    )


def _study(folder: Path, *flags: object) -> Usage:
    return run_python("-m", "lrp_deap", "study", "--quiet", "--out", folder, *flags)


def study(options: Options) -> None:
    """The studies are kept under results/, as the default one is also the paper's comparison."""
    Path("results").mkdir(exist_ok=True)
    parent = Path(tempfile.mkdtemp(prefix="benchmark-", dir="results"))
    _study(parent / "compiling", "--quick", "--runs", 1, "--generations", 1, "--no-report")
    seconds = {}
    for runs, workers in dict.fromkeys([(10, 2), (options.runs, 2), (options.runs, 1)]):
        folder = parent / f"runs-{runs}-workers-{workers}"
        seconds[runs, workers] = _study(folder, "--runs", runs, "--workers", workers).seconds
    rows = [
        [
            runs,
            workers,
            f"{took / 60:.1f}",
            f"{seconds[runs, 1] / took:.2f}" if (runs, 1) in seconds else "",
        ]
        for (runs, workers), took in seconds.items()
    ]
    print_table(
        "The default study, with its report", ["Runs", "Workers", "Minutes", "Speed-up"], rows
    )


def root(options: Options) -> None:
    flags = ("--scenarios", "R-3-5-20/30/25", "--algorithms", "nsga2", "moead", "--generations", 20)
    rows = []
    for runs in (10, 100, 500):
        with tempfile.TemporaryDirectory() as folder:
            usage = _study(Path(folder), *flags, "--runs", runs, "--workers", 2, "--no-report")
        rows.append([2 * runs, f"{usage.megabytes:.0f}"])
    print_table("The memory of a study's root", ["Runs", "Peak MB"], rows)
