"""A scenario's orders and their options, as the arrays that the moves between days read.

Each period's network has a site for every order that may be delivered in it. Only the sites of the
chosen options are on routes. An order that cannot move is in the table too, with one option.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, lean_kernel
from lrp_deap.model.days import MovableOrder
from lrp_deap.model.scenario import Scenario
from lrp_deap.search.period.period import UNTIED, Period

# An order has a range of the table's `chances`, and one of its `options`.
ORDER = np.dtype(
    [
        *((name, "i8") for name in ("first_chance", "chances", "first_option", "options", "parts")),
        ("first_period", "i8"),
        ("last_period", "i8"),
        ("tie", "i8"),  # its customer's, if that has no other order in the stage
        ("size", "f8"),
        ("remoteness", "f8"),
    ]
)
# A *chance* is a period in which an order may be visited. Its parts have a range of `sites` there.
CHANCE = np.dtype([("period", "i8"), ("first_site", "i8")])
# An option has a range of `members`, each of which counts one of its order's chances.
OPTION = np.dtype([("first_member", "i8"), ("members", "i8"), ("wait", "i8"), ("hours", "f8")])


class Table(NamedTuple):
    """The movable orders come first, so a *choice* of options begins with the model's."""

    orders: np.ndarray
    chances: np.ndarray
    sites: np.ndarray
    options: np.ndarray
    members: np.ndarray
    starts: np.ndarray  # where each period's sites begin in `order_at`
    order_at: np.ndarray


def make_table(scenario: Scenario, periods: Sequence[Period]) -> Table:
    site_of = [dict(zip(p.ids[p.depots :], p.customers.tolist(), strict=True)) for p in periods]
    starts = list(accumulate((len(period.ids) for period in periods), initial=0))
    orders, chances, options = list[tuple[int, ...]](), list[tuple[int, int]](), list[object]()
    sites, members = list[int](), list[int]()
    for order in _all_orders(scenario):
        own, hours = order.periods, scenario.period_hours * periods[order.options[0][0]].repeats
        counts = len(chances), len(own), len(options), len(order.options), len(order.parts)
        orders.append((*counts, own[0], own[-1], UNTIED, 0, 0))
        for index in own:
            chances.append((index, len(sites)))
            sites += [site_of[index][part.id] for part in order.parts]
        for wait, option in enumerate(order.options):
            wait *= order.waits
            options.append((len(members), len(option), wait, wait * hours))
            members += map(own.index, option)
    table = Table(
        np.array(orders, ORDER), np.array(chances, CHANCE), np.array(sites, np.int64),
        np.array(options, OPTION), np.array(members, np.int64), np.array(starts),
        np.full(starts[-1], -1),
    )  # fmt: skip
    _describe_orders(table, periods)
    return table


def _all_orders(scenario: Scenario) -> Iterator[MovableOrder]:
    yield from scenario.days.movable
    for index, label in enumerate(scenario.periods):
        yield from (MovableOrder([row], ((index,),)) for row in scenario.fixed_in(label))


def _describe_orders(table: Table, periods: Sequence[Period]) -> None:
    """Fill in what the periods' networks say of each order's sites."""
    orders = table.orders
    owners = np.repeat(np.arange(len(orders)), orders["chances"] * orders["parts"])
    in_period = np.repeat(table.chances["period"], np.repeat(orders["parts"], orders["chances"]))
    table.order_at[rows := table.starts[in_period] + table.sites] = owners
    firsts = rows[table.chances["first_site"][orders["first_chance"]]]
    orders["size"] = np.concatenate([p.network.sites["demand"] for p in periods])[firsts]
    ways = [p.network.km_in[p.locations, : p.depots].min(axis=1) for p in periods]
    orders["remoteness"] = np.concatenate(ways)[firsts]
    ties = np.concatenate([np.append(np.full(p.depots, UNTIED), p.ties) for p in periods])
    pairs = set(zip(owners.tolist(), ties[rows].tolist(), strict=True))
    ties_of, orders_of = (Counter(pair[side] for pair in pairs) for side in (0, 1))
    for order, tie in pairs:
        orders["tie"][order] = tie if ties_of[order] == orders_of[tie] == 1 else UNTIED


def lone_ties(table: Table) -> np.ndarray:
    """List the ties of customers that have a single visit, whichever option is chosen."""
    orders = table.orders
    visits = np.maximum.reduceat(table.options["members"], orders["first_option"]) * orders["parts"]
    return orders["tie"][(visits == 1) & (orders["tie"] != UNTIED)]


def first_periods(table: Table, choice: np.ndarray) -> np.ndarray:
    """Give the first period in which each order is visited."""
    firsts = table.members[table.options["first_member"][table.orders["first_option"] + choice]]
    return table.chances["period"][table.orders["first_chance"] + firsts]


def hours_of(table: Table, choice: np.ndarray) -> float:
    return float(table.options["hours"][table.orders["first_option"] + choice].sum())


@inner_kernel
def chance_of(table: Table, order: int, option: int, member: int) -> int:
    """Give the row in `chances` of one visit of an option."""
    first = table.options[table.orders[order].first_option + option].first_member
    return table.orders[order].first_chance + table.members[first + member]


@inner_kernel
def visits_of(table: Table, order: int, option: int) -> int:
    return table.options[table.orders[order].first_option + option].members


@lean_kernel
def flag_chosen(table: Table, choice: np.ndarray, orders: np.ndarray, flags: np.ndarray) -> None:
    """Flag the sites that these orders have under a choice, as they lie in `order_at`."""
    for order in orders:
        for member in range(visits_of(table, order, choice[order])):
            chance = table.chances[chance_of(table, order, choice[order], member)]
            for part in range(table.orders[order].parts):
                flags[table.starts[chance.period] + table.sites[chance.first_site + part]] = True
