"""`run_study`: start, resume or extend a study, on whatever workers there are."""

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.preparation import compile_for_run
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.places import new_results_folder
from lrp_deap.files.saving import PathLike
from lrp_deap.locking import holding
from lrp_deap.model.errors import InputError
from lrp_deap.model.rules import form_of
from lrp_deap.model.scenario import Scenario
from lrp_deap.study.entries import Variant, code_digest, entry_of, name_of
from lrp_deap.study.folder import Design, RunKey, StudyFolder
from lrp_deap.study.planning import Request, plan_study, store_study
from lrp_deap.study.records import STOCK_VALUES, RunRecord, read_record
from lrp_deap.study.runs import StudyJob
from lrp_deap.study.spreading import ready_workers, share_of, spread
from lrp_deap.study.status import Status, StudyError, status_of
from lrp_deap.study.tables import write_tables
from lrp_deap.version import VERSION

DISTRIBUTIONS = ("runs", "evaluations")

_log = logging.getLogger(__name__)


def run_study(
    out: PathLike | None = None,
    *,
    scenarios: Sequence[Scenario | PathLike] | None = None,
    algorithms: Sequence[Variant | str | Callable[..., Any]] | None = None,
    toolbox: str | Callable[[Scenario], Any] | None = None,
    runs: int | None = None,
    seed: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    population: int | None = None,
    refill: str | None = None,
    improve: bool | None = None,
    solomon: PathLike | None = None,
    workers: int | None = None,
    distribute: str = "runs",
    shard: tuple[int, int] | None = None,
    merge: bool = False,
    progress: bool = False,
    crossover_rate: float | None = None,
    mutation_rate: float | None = None,
    operators: str | None = None,
    plans: int | None = None,
    vary: Mapping[str, Iterable[Any]] | None = None,
    reference: PathLike | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Status:
    """Run several algorithms on several scenarios many times, and write the comparison's tables.

    Only the runs that `out` lacks are made. An argument that is left out stays as the study in
    `out` has it; the defaults below are those of a new study. `write_report` draws the page.

    Parameters
    ----------
    out
        The study's folder, new or to resume. By default it is a new folder under results/.
    scenarios
        Scenarios, files or paper-style names. The default is the paper's eight.
    algorithms
        The entries to compare. Each is an algorithm as for `solve`, a `Variant`, or a text such as
        "nsga2[population=20,label=small]" or "NAME@module:function", which gives it a toolbox. The
        default is the paper's five and "memetic".
    toolbox
        A function from a scenario to the toolbox for every algorithm, or its name as
        "module:function". By default it is `make_toolbox`.
    runs
        How often each algorithm runs on each scenario. The default is 10.
    seed
        The seed of the first run. Each further run has the next number. The default is 1.
    generations, evaluations, seconds
        The budget of each run, as for `solve`. The default is 1000 generations.
    population
        How many individuals a genetic algorithm keeps. The default is 100.
    refill
        How "nsga2-cc" fills its population up: "children", which is the default, "best" or
        "random".
    improve
        Whether the genetic algorithms put 2 % of their children through the default solver's
        search. By default they do not.
    solomon
        A folder with Solomon's files r101, c101, c201 and rc101, from which a paper-style scenario
        takes its customers. By default they are generated.
    workers
        How many processes to use. By default there is one for each core. Under SCOOP, its workers
        are used instead.
    distribute
        What is spread over the workers: whole "runs", which is the default, or each run's
        "evaluations".
    shard
        A pair (i, n), to make only part i of n of the runs, counted from 1, and no tables. By
        default all runs are made.
    merge
        Whether to make no runs, and only write the tables. It is off by default.
    progress
        Whether to show a progress bar on stderr. It is off by default.
    crossover_rate, mutation_rate, operators, plans
        As for `solve`, and with the same defaults.
    vary
        A list of values for each of some settings, as in ``{"population": [20, 50]}``. Each entry
        is then run with every combination of them. A key of `Scenario.with_changes` varies the
        scenarios instead, and the report plots the results against it.
    changes
        Changes to every scenario, as for `Scenario.with_changes`. By default there are none.
    reference
        Another study's folder, or a folder with a front SCENARIO.csv for each scenario. The
        indicators then have that scale and those fronts, which the study keeps. By default both
        follow from this study's runs.

    Returns
    -------
    Status
        What is done, missing and failed.

    Raises
    ------
    StudyError
        After the tables are written, unless every run is done.

    Examples
    --------
    >>> status = run_study(
    ...     "small", scenarios=["R-1-3-12"], algorithms=["nsga2"], runs=2, generations=5, workers=1
    ... )
    >>> status.done
    2
    """
    workers = ready_workers(workers, shard, bool(out), merge)
    if distribute not in DISTRIBUTIONS:
        raise InputError(f"distribute: {distribute!r} is not one of {', '.join(DISTRIBUTIONS)}.")
    for name, items in (("scenarios", scenarios), ("algorithms", algorithms)):
        if isinstance(items, str | Variant):
            raise InputError(f"{name}: give a list, such as [{items!r}].")
    if not isinstance(vary, Mapping | None):
        raise InputError('vary: give a dict of lists, such as {"population": [20, 50]}.')
    settings = {
        "generations": generations, "evaluations": evaluations, "seconds": seconds,
        "population": population, "refill": refill, "improve": improve,
        "crossover_rate": crossover_rate, "mutation_rate": mutation_rate, "operators": operators,
        "plans": plans,
    }  # fmt: skip
    request = Request(
        scenarios,
        list(map(entry_of, algorithms or ())),
        runs,
        seed,
        name_of(toolbox) if toolbox else None,
        solomon,
        {key: value for key, value in settings.items() if value is not None},
        vary or {},
        reference,
        changes or {},
    )
    if merge:
        StudyFolder(Path(out or "")).design()  # raises unless there is a study to merge
    planned = plan_study(request, StudyFolder(Path(out)) if out else None)
    folder = StudyFolder(Path(out) if out else new_results_folder("study"))
    design = store_study(folder, planned)

    keys = _share(design, shard)
    if not merge:
        job = StudyJob(StudyFolder(folder.path.resolve()), _lacking(folder, design, keys), design)
        _log.info("%s. %d runs to make, into %s", design.describe(), len(job.runs), folder.path)
        if job.runs:
            _compile_for(job)
            spread(job, workers, progress, distribute == "evaluations")
    status = status_of(folder, keys, partial(read_record, folder, design))
    if not shard:
        status = replace(status, analysis=write_tables(folder))
    if not status.complete:
        raise StudyError(status)
    return status


def _share(design: Design, shard: tuple[int, int] | None) -> list[RunKey]:
    """A shard's runs are dealt out algorithm by algorithm, so that each gets as many slow ones."""
    keys = list(design.all_runs())
    if shard is None:
        return keys
    return list(share_of(sorted(keys, key=lambda key: (key.algorithm, key.scenario)), shard))


def _lacking(folder: StudyFolder, design: Design, keys: list[RunKey]) -> tuple[RunKey, ...]:
    """The runs to make. A file that is cut short or another study's is put aside, not deleted."""
    codes = {name: (VERSION, code_digest(design.entry(name))) for name in design.algorithms}
    lacking, changed, unchecked = [], set(), set()
    for key in keys:
        if record := read_record(folder, design, key):
            unchecked |= {key.algorithm} if _may_hold_penalties(record) else set()
            changed |= {key.algorithm} if record.code != codes[key.algorithm] else set()
            continue
        lacking.append(key)
        if (path := folder.run_file(key)).is_file():
            with holding(folder.work_file(key, ".lock"), wait=True):
                if path.is_file() and not read_record(folder, design, key):
                    _log.warning("%s is damaged or not of this study. It is made again.", path)
                    path.replace(path.with_suffix(".damaged"))
    for name in sorted(changed):
        _log.warning(
            "The code of %s has changed since its finished runs; the tables will say so.", name
        )
    for name in sorted(unchecked):
        _log.warning(
            "An earlier version made runs of %s, and kept plans that have one of DEAP's penalties. "
            "If its evaluate has one, delete those runs' files to have them made again.", name,
        )  # fmt: skip
    return tuple(lacking)


def _may_hold_penalties(record: RunRecord) -> bool:
    return not record.moments and record.points.shape[1] > STOCK_VALUES


def _compile_for(job: StudyJob) -> None:
    forms = {form_of(job.folder.scenario(name)) for name in {key.scenario for key in job.runs}}
    for entry, form in product(map(job.design.entry, {key.algorithm for key in job.runs}), forms):
        compile_for_run(entry.algorithm, Settings(**entry.settings), None, form)
