"""Random numbers for kernels, from the generator SplitMix64.

Its state is an array that the caller owns, so a search repeats exactly on any thread.
"""

import numpy as np

from lrp_deap.kernels.compiling import inner_kernel


def new_rng(seed: int) -> np.ndarray:
    return np.array([seed % 2**64], dtype=np.uint64)


@inner_kernel
def uniform(rng: np.ndarray) -> float:
    """Draw a number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return int(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inner_kernel
def coin(rng: np.ndarray) -> bool:
    """Draw True or False with even chances."""
    return uniform(rng) < 0.5


@inner_kernel
def below(rng: np.ndarray, count: int) -> int:
    """Draw a whole number from 0 to `count` - 1."""
    return int(uniform(rng) * count)
