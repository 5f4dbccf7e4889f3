"""Small, filled-in scenarios for a planner to overwrite."""

from collections import defaultdict
from itertools import permutations
from pathlib import Path
from typing import Any

from lrp_deap.files.places import refuse_overwriting
from lrp_deap.files.replacing import replacing
from lrp_deap.files.saving import PathLike, write_text
from lrp_deap.files.scenarios.settings import FORMAT
from lrp_deap.files.tables.writer import write_csv, write_xlsx
from lrp_deap.model.parts import Site
from lrp_deap.model.roads import straight_km

_DEPOTS: list[list[Any]] = [
    [
        *("id", "lat", "lon", "cost", "capacity", "opening_cost", "closing_cost"),
        *("open_at_start", "must_open", "must_close", "opens", "closes"),
        *("co2", "cost_per_unit", "co2_per_unit", "source", "candidates", "max_routes"),
        "radius_km",
    ],
    ["Leeds depot", 53.78, -1.52, 300, 4000, 200, 100, "yes", "no", "no", *[None] * 9],
    ["York depot", 53.97, -1.12, 220, 3000, 200, 100, "no", "no", "no", *[None] * 9],
]
_CUSTOMERS: list[list[Any]] = [
    [
        *("id", "lat", "lon", "service_minutes", "demand summer", "demand winter"),
        *("earliest", "latest", "allowed depots", "allowed vehicles", "pickup", "carrier_cost"),
        *("order_chance", "demand_sd", "today_depot"),
    ],
    ["Bradford", 53.80, -1.76, 20, 450, 600, "8:00", "12:00", None, None],
    ["Harrogate", 53.99, -1.54, 15, 300, 350, None, None, None, None],
    ["Malton", 54.14, -0.80, 15, 200, 150, None, "14:00", None, None],
    ["Ripon", 54.14, -1.52, 15, 250, 200, None, None, None, None],
    ["Scarborough", 54.28, -0.40, 20, 500, None, "9:00", "16:00", None, None],
    ["Selby", 53.78, -1.07, 15, 200, 250, None, None, None, None],
    ["Wakefield", 53.68, -1.50, 20, 400, 500, None, None, None, None],
]
_CUSTOMERS[1:] = [[*row, *[None] * 5] for row in _CUSTOMERS[1:]]
# A header alone: without rows, the settings describe the only type.
_VEHICLES: list[list[Any]] = [
    [
        *("id", "capacity", "count", "fixed_cost", "cost_per_km", "cost_per_hour", "max_hours"),
        *("max_km", "max_stops", "depot", "kwh_empty", "kwh_full", "co2_per_kwh"),
        *("co2_per_km", "ownership_cost", "owned"),
        *("max_trips", "reload_minutes", "returns", "shift_start", "shift_end"),
        *("stays_at_depot", "cost_per_stop", "fuel_price", "kwh_price"),
    ]
]
# Headers alone too: without rows each period happens once, and goods reach the depots for free.
_PERIODS, _SOURCES = [["id", "repeats", "stage", "demand_cv"]], [["id", "lat", "lon", "share"]]
_BILL_EXAMPLE = """\
# How often each period happens. Those with the same `stage` have the same open depots.
# periods = [{ id = "summer", repeats = 125 }, { id = "winter", repeats = 125 }]
# The plants or ports that restock the depots. They need the section [supply].
# sources = [{ id = "Immingham port", lat = 53.62, lon = -0.20 }]"""
_FLEET_EXAMPLE = """\
# For several types, give a table or rows such as these. [vehicle] then holds their defaults.
# vehicles = [
#   { id = "truck" },
#   { id = "e-van", max_km = 200, kwh_empty = 0.24, kwh_full = 0.33, co2_per_kwh = 0.2 },
# ]"""
_SETTINGS: list[list[Any]] = [
    ["setting", "value", "meaning"],
    ["format", FORMAT, "The version of this layout"],
    ["name", "example", "Names the results"],
    ["currency", None, "A label for money on pages and in tables, such as GBP"],
    ["max_open_depots", 2, "In one period; optional"],
    ["keep_depots", "yes", "Whether the same depots are open in all periods"],
    ["territories", "yes", "Whether each customer keeps one depot"],
    ["day_start", "6:00", "No route leaves before it, and waiting counts from it"],
    ["combine_orders", "no", "Whether rows with one id and period are one visit"],
    ["split_orders", "no", "Whether an order too large for any vehicle becomes several"],
    ["skip_incomplete", "no", "Whether rows that lack something are left out, and counted"],
    ["service_minutes_per_unit", 0, "Added to each visit for each unit of its load"],
    ["may_wait", 0, "By how many periods an order may be delivered late"],
    ["period_hours", 24, "What each period of such waiting counts for"],
    ["order_growth", 1, "A factor on the number of orders"],
    ["typical_periods", None, "How many periods stand for each long stage; optional"],
    ["samples", 20, "How many are drawn for each period whose demand is uncertain"],
    ["detour", 1.3, "Road km for each straight km"],
    ["actual_km", None, "Today's true km for all periods, to set beside the model's"],
    ["actual_cost", None, "Today's true cost, likewise"],
    ["vehicle.capacity", 1200, "In the unit of demand; required"],
    ["vehicle.count", 4, "Each runs one route in a period; optional"],
    ["vehicle.stays_at_depot", "yes", "Whether each vehicle keeps one depot"],
    ["vehicle.fixed_cost", 120, "For each route"],
    ["vehicle.cost_per_km", 0.8, "Money for each km"],
    ["vehicle.cost_per_hour", 0, "Money for each hour from leaving to coming home"],
    ["vehicle.cost_per_stop", 0, "Money for each customer on a route"],
    ["vehicle.fuel_price", 0, "Money for each litre, on top of cost_per_km"],
    ["vehicle.speed_kmh", 55, "Used unless durations are given"],
    ["vehicle.max_hours", 9, "For each route, with service and the way home; optional"],
    ["vehicle.fuel_empty", 0.165, "Litres for each km"],
    ["vehicle.fuel_full", 0.377, "Litres for each km"],
    ["vehicle.co2_per_litre", 2.63, "kg; this is diesel at the tailpipe"],
    ["vehicle.ownership_cost", 0, "Once for all periods, for each vehicle to buy or lease"],
    ["vehicle.owned", 0, "Vehicles that the firm has already"],
    ["vehicle.max_trips", 1, "How often a vehicle may leave its depot in one day"],
    ["vehicle.reload_minutes", 0, "At the depot between two trips"],
    ["vehicle.returns", "yes", "Whether it drives home after its last customer"],
    ["vehicle.shift_start", None, "It leaves no earlier; optional"],
    ["vehicle.shift_end", None, "Its route ends no later; optional"],
    ["supply.capacity", None, "Of the trunk vehicle from the sources; required with them"],
    ["supply.cost_per_km", None, "Money for each km, out and back; required"],
    ["supply.fuel_empty", None, "Litres for each km back; required"],
    ["supply.fuel_full", None, "Litres for each km out; required"],
    ["supply.fixed_cost", None, "For each round trip"],
    ["supply.fuel_price", None, "Money for each litre, on top of cost_per_km"],
    ["supply.co2_per_litre", None, "kg"],
    ["carrier.fixed_cost", None, "For each order that a carrier takes in place of a route"],
    ["carrier.cost_per_unit", None, "For each unit of such an order"],
    ["carrier.co2_per_unit", None, "kg; required with a carrier"],
    ["carrier.hours", None, "The waiting time of each such order; required with a carrier"],
]
# The TOML file shows the settings that have no value as comments, with these.
_EXAMPLES: dict[str, Any] = {"currency": "GBP", "supply.capacity": 24000, "supply.cost_per_km": 1.4}
_EXAMPLES |= {"supply.fuel_empty": 0.25, "supply.fuel_full": 0.37}
_EXAMPLES |= {"supply.fixed_cost": 0, "supply.fuel_price": 0, "supply.co2_per_litre": 2.63}
_EXAMPLES |= {"vehicle.shift_start": "6:00", "vehicle.shift_end": "16:00", "carrier.hours": 24}
_EXAMPLES |= {"carrier.fixed_cost": 8, "carrier.cost_per_unit": 0.1, "carrier.co2_per_unit": 0.12}
_EXAMPLES |= {"actual_km": 900, "actual_cost": 2500, "typical_periods": 12}
_NAMES = ("scenario.xlsx", "scenario.toml", "depots.csv", "customers.csv", "roads.csv")


def write_template(folder: PathLike, *, force: bool = False) -> list[Path]:
    """Write an example scenario to fill in, as a workbook and as a TOML file with CSV tables.

    Parameters
    ----------
    folder
        The folder to write, which is made if need be.
    force
        Whether to overwrite earlier files. By default that is refused.

    Returns
    -------
    list of Path
        The workbook, the TOML file, and then its tables.

    Examples
    --------
    >>> workbook, *others = write_template("mine")
    >>> scenario = read_scenario(workbook)
    """
    paths = [Path(folder, name) for name in _NAMES]
    refuse_overwriting(paths, force)
    with replacing(Path(folder)) as new:
        _fill_template(*(new / name for name in _NAMES))
    return paths


def _fill_template(workbook: Path, toml: Path, depots: Path, customers: Path, roads: Path) -> None:
    sheets = {"customers": _CUSTOMERS, "depots": _DEPOTS, "vehicles": _VEHICLES}
    write_xlsx(workbook, sheets | {"periods": _PERIODS, "sources": _SOURCES, "settings": _SETTINGS})
    write_text(toml, _toml())
    write_csv(depots, _DEPOTS)
    write_csv(customers, _CUSTOMERS)
    sites = [Site(row[0], lat=row[1], lon=row[2]) for row in _DEPOTS[1:] + _CUSTOMERS[1:]]
    legs = [(a.id, b.id, 1.3 * straight_km(a, b)) for a, b in permutations(sites, 2)]
    rows = [[start, end, round(km, 1), round(km * 60 / 55)] for start, end, km in legs]
    write_csv(roads, [["from", "to", "distance (km)", "duration (minutes)"], *rows])


def _toml() -> str:
    lines = defaultdict(list)
    for setting, value, meaning in _SETTINGS[1:]:
        section, _, key = setting.rpartition(".")
        line = f"# {key} = {_EXAMPLES[setting]!r}" if value is None else f"{key} = {value!r}"
        lines[section].append(f"{line:30}# {meaning}")
    return "\n".join(
        [
            *lines[""],
            'depots = "depots.csv"',
            'customers = "customers.csv"',
            '# distances = "roads.csv"     # Road km, in place of straight lines',
            '# durations = "roads.csv"     # Minutes of driving, in place of km / speed',
            *(_FLEET_EXAMPLE, _BILL_EXAMPLE),
            *("", "[vehicle]", *lines["vehicle"]),
            *("", "# [supply]", *lines["supply"]),
            *("", "# [carrier]", *lines["carrier"], ""),
        ]
    )
