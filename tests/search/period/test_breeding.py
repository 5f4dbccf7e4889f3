import numpy as np
import pytest

from lrp_deap import Customer, Depot, Route, Scenario, Vehicle
from lrp_deap.search.budget import Budget
from lrp_deap.search.period import breeding
from lrp_deap.search.period.jobs import WARM, Job
from lrp_deap.search.period.period import prepare_periods
from lrp_deap.search.period.router import Router
from lrp_deap.search.period.weighted import WeightedPeriod
from lrp_deap.search.threads import Threads

# Four roads out of the depot, each with one load of customers at 10, 11, 12 and 13 km. The best
# routes follow one road each, and drive 4 × 26 km.
ROADS = {"n": (0, 1), "e": (1, 0), "s": (0, -1), "w": (-1, 0)}
CROSSROADS = Scenario(
    depots=[Depot("D", x=0, y=0)],
    customers=[
        Customer(f"{road}{k}", x=(10 + k) * x, y=(10 + k) * y, demand=1)
        for road, (x, y) in ROADS.items()
        for k in range(4)
    ],
    vehicle=Vehicle(capacity=4),
)
BEST = ["n0 n1 n2 n3", "e0 e1 e2 e3", "s0 s1 s2 s3", "w0 w1 w2 w3"]
GOOD_NORTH_EAST = [*BEST[:2], "s0 w1 s2 w3", "w0 s1 w2 s3"]
GOOD_SOUTH_WEST = ["n0 e1 n2 e3", "e0 n1 e2 n3", *BEST[2:]]


@pytest.fixture
def router():
    return Router(WeightedPeriod(prepare_periods(CROSSROADS)[0], np.array([1.0, 0, 0])))


def solution(router, routes):
    giant_tour = router.period.giant_tour([Route("D", route.split()) for route in routes])
    job = Job(giant_tour, np.ones(1, bool), WARM, np.random.default_rng(1))
    return router.run_each([job], 0, Budget(Threads()))[0]


def as_text(period, giant_tour):
    return {" ".join(route.customers) for route in period.routes(giant_tour)}


def test_a_child_takes_the_donors_routes_near_the_centre_for_those_they_overlap(router):
    period, rng = router.period, np.random.default_rng(1)
    own, donor = (solution(router, r).giant_tour for r in (GOOD_NORTH_EAST, GOOD_SOUTH_WEST))
    centre = period.ids.index("s3")
    children = [
        as_text(period, breeding.with_donors_routes(period, own, donor, centre, rng))
        for _ in range(20)
    ]
    assert all(BEST[2] in child and len(child) == 4 for child in children)
    assert set(BEST) in children


def test_survivors_are_the_best_and_no_near_copy_of_a_better_one(router):
    reversed_route = ["n3 n2 n1 n0", *BEST[1:]]
    members = [solution(router, r) for r in (GOOD_SOUTH_WEST, BEST, reversed_route)]
    assert breeding._survivors(router.period, members, 3) == [members[1], members[0]]
    assert breeding._survivors(router.period, members, 1) == [members[1]]


@pytest.mark.parametrize("mutation_chance", [0, 1])
def test_crossing_and_mutating_each_lead_from_poor_members_to_the_best(
    router, monkeypatch, mutation_chance
):
    monkeypatch.setattr(breeding, "BREEDING", breeding.Breeding(mutation_chance=mutation_chance))
    members = [solution(router, routes) for routes in (GOOD_NORTH_EAST, GOOD_SOUTH_WEST)]
    assert min(member.value for member in members) > 150
    rng = np.random.default_rng(1)
    best, *_ = breeding.evolve(router, members, Budget(Threads(), 10_000), rng)
    assert (best.feasible, best.value) == (True, pytest.approx(104))
