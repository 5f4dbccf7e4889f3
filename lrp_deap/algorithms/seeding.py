"""Seeding the generators that operators draw from."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from lrp_deap.kernels.compiling import kernel


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed each generator that an operator may use. Python's and numpy's are restored after."""
    states = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(seed % 2**32)
    try:
        yield
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


@kernel
def seed_numba(seed: int) -> None:
    np.random.seed(seed)
