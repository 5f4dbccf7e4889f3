"""Functions on arrays that give the same bits whichever vector instructions a processor has.

numpy's `exp`, `log`, `arcsin` and `**` (other than squares and roots) do not, and one bit can send
a search another way. These go through the C library, as `np.float_power` does. The search must
also sort with `kind="stable"` wherever the order of ties shows.
"""

import math

import numpy as np

log = np.vectorize(math.log, otypes=[float])
arcsin = np.vectorize(math.asin, otypes=[float])


def exp(values: np.ndarray) -> np.ndarray:
    return np.float_power(math.e, values)


def geomspace(first: float, last: float, count: int) -> np.ndarray:
    shares = np.linspace(0, 1, count)
    return np.float_power(first, 1 - shares) * np.float_power(last, shares)
