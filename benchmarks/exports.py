"""Data as it comes: a large join, and postcodes in place of positions."""

import csv
import tempfile
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

import lrp_deap
from benchmarks.gaps import gap
from benchmarks.gate_cases import YEAR
from benchmarks.measuring import Options, print_table, run_python
from lrp_deap import Plan, Scenario
from lrp_deap.files.tables.writer import write_csv
from lrp_deap.model.objectives import drive
from lrp_deap.model.plan import depots_of

POSTCODES = "postcodes/US.txt"  # in DATA
_SETTINGS = """\
customers = "lines.csv"
depots = [{ id = "Yard", lat = 53, lon = -1 }]
vehicle.capacity = 1000
combine_orders = true
join.customers = { file = "shops.csv", on = "Shop No", to = "No" }
keep.customers = { Status = ["Delivered", "Shipped"], "Order Date" = "2024-01-01..2024-06-30" }
drop.customers.Qty = 0
columns.customers = { period = "Order Date", id = "Shop No", demand = "Qty" }
"""
_READ = """\
import sys, warnings, lrp_deap
warnings.simplefilter("ignore")
try:
    lrp_deap.read_scenario(sys.argv[1])
except lrp_deap.InputError as error:
    assert sys.argv[2] in str(error), error
else:
    assert not sys.argv[2]
"""


def joins(options: Options) -> None:
    """Time the whole process. A fifth of the lines have the status, and half the date."""
    rows = []
    for lines, shops in ((100_000, 2000), (1_000_000, 20_000)):
        with tempfile.TemporaryDirectory() as name:
            settings = _write_export(Path(name), lines, shops, options.seed)
            seconds, megabytes = run_python("-c", _READ, settings, "")
            with Path(name, "shops.csv").open("a") as file:
                file.write("S1,Moved,50,0,North\n")
            refusal = run_python("-c", _READ, settings, "multiply").seconds
        rows.append(
            [f"{lines:,}", f"{shops:,}", f"{seconds:.1f}", f"{megabytes:.0f}", f"{refusal:.1f}"]
        )
    columns = ["Order lines", "Customers", "Seconds", "MB", "Seconds to refuse a double key"]
    print_table("Joined, and filtered to a tenth", columns, rows)


def _write_export(folder: Path, lines: int, shops: int, seed: int) -> Path:
    rng = np.random.default_rng(seed)
    places = enumerate(rng.uniform((52, -2), (54, 0), (shops, 2)).round(5).tolist())
    listed = ([f"S{k}", f"Shop {k}", *place, "North"] for k, place in places)
    write_csv(folder / "shops.csv", [["No", "Name", "Latitude", "Longitude", "Region"], *listed])
    states = ["Delivered", "Shipped", *["Quoted", "Cancelled"] * 4]
    with (folder / "lines.csv").open("w", newline="") as file:
        (writer := csv.writer(file)).writerow(
            ["Line", "Order Date", "Shop No", "Article", "Status", "Qty", "Price"]
        )
        drawn = rng.integers((366, shops, 900, len(states), 200), size=(lines, 5)).tolist()
        for line, (day, shop, article, state, size) in enumerate(drawn):
            ordered = date(2024, 1, 1) + timedelta(day)
            writer.writerow(
                [line, ordered, f"S{shop}", f"A-{article}", states[state], size, article / 8]
            )
    (folder / "s.toml").write_text(_SETTINGS, "utf-8")
    return folder / "s.toml"


def postcodes(options: Options) -> None:
    """Choose depots with each store at its nearest postcode, and route them to the true places."""
    true = lrp_deap.read_scenario(options.data / YEAR)
    moved = replace(true, customers=_at_postcodes(true, options.data / POSTCODES))
    best, chosen = (_cheapest(own, options.seed) for own in (true, moved))
    routed = {
        own: _cheapest(_with(true, own), options.seed) for own in {*map(_depots, (best, chosen))}
    }
    least = min(plan.cost for plan in (best, *routed.values()))
    real = routed[_depots(chosen)]
    row = [
        "; ".join(_depots(chosen)),
        "; ".join(_depots(best)),
        f"{gap(real.cost, least):.2f}",
        f"{gap(chosen.cost, real.cost):.2f}",
        f"{gap(_km(moved, chosen), _km(true, real)):.2f}",
        f"{gap(_km(moved, chosen), _km(true, chosen)):.2f}",
    ]
    columns = ["Depots by postcodes", "By positions", "Their gap %", "Cost off %", "Km off %"]
    print_table("Stores at their postcodes", [*columns, "Km off on the same routes %"], [row])


def _at_postcodes(scenario: Scenario, file: Path) -> list[lrp_deap.Customer]:
    lines = [line.split("\t") for line in file.read_text("utf-8").splitlines()]
    stores = list({row.position[2:] for row in scenario.stated.customers})
    flat = np.array([1, np.cos(np.radians(stores[0][0]))])
    _, nearest = KDTree(np.array([own[9:11] for own in lines], float) * flat).query(stores * flat)
    rows = [{"id": k, "postcode": lines[own][1], "demand": 1} for k, own in enumerate(nearest)]
    depots = [{"id": "any", "lat": stores[0][0], "lon": stores[0][1]}]
    settings = {"customers": rows, "depots": depots, "vehicle.capacity": 1, "postcodes": file}
    placed = dict(zip(stores, lrp_deap.read_scenario(settings).customers, strict=True))
    return [
        replace(row, lat=placed[row.position[2:]].lat, lon=placed[row.position[2:]].lon)
        for row in scenario.stated.customers
    ]


def _cheapest(scenario: Scenario, seed: int) -> Plan:
    """It has the default moves, but makes no test of the depots."""
    return lrp_deap.solve(scenario, objective="cost", generations=999, seed=seed).plans[0]


def _depots(plan: Plan) -> tuple[str, ...]:
    return tuple(sorted(depots_of(plan)))


def _with(scenario: Scenario, opened: tuple[str, ...]) -> Scenario:
    depots = [replace(d, must_open=True) for d in scenario.depots if d.id in opened]
    return replace(scenario, depots=depots)


def _km(scenario: Scenario, plan: Plan) -> float:
    return sum(drive(scenario, part.period, own).km for part in plan.periods for own in part.routes)
