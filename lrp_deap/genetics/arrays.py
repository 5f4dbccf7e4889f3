"""A scenario as the arrays that the decoder reads."""

from itertools import accumulate

import numpy as np

from lrp_deap.genetics.individual import CUSTOMERS, END
from lrp_deap.kernels.fleet import barred, windows
from lrp_deap.kernels.matrices import period_matrices, places
from lrp_deap.model.limits import search_limit
from lrp_deap.model.scenario import Scenario


def decoder_arrays(
    scenario: Scenario, layout: np.ndarray, fleet: np.ndarray
) -> tuple[np.ndarray, ...]:
    """The arguments of `decode_genes` from `layout` on. `driving` names the columns."""
    customers = [c for period in scenario.periods for c in scenario.customers_in(period).values()]
    barred_rows, table = barred(scenario, customers)
    sizes = [(c.demand, c.service_minutes / 60, c.volume) for c in customers]
    orders = np.zeros((layout[-1, END], 6))
    rows = np.concatenate([np.arange(*starts[CUSTOMERS : CUSTOMERS + 2]) for starts in layout])
    orders[rows] = np.column_stack([sizes, windows(scenario, customers), barred_rows])
    depots = [
        (
            *(d.cost, search_limit(d.capacity), d.opening_cost, d.closing_cost),
            *(d.open_at_start, d.must_open, d.must_close, *hours),
        )
        for d, hours in zip(scenario.depots, windows(scenario, scenario.depots), strict=True)
    ]
    types = np.repeat(np.arange(len(fleet)), fleet["count"])
    rules = np.array([scenario.max_open_depots or len(depots), scenario.keep_depots, *types])
    return layout, *_roads(scenario), orders, np.array(depots), fleet, table, rules


def _roads(scenario: Scenario) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where each period's matrices start, and all km and all travel in one row each."""
    keys = [places(scenario, period) for period in scenario.periods]
    distinct = dict(zip(keys, scenario.periods, strict=True))
    matrices = [
        period_matrices(scenario, scenario.customers_in(p).values()) for p in distinct.values()
    ]
    offsets = dict(
        zip(distinct, accumulate((m.km.size for m in matrices), initial=0), strict=False)
    )
    km = _flat([m.km for m in matrices])
    travel = _flat([m.travel for m in matrices]) if scenario.durations else km
    return np.array([offsets[key] for key in keys]), km, travel


def _flat(matrices: list[np.ndarray]) -> np.ndarray:
    return matrices[0].ravel() if len(matrices) == 1 else np.concatenate(matrices, axis=None)
