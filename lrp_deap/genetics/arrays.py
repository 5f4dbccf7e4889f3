"""A scenario as the arrays that the decoder reads."""

from itertools import accumulate
from typing import NamedTuple

import numpy as np

from lrp_deap.costs.pricing import period_tariffs
from lrp_deap.costs.records import depot_records, has_windows, site_records
from lrp_deap.kernels.locations import locations_by_period
from lrp_deap.kernels.matrices import location_matrices
from lrp_deap.model.design import needs_bases, tie_numbers
from lrp_deap.model.scenario import Scenario

# A row of `Tables.periods` says where the period's customers start in `sites`, where its matrices
# start, how many locations those have, which period is the first of its stage, and whether it is
# the last of its year.
FIRST_SITE, FIRST_CELL, LOCATIONS, STAGE_START, ENDS_YEAR = range(5)


class Tables(NamedTuple):
    """All that the decoder knows of a scenario."""

    layout: np.ndarray  # of the genes, as `individual` describes it
    periods: np.ndarray
    km: np.ndarray  # all matrices, flat
    travel: np.ndarray
    sites: np.ndarray  # these four are as `costs.records` makes them, for all periods together
    forbidden: np.ndarray
    depots: np.ndarray
    fleet: np.ndarray
    vehicle_types: np.ndarray  # each vehicle's row of `fleet`
    rates: np.ndarray  # these three are the periods' tariffs
    running: np.ndarray
    per_unit: np.ndarray
    repeats: np.ndarray  # the tariffs' factors for the carrier's bills
    ties: np.ndarray  # each site's number among the customers that keep one depot, or -1
    most_based: np.ndarray  # the count of each type that stays at its depot, or else -1
    tied: int  # how many such customers there are
    most_open: int
    windows: bool


def decoder_tables(
    scenario: Scenario, layout: np.ndarray, fleet: np.ndarray, vehicle_types: np.ndarray
) -> Tables:
    """Make the tables for genes of this layout and these vehicles."""
    by_period = [scenario.customers_in(period).values() for period in scenario.periods]
    locations = locations_by_period(scenario)
    rows = [
        own.row(c) for own, customers in zip(locations, by_period, strict=True) for c in customers
    ]
    sites, forbidden = site_records(scenario, [c for own in by_period for c in own], rows)
    first_sites = accumulate(map(len, by_period), initial=len(scenario.depots))

    distinct = list(dict.fromkeys(locations))
    matrices = [location_matrices(scenario, own) for own in distinct]
    sizes = accumulate((own.km.size for own in matrices), initial=0)
    first_cells = dict(zip(distinct, sizes, strict=False))
    km = _flat([own.km for own in matrices])

    stage_starts = [span.start for span in scenario.stage_spans for _ in span]
    year_ends = [index == year[-1] for year in scenario.year_spans for index in year]
    parts = zip(first_sites, locations, stage_starts, year_ends, strict=False)
    tariffs = period_tariffs(scenario)
    numbers = tie_numbers(scenario)
    ties = [
        own.get(c.road_id, -1)
        for own, orders in zip(numbers, by_period, strict=True)
        for c in orders
    ]
    counts = [np.inf if k.count is None else k.count for k in scenario.fleet]
    return Tables(
        layout=layout,
        periods=np.array(
            [(first, first_cells[own], own.size, *rest) for first, own, *rest in parts]
        ),
        km=km,
        travel=_flat([own.travel for own in matrices]) if scenario.durations else km,
        sites=sites,
        forbidden=forbidden,
        depots=depot_records(scenario.depots),
        fleet=fleet,
        vehicle_types=vehicle_types,
        rates=np.array([tariff.routes for tariff in tariffs]),
        running=np.array([tariff.running for tariff in tariffs]),
        per_unit=np.array([tariff.per_unit for tariff in tariffs]),
        repeats=np.array([tariff.carrier for tariff in tariffs]),
        ties=np.array([-1] * len(scenario.depots) + ties),
        most_based=np.where([needs_bases(scenario, k) for k in scenario.fleet], counts, -1.0),
        tied=max(ties) + 1,
        most_open=scenario.max_open_depots or len(scenario.depots),
        windows=has_windows(sites),
    )


def _flat(matrices: list[np.ndarray]) -> np.ndarray:
    return matrices[0].ravel() if len(matrices) == 1 else np.concatenate(matrices, axis=None)
