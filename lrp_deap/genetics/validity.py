"""Whether genes form a chromosome. Kernels check no bounds, so they ask this first."""

import numpy as np

from lrp_deap.genetics.individual import CUSTOMERS, DEPOTS, END, KEPT_OPEN, STOP_LIMITS, VEHICLES
from lrp_deap.kernels.compiling import kernel, shared_kernel
from lrp_deap.model.errors import InputError

WRONG_LENGTH = 1
_FAULTS = (
    "",
    "its genes do not have the length that this scenario needs",
    "`vehicles` must hold each of 0 … K - 1 once",
    "`customers` must hold each of 0 … n - 1 once",
    "`depots` must be from 0 (idle) to the number of depots",
    "`stop_limits` must not be negative",
)


def invalid(fault: int, who: str = "An individual") -> InputError:
    return InputError(f"{who} is not valid: {_FAULTS[fault]}.")


@kernel
def find_fault(genes: np.ndarray, layout: np.ndarray) -> int:
    """0 for a valid chromosome, else a number for `invalid`."""
    if len(genes) != layout[-1, -1]:
        return WRONG_LENGTH
    seen = np.zeros(len(genes), np.bool_)
    for period in range(len(layout)):
        fault = period_fault(genes, layout[period], seen)
        if fault:
            return fault
    return 0


@shared_kernel
def period_fault(genes: np.ndarray, starts: np.ndarray, seen: np.ndarray) -> int:
    """`seen` is as long as the genes, and false within this period."""
    for vector, fault in ((VEHICLES, 2), (CUSTOMERS, 3)):
        first, end = starts[vector], starts[vector + 1]
        for index in range(first, end):
            if not 0 <= genes[index] < end - first or seen[first + genes[index]]:
                return fault
            seen[first + genes[index]] = True
    for vehicle in range(starts[DEPOTS] - starts[VEHICLES]):
        if not 0 <= genes[starts[DEPOTS] + vehicle] <= starts[END] - starts[KEPT_OPEN]:
            return 4
        if genes[starts[STOP_LIMITS] + vehicle] < 0:
            return 5
    return 0
