"""One period as the arrays that kernels read. Sites are the depots, then the customers."""

from typing import Any, NamedTuple

import numpy as np

RULES = np.dtype(
    [
        ("depots", "i8"),
        ("sites", "i8"),
        ("near", "i8"),  # the neighbours whose routes an insertion looks at
        ("vehicles", "i8"),  # the most routes, of all types together
        # Any excess counts as at least one step, so that a hair's breadth is still worth repairing.
        ("load_step", "f8"),
        ("hours_step", "f8"),
        # These turn an excess of volume, of stops or of km into one of load or of hours.
        ("load_per_volume", "f8"),
        ("load_per_stop", "f8"),
        ("hours_per_km", "f8"),
        ("load_per_forbidden", "f8"),  # a forbidden depot or type counts as so much depot overload
        ("stack_chance", "f8"),  # that a move removes whole stacks of orders at one address
        ("repeats", "f8"),  # the tariff's factor for the carrier's bills
        ("has_carrier", "?"),  # whether some order may go by carrier
        ("has_trips", "?"),  # whether some vehicle may reload
        ("metric", "?"),  # whether a detour is (almost) never shorter than the direct road
        ("windows", "?"),  # whether a vehicle can be early or late anywhere, also at a depot
        ("customer_windows", "?"),
        ("any_forbidden", "?"),  # whether some customer forbids a depot or a vehicle type
        ("bits_suffice", "?"),  # whether the sites' `forbidden_types` say all that is forbidden
        ("has_bases", "?"),  # whether the network's `bases` hold
        ("mixed_fleet", "?"),  # whether some depot has several vehicle types to choose from
    ],
    align=True,
)


class Network(NamedTuple):
    """What never changes during the search of a period.

    The matrices are by location, as periods may share them. A depot's location is its site.
    `km_in[j, i]` is `km[i, j]`, so that the legs into a location lie side by side in memory.
    """

    km: np.ndarray
    km_in: np.ndarray
    travel: np.ndarray  # times a vehicle type's pace, this is in hours
    travel_in: np.ndarray
    neighbours: np.ndarray  # for each customer's site: itself, then the nearest others
    sites: np.ndarray  # these four are as `costs.records` makes them
    forbidden: np.ndarray
    depots: np.ndarray
    fleet: np.ndarray
    rates: np.ndarray  # these three are the period's `Tariff`
    running: np.ndarray
    per_unit: np.ndarray
    # By depot. They add up to a hash of the set of depots in use. They are 0 if nothing links the
    # periods, as solutions that use different depots can then be compared directly.
    set_hashes: np.ndarray
    # By vehicle type. Each route adds its type's to that hash, if the type may have to be bought.
    type_hashes: np.ndarray
    bases: np.ndarray  # by depot and type, the vehicles that are there
    rules: Any


def new_record(dtype: np.dtype, **values: Any) -> Any:
    """Make a record of zeros, but for `values`. Kernels change it in place."""
    record = np.zeros(1, dtype)[0]
    for name, value in values.items():
        record[name] = value
    return record
