import moocore
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap.kernels.pareto import least_regret, nondominated, thin


def sphere(seed, count, objectives=3):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, objectives)))
    points = 1 - points / np.linalg.norm(points, axis=1, keepdims=True)
    return (points - points.min(axis=0)) / np.ptp(points, axis=0)


@given(st.integers(0, 1000), st.integers(4, 20), st.sampled_from([2, 3]))
def test_thinning_drops_the_least_hypervolume_first_and_keeps_the_ends(seed, count, objectives):
    points = sphere(seed, 30, objectives)
    kept, ends = list(range(30)), set(points.argmin(axis=0))

    def volume_without(row):
        return moocore.hypervolume(points[[k for k in kept if k != row]], ref=[1.1] * objectives)

    while len(kept) > count:
        kept.remove(max(set(kept) - ends, key=volume_without))
    assert thin(points, count).tolist() == kept


@pytest.mark.parametrize("roughly", [False, True])
def test_a_dense_front_keeps_its_ends_and_its_volume(roughly):
    points = sphere(1, 20_000)
    kept = thin(points, 300, roughly)
    assert 300 <= len(kept) <= (600 if roughly else 300)
    assert set(points.argmin(axis=0)) <= set(kept)
    whole, part = (moocore.hypervolume(rows, ref=[1.1] * 3) for rows in (points, points[kept]))
    assert part > 0.95 * whole


def test_rounding_noise_makes_no_plan_non_dominated():
    points = np.array([[0.1 + 0.2, 1, 1], [0.3, 2, 2], [0.1 + 0.2, 1, 1]])
    assert nondominated(points).tolist() == [0]


def test_the_rows_of_least_regret_serve_every_weighting_and_survive_thinning():
    rng = np.random.default_rng(1)
    points = 1 / rng.dirichlet(np.ones(3), 3000)
    points, weights = points[nondominated(points)], rng.dirichlet(np.ones(3), 50)
    favourites = least_regret(points, weights, 40, 0.02)
    kept = thin(points, 45, favourites=favourites)
    assert len(favourites) < 40
    assert len(kept) == 45
    assert ((points[kept] @ weights.T).min(axis=0) <= 1.02 * (points @ weights.T).min(axis=0)).all()
