"""All checks, in order."""

from collections.abc import Collection, Mapping

from lrp_deap.files.scenarios.plausibility.positions import doubt_of_plane, doubts_of_globe
from lrp_deap.files.scenarios.plausibility.quantities import doubts_of_fleet, doubts_of_orders
from lrp_deap.files.scenarios.plausibility.roads import doubts_of_roads
from lrp_deap.model.notices import warn
from lrp_deap.model.parts import Site
from lrp_deap.model.scenario import Scenario


def warn_of_implausible(
    scenario: Scenario, tables: Mapping[str, str], stated: Collection[str]
) -> None:
    """`tables` has each table's name by its role. `stated` are the keys that came with a unit."""
    places: dict[tuple[object, ...], Site] = {}
    for site in (*scenario.depots, *scenario.customers):
        places.setdefault((site.road_id, site.position), site)
    sites = list(places.values())
    if plane := doubt_of_plane(sites, stated):
        warn(f"{tables['depots']} and {tables['customers']}: {plane}")
    doubts = [
        *doubts_of_globe(sites),
        *doubts_of_roads(scenario, sites, tables, trusts_positions=not plane),
        *(f"{tables['customers']}: {doubt}" for doubt in doubts_of_orders(scenario, stated)),
        *doubts_of_fleet(scenario, stated),
    ]
    for doubt in doubts:
        warn(doubt)
