"""One plan as files for others: its stops and its customers' shares, and GeoJSON for a map."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.replacing import replacing, settle
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.result_tables import customer_rows, depot_rows
from lrp_deap.files.results.stop_list import stop_rows
from lrp_deap.files.saving import PathLike, json_bytes, write_bytes
from lrp_deap.files.tables.writer import csv_bytes, write_xlsx
from lrp_deap.model.check import Check, Checker
from lrp_deap.model.errors import InputError
from lrp_deap.model.period_check import VEHICLE_SUMS
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Allocation
from lrp_deap.osrm.ways import fetch_ways
from lrp_deap.report.choosing.scope import co2_in_words, left_out_in_words, span_in_words
from lrp_deap.report.choosing.words import load_unit, objective_labels
from lrp_deap.report.exports.geojson import design_features, plan_features


def export_plan(
    scenario: Scenario, plan: Plan, stem: PathLike, *, force: bool = False, osrm: str | None = None
) -> list[Path]:
    """Write one plan as files.

    Parameters
    ----------
    scenario, plan
        The problem, and a plan that serves each of its customers.
    stem
        The files' path without an ending. STEM.csv has a row for each stop, STEM-customers.csv has
        each customer's cost, CO2 and depot, STEM-depots.csv each depot's figures and vehicles, and
        STEM.xlsx has all three and the totals. If positions are latitudes and longitudes,
        STEM.geojson has a map of the routes, and STEM-design.geojson one of the design.
    force
        Whether to overwrite the files of another plan. By default that is refused.
    osrm
        The URL of an OSRM server, along whose roads the map's routes are drawn. By default they are
        straight lines.

    Returns
    -------
    list of Path
        STEM.csv, STEM.xlsx and any STEM.geojson.

    Examples
    --------
    >>> scenario = read_scenario("R-1-3-12")
    >>> result = solve(scenario, generations=20)
    >>> [path.name for path in export_plan(scenario, result.plans[0], "chosen")]
    ['chosen.csv', 'chosen.xlsx']
    """
    return export_checked(Checker(scenario), plan, stem, force, osrm)


def further_files(scenario: Scenario, stem: PathLike) -> list[Path]:
    """List the files that `export_plan` writes beside those that it returns."""
    endings = ["customers.csv", "depots.csv", *["design.geojson"] * scenario.geographic]
    return [Path(f"{stem}-{ending}") for ending in endings]


def export_checked(
    checker: Checker,
    plan: Plan,
    stem: PathLike,
    force: bool,
    osrm: str | None,
    source: ResultFolder | None = None,
    further_sheets: Mapping[str, list[Sequence[Any]]] | None = None,
) -> list[Path]:
    """Nothing is written if the folder that is the plan's `source` has another result by then."""
    scenario, check = checker.scenario, checker.check(plan)
    if not check.complete:
        raise InputError(*check.violations)
    table, book, drawing = (Path(f"{stem}.{suffix}") for suffix in ("csv", "xlsx", "geojson"))
    settle(table.parent)
    paths = [table, book, *[drawing] * scenario.geographic]
    rows: list[Sequence[Any]] = list(stop_rows(scenario, plan))
    allocation, further = Allocation(checker, plan), further_files(scenario, stem)
    shares, depots = customer_rows(allocation), depot_rows(allocation)
    tables = zip([table, *further], [rows, shares, depots], strict=False)
    files = {path: csv_bytes(own, for_excel=True) for path, own in tables}
    # Picking the same plan again is no clash, and leaves its files as they are.
    refuse_overwriting([*paths, *further], force or _holds(table, files[table]))
    if scenario.geographic:
        files[drawing] = straight = json_bytes(plan_features(scenario, plan, {}))
        files[further[-1]] = json_bytes(design_features(scenario, allocation))
    files = {path: content for path, content in files.items() if force or not path.exists()}
    if osrm is not None:
        files[drawing] = json_bytes(plan_features(scenario, plan, fetch_ways(scenario, plan, osrm)))
        refuse_overwriting([drawing], force or _holds(drawing, straight, files[drawing]))
    with replacing(table.parent, last=table.name) as new:
        if source:
            source.require_unchanged()
        for path, content in files.items():
            write_bytes(new / path.name, content)
        if force or not book.exists():
            sheets = {
                "stops": rows,
                **_summary_sheets(scenario, check),
                "customers": shares,
                "depots": depots,
            }
            write_xlsx(new / book.name, sheets | dict(further_sheets or {}))
    return paths


def _holds(path: Path, *contents: bytes) -> bool:
    return path.is_file() and path.read_bytes() in contents


def total_rows(scenario: Scenario, check: Check) -> dict[str, float]:
    labels = objective_labels(scenario).values()
    return {
        **dict(zip(labels, (check.cost, check.time, check.co2), strict=True)),
        **{f"Cost: {kind}": cost for kind, cost in check.cost_by_kind.items()},
        **{f"CO2: {kind}": co2 for kind, co2 in check.co2_by_kind.items()},
        **{f"Fleet: {name}": needed for name, needed in check.fleet.items() if needed},
    }


def _summary_sheets(scenario: Scenario, check: Check) -> dict[str, Any]:
    totals = [["total", "value"], *total_rows(scenario, check).items()]
    sums = [[name, *own.values()] for name, own in check.by_vehicle.items() if own["routes"]]
    notes = [["note"], [f"The totals are for {span_in_words(scenario)}."], [co2_in_words(scenario)]]
    notes += [[left_out]] if (left_out := left_out_in_words(scenario)) else []
    notes += [[f"Loads and throughput are in {unit}."]] if (unit := load_unit(scenario)) else []
    notes += [["A depot's row leaves out opening, closing, ownership and any carrier."]]
    by_vehicle = {"by vehicle": [["vehicle", *VEHICLE_SUMS], *sums]} if sums else {}
    return {"totals": totals, **by_vehicle, "notes": notes}
