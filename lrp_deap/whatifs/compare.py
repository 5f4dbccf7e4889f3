"""`compare`: solve the cases that a folder lacks, try their designs, and write the tables."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from lrp_deap.algorithms.preparation import compile_kernels
from lrp_deap.algorithms.settings import Settings
from lrp_deap.files.places import new_results_folder
from lrp_deap.files.replacing import replacing
from lrp_deap.files.saving import PathLike
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.errors import InputError
from lrp_deap.model.rules import form_of
from lrp_deap.model.scenario import Scenario, require_scenario
from lrp_deap.study.entries import overridden
from lrp_deap.study.planning import require_own_folders
from lrp_deap.study.spreading import ready_workers, share_of, spread
from lrp_deap.study.status import Status, StudyError, status_of
from lrp_deap.whatifs.cases import gather_cases, scenarios_of
from lrp_deap.whatifs.comparison import Comparison, case_table, regret_table
from lrp_deap.whatifs.contest import Contest
from lrp_deap.whatifs.folder import SETTINGS, CompareFolder, Question, folder_name
from lrp_deap.whatifs.jobs import CaseJob, TrialJob

_GOAL = SETTINGS[:3]
_log = logging.getLogger(__name__)


class UnfinishedError(StudyError):
    """Its `comparison` has what is done, unless only a shard was made."""

    comparison: Comparison | None = None


def compare(
    scenario: Scenario | None,
    cases: Mapping[str, Mapping[str, Any]] | Sequence[Mapping[str, Any]] | PathLike | None = None,
    *,
    vary: Mapping[str, Iterable[Any]] | None = None,
    out: PathLike | None = None,
    objective: str | None = None,
    carbon_price: float | None = None,
    hour_price: float | None = None,
    seed: int | None = None,
    generations: int | None = None,
    evaluations: int | None = None,
    seconds: float | None = None,
    workers: int | None = None,
    shard: tuple[int, int] | None = None,
    merge: bool = False,
    progress: bool = False,
) -> Comparison:
    """Find the best plan for a scenario and for each what-if, and try every design in every case.

    A design that beats a case's own plan becomes its plan. Only the cases that `out` lacks are
    solved, and a setting that is left out stays as `out` has it. `write_report` draws the page and
    writes the workbook. A script must call this under ``if __name__ == "__main__":``, unless
    `workers` is 1.

    Parameters
    ----------
    scenario
        The first case, which is called "base". It may be None if `out` holds a comparison.
    cases
        A dict from each further case's name to its changes, which are as for
        `Scenario.with_changes`. Or a list of dicts with a "name" and its changes under "set". Or
        the path of a TOML file with such a [[case]] for each, or of a table with the columns case,
        key and value.
    vary
        A list of values for each of some keys, as in ``{"detour": [1.2, 1.4]}``. Every combination
        is a case.
    out
        The comparison's folder, new or to resume. By default it is a new folder under results/.
    objective, carbon_price, hour_price
        What makes a plan the best, as for `solve`. By default it is the least cost.
    seed
        The seed of every case's search. The default is 1.
    generations, evaluations, seconds
        The budget of each case, as for `solve`. Trying a design takes an eighth of that.
    workers
        How many processes to use. By default there is one for each core. Under SCOOP, its workers
        are used instead.
    shard
        A pair (i, n), to solve only part i of n of the cases, counted from 1, and to write no
        tables. By default all are solved.
    merge
        Whether to solve no case, and only to try the designs and write the tables. It is off by
        default.
    progress
        Whether to show a progress bar on stderr. It is off by default.

    Returns
    -------
    Comparison
        The rows of the two tables, and each case's result. After a shard it has none.

    Raises
    ------
    InputError
        Before anything is solved, with what is wrong in all the cases.
    StudyError
        After the tables are written, if a case is missing or has failed. A case without a feasible
        plan has not failed: its row says why.

    Examples
    --------
    >>> cases = {"Dear depots": {"depots.*.cost": "x2"}}
    >>> found = compare(read_scenario("R-1-3-12"), cases, out="what-if", generations=20, workers=1)
    >>> [row.case for row in found.cases]
    ['base', 'Dear depots']
    """
    workers = ready_workers(workers, shard, bool(out), is_idle=False)
    given = (objective, carbon_price, hour_price, seed, generations, evaluations, seconds)
    settings = {key: value for key, value in zip(SETTINGS, given, strict=True) if value is not None}
    folder, question, scenarios = _prepared(
        scenario, gather_cases(cases, vary), settings, out, merge
    )
    names = share_of(list(question.cases), shard)
    lacking = () if merge else tuple(name for name in names if not folder.is_solved(name))
    _log.info("%d cases. %d to solve, into %s", len(question.cases), len(lacking), folder.path)
    if lacking:
        for form in {form_of(scenarios[name]) for name in lacking}:
            compile_kernels("memetic", False, form)
        spread(CaseJob(CompareFolder(folder.path.resolve()), lacking, question), workers, progress)
    status = status_of(folder, names, folder.is_solved, "case")
    comparison = Comparison(folder.path, [], [], {}, {}, {}, Settings(**question.settings))
    if not shard:
        failed: dict[str, str] = {}
        comparison = Contest(folder, question, scenarios).hold(
            partial(_try, workers, progress, failed)
        )
        write_tables(comparison)
        status = replace(status, done=status.done - len(failed), failed=status.failed | failed)
    if not status.complete:
        (error := UnfinishedError(status)).comparison = None if shard else comparison
        raise error
    return comparison


def _prepared(
    base: Scenario | None, cases: Any, given: dict[str, Any], out: PathLike | None, merge: bool
) -> tuple[CompareFolder, Question, dict[str, Scenario]]:
    """Check everything, and only then write what is to be compared."""
    folder = CompareFolder(Path(out or ""))
    if (base is None or merge) and not out:
        raise InputError("Give a scenario to compare, or the folder of a comparison as out.")
    old = folder.question() if base is None or merge or (out and folder.exists) else None
    base = folder.base(old) if base is None and old else base
    require_scenario(base)
    assert base
    if len(cases) == 1 and not old:
        raise InputError("There is nothing to compare with. Give cases, or values to vary.")
    earlier = old.settings if old else {}
    has_goal = given.keys() & _GOAL
    kept = {key: own for key, own in earlier.items() if not (has_goal and key in _GOAL)}
    checked = Settings(**overridden(kept, given))
    checked = checked if checked.goal else replace(checked, objective="cost")
    require_own_folders("cases", cases, folder_name)
    scenarios = scenarios_of(base, cases)
    folder = folder if out else CompareFolder(new_results_folder(f"{base.name}-compared"))
    question = folder.store(base, {key: getattr(checked, key) for key in SETTINGS}, cases)
    further = {name: own for name, own in question.cases.items() if name not in cases}
    return folder, question, scenarios | scenarios_of(base, further)


def _try(workers: int, progress: bool, failed: dict[str, str], job: TrialJob) -> None:
    count = len(job.designs)
    _log.info("Trying %d design%s in %d cases.", count, "s" * (count > 1), len(job.runs))
    spread(job, workers, progress)
    status = status_of(job.folder, job.runs, job.is_done)
    failed |= status.failed | dict.fromkeys(status.missing, "Its trials were not made.")


def write_tables(comparison: Comparison) -> None:
    with replacing(comparison.folder) as new:
        write_csv(new / "compare.csv", case_table(comparison), for_excel=True)
        if comparison.designs or not comparison.results:
            write_csv(new / "regret.csv", regret_table(comparison), for_excel=True)


def comparison_status(out: PathLike, cases: Any, vary: Mapping[str, Iterable[Any]]) -> Status:
    """Cases that are asked for count too, although the folder may not know of them yet."""
    names = (folder := CompareFolder(Path(out))).question().cases | gather_cases(cases, vary)
    return status_of(folder, names, folder.is_solved, "case")


def read_comparison(out: PathLike) -> Comparison:
    """Give what the folder holds, without solving or routing anything."""
    question = (folder := CompareFolder(Path(out))).question()
    scenarios = scenarios_of(folder.base(question), question.cases)
    write_tables(comparison := Contest(folder, question, scenarios).hold(lambda job: None))
    return comparison
