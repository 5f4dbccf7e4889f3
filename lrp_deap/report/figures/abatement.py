"""The abatement curve, beside the price of a tonne for each of its main steps."""

import numpy as np
from matplotlib.figure import Figure

from lrp_deap.algorithms.highlights import find_best_buy
from lrp_deap.files.results.result import Result, baseline_of_horizon
from lrp_deap.report.choosing.abatement import Curve
from lrp_deap.report.choosing.choices import cost_in_view
from lrp_deap.report.choosing.scope import span_in_words
from lrp_deap.report.choosing.words import amount, in_money
from lrp_deap.report.figures.drawing import colour, literal, short_ticks

LOG_ABOVE = 30  # the highest price over the lowest


def abatement_figure(result: Result, curve: Curve) -> Figure:
    figure, plans = Figure((12, 4.8), layout="constrained"), result.plans
    costs, prices = figure.subplots(1, 2)
    stairs = [plans[index] for index in (curve.start, *(step.plan_index for step in curve.steps))]
    most_cost = cost_in_view(plans, baseline_of_horizon(result)) or np.inf
    stairs = [plan for plan in stairs if plan.cost <= most_cost]
    costs.step(
        [p.co2 for p in stairs], [p.cost for p in stairs], ".-", where="pre", color=colour(0)
    )
    best_buy = find_best_buy(plans)
    costs.plot(
        plans[best_buy].co2, plans[best_buy].cost, "*", ms=15, color=colour(1), mec="black",
        label=f"best buy (plan {best_buy + 1})",
    )  # fmt: skip
    if baseline := baseline_of_horizon(result):
        costs.plot(baseline.co2, baseline.cost, "X", ms=11, color=colour(5), label="baseline")
    costs.set(
        xlabel="Cap on CO2 (kg), tighter to the right",
        ylabel=literal(in_money("Cost", result.scenario)),
    )
    costs.set_title("The least cost for each cap", fontsize="medium")
    short_ticks(costs.xaxis, costs.yaxis)
    costs.invert_xaxis()
    costs.legend()
    if steps := curve.main_steps:
        widths, heights = np.array([(step.tonnes, step.price) for step in steps]).T
        bars = prices.bar(
            widths.cumsum() - widths, heights, widths, align="edge", color=colour(4), ec="black",
            lw=0.6, log=heights.max() > LOG_ABOVE * heights.min() > 0,
        )  # fmt: skip
        labels = [f"{amount(step.price)} (plan {step.plan_index + 1})" for step in steps]
        prices.bar_label(bars, labels, size=8, rotation=90, padding=3)
        prices.margins(y=0.85)
        short_ticks(prices.yaxis)
    else:
        prices.text(
            0.5,
            0.5,
            "The cheapest plan is also the cleanest.",
            ha="center",
            transform=prices.transAxes,
        )
    prices.set(
        xlabel="Tonnes saved against the cheapest plan",
        ylabel=literal(in_money("Price of a tonne", result.scenario)),
    )
    prices.set_title("The main steps", fontsize="medium")
    for ax in (costs, prices):
        ax.locator_params("x", nbins=6)
        ax.grid(alpha=0.25)
    span = literal(span_in_words(result.scenario), 110)
    figure.suptitle(f"{literal(result.scenario.name)}: what less CO2 costs\nTotals for {span}")
    return figure
