"""The paper's similarity distance, SD = 1 - sqrt((S1 + S2) / 2), averaged over the periods.

S1 is the share of depots in the same state. S2 is the mean over vehicles of |A ∩ B| / max(|A|, |B|)
for their two sets of customers, and 1 where both are empty.

Both are sums of one form: over features with the same label in two plans, the lesser of their two
weights. A customer's label is its vehicle and its weight 1 / |A|; an idle vehicle weighs 1; a
depot's label is its state. In that form one plan is compared with many at once.
"""

from collections.abc import Sequence

import numpy as np

from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.individual import (
    CUSTOMERS,
    DEPOTS,
    END,
    KEPT_OPEN,
    STOP_LIMITS,
    VEHICLES,
    Individual,
)
from lrp_deap.kernels.compiling import inner_kernel, lean_kernel


def distance(codec: Codec, one: Individual, other: Individual) -> float:
    """Give the paper's similarity distance, from 0 to 1.

    It is 0 for plans with the same depots, and the same customers on each vehicle.

    Parameters
    ----------
    one, other
        The two individuals.
    """
    return float(distance_matrix(codec, [one, other])[0, 1])


def distance_matrix(codec: Codec, pool: Sequence[Individual]) -> np.ndarray:
    layout = codec.layout
    lengths = np.diff(layout)
    ends = np.cumsum(lengths[:, VEHICLES] + lengths[:, CUSTOMERS] + lengths[:, KEPT_OPEN])
    labels, weights = np.zeros((2, ends[-1], len(pool)))
    _describe(codec.decode_all(pool), layout, labels, weights)
    distances = np.zeros((len(pool), len(pool)))
    _compare(labels, weights, ends, np.zeros(len(pool)), distances)
    return distances


@lean_kernel
def _describe(
    decoded: np.ndarray, layout: np.ndarray, labels: np.ndarray, weights: np.ndarray
) -> None:
    for row in range(len(decoded)):
        plan, first = decoded[row], 0
        for period in range(len(layout)):
            starts = layout[period]
            fleet, depots = starts[DEPOTS] - starts[VEHICLES], starts[END] - starts[KEPT_OPEN]
            for vehicle in range(fleet):
                weights[first + vehicle, row] = 1 / fleet
            served = 0
            for route in range(fleet):
                vehicle = plan[starts[VEHICLES] + route]
                if vehicle < 0:
                    break
                weights[first + vehicle, row], stops = 0, plan[starts[STOP_LIMITS] + vehicle]
                for stop in range(served, served + stops):
                    feature = first + fleet + plan[starts[CUSTOMERS] + stop]
                    labels[feature, row], weights[feature, row] = vehicle, 1 / (stops * fleet)
                served += stops
            first += fleet + starts[STOP_LIMITS] - starts[CUSTOMERS]
            for depot in range(depots):
                labels[first + depot, row] = plan[starts[KEPT_OPEN] + depot]
                weights[first + depot, row] = 1 / depots
            first += depots


@lean_kernel
def _compare(
    labels: np.ndarray,
    weights: np.ndarray,
    ends: np.ndarray,
    shared: np.ndarray,
    distances: np.ndarray,
) -> None:
    plans, share = labels.shape[1], 1 / len(ends)
    for row in range(plans):
        # Only the lower triangle is needed, but whole blocks suit the processor's vector units.
        first, columns = 0, min(plans, row // 32 * 32 + 32)
        for end in ends:
            for feature in range(first, end):
                _share(labels[feature], weights[feature], row, shared, columns)
            for column in range(columns):
                apart = 1 - np.sqrt(shared[column] / 2)
                distances[row, column] += apart * share if apart > 1e-12 else 0.0
                shared[column] = 0
            first = end
        for column in range(row):
            distances[column, row] = distances[row, column]


@inner_kernel
def _share(
    labels: np.ndarray, weights: np.ndarray, own: int, shared: np.ndarray, count: int
) -> None:
    label, weight = labels[own], weights[own]
    for other in range(count):
        lesser = weights[other] if weights[other] < weight else weight
        shared[other] += lesser if labels[other] == label else 0.0
