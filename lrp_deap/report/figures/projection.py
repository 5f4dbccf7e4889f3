"""Where a scenario's sites lie on a map."""

import math
from functools import cached_property

import numpy as np

from lrp_deap.model.parts import Site
from lrp_deap.model.roads import positions
from lrp_deap.model.scenario import Scenario
from lrp_deap.report.figures.coast import Outlines, outlines_around


class Projection:
    """`aspect` is the length of a unit north over that of a unit east. `corners` hold all sites."""

    def __init__(self, scenario: Scenario) -> None:
        points = positions((*scenario.depots, *scenario.customers))
        self.possible = not np.isnan(points).any()
        self._geographic = self.possible and scenario.geographic
        self.labels = ("Longitude", "Latitude") if self._geographic else ("x", "y")
        self.aspect, self._crosses_date_line = 1.0, False
        if self._geographic:
            lons, lats = points.T
            self.aspect = 1 / max(0.05, math.cos(math.radians(lats.mean())))
            self._crosses_date_line = np.abs(lons).min() > 90 and lons.min() < 0 < lons.max()
            lons += 360 * (lons < 0) * self._crosses_date_line
        self.corners = np.array([points.min(axis=0), points.max(axis=0)])

    def __call__(self, site: Site) -> tuple[float, float]:
        if site.lat is None or site.lon is None:
            return site.x or 0.0, site.y or 0.0
        return site.lon % 360 if self._crosses_date_line else site.lon, site.lat

    @cached_property
    def outlines(self) -> Outlines | None:
        least, most = self.corners
        return outlines_around(least, most, self.aspect) if self._geographic else None
