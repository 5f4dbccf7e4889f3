"""The routes that a search is working on.

A route is a ring of nodes, and has one of a fixed number of *slots*. Node i < sites is site i. Node
`sites + slot` starts the route in that slot, and stands for its depot.

Outside the kernels, routes travel as a *giant tour*: an array of sites in which each depot starts a
route, padded with -1. In a rich scenario, a customer's entry also has its route's vehicle type,
counted from 1, above the `SITE_BITS`. It has the `RELOAD_BIT` if the vehicle reloads before it.
After the routes, each order that goes by carrier stands as `CARRIED` less its site.
"""

from typing import Any, NamedTuple

import numpy as np

from lrp_deap.costs.days import CARGO
from lrp_deap.costs.pricing import OBJECTIVE_COUNT
from lrp_deap.costs.records import DAY_SITE
from lrp_deap.costs.segments import SEGMENT
from lrp_deap.kernels.draws import new_rng
from lrp_deap.search.routing.arrays import Network, new_record

UNROUTED = 2**32 - 1
ANY_TYPE = -1
SITE_BITS = 16
RELOAD_BIT = 2 ** (SITE_BITS - 1)
SITE_MASK = RELOAD_BIT - 1
CARRIED = -2
NOBODY = -1
NO_TOLLS = np.empty((0, 0), np.float32)

# An unsigned index, such as a link, spares each access numba's test for a negative one. A variable
# that may also hold -1 has to be signed.
signed: Any = np.int64
unsigned: Any = np.uint32

_LINKS = [
    ("next", "u4"),
    ("node", "u4"),  # its own number
    ("route", "u4"),  # a slot, or `UNROUTED`
    ("site", "u2"),
    ("location", "u2"),
    ("leg_km", "f8"),  # the leg to the next node
    ("leg_hours", "f8"),
]
# A node's *head* is the segment from the depot up to and including it. Its *tail* runs from the
# next node home. A basic node keeps only the fields of those that an insertion needs.
BASIC_NODE = np.dtype(
    [*_LINKS, *((name, "f8") for name in ("head_km", "head_duration", "tail_load", "tail_stops"))]
)
# In this order, the fields that every insertion reads lie side by side in memory.
RICH_NODE = np.dtype([("tail", SEGMENT), *_LINKS, ("head", SEGMENT)])
DAY_NODE = np.dtype(
    [
        *RICH_NODE.descr,
        *((name, "i4") for name in ("reloads_after", "by_carrier")),
        *((name, CARGO) for name in ("head_cargo", "tail_cargo")),
    ]
)

ROUTE = np.dtype(
    [
        ("depot", "u4"),
        ("stops", "i4"),
        ("type", "i4"),  # a row of the fleet, or `ANY_TYPE` if it is yet to be chosen
        ("forbidden", "i4"),  # how many rules on depots and vehicle types it breaks
        ("value", "f8"),  # its weighted objectives, without penalties and its depot's part
        ("tolls", "f8"),  # that its customers pay at its depot
        ("excess_load", "f8"),
        ("excess_time", "f8"),
        ("segment", SEGMENT),  # of the whole route
        ("objectives", "f8", OBJECTIVE_COUNT),  # only while the run archives
        ("forbidden_types", "i8"),  # a bit for each type that one of its customers forbids
        ("typed_at", "i8"),  # the depot, counted from 1, at which its type was found to be free
    ]
)
# A day's `segment` is as its limits see it, so what its depot sees stands beside that.
DAY_ROUTE = np.dtype([*ROUTE.descr, ("cargo", CARGO), ("throughput", "f8")])

# What is known of a slot beside its route. Undoing a move leaves this alone.
SLOT = np.dtype(
    [
        ("rank", "u4"),  # its position in `slot_order`
        ("changed", "u4"),  # whether it differs from the best routes so far
        ("saved_at", "i8"),  # the last move that saved it for undoing
        ("ruined_at", "i8"),  # and the last that removed customers from it
    ]
)

DEPOT_USE = np.dtype(
    [
        ("load", "f8"),
        ("per_unit", "f8"),  # what a unit of that load adds to the weighted sum
        ("routes", "i4"),
        ("is_open", "i4"),
    ]
)

# The three kinds of excess that the search may pass through. Volume and stops count as load, time
# warp and km as time, and a forbidden depot, type or route as a large overload of the depot.
EXCESSES = ("excess_load", "excess_time", "excess_depot")
PENALTIES = np.dtype([(name, "f8") for name in EXCESSES])  # for a unit of each
TOTALS = np.dtype(
    [
        *((name, "f8") for name in ("value", *EXCESSES)),
        # These three are kept only while the run archives.
        ("tolls", "f8"),
        ("objectives", "f8", OBJECTIVE_COUNT),  # with the depots in use
        ("set_hash", "f8"),  # the sum of `set_hashes` and `type_hashes`: whole, so it is exact
    ]
)

MODE = np.dtype(
    [
        ("blink_chance", "f8"),  # that an insertion overlooks a position
        ("km_alone", "?"),  # the fast path: only a route's km depend on the order of its stops
        ("archives", "?"),  # whether the three objectives are followed beside their weighted sum
        # Whether to skip what could win only if an insertion lowered a route's value. That is rare:
        # it takes a shortcut through the customer, or an earlier departure that lowers latency.
        ("prunes", "?"),
        ("has_tolls", "?"),
        ("upgrades", "?"),  # whether this move's insertions may change a route's vehicle type
    ],
    align=True,
)

# How far the lists of a state are filled, and the numbers of the current move and scan.
_COUNTS = ("routes", "removed", "saved_routes", "saved_nodes", "changed", "move", "scan")
# For `routing.day`: the next insertion's reloads, and how the move treats the carrier's orders.
_DAY_COUNTS = ("new_reloads", "bold", "wants_route")
COUNTS = np.dtype([(name, "i8") for name in (*_COUNTS, *_DAY_COUNTS)])

# The rows of `State.stops`. `write_route` reads the first, and a move may use the next two as it
# likes. Measuring and scanning a rich route overwrite the last.
NEW_ROW, FIRST_ROW, SECOND_ROW, MEASURING_ROW = range(4)


class State(NamedTuple):
    nodes: np.ndarray
    routes: np.ndarray  # by slot
    slots: np.ndarray
    slot_order: np.ndarray  # all slots; the first `counts.routes` are in use
    depots: np.ndarray
    open_depots: np.ndarray
    routes_by_type: np.ndarray
    routes_by_base: np.ndarray  # by depot and type, if the network has bases
    removed: np.ndarray  # the customers that are yet to be inserted
    stops: np.ndarray  # rows of scratch space for routes' customers
    saved_nodes: np.ndarray  # these three are for undoing the current move
    saved_routes: np.ndarray
    saved_slots: np.ndarray
    scanned: np.ndarray  # the slots that an insertion looks at
    bounds: np.ndarray  # scratch space: a lower bound for each position of a route
    seen_at: np.ndarray  # the last scan that listed each slot; one more stands for `UNROUTED`
    changed: np.ndarray  # the slots that differ from the best routes so far
    best_next: np.ndarray  # these two hold the best routes so far
    best_depot: np.ndarray  # with the type above the `SITE_BITS`
    rates: np.ndarray  # by vehicle type, for the weighted sum that is minimised
    carrier_values: np.ndarray  # by site, likewise; infinite for what the carrier does not take
    tolls: np.ndarray  # by site and depot, what it adds to serve the one from the other
    penalties: Any
    mode: Any
    totals: Any
    counts: Any
    rng: np.ndarray


def giant_tour_length(network: Network) -> int:
    rules = network.rules
    return int(rules["sites"] - rules["depots"] + rules["vehicles"])


def new_state(
    network: Network,
    rich: bool,
    open_depots: np.ndarray,
    vehicles: int,
    rates: np.ndarray,
    seed: int,
    carrier_values: np.ndarray,
    tolls: np.ndarray = NO_TOLLS,
) -> State:
    """Make a state without routes. The caller sets `penalties`, `mode` and the depots' rates."""
    sites, is_day = len(network.sites), network.sites.dtype == DAY_SITE
    nodes = np.zeros(sites + vehicles, DAY_NODE if is_day else RICH_NODE if rich else BASIC_NODE)
    routes = np.zeros(vehicles, DAY_ROUTE if is_day else ROUTE)
    nodes["node"] = nodes["next"] = np.arange(len(nodes))
    nodes["site"][:sites] = np.arange(sites)
    nodes["location"][:sites] = network.sites["location"]
    nodes["route"][:sites] = UNROUTED
    nodes["route"][sites:] = np.arange(vehicles)
    slots, depots = np.zeros(vehicles, SLOT), np.zeros(len(network.depots), DEPOT_USE)
    slots["rank"] = np.arange(vehicles)
    depots["is_open"][open_depots] = 1
    return State(
        nodes=nodes,
        routes=routes,
        slots=slots,
        slot_order=np.arange(vehicles, dtype=np.uint32),
        depots=depots,
        open_depots=open_depots.astype(np.uint32),
        routes_by_type=np.zeros(len(network.fleet), np.int64),
        routes_by_base=np.zeros_like(network.bases),
        removed=np.zeros(sites, np.uint32),
        stops=np.zeros((MEASURING_ROW + 1, sites), np.uint32),
        saved_nodes=np.empty(len(nodes), nodes.dtype),
        saved_routes=np.empty_like(routes),
        saved_slots=np.zeros(vehicles, np.uint32),
        scanned=np.zeros(vehicles + 1, np.uint32),
        bounds=np.empty(sites),
        seen_at=np.zeros(vehicles + 1, np.int64),
        changed=np.zeros(vehicles, np.uint32),
        best_next=np.arange(len(nodes), dtype=np.uint32),
        best_depot=np.zeros(vehicles, np.uint32),
        rates=rates,
        carrier_values=carrier_values,
        tolls=tolls,
        penalties=new_record(PENALTIES),
        mode=new_record(MODE, has_tolls=tolls.size > 0),
        totals=new_record(TOTALS),
        counts=new_record(COUNTS),
        rng=new_rng(seed),
    )
