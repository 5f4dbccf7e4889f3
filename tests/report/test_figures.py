from itertools import pairwise

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg

from lrp_deap import Customer, Depot, PeriodPlan, Plan, Route, Scenario, Vehicle
from lrp_deap.report.figures.convergence import convergence_figure
from lrp_deap.report.figures.projection import Projection
from lrp_deap.report.figures.routes import _route_figure


def test_ticks_stay_short_for_millions_and_for_a_value_that_only_rounding_changed():
    history = np.array([[1e7, 0, 3e7, 19.3440340624 + 1e-12, 5], [3e7, 1, 1e7, 19.3440340624, 4]])
    figure = convergence_figure("s", ["a", "b", "c"], {"memetic": [history]}, True)
    FigureCanvasAgg(figure).draw()
    assert "20 M" in [label.get_text() for label in figure.axes[0].get_yticklabels()]
    for ax in figure.axes:
        assert max(len(label.get_text()) for label in ax.get_yticklabels()) <= 6
        boxes = [label.get_window_extent() for label in ax.get_xticklabels()]
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))


def test_a_depot_keeps_its_colour_in_all_periods():
    scenario = Scenario(
        depots=[Depot(f"D{n}", x=n, y=0) for n in range(12)],
        customers=[Customer("a", x=0, y=1, demand=1, period=period) for period in "12"],
        vehicle=Vehicle(capacity=1),
    )
    routes = [Route("D9", ["a"])]
    parts = [PeriodPlan("1", ["D9"], routes), PeriodPlan("2", ["D0", "D9"], routes)]
    plan = Plan(parts, cost=1, time=1, co2=1)
    first, second = _route_figure(scenario, Projection(scenario), plan, "").axes
    assert first.lines[9].get_markerfacecolor() == second.lines[9].get_markerfacecolor()
    assert second.lines[0].get_markerfacecolor() != second.lines[9].get_markerfacecolor()
