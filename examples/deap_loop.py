"""The toolbox in DEAP's own eaMuPlusLambda."""

import random

from deap import algorithms, tools

import lrp_deap

random.seed(1)
scenario = lrp_deap.read_scenario("R-3-5-20/30/25")
toolbox = lrp_deap.make_toolbox(scenario)
front = tools.ParetoFront()
algorithms.eaMuPlusLambda(
    toolbox.population(n=50), toolbox, mu=50, lambda_=50, cxpb=0.5, mutpb=0.5, ngen=100,
    halloffame=front, verbose=False,
)  # fmt: skip

for individual in front:
    check = lrp_deap.check_plan(scenario, toolbox.decode(individual))
    print(
        f"cost {check.cost:.0f}, {check.time:.1f} h, {check.co2:.0f} kg, feasible: {check.feasible}"
    )
