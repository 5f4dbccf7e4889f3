"""pymoo's algorithms with our own operators. Usage: python -m benchmarks.with_pymoo SCENARIO"""

import random
import sys
from functools import partial
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.nsga3 import NSGA3
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.algorithms.moo.spea2 import SPEA2, SPEA2Survival
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from pymoo.util.ref_dirs import get_reference_directions

import lrp_deap
from benchmarks.plain_deap import GENERATIONS, RATE, SIZE
from lrp_deap.genetics.individual import Individual, gene_matrix
from lrp_deap.kernels.pareto import nondominated

ALGORITHMS = {
    "nsga2": NSGA2,
    "nsga3": partial(NSGA3, get_reference_directions("das-dennis", 3, n_partitions=12)),
    "spea2": lambda **options: SPEA2(survival=SPEA2Survival(normalize=True), **options),
    "sms-emoa": SMSEMOA,
}


def pymoo_front(path: str, name: str, seed: int, generations: int) -> np.ndarray:
    random.seed(seed)
    toolbox = lrp_deap.make_toolbox(lrp_deap.read_scenario(path))
    first = toolbox.population(n=SIZE)
    layout = first[0].layout

    class Plans(Problem):
        def _evaluate(self, rows: np.ndarray, out: dict, *_: Any, **__: Any) -> None:
            out["F"] = np.array(
                [toolbox.evaluate(Individual(row, layout)) for row in rows.astype(np.int32)]
            )

    class Mate(Crossover):
        def _do(self, problem: Problem, parents: np.ndarray, **_: Any) -> np.ndarray:
            children = parents.astype(np.int32, order="C")
            for one, other in zip(*children, strict=True):
                toolbox.mate(Individual(one, layout), Individual(other, layout))
            return children

    class Mutate(Mutation):
        def _do(self, problem: Problem, rows: np.ndarray, **_: Any) -> np.ndarray:
            rows = rows.astype(np.int32)
            for row in rows:
                toolbox.mutate(Individual(row, layout))
            return rows

    algorithm = ALGORITHMS[name](
        pop_size=SIZE,
        sampling=gene_matrix(first),
        crossover=Mate(2, 2, prob=RATE),
        mutation=Mutate(prob=RATE),
        eliminate_duplicates=False,
    )
    problem = Plans(n_var=len(first[0].genes), n_obj=3)
    population = minimize(problem, algorithm, ("n_gen", generations + 1), seed=seed).pop.get("F")
    return population[nondominated(population)]


if __name__ == "__main__":
    print(pymoo_front(sys.argv[1], "nsga2", 1, GENERATIONS).min(axis=0))
