"""Points and lines as GeoJSON, with lines cut at the antimeridian as RFC 7946 asks."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

Place = tuple[float, float]  # longitude and latitude


def geometry(places: Sequence[Place]) -> dict[str, Any]:
    if len(places) == 1:
        return {"type": "Point", "coordinates": places[0]}
    if len(lines := _cut(places)) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _cut(places: Sequence[Place]) -> list[list[Place]]:
    """Each leg goes the shorter way round."""
    lines = [[places[0]]]
    for (lon, lat), end in pairwise(places):
        if abs(end[0] - lon) > 180:
            edge = math.copysign(180, lon)
            across = end[0] + 2 * edge - lon
            crossing = lat + (end[1] - lat) * (edge - lon) / across if across else lat
            lines[-1] += [(edge, crossing)] * (lon != edge)
            lines.append([(-edge, crossing)] * (end[0] != -edge or not across))
        lines[-1].append(end)
    return [line for line in lines if len(line) > 1]
