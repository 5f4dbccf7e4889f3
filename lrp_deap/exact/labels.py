"""Tables that hold, for each set of customers, the ways to serve it that no other way beats.

A set is a number with a bit for each customer. A way is a *label*: three values, and then two
resources that a limit may cap. The values are cost, time and CO2. If one best plan is sought they
are *ranked*: the first is the goal's, and the second only breaks its ties.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel, kernel

VALUES, WIDTH = 3, 5
NOISE = 1e-12  # the share by which two sums of the same terms may differ
_STATES_AT_ONCE = 32  # so that Ctrl-C is seen soon


class Table(NamedTuple):
    """State s has the rows from `starts[s]` to `starts[s + 1]`. `parts` say how each is made."""

    starts: np.ndarray
    labels: np.ndarray
    parts: np.ndarray


def fill_table(
    fill: Callable[..., int], states: range, check_stop: Callable[[], None], *arguments: Any
) -> Table:
    """Have a kernel fill these states. It gives the state at which it ran out of rows."""
    table = Table(
        np.zeros(states.stop + 1, np.int64), np.zeros((64, WIDTH)), np.zeros((64, 2), int)
    )
    state = states.start
    while state < states.stop:
        check_stop()
        end = min(state + max(_STATES_AT_ONCE, len(states) // 1000), states.stop)
        if (state := fill(table, state, end, *arguments)) < end:
            table = Table(table.starts, *(np.vstack([rows, rows]) for rows in table[1:]))
    return Table(table.starts, *(rows[: table.starts[-1]].copy() for rows in table[1:]))


@inner_kernel
def _covers(one: np.ndarray, row: int, other: np.ndarray, other_row: int, ranked: bool) -> bool:
    """Say whether a row of `one` is at least as good as a row of `other`."""
    decided = ranked and one[row, 0] < other[other_row, 0] * (1 - NOISE)
    for column in range(VALUES if decided else 0, WIDTH):
        if one[row, column] > other[other_row, column] * (1 + NOISE):
            return False
    return True


@inner_kernel
def _is_beaten(table: Table, first: int, end: int, label: np.ndarray, ranked: bool) -> bool:
    """A row that beats the label moves forward, as it is likely to beat the next too."""
    for row in range(first, end):
        if _covers(table.labels, row, label, 0, ranked):
            _swap(table, row, (first + row) // 2)
            return True
    return False


@inner_kernel
def _swap(table: Table, row: int, other: int) -> None:
    labels, parts = table.labels, table.parts
    for column in range(WIDTH if row != other else 0):
        labels[row, column], labels[other, column] = labels[other, column], labels[row, column]
    for column in range(2):
        parts[row, column], parts[other, column] = parts[other, column], parts[row, column]


@inner_kernel
def _add(
    table: Table, first: int, end: int, label: np.ndarray, one: int, other: int, ranked: bool
) -> int:
    """Add a label to the rows from `first` to `end`, unless it is beaten. Give their new end."""
    if _is_beaten(table, first, end, label, ranked):
        return end
    for row in range(end - 1, first - 1, -1):
        if _covers(label, 0, table.labels, row, ranked):
            end -= 1
            _swap(table, row, end)
    for column in range(WIDTH):
        table.labels[end, column] = label[0, column]
    table.parts[end, 0], table.parts[end, 1] = one, other
    return end + 1


@kernel
def fill_paths(
    table: Table,
    first_state: int,
    end_state: int,
    steps: np.ndarray,
    loads: np.ndarray,
    fits: np.ndarray,
    limits: np.ndarray,
    ranked: bool,
) -> int:
    """Find the ways from a site, past a set of customers, to the depot (Held and Karp's method).

    State `set * sites + site` is for the site that comes just before the set. The depot is the last
    site. `steps[a, b]` has what going from a to b and serving b adds to a label: once, for each
    unit on board, and for each customer who waits beyond b. A label's parts are its next site, and
    the label that goes on from there.
    """
    sites, label = len(steps), np.zeros((1, WIDTH))
    depot = sites - 1
    for state in range(first_state, end_state):
        ahead, here = state // sites, state % sites
        first = end = table.starts[state]
        whole = ahead if here == depot else ahead | 1 << here
        is_path = fits[whole] and not ahead >> here & 1
        beyond = -1
        for site in range(depot):
            beyond += ahead >> site & 1
        for site in range(sites if is_path else 0):
            is_home = site == depot and ahead == 0
            if not (is_home or ahead >> site & 1):
                continue
            rest = (ahead ^ 1 << site) * sites + site
            rows = (-1, 0) if is_home else (table.starts[rest], table.starts[rest + 1])
            for row in range(rows[0], rows[1]):
                for column in range(WIDTH):
                    once, per_unit, per_customer = steps[here, site, column]
                    label[0, column] = once
                    if not is_home:
                        label[0, column] += per_unit * loads[ahead] + per_customer * beyond
                        label[0, column] += table.labels[row, column]
                if end == len(table.labels):
                    return state
                if label[0, VALUES] <= limits[0] and label[0, VALUES + 1] <= limits[1]:
                    end = _add(table, first, end, label, site, row, ranked)
        table.starts[state + 1] = end
    return end_state


@kernel
def fill_sums(
    table: Table,
    first_state: int,
    end_state: int,
    left: Table,
    right: Table,
    repeats: bool,
    fits: np.ndarray,
    most_routes: float,
    ranked: bool,
) -> int:
    """Find the ways to serve a part of each set as in `left`, and the rest as in `right`.

    With `repeats`, the rest is served as in this table instead, so sets split into any number of
    parts. The first resource counts routes. A label's parts are its rows on the two sides.
    """
    label, least = np.zeros((1, WIDTH)), np.zeros(WIDTH)
    right = table if repeats else right
    for state in range(first_state, end_state):
        first = end = table.starts[state]
        pinned = state & -state if repeats else 0  # so that each split is met in only one order
        free = subset = state ^ pinned
        if state == 0:
            end = _add(table, first, end, label, 0, 0, ranked)
        while state and fits[state]:
            own, rest = subset | pinned, free ^ subset
            lefts = range(left.starts[own], left.starts[own + 1])
            rights = range(right.starts[rest], right.starts[rest + 1] if len(lefts) else 0)
            # Where there are many sums, a bound on those of one left label often rules them out.
            is_bounded = len(rights) > 2 and not ranked
            for column in range(WIDTH if is_bounded else 0):
                least[column] = np.inf
                for other in rights:
                    least[column] = min(least[column], right.labels[other, column])
            for one in lefts:
                for column in range(WIDTH if is_bounded else 0):
                    label[0, column] = left.labels[one, column] + least[column]
                if is_bounded and _is_beaten(table, first, end, label, ranked):
                    continue
                for other in rights:
                    if end == len(table.labels):
                        return state
                    if left.labels[one, VALUES] + right.labels[other, VALUES] <= most_routes:
                        for column in range(WIDTH):
                            label[0, column] = (
                                left.labels[one, column] + right.labels[other, column]
                            )
                        end = _add(table, first, end, label, one, other, ranked)
            if subset == 0:
                break
            subset = (subset - 1) & free
        table.starts[state + 1] = end
    return end_state
