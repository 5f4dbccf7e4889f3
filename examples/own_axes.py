"""A front and two of its plans on one's own axes."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import lrp_deap

scenario = lrp_deap.read_scenario(Path(__file__).parents[1] / "scenarios/northern-england.xlsx")
result = lrp_deap.solve(scenario)

figure = Figure((13, 4.3), layout="constrained")
front, *maps = figure.subplots(1, 3, width_ratios=[1.35, 1, 1])
lrp_deap.plot_front(result, ax=front).set_title(scenario.name)
for ax, (name, objective) in zip(maps, (("cheapest", "cost"), ("cleanest", "co2")), strict=True):
    plan = lrp_deap.pick_plan(result, objective=objective)
    lrp_deap.plot_routes(scenario, plan, "Summer", ax=ax).set_title(f"The {name} plan in summer")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "front.png", dpi=90)
