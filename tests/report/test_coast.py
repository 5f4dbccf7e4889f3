import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

from lrp_deap import Customer, Depot, PeriodPlan, Plan, Scenario, Vehicle, plot_routes
from lrp_deap.report.figures.projection import Projection


def scenario_of(*places):
    depots = [Depot(f"d{k}", lon=lon, lat=lat) for k, (lon, lat) in enumerate(places)]
    shop = Customer("c", lon=places[0][0], lat=places[0][1], demand=1)
    return Scenario(depots=depots, customers=[shop], vehicle=Vehicle(capacity=1))


@pytest.mark.parametrize(
    ("land", "water"),
    [
        ((-1.55, 53.8), (1.5, 54.0)),  # Leeds and the North Sea
        ((178.0, -17.8), (-179.5, -19.5)),  # Fiji, across the date line
        ((-87.9, 41.9), (-87.0, 42.5)),  # Chicago and Lake Michigan
        ((87.6, 43.8), (-30.0, 0.0)),  # half the world
    ],
)
def test_land_and_water_lie_where_they_should(land, water):
    scenario = scenario_of(land, water)
    project = Projection(scenario)

    def is_dry(site):
        layers = project.outlines[:3]
        return sum(Path(line).contains_point(project(site)) for own in layers for line in own) % 2

    assert [is_dry(depot) for depot in scenario.depots] == [1, 0]
    assert sum(len(line) for layer in project.outlines for line in layer) < 60_000


def test_a_border_is_drawn_and_the_sites_set_the_view():
    scenario = scenario_of((7.6, 48.58), (7.95, 48.5))  # on both sides of the Rhine
    (border,) = Projection(scenario).outlines.borders[:1]
    assert np.abs(border - (7.8, 48.57)).max(axis=1).min() < 0.06
    ax = plot_routes(scenario, Plan([PeriodPlan("1", [], [])]), ax=Figure().subplots())
    ax.figure.draw_without_rendering()
    assert len(ax.collections) == 4 and 7.5 < ax.get_xlim()[0] < 7.6


def test_a_town_gets_no_outlines_which_would_be_too_coarse():
    assert Projection(scenario_of((24.93, 60.16), (24.96, 60.18))).outlines is None
