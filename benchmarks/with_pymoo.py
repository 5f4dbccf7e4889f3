"""pymoo's NSGA-II, given our compiled operators. Usage: python -m benchmarks.with_pymoo SCENARIO"""

import random
import sys
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import lrp_deap
from benchmarks.plain_deap import GENERATIONS, RATE, SIZE
from lrp_deap.genetics.individual import Individual, gene_matrix


def main(path: str) -> None:
    random.seed(1)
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

    algorithm = NSGA2(
        pop_size=SIZE,
        sampling=gene_matrix(first),
        crossover=Mate(2, 2, prob=RATE),
        mutation=Mutate(prob=RATE),
        eliminate_duplicates=False,
    )
    problem = Plans(n_var=len(first[0].genes), n_obj=3)
    print(minimize(problem, algorithm, ("n_gen", GENERATIONS + 1), seed=1).F.min(axis=0))


if __name__ == "__main__":
    main(sys.argv[1])
