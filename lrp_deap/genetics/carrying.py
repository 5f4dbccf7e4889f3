"""Which of a chromosome's orders go by carrier.

The carrier takes what it may of the orders that are left when all vehicles with a depot have gone,
and any order that no vehicle can take.
"""

import numpy as np

from lrp_deap.costs.days import unless_day
from lrp_deap.costs.pricing import OBJECTIVE_COUNT
from lrp_deap.genetics.periods import Period
from lrp_deap.kernels.compiling import inner_kernel

BY_CARRIER = 2  # among the marks, where 1 is a reload


@inner_kernel
def _hand_over(period: Period, position: int, repeats: float, sums: np.ndarray) -> bool:
    site = period.customers[period.order[position]]
    if site.may_go_by_carrier:
        period.marks[period.order[position]] = BY_CARRIER
        for objective in range(OBJECTIVE_COUNT):
            sums[objective] += repeats * site.carrier[objective]
    return site.may_go_by_carrier != 0


@unless_day(_hand_over)
@inner_kernel
def hand_over(period: Period, position: int, repeats: float, sums: np.ndarray) -> bool:
    """Give the order at this position to the carrier if that is allowed, and say if it is."""
    return False


@inner_kernel
def _end_of_driving(period: Period) -> int:
    end = len(period.order)
    while end > 0 and period.customers[period.order[end - 1]].may_go_by_carrier:
        end -= 1
    return end


@unless_day(_end_of_driving)
@inner_kernel
def end_of_driving(period: Period) -> int:
    """Give the position from which the carrier may take all orders."""
    return len(period.order)


@inner_kernel
def put_carried_last(period: Period, decoded_order: np.ndarray) -> None:
    filled = 0
    for carried in (False, True):
        for index in range(len(period.marks)):
            if (period.marks[period.order[index]] == BY_CARRIER) == carried:
                decoded_order[filled] = period.order[index]
                filled += 1
