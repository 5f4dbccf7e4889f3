"""`read_plans`: plans from any of the files that hold them."""

from collections.abc import Iterator
from itertools import chain, repeat
from pathlib import Path

from lrp_deap.files.results.front_file import is_json, parse_front
from lrp_deap.files.results.stop_list import read_stop_list
from lrp_deap.files.saving import PathLike
from lrp_deap.files.text import read_head, read_text
from lrp_deap.model.errors import InputError
from lrp_deap.model.parts import Vehicle
from lrp_deap.model.plan import PeriodPlan, Plan, Route
from lrp_deap.model.scenario import Scenario


def read_plans(source: PathLike, scenario: Scenario) -> list[Plan]:
    """The plans of a front file, a result folder, a stop list or a VRPLIB solution, unchecked."""
    path = Path(source)
    path = path / "front.json" if path.is_dir() else path
    if is_json(path):
        return parse_front(path, read_text(path))[0]
    if read_head(path).lstrip().startswith(b"Route #"):
        return [_read_vrplib_solution(path, scenario)]
    return [read_stop_list(path, scenario)]


def _read_vrplib_solution(path: Path, scenario: Scenario) -> Plan:
    from vrplib.parse import parse_solution

    try:
        routes = parse_solution(read_text(path))["routes"]
    except (ValueError, IndexError) as error:
        raise InputError(f"{path.name}: not a valid VRPLIB solution ({error}).") from None
    # Route k is vehicle k's, and nodes count from 0, with the depots first.
    kinds: Iterator[Vehicle] = repeat(scenario.fleet[0])
    if len(scenario.fleet) > 1:
        kinds = chain.from_iterable(repeat(kind, kind.count or 0) for kind in scenario.fleet)
    depots, found = scenario.depots, []
    for number, (nodes, kind) in enumerate(
        zip(routes, chain(kinds, repeat(None)), strict=False), 1
    ):
        if nodes and (kind is None or (kind.depot is None and len(depots) > 1)):
            lacking = "depot" if kind else "vehicle"
            raise InputError(
                f"{path.name}, route {number}: the scenario does not tell its {lacking}."
            )
        if nodes and kind:
            stops = [str(node - len(depots) + 1) for node in nodes]
            found.append(Route(kind.depot or depots[0].id, stops, kind.id))
    used = [depot.id for depot in depots if any(route.depot == depot.id for route in found)]
    return Plan([PeriodPlan(scenario.periods[0], used, found)])
