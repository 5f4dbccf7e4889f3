"""`read_plans`: plans from any of the files that hold them."""

from pathlib import Path

from lrp_deap.files.replacing import settle
from lrp_deap.files.results.front_reader import is_front, read_front
from lrp_deap.files.results.solution_file import is_solution, read_solution
from lrp_deap.files.results.stop_list_reader import read_stop_list
from lrp_deap.files.saving import PathLike
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario


def read_plans(source: PathLike, scenario: Scenario) -> list[Plan]:
    """Read plans from a file, without checking them.

    Parameters
    ----------
    source
        The path of a front file, a result folder, a stop list or a VRPLIB solution.
    scenario
        The problem that the plans are for, against which their ids are matched.

    Returns
    -------
    list of Plan
        The file's plans. A stop list has one.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> folder = solve(scenario, generations=20).save("earlier")
    >>> result = solve(scenario, start=read_plans(folder, scenario), generations=20)
    """
    path = Path(source)
    path = path / "front.json" if path.is_dir() else path
    settle(path.parent)
    if is_front(path):
        return read_front(path)[0]
    if is_solution(path):
        return [read_solution(path, scenario)]
    return [read_stop_list(path, scenario)]
