"""The sizes that a search measures itself by, so that none of its settings depends on units."""

from typing import NamedTuple

from lrp_deap.search.period.period import Period


class Scales(NamedTuple):
    leg_value: float  # of a typical leg: the unit of temperature
    penalties: tuple[float, ...]  # to start with, for a unit of each of `routing.state.LIMITS`


NO_SCALES = Scales(0.0, ())  # for a period without customers


def scales_of(period: Period, prices: dict[str, float]) -> Scales:
    rules, demand = period.network.rules, period.demand / period.size
    most_stops, (km, hours) = period.most_stops, period.typical_leg
    # On average, half of a route's customers are still on board.
    on_board = min(most_stops, max(period.size / rules["vehicles"], 1)) / 2
    leg = km * prices["km"] + on_board * (
        km * demand * prices["load_km"] + hours * prices["waiting"]
    )
    leg = leg or prices["route"] / most_stops or 1.0
    one_stop = 1.5 * leg + prices["route"] / most_stops
    for_load = one_stop / (demand or 1.0)
    return Scales(leg, (for_load, one_stop / (hours or 1.0), for_load))
