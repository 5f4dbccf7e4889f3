"""Seeded scenarios that use every feature of the model, for property tests."""

from dataclasses import replace
from itertools import compress

import numpy as np

from lrp_deap import Carrier, Customer, Depot, RoadMatrix, Scenario, Source, Supply, Vehicle

RICH_RULES = (
    *("types", "counts", "max_hours", "cost_per_hour", "speeds", "max_km", "volume", "max_stops"),
    *("homes", "windows", "depots", "vehicles", "hours", "day_start"),
)


def random_scenario(seed, most_customers=12, most_periods=3):
    """A small feasible scenario; each constraint and each matrix is present half the time."""
    rng = np.random.default_rng(seed)

    def maybe(value, otherwise=None):
        return value if rng.random() < 0.5 else otherwise

    def position():
        return {"x": rng.uniform(0, 50), "y": rng.uniform(0, 50)}

    periods = [str(n + 1) for n in range(rng.integers(1, most_periods + 1))]
    sizes = [rng.integers(0 if n else 1, most_customers + 1) for n in range(len(periods))]
    customers = [
        Customer(
            f"c{n}",
            **position(),
            demand=maybe(rng.uniform(0, 20), int(rng.integers(0, 20))),
            service_minutes=rng.uniform(0, 30),
            period=period,
        )
        for period, size in zip(periods, sizes, strict=True)
        for n in range(size)
    ]
    count = rng.integers(1, 5)
    most_open = maybe(int(rng.integers(1, count + 1)))
    busiest = max(sum(c.demand for c in customers if c.period == p) for p in periods)
    switching = maybe(1, 0)
    depots = [
        Depot(
            f"D{n}",
            **position(),
            cost=rng.uniform(0, 300),
            capacity=maybe(1.2 * busiest / (most_open or count) + 25),
            opening_cost=switching * rng.uniform(0, 500),
            closing_cost=switching * rng.uniform(0, 200),
            open_at_start=maybe(True, False),
        )
        for n in range(count)
    ]
    ids = [depot.id for depot in depots] + [f"c{n}" for n in range(max(sizes))]
    return Scenario(
        name=f"random-{seed}",
        depots=depots,
        customers=customers,
        periods=periods,
        max_open_depots=most_open,
        vehicle=Vehicle(
            capacity=50,
            count=maybe(int(max(sizes) // 2 + 1)),
            fixed_cost=maybe(40, 0),
            cost_per_km=2,
            max_hours=maybe(5),
        ),
        distances=maybe(RoadMatrix(ids, rng.uniform(1, 60, (len(ids), len(ids))))),
        durations=maybe(RoadMatrix(ids, rng.uniform(1, 70, (len(ids), len(ids))))),
    )


def rich_scenario(seed, most_customers=12, most_periods=3, chance=0.5):
    """A small scenario in which each rule on routes is present by `chance`. It may be infeasible."""
    plain, rng = (
        random_scenario(seed, most_customers, most_periods),
        np.random.default_rng([seed, 2]),
    )
    on = dict(zip(RICH_RULES, rng.random(len(RICH_RULES)) < chance, strict=True))

    def maybe(rule, value, otherwise=None, share=0.6):
        return value if on[rule] and rng.random() < share else otherwise

    depot_ids = list(plain.depots_by_id)
    most = max(len(plain.customers_in(period)) for period in plain.periods)
    electric = {"kwh_empty": 0.2, "kwh_full": 0.3, "co2_per_kwh": 0.25}
    fleet = [
        Vehicle(
            f"V{n}", capacity=rng.uniform(20, 45) if n else 50, fixed_cost=rng.uniform(0, 60),
            cost_per_km=rng.uniform(0.5, 2), count=maybe("counts", 1 if n else most // 2 + 1),
            max_hours=maybe("max_hours", rng.uniform(3.5, 6)), cost_per_hour=maybe("cost_per_hour", 20, 0),
            speed_kmh=maybe("speeds", rng.uniform(40, 80), 60), duration_factor=maybe("speeds", 1.2, 1),
            max_km=maybe("max_km", rng.uniform(60, 120) if n else 200), volume=maybe("volume", 8 + 4 * (n == 0)),
            max_stops=maybe("max_stops", int(rng.integers(2, 5))),
            depot=maybe("homes", str(rng.choice(depot_ids))) if n else None, **(electric if n == 1 else {}),
        )
        for n in range(rng.integers(2, 4) if on["types"] else 1)
    ]  # fmt: skip
    customers = []
    for customer in plain.customers:
        start = rng.uniform(360, 660)
        some_depots = rng.choice(depot_ids, 2).tolist()
        customers.append(
            replace(
                customer, volume=maybe("volume", rng.uniform(0, 6), 0),
                earliest_minutes=maybe("windows", start), latest_minutes=maybe("windows", max(start + rng.uniform(0, 120), 510)),
                depots=maybe("depots", some_depots, (), 0.25), vehicles=maybe("vehicles", ["V0", fleet[-1].id][: rng.integers(1, 3)], (), 0.3),
            )
        )  # fmt: skip
    depots = [
        replace(d, opens_minutes=maybe("hours", rng.uniform(330, 420)), closes_minutes=maybe("hours", rng.uniform(760, 900)))
        for d in plain.depots
    ]  # fmt: skip
    return replace(
        plain, vehicle=None, vehicles=fleet, customers=customers, depots=depots,
        day_start_minutes=maybe("day_start", 380),
    )  # fmt: skip


def with_depot_rules(scenario, seed):
    """The scenario with some of `must_open`, `must_close` and `keep_depots`; it stays feasible."""
    rng = np.random.default_rng([seed, 1])
    depots = list(scenario.depots)
    most_open = scenario.max_open_depots or len(depots)
    for index in rng.permutation(len(depots))[: rng.integers(min(most_open, 2) + 1)]:
        depots[index] = replace(depots[index], must_open=True)
    spare = [index for index, depot in enumerate(depots) if not depot.must_open]
    if len(depots) > most_open and rng.random() < 0.7:
        depots[spare[0]] = replace(depots[spare[0]], must_close=True)
    return replace(scenario, depots=depots, keep_depots=bool(rng.random() < 0.6))


def with_whole_bill(scenario, seed):
    """The scenario with each term of the whole bill present by chance. No plan is ruled out by it,
    but for those that change depots within a stage."""
    rng = np.random.default_rng([seed, 3])

    def maybe(value, otherwise=0):
        return value if rng.random() < 0.6 else otherwise

    shares = maybe([0.2, 0.6], [None, None])
    sources = maybe(
        [Source(f"S{n}", x=rng.uniform(-90, 140), y=100 * n, share=shares[n]) for n in range(2)], []
    )
    depots = [
        replace(
            depot, co2=maybe(rng.uniform(0, 40)), cost_per_unit=maybe(rng.uniform(0, 3)),
            co2_per_unit=maybe(rng.uniform(0, 0.6)), source="S1" if sources and rng.random() < 0.3 else None,
        )
        for depot in scenario.depots
    ]  # fmt: skip
    fleet = [
        replace(
            vehicle, ownership_cost=maybe(rng.uniform(50, 900)), owned=maybe(int(rng.integers(2))),
            cost_per_hour=vehicle.cost_per_hour or maybe(15),
            co2_per_km=None if vehicle.electric or rng.random() < 0.7 else rng.uniform(0.2, 0.9),
        )
        for vehicle in scenario.fleet
    ]  # fmt: skip
    stages = np.cumsum(rng.random(len(scenario.periods)) < 0.4)
    return replace(
        scenario, depots=depots, sources=sources,
        supply=Supply(capacity=200, cost_per_km=1.2, fuel_empty=0.2, fuel_full=0.35, fixed_cost=30) if sources else None,
        repeats={label: maybe(rng.uniform(0.3, 9), 1) for label in scenario.periods},
        stages=maybe({label: f"stage {n}" for label, n in zip(scenario.periods, stages, strict=True)}, {}),
        **{"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]},
    )  # fmt: skip


def with_working_day(scenario, seed):
    """The scenario with each rule of the working day present by chance, and at least one."""
    rng = np.random.default_rng([seed, 5])
    rules = ("trips", "open", "shifts", "pickups", "carrier")
    on = {rule for rule in rules if rng.random() < 0.5} or {rules[seed % 5]}

    def maybe(rule, value, otherwise=None, share=0.6):
        return value if rule in on and rng.random() < share else otherwise

    fleet = [
        replace(
            vehicle, capacity=maybe("trips", max(20, vehicle.capacity / 2), vehicle.capacity),
            max_trips=maybe("trips", int(rng.integers(2, 5)), 1, 0.8), reload_minutes=maybe("trips", 15, 0),
            returns=maybe("open", False, True) or (n == 0 and "pickups" in on),
            shift_start_minutes=maybe("shifts", rng.uniform(300, 450)),
            shift_end_minutes=maybe("shifts", rng.uniform(700, 900)),
        )
        for n, vehicle in enumerate(scenario.fleet)
    ]  # fmt: skip
    customers = [
        replace(
            c, pickup=maybe("pickups", rng.uniform(0, 15), 0), demand=maybe("pickups", 0, c.demand, 0.3),
            carrier_cost=maybe("carrier", rng.uniform(5, 120)),
        )
        for c in scenario.customers
    ]  # fmt: skip
    rate = maybe("carrier", rng.uniform(1, 9), share=0.3)
    carrier = Carrier(hours=rng.uniform(0.5, 9), co2_per_unit=rng.uniform(0, 2), cost_per_unit=rate)
    return replace(
        scenario, customers=customers, carrier=carrier if "carrier" in on else None,
        **{"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]},
    )  # fmt: skip


def with_max_routes(scenario, seed, chance=0.4):
    """By `chance`, the scenario with few routes from most depots. That may leave it infeasible."""
    rng = np.random.default_rng([seed, 7])
    if rng.random() >= chance:
        return scenario
    limits = rng.choice([0, 1, 1, 1, 2, 2, None, None], len(scenario.depots))
    pairs = zip(scenario.depots, limits, strict=True)
    return replace(scenario, depots=[replace(depot, max_routes=most) for depot, most in pairs])


def with_unit_costs(scenario, seed, may_have_radius=True):
    """The scenario with each price for a stop or for energy, service by load and radius present by chance."""
    rng = np.random.default_rng([seed, 8])

    def maybe(value, otherwise=0):
        return value if rng.random() < 0.5 else otherwise

    fleet = [
        replace(k, cost_per_stop=maybe(rng.uniform(1, 20)), **{} if k.has_flat_co2 else {"fuel_price": maybe(2.1), "kwh_price": maybe(0.9)})
        for k in scenario.fleet
    ]  # fmt: skip
    has_radius = rng.random() < 0.4 and may_have_radius
    return replace(
        scenario, service_minutes_per_unit=maybe(rng.uniform(0, 0.6)),
        depots=[replace(d, radius_km=maybe(rng.uniform(25, 60), None) if has_radius else None) for d in scenario.depots],
        supply=scenario.supply and replace(scenario.supply, fuel_price=maybe(1.7)),
        **{"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]},
    )  # fmt: skip


def tied_scenario(seed, most_customers=12, most_periods=4):
    """A scenario with territories, vehicles that stay at their depots or both, and other rules by chance."""
    rng = np.random.default_rng([seed, 9])
    drawn = (any_scenario(seed + 1_000_003 * k, most_customers, most_periods) for k in range(99))
    scenario = next(own for own in drawn if len(own.depots) > 1 and len(own.periods) > 1)
    scenario = with_unit_costs(with_max_routes(scenario, seed, 0.15), seed)
    territories, stays = [(True, True), (True, True), (True, False), (False, True)][rng.integers(4)]
    fleet = [
        replace(k, stays_at_depot=stays and (n == 0 or rng.random() < 0.5), ownership_cost=k.ownership_cost or 80 * rng.integers(2))
        for n, k in enumerate(scenario.fleet)
    ]  # fmt: skip
    orders = list(scenario.customers)
    if splits := len(scenario.customers_in("1")) < most_customers and rng.random() < 0.3:
        orders[0] = replace(orders[0], demand=60)
    return replace(
        scenario, territories=territories, keep_depots=not scenario.stages or rng.random() < 0.5,
        customers=orders, split_orders=bool(splits),
        depots=[replace(d, cost=d.cost / 8, opening_cost=d.opening_cost / 8, capacity=d.capacity and d.capacity + 60 * splits) for d in scenario.depots],
        **{"vehicles": fleet} if scenario.vehicles else {"vehicle": fleet[0]},
    )  # fmt: skip


def days_scenario(seed, most_customers=12, most_periods=4):
    """A scenario with orders that may wait, recurring customers or both, and other rules by chance."""
    rng = np.random.default_rng([seed, 11])
    make = tied_scenario if rng.random() < 0.4 else any_scenario
    for turn in range(999):
        scenario = make(seed + 1_000_003 * turn, most_customers, most_periods)
        periods, rows = scenario.periods, []
        waits, recurs = [(True, True), (True, False), (False, True)][rng.integers(3)]
        for name in dict.fromkeys(row.id for row in scenario.stated.customers):
            own = [row for row in scenario.stated.customers if row.id == name]
            if recurs and rng.random() < 0.5:
                sets = [
                    list(compress(periods, rng.random(len(periods)) < 0.5)) or [periods[-1]]
                    for _ in range(3)
                ]
                how = (
                    {"patterns": sets}
                    if rng.random() < 0.7
                    else {"visits": rng.integers(1, len(periods) + 1)}
                )
                rows.append(replace(own[0], period="1", **how))
            else:
                kept = [row for row in own if row is own[0] or rng.random() < 0.4]
                rows += [
                    replace(row, may_wait=rng.integers(3) if waits and rng.random() < 0.3 else None)
                    for row in kept
                ]
        scenario = replace(
            scenario, customers=rows, may_wait=waits * rng.integers(1, 3), period_hours=rng.choice([0.5, 24]),
            keep_depots=scenario.keep_depots or rng.random() < 0.7, repeats=scenario.repeats if rng.random() < 0.5 else {},
        )  # fmt: skip
        if scenario.days.movable:
            return scenario
    raise AssertionError


def any_scenario(seed, most_customers=12, most_periods=3):
    """A scenario in which every group of rules is present by chance. It may be infeasible."""
    draws = np.random.default_rng([seed, 4]).random(4)
    scenario = (rich_scenario if draws[0] < 0.7 else random_scenario)(
        seed, most_customers, most_periods
    )
    scenario = with_depot_rules(scenario, seed) if draws[1] < 0.4 else scenario
    scenario = with_working_day(scenario, seed) if draws[3] < 0.6 else scenario
    return with_whole_bill(scenario, seed) if draws[2] < 0.5 else scenario
