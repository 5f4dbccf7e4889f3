import pytest

from benchmarks import yardstick
from benchmarks.billed_networks import draw_billed_network
from benchmarks.networks import draw_network
from benchmarks.rich_networks import draw_rich_network
from lrp_deap.model.feasibility import require_possible
from tests.algorithms.test_depot_choice import two_regions


@pytest.mark.slow
@pytest.mark.parametrize("draw", [draw_network, draw_rich_network, draw_billed_network])
def test_networks_repeat_differ_and_are_not_plainly_impossible(draw):
    shapes, scenarios = zip(*map(draw, range(12)), strict=True)
    assert len(set(shapes)) == 12
    assert draw(3)[1] == scenarios[3]
    for scenario in scenarios:
        require_possible(scenario)


@pytest.mark.parametrize(("large_cost", "least"), [(550, 2 * 950), (650, 2 * 1000)])
def test_the_yardstick_finds_a_known_optimum(monkeypatch, large_cost, least):
    monkeypatch.setattr(yardstick, "ROUTING_MOVES", 20_000)
    monkeypatch.setattr(yardstick, "SPARE_CAPACITIES", (0,))
    plan, exact = yardstick.yardstick(two_regions(large_cost, 3), 0, 0)
    assert (plan.cost, exact) == (pytest.approx(3 * least), True)
