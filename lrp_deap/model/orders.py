"""`combine_orders` and `split_orders`: from a user's rows to one row for each visit."""

import math
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from lrp_deap.model.carrier import Carrier
from lrp_deap.model.clock import clock_time
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_CUSTOMERS_PER_PERIOD, TOLERANCE
from lrp_deap.model.parts import Customer
from lrp_deap.model.vehicle import Vehicle


def by_order(rows: Sequence[Customer]) -> dict[tuple[str, str], list[Customer]]:
    """Group rows or visits by their period and customer."""
    groups = defaultdict(list)
    for row in rows:
        groups[row.period, row.road_id].append(row)
    return groups


def combine_orders(
    customers: Sequence[Customer], carrier: Carrier | None, may_wait: int = 0
) -> tuple[Customer, ...]:
    """One visit for the rows of each id and period, where the first of them stood.

    It waits no longer than any of them may. `may_wait` holds for those that do not say.
    """
    groups = defaultdict(list)
    for row in customers:
        groups[row.period, row.id].append(row)
    combined: list[Customer] = []
    problems: list[str] = []
    for rows in groups.values():
        try:
            combined.append(_combined(rows, carrier, may_wait) if len(rows) > 1 else rows[0])
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(*problems)
    return tuple(combined)


def _combined(rows: list[Customer], carrier: Carrier | None, may_wait: int) -> Customer:
    first = rows[0]
    start = f"{rows[-1].place}: cannot be combined with the other rows of its id, as"
    places = {row.position for row in rows}
    if len(places) > 1:
        raise InputError(f"{start} their positions differ. Give each address its own id.")
    earliest = max(
        (r.earliest_minutes for r in rows if r.earliest_minutes is not None), default=None
    )
    latest = min((r.latest_minutes for r in rows if r.latest_minutes is not None), default=None)
    if earliest is not None and latest is not None and latest < earliest:
        raise InputError(
            f"{start} one window ends at {clock_time(latest)} and another starts at "
            f"{clock_time(earliest)}. Give them ids of their own, for two visits."
        )
    allowed: dict[str, list[str]] = {}
    for rule in ("depots", "vehicles"):
        lists = [ids for row in rows if (ids := getattr(row, rule))] or [()]
        allowed[rule] = [one for one in lists[0] if all(one in ids for ids in lists)]
        if lists[0] and not allowed[rule]:
            raise InputError(f"{start} they allow none of the same {rule}.")
    waits = {row.may_wait for row in rows}
    return replace(
        first,
        may_wait=min(may_wait if k is None else k for k in waits) if waits != {None} else None,
        demand=math.fsum(row.demand for row in rows),
        pickup=math.fsum(row.pickup for row in rows),
        carrier_cost=_combined_price(rows, carrier),
        volume=math.fsum(row.volume for row in rows),
        service_minutes=max(row.service_minutes for row in rows),
        earliest_minutes=earliest,
        latest_minutes=latest,
        depots=allowed["depots"],
        vehicles=allowed["vehicles"],
        today_depot=first.today_depot if len({row.today_depot for row in rows}) == 1 else None,
        today_route=None,
        today_vehicle=None,
        today_stop=None,
    )


def _combined_price(rows: list[Customer], carrier: Carrier | None) -> float | None:
    """A row without a price of its own pays the rates. Without rates, the visit must be made."""
    if all(row.carrier_cost is None for row in rows):
        return None
    prices = [carrier.price(row) if carrier else row.carrier_cost or 0.0 for row in rows]
    return None if None in prices else math.fsum(filter(None, prices))


def split_orders(
    customers: Sequence[Customer], fleet: Sequence[Vehicle], periods: Container[str]
) -> tuple[Customer, ...]:
    """In these periods, an order that no type carries becomes full loads and a rest."""
    parts = (_parts(order, fleet) if order.period in periods else [order] for order in customers)
    return tuple(chain.from_iterable(parts))


def _parts(order: Customer, fleet: Sequence[Vehicle]) -> Iterator[Customer]:
    share = max(
        (vehicle.share_carried(order) for vehicle in fleet if order.may_get(vehicle)), default=1.0
    )
    if (loads := 1 / share - TOLERANCE / 4) <= 1:
        yield order
        return
    if loads > MAX_CUSTOMERS_PER_PERIOD:
        raise InputError(
            f"{order.place}: would be split into {loads:,.0f} loads, more than the limit of "
            f"{MAX_CUSTOMERS_PER_PERIOD:,} visits. Is its unit that of the vehicles?"
        )
    count = math.ceil(loads)
    for number in range(1, count + 1):
        own = share if number < count else 1 - (count - 1) * share
        price = order.carrier_cost and float(f"{own * order.carrier_cost:.13g}")
        yield scaled_order(
            order, own, id=f"{order.id}#{number}", part_of=order.road_id, carrier_cost=price
        )


def scaled_order(order: Customer, factor: float, **changes: Any) -> Customer:
    """Multiply an order's demand, volume and pickup, and make any other changes."""
    sizes = {name: getattr(order, name) for name in ("demand", "volume", "pickup")}
    # Rounding keeps a full load of 10 from being 10.000000000000002.
    changes |= {name: float(f"{factor * size:.13g}") for name, size in sizes.items()}
    return replace(order, **changes)


def whole_orders(customers: Sequence[Customer]) -> tuple[Customer, ...]:
    """Join the parts of each split order again."""
    return combine_orders(
        [replace(c, id=c.part_of, part_of=None) if c.part_of else c for c in customers], None
    )
