from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap.search.depots.trellis import Trellis


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_the_best_paths_are_those_of_brute_force(seed, periods):
    rng = np.random.default_rng(seed)
    sizes, cost_weights = rng.integers(1, 5, periods), np.array([1.0, 0.0, 3.0])
    values = [rng.uniform(0, 9, (3, size)) for size in sizes]
    steps = [rng.uniform(0, 9, shape) for shape in pairwise(sizes)]
    for step in steps:
        step[1:, 1:][rng.random(step[1:, 1:].shape) < 0.4] = np.inf
    trellis, paths = Trellis(values, steps, cost_weights), np.array([*product(*map(range, sizes))])

    def value(row, path):
        money = sum(step[pair] for step, pair in zip(steps, pairwise(path), strict=True))
        own = sum(period[row, state] for period, state in zip(values, path, strict=True))
        return np.inf if money == np.inf else own + cost_weights[row] * money

    totals = np.array([[value(row, path) for path in paths] for row in range(3)])
    assert (trellis.best_paths() == paths[totals.argmin(axis=1)]).all()
    for period, size in enumerate(sizes):
        found = trellis.paths_through(np.full(size, period), np.arange(size))
        for state in range(size):
            allowed = np.where(paths[:, period] == state, totals, np.inf)
            assert trellis.through(period)[:, state] == pytest.approx(allowed.min(axis=1))
            assert (found[state] == paths[allowed[0].argmin()]).all()
