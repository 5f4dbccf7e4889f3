from contextlib import closing
from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lrp_deap.search.front import join
from lrp_deap.search.threads import Threads


@given(seed=st.integers(0, 1000), at_once=st.sampled_from([1, 30, 1000]))
def test_sums_filtered_in_blocks_are_the_non_dominated_ones(monkeypatch, seed, at_once):
    monkeypatch.setattr(join, "SUMS_AT_ONCE", at_once)
    one, other = np.random.default_rng(seed).integers(9, size=(2, 12, 3)).astype(float)
    sums = {tuple(a + b) for a, b in product(one, other)}
    best = [s for s in sums if not any(t != s and all(map(float.__le__, t, s)) for t in sums)]
    with closing(Threads(2)) as threads:
        left, right = join._best_pairs(one, other, threads)
    assert sorted(map(tuple, one[left] + other[right])) == sorted(best)
