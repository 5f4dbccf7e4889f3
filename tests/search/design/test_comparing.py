"""Screening and the race, where the first guess at the best depot is wrong on purpose."""

import numpy as np
import pytest

from lrp_deap import Customer, Depot, Scenario, Vehicle
from lrp_deap.search.budget import Budget
from lrp_deap.search.depots import estimate
from lrp_deap.search.design.error_model import ErrorModel
from lrp_deap.search.design.race import race
from lrp_deap.search.design.screening import Screening
from lrp_deap.search.design.trials import Trials
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.threads import Threads

# Twenty customers on a line from x = 100 to 119, in two full loads. From a depot at x, the best
# routes turn at 109 and at 119, and so drive 456 - 4 x km.
LINE = Scenario(
    depots=[Depot(f"at {x}", x=x, y=0, cost=1) for x in (0, 1, 2, 3)],
    customers=[Customer(str(k), x=100 + k, y=0, demand=1) for k in range(20)],
    vehicle=Vehicle(capacity=10),
    max_open_depots=1,
)
# Two depots of 10 could ship these 19 in sum, but not as whole orders.
TIGHT = Scenario(
    depots=[Depot(name, x=0, y=0, cost=100, capacity=10) for name in "ABC"],
    customers=[
        Customer(name, x=5, y=0, demand=size)
        for name, size in zip("abcd", (6, 6, 6, 1), strict=True)
    ],
    vehicle=Vehicle(capacity=10),
)


def budget(moves=np.inf):
    return Budget(Threads(), moves)


def screening_of(scenario, moves=1000):
    horizon = Horizon(scenario, (1, 0, 0))
    return Screening(Trials(horizon, {0: 1.0}, horizon.goal, moves), horizon.goal)


def winner(screening, moves=0):
    design, _ = race(screening, np.random.default_rng(1), budget(moves))
    return screening.trials.horizon.periods[0].depot_ids(design.depots[0])


def mislead(monkeypatch, factors):
    """Multiply what the estimate charges each depot."""
    charges = estimate.group_charges
    monkeypatch.setattr(estimate, "group_charges", lambda *own: charges(*own) * np.c_[factors])


def test_screening_finds_the_best_depot_although_the_estimate_ranks_it_last(monkeypatch):
    mislead(monkeypatch, [1, 1.01, 1.02, 1.03])
    screening = screening_of(LINE, 100_000)
    screening.run([], np.random.default_rng(1), budget(100_000))
    assert screening.pool.sets[screening.pool.estimates[0].argmin()].tolist() == [1, 0, 0, 0]
    assert sorted(t.value for t in screening.trials.made.values()) == pytest.approx(
        [444, 448, 452, 456]
    )
    assert winner(screening) == ["at 3"]


def test_screening_goes_on_until_a_set_of_depots_can_be_routed():
    screening = screening_of(TIGHT)
    screening.run([], np.random.default_rng(1), budget(100_000))
    assert (
        screening.pool.sets[
            screening.pool.designs(screening.pool.estimates, budget()).rows[0]
        ].sum()
        == 2
    )
    assert winner(screening) == ["A", "B", "C"]


def test_the_race_is_won_by_the_best_depot_although_its_first_trial_was_the_worst():
    screening, rng = screening_of(LINE), np.random.default_rng(1)
    trials, entries = screening.trials, [(0, flags.tobytes()) for flags in np.eye(4, dtype=bool)]
    trials.run(entries, 100, budget(10_000), rng)
    trials.made[entries[3]] = trials.made[entries[3]]._replace(value=470)
    assert winner(screening) != ["at 3"]
    assert winner(screening, 300_000) == ["at 3"]


def poor_depots_chosen(monkeypatch, seed):
    """Each of ten towns needs one of its two depots, and the estimate prefers the farther one.

    So it ranks the best of 1,024 designs last, and there are moves for about 40 trials.
    """
    towns = range(0, 10_000, 1000)
    scenario = Scenario(
        depots=[Depot(f"{km} km {x}", x=x, y=km, cost=30) for x in towns for km in (10, 11)],
        customers=[Customer(f"{x} {k}", x=x, y=0, demand=1) for x in towns for k in range(9)],
        vehicle=Vehicle(capacity=1),
    )
    with monkeypatch.context() as patch:
        mislead(patch, [1, 0.9] * 10)
        screening = screening_of(scenario)
        screening.run([], np.random.default_rng(seed), budget(50_000))
    return sum(name.startswith("11") for name in winner(screening))


def test_learning_the_estimates_error_leads_to_designs_that_it_ranks_last(monkeypatch):
    learning = np.mean([poor_depots_chosen(monkeypatch, seed) for seed in range(3)])
    fit = ErrorModel._fit
    monkeypatch.setattr(ErrorModel, "_fit", lambda own, seen, errors: fit(own, seen, 0 * errors))
    blind = np.mean([poor_depots_chosen(monkeypatch, seed) for seed in range(3)])
    assert learning <= 1 < 3 <= blind
