"""The tuned numbers of the search over designs. One set serves all scenarios.

A share is of the budget that is left when its step begins. Moves are for each customer. The
routing of a single period has its numbers beside its code, since most are compiled into it.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class DayParams:
    """The steps of `day_solver`."""

    as_dated: float = 0.35
    levels: tuple[int, ...] = (0, 1, 2, 4)  # the waits below the longest that get a search
    lower_levels: float = 0.25  # for all of those together
    first_run: float = 0.03
    designing: float = 0.2
    # Duels get the first share if there is a design to choose. The second is reached from
    # `ample_moves` for each order squared, where several runs gain more than one long one.
    varying: tuple[float, float] = (0.35, 0.6)
    ample_moves: int = 60
    depot_rivals: int = 4  # that get a run with days of their own
    duels: int = 8  # that it aims at
    duel_moves: int = 15  # for each order squared, at most
    # A front. Its further weightings are shares of the ranges of cost, time and CO2.
    cheap_end: float = 0.45
    its_front: float = 0.35  # for the plain front on those days, and on each weighting's
    # A tiny scenario aims to try so many choices of days, with at least so many moves.
    roamed: int = 60
    roaming_moves: int = 150
    shares: tuple[tuple[float, float, float], ...] = (
        (0.45, 0, 0.55), (0.75, 0, 0.25), (0, 0, 1), (0.85, 0.15, 0), (0.35, 0.3, 0.35),
        (0.6, 0.4, 0), (0, 1, 0),
    )  # fmt: skip


@dataclass(frozen=True)
class Params:
    """`Horizon` takes one, so that a change can be tried without editing this file."""

    # The first plan. With fewer than `scant_moves` it gets nearly all the budget.
    first_share: float = 0.02
    scant_moves: int = 30
    repair_moves: int = 40  # of a period that a design does not serve

    # A front's aims. A pair of prices is what the cheapest plan's waiting and its CO2 are then
    # worth, in multiples of its cost. The first pairs matter most, and their efforts are below 1.
    prices: tuple[tuple[float, float], ...] = (
        (0, 0.6), (0.3, 0.3), (0, 0.25), (4, 2), (0, 1.2), (0.3, 0), (1, 1), (0, 0.12), (1, 0.1),
        (0, 2.5),
    )  # fmt: skip
    cheap_effort: float = 3.0
    end_effort: float = 1.5  # for the least time, and for the least CO2
    aim_moves: int = 15  # that an effort of 1 needs; with fewer, the last prices are left out

    # The steps' shares. Racing gets its own in full only if the routes can do with less: from
    # `ample_moves` for each customer squared. It shrinks to `least_part` of it.
    screening_share: float = 0.25
    racing_share: float = 0.75
    ample_moves: int = 60
    least_part: float = 0.45
    fleet_share: float = 0.35
    # For a front of tiny and of large periods. One plan with a fleet gets the second too.
    exploring_shares: tuple[float, float] = (0.75, 0.2)
    large_period: int = 120  # customers

    # Proposing sets of depots from the estimate.
    neighbours: int = 150  # of a set, that are valued at a time
    margin: float = 0.03  # how far behind a span's best set another is still of interest
    kept_sets: int = 40  # that a step adds to the pool, for all stages together
    patience: int = 6  # steps without a gain, times the root of the stages

    # Stages are long if they hold most of the periods, and at least so many periods and visits.
    long_periods: int = 10
    long_visits: int = 1000
    long_prices: tuple[tuple[float, float], ...] = ((0, 0.4), (0, 0.85))  # that they add
    long_effort: float = 0.3  # a factor for the aims that cannot share their trials there
    long_exploring: int = 500  # the moves from which a front explores there

    # Screening.
    trials: int = 40  # designs that it aims to try
    trial_moves: tuple[int, int] = (8, 80)  # at least and at most
    sample: tuple[int, int] = (6, 48)  # periods that it aims at; each stage gets some, and its peak
    overflow_sample: int = 3  # times as many, if depots overflow to a carrier
    hopeless: float = 0.05  # how far behind the best a design is not worth a trial

    # How far the estimate is expected to be off, in shares of the routes' value.
    depot_error: float = 0.015  # through a set's depots
    slope_error: float = 0.25  # as a share of the estimate's own differences
    noise: float = 0.008  # of one trial, beyond what other sets share
    trust: float = 0.4  # the part of that which is taken to be the set's own, and not luck
    worst_error: float = 0.1  # a trial that is further off says no more

    # The race. Each round divides field and margin by `narrowing`, and multiplies the moves by it.
    field: int = 16
    race_margin: float = 0.08
    race_moves: int = 80  # at least: a shorter run would tell nothing new
    narrowing: float = 2.6

    # Territories. Tolls are in multiples of what one more stop is worth.
    territory_share: float = 0.45
    trial_toll: float = 1.0  # for a visit that does not come from the nearest depot
    tolls: tuple[float, float] = (0.15, 4.0)  # at the first round and at the last
    toll_rounds: int = 24  # at most
    toll_moves: float = 1.5  # in each, at least

    # The descent over fleets.
    fleets: int = 24  # that it aims to try
    first_step: float = 0.125  # as a share of the vehicles

    # Exploring.
    variations: int = 700  # that it aims to try
    least_run: int = 300  # moves in all
    runs_per_round: tuple[int, int] = (12, 120)  # at least and at most
    change_chance: float = 0.3  # of other depots, of another fleet, and of a hot run
    priced_chance: float = 0.25  # that its weights are a planner's prices
    tiny_period: int = 6  # customers, up to which most runs roam

    days: DayParams = DayParams()


PARAMS = Params()
