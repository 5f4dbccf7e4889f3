"""One plan as files for others: its stops and its customers' shares, and GeoJSON for a map."""

from pathlib import Path
from typing import Any

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.replacing import replacing, settle
from lrp_deap.files.results.result_folder import ResultFolder
from lrp_deap.files.results.stop_list import stop_rows
from lrp_deap.files.saving import PathLike, json_bytes, write_bytes
from lrp_deap.files.tables.writer import csv_bytes, write_xlsx
from lrp_deap.model.check import Check, Checker
from lrp_deap.model.errors import InputError
from lrp_deap.model.period_check import VEHICLE_SUMS
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.shares import Share, customer_shares
from lrp_deap.osrm.ways import fetch_ways
from lrp_deap.report.choosing.scope import co2_in_words, span_in_words
from lrp_deap.report.choosing.words import objective_labels
from lrp_deap.report.exports.geojson import plan_features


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
        each customer's cost and CO2, and STEM.xlsx has both and the totals. If positions are
        latitudes and longitudes, STEM.geojson has a map.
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


def customers_file(stem: PathLike) -> Path:
    return Path(f"{stem}-customers.csv")


def export_checked(
    checker: Checker,
    plan: Plan,
    stem: PathLike,
    force: bool,
    osrm: str | None,
    source: ResultFolder | None = None,
) -> list[Path]:
    """Nothing is written if the folder that is the plan's `source` has another result by then."""
    scenario, check = checker.scenario, checker.check(plan)
    if not check.complete:
        raise InputError(*check.violations)
    table, book, drawing = (Path(f"{stem}.{suffix}") for suffix in ("csv", "xlsx", "geojson"))
    settle(table.parent)
    paths = [table, book, *[drawing] * scenario.geographic]
    rows = list(stop_rows(scenario, plan))
    shares = [Share._fields, *map(_rounded, customer_shares(checker, plan))]
    files = {
        table: csv_bytes(rows, for_excel=True),
        customers_file(stem): csv_bytes(shares, for_excel=True),
    }
    # Picking the same plan again is no clash, and leaves its files as they are.
    refuse_overwriting([*paths, customers_file(stem)], force or _holds(table, files[table]))
    if scenario.geographic:
        files[drawing] = straight = json_bytes(plan_features(scenario, plan, {}))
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
            sheets = {"stops": rows, **_summary_sheets(scenario, check), "customers": shares}
            write_xlsx(new / book.name, sheets)
    return paths


def _holds(path: Path, *contents: bytes) -> bool:
    return path.is_file() and path.read_bytes() in contents


def _rounded(share: Share) -> list[Any]:
    return [share.customer, *(float(f"{value:.12g}") for value in share[1:])]


def _summary_sheets(scenario: Scenario, check: Check) -> dict[str, Any]:
    totals = [
        ["total", "value"],
        *zip(objective_labels(scenario).values(), (check.cost, check.time, check.co2), strict=True),
        *((f"Cost: {kind}", cost) for kind, cost in check.cost_by_kind.items()),
        *((f"CO2: {kind}", co2) for kind, co2 in check.co2_by_kind.items()),
        *((f"Fleet: {name}", needed) for name, needed in check.fleet.items()),
    ]
    sums = [[name, *own.values()] for name, own in check.by_vehicle.items()]
    notes = [["note"], [f"The totals are for {span_in_words(scenario)}."], [co2_in_words(scenario)]]
    by_vehicle = {"by vehicle": [["vehicle", *VEHICLE_SUMS], *sums]} if sums else {}
    return {"totals": totals, **by_vehicle, "notes": notes}
