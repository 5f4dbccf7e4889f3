"""An individual as the search's giant tours, while an operator changes it."""

from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.codec import Codec
from lrp_deap.genetics.decoding import VIOLATION
from lrp_deap.genetics.individual import DayGenes, Individual
from lrp_deap.search.horizon.horizon import Horizon
from lrp_deap.search.period.period import carried_sites
from lrp_deap.search.routing.state import CARRIED, RELOAD_BIT, SITE_BITS, SITE_MASK


class _Numbers(NamedTuple):
    """The search leaves out what is never used, and sorts the rest. This translates both ways."""

    to_search: np.ndarray  # -1 for what it has left out
    to_genes: np.ndarray


def _numbers(in_genes: list, in_search: list, first: int = 0) -> _Numbers:
    index = {name: number for number, name in enumerate(in_search, first)}
    to_search = np.array([index.get(name, -1) for name in in_genes], dtype=np.int32)
    to_genes = np.zeros(first + len(in_search), np.int32)
    to_genes[to_search[to_search >= 0]] = np.flatnonzero(to_search >= 0)
    return _Numbers(to_search, to_genes)


class Workshop:
    """What the operators need of a scenario. It never changes."""

    def __init__(self, codec: Codec) -> None:
        self.codec, scenario = codec, codec.scenario
        self.horizon = horizon = Horizon(scenario, goal=(1, 0, 0))
        first = horizon.periods[0]
        self.depots = _numbers(list(scenario.depots_by_id), first.ids[: first.depots])
        self.types = _numbers([vehicle.id for vehicle in scenario.fleet], first.type_ids)
        self.customers = [
            _numbers(list(scenario.customers_in(own.label)), own.ids[own.depots :], own.depots)
            for own in horizon.periods
        ]
        self.first_vehicles = codec.vehicle_types.searchsorted(self.types.to_genes)
        self.stages = horizon.switching.stages
        self.stage_of = [stage for stage in self.stages for _ in stage]


class Draft:
    """`routes` and `values` are the decoder's, for the individual as it came."""

    def __init__(self, workshop: Workshop, individual: Individual) -> None:
        self.workshop, self.individual = workshop, individual
        codec = workshop.codec
        decoded, self.values, self.routes = codec.decode_routes(individual)
        self._decoded = Individual(decoded, codec.layout)
        self.changed = Individual(individual.genes.astype(np.int32), codec.layout)
        self._bounds = self.routes["period"].searchsorted(np.arange(len(codec.layout) + 1))

    @property
    def feasible(self) -> bool:
        return bool(self.values[VIOLATION] == 0)

    def routes_of(self, index: int) -> np.ndarray:
        return self.routes[self._bounds[index] : self._bounds[index + 1]]

    def open_depots(self, index: int) -> np.ndarray:
        return self._decoded[index].kept_open[self.workshop.depots.to_genes] != 0

    def depots_by_stage(self) -> np.ndarray:
        return np.array([self.open_depots(stage.start) for stage in self.workshop.stages])

    def vehicles_used(self) -> dict[int, np.ndarray]:
        """Give each period's `Period.vehicles_used`."""
        workshop, routes, periods = self.workshop, self.routes, self.workshop.horizon.periods
        by_depot = len(workshop.horizon.ownership.based) > 0
        used = np.zeros(
            (len(periods), periods[0].depots ** by_depot, len(periods[0].fleet)), np.int64
        )
        depots = workshop.depots.to_search[routes["depot"]] * by_depot
        np.add.at(used, (routes["period"], depots, workshop.types.to_search[routes["type"]]), 1)
        return {
            k: np.append(own.sum(axis=0), own[:, periods[k].based]) for k, own in enumerate(used)
        }

    def giant_tour(self, index: int) -> np.ndarray:
        workshop, routes = self.workshop, self.routes_of(index)
        sizes = routes["segment"]["stops"].astype(np.int64)
        genes, driven = self._decoded[index], sizes.sum()
        sites = workshop.customers[index].to_search[genes.customers]
        stops, carried = sites[:driven], CARRIED - sites[driven:]
        if isinstance(genes, DayGenes):
            stops += RELOAD_BIT * genes.reloads[genes.customers[:driven]]
        if workshop.horizon.periods[index].rich:
            stops += np.repeat((workshop.types.to_search[routes["type"]] + 1) << SITE_BITS, sizes)
        # An infeasible individual may use a depot that the search does not have.
        depots = np.maximum(workshop.depots.to_search[routes["depot"]], 0)
        starts = sizes.cumsum() - sizes + np.arange(len(sizes))
        is_stop = np.ones(len(stops) + len(sizes), bool)
        is_stop[starts] = False
        giant_tour = np.empty(len(is_stop), np.int32)
        giant_tour[starts], giant_tour[is_stop] = depots, stops
        return np.append(giant_tour, carried)

    def write(self, index: int, giant_tour: np.ndarray) -> None:
        """Give a period these routes, unless some customer or vehicle is lacking."""
        workshop, genes = self.workshop, self.changed[index]
        period, sites = workshop.horizon.periods[index], giant_tour[giant_tour >= 0]
        is_depot = sites < period.depots
        starts = np.flatnonzero(is_depot)
        stops, carried = sites[~is_depot], carried_sites(giant_tour)
        if len(stops) + len(carried) != period.size:
            return
        vehicles = np.arange(len(starts)) + workshop.first_vehicles[0]
        if len(period.fleet) > 1:
            types = np.maximum((sites[starts + 1] >> SITE_BITS) - 1, 0)
            order = np.argsort(types, kind="stable")
            ranks = np.arange(len(order)) - types[order].searchsorted(types[order])
            if (ranks >= period.fleet["count"][types[order]]).any():
                return
            vehicles[order] = workshop.first_vehicles[types[order]] + ranks
        elif len(starts) > period.most_routes:
            return
        genes.customers[:] = workshop.customers[index].to_genes[
            np.append(stops & SITE_MASK, carried)
        ]
        if isinstance(genes, DayGenes):
            genes.reloads[:] = 0
            genes.reloads[genes.customers[: len(stops)]] = stops & RELOAD_BIT != 0
        genes.depots[:] = genes.stop_limits[:] = 0
        genes.depots[vehicles] = workshop.depots.to_genes[sites[starts]] + 1
        genes.stop_limits[vehicles] = np.diff(starts, append=len(sites)) - 1
        genes.vehicles[:] = np.append(vehicles, np.flatnonzero(genes.depots == 0))

    def keep_open(self, index: int, depots: np.ndarray) -> None:
        """Say which depots stay open in a period even if they have no route."""
        flags = self.changed[index].kept_open
        flags[:] = 0
        flags[self.workshop.depots.to_genes[depots]] = 1

    def commit(self) -> bool:
        """Change the individual, unless that would take it further from being feasible."""
        individual, genes = self.individual, self.changed.genes
        if np.array_equal(genes, individual.genes):
            return False
        values = self.workshop.codec.values_of(self.changed)
        if values[VIOLATION] > self.values[VIOLATION] or np.array_equal(values, self.values):
            return False
        individual.genes[:] = genes
        del individual.fitness.values
        return True
