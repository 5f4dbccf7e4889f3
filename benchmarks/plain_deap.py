"""NSGA-II as it is usually written with DEAP: lists, deepcopy and selNSGA2.

It has the same chromosome, operators and rates as ours, for a scenario with only the paper's
constraints. Usage: python -m benchmarks.plain_deap SCENARIO
"""

import random
import sys

from deap import algorithms, base, creator, tools

import lrp_deap

SIZE, GENERATIONS, RATE = 100, 1000, 0.7


class Problem:
    def __init__(self, scenario: lrp_deap.Scenario) -> None:
        self.vehicle, self.depots = scenario.vehicle, scenario.depots
        self.customers = [list(scenario.customers_in(p).values()) for p in scenario.periods]
        sites = [[*self.depots, *customers] for customers in self.customers]
        self.km = [[[scenario.leg(a, b)[0] for b in own] for a in own] for own in sites]

    def genes(self) -> list:
        fleet = self.vehicle.count
        return [
            [
                random.sample(range(fleet), fleet),
                [random.randint(0, len(self.depots)) for _ in range(fleet)],
                random.sample(range(len(customers)), len(customers)),
            ]
            for customers in self.customers
        ]

    def evaluate(self, individual: list) -> tuple[float, float, float]:
        vehicle, offset = self.vehicle, len(self.depots)
        cost = time = co2 = 0.0
        for (vehicles, homes, order), customers, km in zip(
            individual, self.customers, self.km, strict=True
        ):
            depots = [homes[k] - 1 for k in vehicles if homes[k]] or [0]
            depots += depots[:1] * (len(vehicles) - len(depots))
            served, used = 0, set()
            for depot in depots:
                if served == len(order):
                    break
                here, load, way, clock = depot, 0.0, 0.0, 0.0
                while (
                    served < len(order)
                    and load + customers[order[served]].demand <= vehicle.capacity
                ):
                    customer, site = customers[order[served]], offset + order[served]
                    way += km[here][site]
                    clock += km[here][site] / vehicle.speed_kmh
                    time += clock
                    clock += customer.service_minutes / 60
                    co2 += vehicle.co2_per_load_km * customer.demand * way
                    here, load, served = site, load + customer.demand, served + 1
                way += km[here][depot]
                cost += vehicle.fixed_cost + vehicle.cost_per_km * way
                co2 += vehicle.co2_per_empty_km * way
                used.add(depot)
            cost += sum(self.depots[depot].cost for depot in used)
            if served < len(order):
                return (1e60,) * 3
        return cost, time, co2

    def mutate(self, individual: list) -> tuple[list]:
        period = random.choice(individual)
        for vector in period:
            start, stop = stretch(vector)
            vector[start:stop] = vector[start:stop][::-1]
        period[1][random.randrange(len(period[1]))] = random.randint(0, len(self.depots))
        return (individual,)


def stretch(vector: list) -> tuple[int, int]:
    start, last = sorted(random.choices(range(len(vector)), k=2))
    return start, last + 1


def crossed(own: list, given: list, start: int) -> list:
    taken = set(given)
    return (
        [g for g in own[:start] if g not in taken]
        + given
        + [g for g in own[start:] if g not in taken]
    )


def mate(one: list, other: list) -> tuple[list, list]:
    period = random.randrange(len(one))
    for index, (a, b) in enumerate(zip(one[period], other[period], strict=True)):
        start, stop = stretch(a)
        if index == 1:
            a[start:stop], b[start:stop] = b[start:stop], a[start:stop]
        else:
            a[:], b[:] = crossed(a, b[start:stop], start), crossed(b, a[start:stop], start)
    return one, other


def main(path: str) -> None:
    random.seed(1)
    problem, toolbox = Problem(lrp_deap.read_scenario(path)), base.Toolbox()
    creator.create("Fitness", base.Fitness, weights=(-1.0,) * 3)
    creator.create("Individual", list, fitness=creator.Fitness)
    toolbox.register("mate", mate)
    toolbox.register("mutate", problem.mutate)
    population, children = [], [creator.Individual(problem.genes()) for _ in range(SIZE)]
    for _ in range(GENERATIONS + 1):
        for child in children:
            if not child.fitness.valid:
                child.fitness.values = problem.evaluate(child)
        population = tools.selNSGA2(population + children, SIZE)
        children = algorithms.varAnd(tools.selTournamentDCD(population, SIZE), toolbox, RATE, RATE)
    print([min(individual.fitness.values[k] for individual in population) for k in range(3)])


if __name__ == "__main__":
    main(sys.argv[1])
