"""The kernels for the working day against the plain model."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from lrp_deap import Depot, Route
from lrp_deap.model.objectives import drive
from lrp_deap.search.period.jobs import LONG, Job
from lrp_deap.search.period.period import NO_ROUTES, prepare_periods
from lrp_deap.search.period.runs import empty_state
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.routing.annealing import CONTROLS, anneal
from lrp_deap.search.routing.archive import new_archive
from lrp_deap.search.routing.arrays import new_record
from lrp_deap.search.routing.giant_tours import load_giant_tour, write_giant_tour
from lrp_deap.search.routing.state import EXCESSES, giant_tour_length
from tests.enumeration import at_depot
from tests.random_scenarios import rich_scenario, with_working_day
from tests.search.routing.test_pricing import PENALTIES, SEEDS, WEIGHTS, billed
from tests.search.routing.test_rich_pricing import try_insertion, value_then_undo

pytestmark = pytest.mark.slow


def warped_times(scenario, route):
    """A day's duration, time warp and latency, found by trying departures."""
    vehicle, sites = scenario.vehicle_of(route), scenario.path("1", route)
    visits = []  # the drive, the window, the stay, and whether it is a customer
    for number, (before, site) in enumerate(pairwise(sites), 2):
        (first, last), at_home = scenario.window(site), isinstance(site, Depot)
        stay = (
            vehicle.reload_minutes * (number < len(sites))
            if at_home
            else scenario.service_minutes_of(site)
        )
        last = min(last, vehicle.shift[1]) if at_home and number == len(sites) else last
        visits.append((scenario.leg(before, site, vehicle)[1], first, last, stay / 60, not at_home))
    visits += [] if vehicle.returns else [(0, 0, vehicle.shift[1], 0, False)]

    def follow(departure):
        clock, time_warp, latency = departure, 0, 0
        for leg, first, last, stay, counts in visits:
            clock = max(clock + leg, first)
            time_warp, clock = time_warp + max(0, clock - last), min(clock, last)
            latency, clock = latency + counts * (clock - first), clock + stay
        return time_warp, clock + time_warp - departure, latency

    opens, busy, departures = max(scenario.window(sites[0])[0], vehicle.shift[0]), 0, [0]
    for leg, first, last, stay, _ in visits:
        departures += [end - busy - leg for end in (first, last) if end < np.inf]
        busy += leg + stay
    outcomes = [follow(hour) for hour in sorted(max(opens, hour) for hour in departures)]
    time_warp, hours, latency = min(outcomes, key=lambda o: (round(o[0], 7), round(o[1], 7)))
    return hours, time_warp, latency


def reference_value(scenario, period, part, weights):
    """The penalised value of a period's routes and of its carrier's orders."""
    rules, orders, shipped = period.network.rules, scenario.customers_in("1"), Counter()

    def over(amount, limit):
        return max(0, amount - limit) if limit is not None else 0

    def stepped(amount, step):
        return amount + rules[step] if amount > 1e-7 else 0

    per_unit = {
        d.id: np.dot(weights, at_depot(scenario, d, 1) - at_depot(scenario, d, 0))
        for d in scenario.depots
    }
    unavoidable = (
        0 if any(map(scenario.may_go_by_carrier, orders.values())) else min(per_unit.values())
    )
    worth = sum(np.dot(weights, scenario.carrier.objectives(orders[c])) for c in part.by_carrier)
    excesses = np.zeros(3)
    for route in part.routes:
        day, (hours, time_warp, latency) = (
            drive(scenario, "1", route),
            warped_times(scenario, route),
        )
        vehicle = day.vehicle
        assert len(route.trips) <= vehicle.max_trips
        if time_warp < 1e-9:
            hours, latency = day.hours, sum(day.latencies)
        load = rules["load_per_stop"] * over(len(route.customers), vehicle.max_stops)
        for trip in route.trips:
            alone = drive(scenario, "1", replace(route, customers=trip, reloads=()))
            peak = max(*alone.leg_loads, sum(orders[c].pickup for c in trip))
            load += over(peak, vehicle.capacity) + rules["load_per_volume"] * over(
                alone.volume, vehicle.volume
            )
        time = (
            time_warp
            + over(hours, vehicle.max_hours)
            + rules["hours_per_km"] * over(day.km, vehicle.max_km)
        )
        forbidden = sum(
            2 - orders[c].allows_depot(route.depot) - orders[c].allows_vehicle(vehicle)
            for c in route.customers
        )
        forbidden += vehicle.depot not in (None, route.depot)
        excesses += (
            stepped(load, "load_step"),
            stepped(time, "hours_step"),
            forbidden * rules["load_per_forbidden"],
        )
        worth += np.dot(
            weights,
            (
                sum(vehicle.costs(day.km, hours, len(route.customers), day.energy).values()),
                latency,
                day.co2,
            ),
        )
        worth += (per_unit[route.depot] - unavoidable) * day.throughput
        shipped[route.depot] += day.throughput
    excesses[2] += sum(
        stepped(over(shipped[d.id], d.capacity), "load_step") for d in scenario.depots
    )
    return scenario.repeats_of("1") * worth + excesses @ PENALTIES


def setting(seed, weights):
    scenario = billed(with_working_day(rich_scenario(seed, most_periods=1), seed), seed)
    period = prepare_periods(scenario)[0]
    assume(period.is_day and period.size > 1)
    job = Job(NO_ROUTES, np.ones(period.depots, bool), LONG, np.random.default_rng(seed))
    job.penalties = PENALTIES
    return scenario, period, empty_state(WeightedPeriod(period, np.array(weights, float)), job)


def current(period, state):
    giant_tour = np.empty(giant_tour_length(period.network), np.int32)
    write_giant_tour(period.network, state, giant_tour, False)
    return period.plan(giant_tour, ())


def load_random_routes(period, state, names, count, rng):
    routes = [
        Route(
            str(rng.choice(period.ids[: period.depots])),
            own.tolist(),
            None,
            np.flatnonzero(rng.random(len(own) - 1) < 0.3) + 1,
        )
        for own in np.array_split(names, count)
    ]
    load_giant_tour(period.network, state, period.giant_tour(routes), False)


@given(SEEDS, WEIGHTS, st.booleans())
@settings(max_examples=200)
def test_each_insertion_is_priced_as_the_plain_model_has_it(seed, weights, upgrades):
    scenario, period, state = setting(seed, weights)
    rng = np.random.default_rng(seed)
    newcomer, *others = rng.permutation(period.ids[period.depots :]).tolist()
    count = rng.integers(1, min(len(others), len(state.routes)) + 1)
    load_random_routes(period, state, others, count, rng)
    state.mode["upgrades"], state.mode["blink_chance"] = upgrades, 0.4
    before = reference_value(
        scenario, period, replace(current(period, state), by_carrier=()), weights
    )
    trials = [(slot, 0, 0) for slot in range(count)] * 3
    free = np.flatnonzero(state.routes_by_type < period.fleet["count"]).tolist()
    homes = [
        (d, k) for k in free for d in range(period.depots) if period.fleet["home"][k] in (-1, d)
    ]
    for trial in trials + [(-1, *own) for own in homes if count < len(state.routes)]:
        delta = try_insertion(period.network, state, period.ids.index(newcomer), *trial)
        after = reference_value(scenario, period, current(period, state), weights)
        assert value_then_undo(period.network, state, True) == pytest.approx(after, abs=1e-4)
        assert before + delta == pytest.approx(after, abs=1e-4)


@given(SEEDS, st.sampled_from([(1, 0, 0), (0, 0, 1), (0.3, 0, 2)]))
@settings(max_examples=200)
def test_the_bounds_never_hide_the_cheapest_place_or_reload(seed, weights):
    scenario, period, state = setting(seed, weights)
    rng = np.random.default_rng(seed)
    newcomer, *others = rng.permutation(period.ids[period.depots :]).tolist()
    load_random_routes(period, state, others[:4], 1, rng)
    state.mode["blink_chance"] = 0
    state.mode["prunes"] = not (scenario.distances or scenario.durations)
    part = replace(current(period, state), by_carrier=())
    (route,), values = part.routes, []
    for k in range(len(route.customers) + 1):
        stops = [*route.customers[:k], newcomer, *route.customers[k:]]
        kept = [after + (after > k) for after in route.reloads if after != k]
        for new in ([k], [k + 1], [k, k + 1]) if k in route.reloads else ([], [k], [k + 1]):
            reloads = sorted(kept + new)
            if len(reloads) < scenario.vehicle_of(route).max_trips and not {0, len(stops)} & set(
                new
            ):
                own = replace(part, routes=[replace(route, customers=stops, reloads=reloads)])
                values.append(reference_value(scenario, period, own, weights))
    try_insertion(period.network, state, period.ids.index(newcomer), 0, 0, 0)
    assert value_then_undo(period.network, state, False) == pytest.approx(min(values), abs=1e-4)


@given(SEEDS, WEIGHTS, st.sampled_from([0.0, 30.0, 1e9]))
@settings(max_examples=120)
def test_the_running_value_is_right_after_every_move_taken_or_undone(seed, weights, temperature):
    scenario, period, state = setting(seed, weights)
    network, archive = period.network, new_archive(period.network, 0)
    controls = new_record(
        CONTROLS, temperature=temperature, cooling=1, mean_removed=4, reshape_chance=0.6,
        base_penalties=PENALTIES, best_value=np.inf,
    )  # fmt: skip
    load_giant_tour(network, state, NO_ROUTES, False)
    for _ in range(30):
        anneal(network, state, controls, archive, period.customers, 1)
        part = current(period, state)
        served = [*part.by_carrier, *(stop for route in part.routes for stop in route.customers)]
        assert sorted(served) == sorted(scenario.customers_in("1"))
        value = state.totals["value"] + np.dot(PENALTIES, [state.totals[name] for name in EXCESSES])
        assert value == pytest.approx(reference_value(scenario, period, part, weights), abs=1e-4)
