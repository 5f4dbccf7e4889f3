"""The routes that a search is working on.

A route is a ring of nodes. Node i < sites is site i; node `sites + r` is the head of route r and
stands for its depot. Outside the kernels, routes travel as a *tour*: an array of sites in which
each depot starts a route, padded with -1. In a rich scenario, a customer's entry also has its
route's type, counted from 1, in the bits above `SITE_MASK`.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.kernels.draws import new_stream
from lrp_deap.search.routing.arrays import Network, new_record

UNROUTED = 2**32 - 1
SITE_BITS = 16
SITE_MASK = 2**SITE_BITS - 1

# Makes a link a plain integer, so that a kernel is compiled for one type of argument only.
signed: Any = np.int64

# Links are unsigned, which spares each access numba's test for a negative index.
NODE = np.dtype(
    [
        ("next", "u4"),
        ("node", "u4"),
        ("route", "u4"),
        ("site", "u2"),
        ("place", "u2"),
        ("leg_km", "f8"),  # the leg to the next node
        ("leg_travel", "f8"),
        ("leg_load", "f8"),
        ("km_so_far", "f8"),
        ("leaves", "f8"),  # hours
        ("stops_left", "f8"),
    ]
)

# `waiting` is the sum of arrival times, and `load_km` the sum over legs of load × km.
ROUTE = np.dtype(
    [
        ("depot", "u4"),
        ("stops", "i4"),
        ("km", "f8"),
        ("hours", "f8"),
        ("load", "f8"),
        ("waiting", "f8"),
        ("load_km", "f8"),
    ]
)

# What is known of a route's slot beside the route itself; undoing a move leaves it alone.
SLOT = np.dtype([("rank", "u4"), ("changed", "u4"), ("saved_at", "i8"), ("ruined_at", "i8")])

DEPOT = np.dtype([("load", "f8"), ("routes", "i8")])

_SUMS = ("km", "waiting", "load_km", "depot_cost", "set_hash")
LIMITS = ("excess_load", "excess_hours", "excess_depot")
TOTALS = np.dtype([(name, "f8") for name in (*_SUMS, *LIMITS)])

# What one unit of each total adds to the value that is minimised.
_SWITCHES = [("tracks_arrivals", "?"), ("prunes", "?"), ("blink", "f8")]
PRICES = np.dtype(
    [(name, "f8") for name in ("route", "km", "waiting", "load_km", *LIMITS)] + _SWITCHES,
    align=True,
)

_COUNTS = (
    "routes",
    "removed",
    "saved_routes",
    "saved_nodes",
    "changed",
    "move",
    "scan",
    "upgrades",
)
COUNTS = np.dtype([(name, "i8") for name in _COUNTS])


class State(NamedTuple):
    nodes: np.ndarray
    routes: np.ndarray
    slots: np.ndarray
    slot_order: np.ndarray  # all slots; the first `counts.routes` are in use
    depots: np.ndarray
    open_depots: np.ndarray
    removed: np.ndarray  # customers waiting to be inserted
    stops: np.ndarray  # four rows of scratch space for routes' customers
    saved_nodes: np.ndarray
    saved_routes: np.ndarray
    saved_slots: np.ndarray
    scanned: np.ndarray  # the slots that an insertion looks at
    seen_at: np.ndarray  # the last scan that listed each slot; one more stands for `UNROUTED`
    changed: np.ndarray  # slots that differ from the best routes so far
    best_next: np.ndarray
    best_depot: np.ndarray  # with the type above `SITE_MASK`
    totals: Any
    prices: Any
    counts: Any
    stream: np.ndarray
    fleet: Any = None  # in a rich scenario, the routes of each type


# A rich route's `type` is a row of the fleet, or -1 if it is yet to be chosen. `lateness` is the
# hours by which it would have to turn back the clock to keep its windows. `typed_at` is the depot,
# counted from 1, for which its type was found fit. `busy` is its hours less idling.
_RICH_SUMS = ("volume", "busy", "lateness", "cost", "co2", "excess_load", "excess_hours")
RICH_ROUTE = np.dtype(
    [
        *ROUTE.descr,
        *((name, "f8") for name in _RICH_SUMS),
        ("type", "i4"),
        ("barred", "i4"),
        ("typed_at", "i8"),
        ("barred_types", "i8"),
    ]
)
# A node has two spans (see `rich.schedule`): from the depot to it, and from the next one home.
_SPANS = [
    f"{span}_{part}" for span in ("head", "tail") for part in ("hours", "late", "from", "until")
]
RICH_NODE = np.dtype([*NODE.descr, *((name, "f8") for name in (*_SPANS, "idles"))])
RICH_DEPOT = np.dtype([*DEPOT.descr, ("is_open", "i8")])
RICH_VALUES = ("cost", "waiting", "co2")
RICH_TOTALS = np.dtype([(name, "f8") for name in (*RICH_VALUES, "depot_cost", "set_hash", *LIMITS)])
RICH_PRICES = np.dtype(
    [(name, "f8") for name in (*RICH_VALUES, *LIMITS)] + _SWITCHES,
    align=True,
)


def tour_length(network: Network) -> int:
    rules = network.rules
    return int(rules["sites"] - rules["depots"] + rules["vehicles"])


def new_state(
    network: Network, open_depots: np.ndarray, prices: Any, seed: int, vehicles: int | None
) -> State:
    """A state without routes, which may use the depots whose sites are `open_depots`."""
    sites, vehicles = len(network.sites), vehicles or int(network.rules["vehicles"])
    rich = network.fleet is not None
    nodes = np.zeros(sites + vehicles, RICH_NODE if rich else NODE)
    nodes["node"] = nodes["next"] = np.arange(len(nodes))
    nodes["site"][:sites] = np.arange(sites)
    nodes["place"][:sites] = network.sites["place"]
    nodes["route"][:sites] = UNROUTED
    nodes["route"][sites:] = np.arange(vehicles)
    slots = np.zeros(vehicles, SLOT)
    slots["rank"] = np.arange(vehicles)
    routes = np.zeros(vehicles, RICH_ROUTE if rich else ROUTE)
    state = State(
        nodes=nodes,
        routes=routes,
        slots=slots,
        slot_order=np.arange(vehicles, dtype=np.uint32),
        depots=np.zeros(network.rules["depots"], RICH_DEPOT if rich else DEPOT),
        open_depots=open_depots.astype(np.uint32),
        removed=np.zeros(sites, np.uint32),
        stops=np.zeros((4, sites), np.uint32),
        saved_nodes=np.zeros_like(nodes),
        saved_routes=np.zeros_like(routes),
        saved_slots=np.zeros(vehicles, np.uint32),
        scanned=np.zeros(vehicles + 1, np.uint32),
        seen_at=np.zeros(vehicles + 1, np.int64),
        changed=np.zeros(vehicles, np.uint32),
        best_next=np.arange(len(nodes), dtype=np.uint32),
        best_depot=np.zeros(vehicles, np.uint32),
        totals=new_record(RICH_TOTALS if rich else TOTALS),
        prices=prices,
        counts=new_record(COUNTS),
        stream=new_stream(seed),
    )
    if not rich:
        return state
    state.depots["is_open"][open_depots] = 1
    return state._replace(fleet=np.zeros(len(network.fleet), np.int64))
