"""One plan as files for others: a stop list in CSV and xlsx, and GeoJSON for a map."""

from pathlib import Path
from typing import Any

from lrp_deap.files.results.stop_list import stop_rows
from lrp_deap.files.saving import PathLike, json_bytes, refuse_overwriting, write_bytes
from lrp_deap.files.tables.writer import csv_bytes, write_xlsx
from lrp_deap.model.check import Check, check_plan
from lrp_deap.model.errors import InputError
from lrp_deap.model.period_check import VEHICLE_SUMS
from lrp_deap.model.plan import Plan
from lrp_deap.model.scenario import Scenario
from lrp_deap.osrm.ways import fetch_ways
from lrp_deap.report.choosing.choices import UNITS
from lrp_deap.report.exports.geojson import plan_features


def export_plan(
    scenario: Scenario, plan: Plan, stem: PathLike, *, force: bool = False, osrm: str | None = None
) -> list[Path]:
    """Write STEM.csv and STEM.xlsx and, if positions are latitudes and longitudes, STEM.geojson.

    With the URL of an `osrm` server, the GeoJSON's routes follow the roads.
    """
    return export_checked(scenario, plan, check_plan(scenario, plan), stem, force, osrm)


def export_checked(
    scenario: Scenario, plan: Plan, check: Check, stem: PathLike, force: bool, osrm: str | None
) -> list[Path]:
    if not check.complete:
        raise InputError(*check.violations)
    table, book, drawing = (Path(f"{stem}.{suffix}") for suffix in ("csv", "xlsx", "geojson"))
    paths = [table, book, *[drawing] * scenario.geographic]
    rows = list(stop_rows(scenario, plan))
    files = {table: csv_bytes(rows, for_excel=True)}
    # Picking the same plan again is no clash, and leaves its files as they are.
    refuse_overwriting(paths, force or _holds(table, files[table]))
    if scenario.geographic:
        files[drawing] = json_bytes(plan_features(scenario, plan, {}))
    if osrm is not None:
        on_roads = json_bytes(plan_features(scenario, plan, fetch_ways(scenario, plan, osrm)))
        straight = files.pop(drawing)
        refuse_overwriting([drawing], force or _holds(drawing, straight, on_roads))
        write_bytes(drawing, on_roads)
    for path, content in files.items():
        if force or not path.exists():
            write_bytes(path, content)
    if force or not book.exists():
        write_xlsx(book, {"stops": rows, **_summary_sheets(check)})
    return paths


def _holds(path: Path, *contents: bytes) -> bool:
    return path.is_file() and path.read_bytes() in contents


def _summary_sheets(check: Check) -> dict[str, Any]:
    totals = [
        ["total", "value"],
        *zip(UNITS.values(), (check.cost, check.time, check.co2), strict=True),
        *((f"Cost: {kind}", cost) for kind, cost in check.cost_by_kind.items()),
    ]
    sums = [[name, *own.values()] for name, own in check.by_vehicle.items()]
    return {"totals": totals} | (
        {"by vehicle": [["vehicle", *VEHICLE_SUMS], *sums]} if sums else {}
    )
