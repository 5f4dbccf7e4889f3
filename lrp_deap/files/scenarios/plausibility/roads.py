"""Road tables against the straight lines between the sites, and against each other."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lrp_deap.files.problems import shown
from lrp_deap.model.parts import Site
from lrp_deap.model.roads import RoadMatrix, positions, straight_matrix
from lrp_deap.model.scenario import Scenario

MOST_SITES = 1500  # a larger scenario's pairs are sampled
MILE_KM = 1.609344
LEAST_STRAIGHT_KM = 0.2  # nearer sites say nothing of the roads' unit


class Bounds(NamedTuple):
    """What is still believed. Detours are road km for each straight km, as the median of all."""

    least_detour: float = 0.95
    most_detour: float = 6
    least_single_detour: float = 0.7
    slack_km: float = 1  # for rounding, and for a site's way to its road
    usual_km: float = 3000  # the median, if there are no positions
    least_kmh: float = 3
    most_kmh: float = 160
    marker_times: float = 20  # the value that nine tenths of the others stay below


BOUNDS = Bounds()
# What people write for no road: nines, the largest whole numbers of computers, and powers of ten.
_MARKERS = np.array([10.0**k - less for k in range(3, 16) for less in (0, 1)])
_MARKERS = np.append(_MARKERS, [2.0**k - less for k in (15, 16, 31, 32) for less in (0, 1)])
_CONVERSIONS = np.array([1, 1000, 1 / MILE_KM, 60, 1 / 60])


def doubts_of_roads(
    scenario: Scenario, sites: Sequence[Site], tables: Mapping[str, str], trusts_positions: bool
) -> Iterator[str]:
    if not (scenario.distances or scenario.durations):
        return
    once = list({site.road_id: site for site in reversed(sites)}.values())[::-1]
    pairs = _Pairs(once[:: 1 + len(once) // MOST_SITES], trusts_positions)
    km = pairs.straight * scenario.detour
    for role, roads in (("distances", scenario.distances), ("durations", scenario.durations)):
        if roads is None:
            continue
        values, unit = pairs.select(roads), "km" if role == "distances" else "minutes"
        markers = _markers(values, km)
        if markers.any():
            yield (
                f"{tables[role]}: {pairs.example(markers, values, unit)}, far more than any real "
                f'road here. If it stands for no road, write "unreachable". {_count(markers)}'
            ).strip()
            values[markers] = np.nan
        if role == "distances":
            doubt, factor = _doubt_of_km(pairs, values)
            km = values * factor if factor else km
        else:
            doubt = _doubt_of_minutes(pairs, values, km)
        yield from [f"{tables[role]}: {doubt}".strip()] if doubt else ()


class _Pairs:
    """Matrices over some sites, with nan wherever there is nothing to compare."""

    def __init__(self, sites: Sequence[Site], trusts_positions: bool) -> None:
        self.ids = [site.road_id for site in sites]
        points = positions(sites) * (1 if trusts_positions else np.nan)
        self.straight = straight_matrix(
            points, points, any(s.lat is not None for s in sites), np.arcsin
        )
        self.apart = self.straight >= LEAST_STRAIGHT_KM

    def select(self, roads: RoadMatrix) -> np.ndarray:
        values = roads.select(self.ids)
        values[np.isinf(values)] = np.nan
        np.fill_diagonal(values, np.nan)
        return values

    def example(self, among: np.ndarray, values: np.ndarray, unit: str) -> str:
        """Of those pairs, the one that is farthest apart."""
        rank = np.where(among, np.nan_to_num(self.straight), -1)
        start, end = np.unravel_index(rank.argmax(), rank.shape)
        text = f"from {shown(self.ids[start])} to {shown(self.ids[end])} is "
        text += f"{values[start, end]:,.10g} {unit}"
        straight = self.straight[start, end]
        return text if np.isnan(straight) else f"{text} for {straight:,.1f} km in a straight line"


def _markers(values: np.ndarray, km: np.ndarray) -> np.ndarray:
    """Values that stand far above the rest, or look like a marker and fit no distance."""
    known = values[~np.isnan(values)]
    if not len(known):
        return np.zeros(values.shape, bool)
    top = known.max()
    rest = known[known < top / 2]
    is_marker = np.isclose(top * _CONVERSIONS[:, None], _MARKERS, rtol=1e-9, atol=0).any()
    usual = np.quantile(rest, 0.9) if rest.any() else np.inf
    reach = np.nanmax(km) if not np.isnan(km).all() else 0
    if is_marker and known[known < top].max(initial=0) < top / 2:
        # Alone, a power of ten may as well be metres.
        alone = not rest.any() and (round(top) % 10 != 0 or top != round(top) or top > 1e7)
        if (alone or top > 3 * usual) and top > BOUNDS.most_detour * reach:
            return values == top
    return (values > BOUNDS.marker_times * usual) & (values > BOUNDS.marker_times * km)


def _doubt_of_km(pairs: _Pairs, km: np.ndarray) -> tuple[str, float]:
    """A warning or "", and the factor that would make the values km; 0 if there is none."""
    known = ~np.isnan(km)
    compared = known & pairs.apart
    if not compared.any():
        if known.any() and np.isnan(pairs.straight).all():
            if not km[known].any():
                return "all distances are 0.", 0
            if np.median(km[known]) > BOUNDS.usual_km:
                return f"{pairs.example(known, km, 'km')}.{_say('distance', 'metres', 'm')}", 0.001
        return "", 1
    # Whole numbers may have been cut down.
    lost = 1.0 if (km[known] % 1 == 0).all() else 0.05
    detour = float(np.median(km[compared] / pairs.straight[compared]))
    lenient = np.median((km[compared] + lost) / pairs.straight[compared])
    misfit = f"the roads do not fit the positions: {pairs.example(compared, km, 'km')}."
    if detour > BOUNDS.most_detour:
        if detour < 300:
            return f"{misfit} Are they durations, or are the ids mixed up?", 0
        unit, factor = (("metres", "m"), 0.001) if detour < 3500 else (("feet", "ft"), 0.0003048)
        return misfit + _say("distance", *unit), factor
    if lenient < BOUNDS.least_detour:
        if detour * MILE_KM >= BOUNDS.least_detour:
            return misfit + _say("distance", "miles", "mi"), MILE_KM
        cause = "Was the table ever filled in?" if detour == 0 else "Is it in km?"
        return f"{misfit} No road is shorter than that. {cause}", 0
    short = compared & (km + BOUNDS.slack_km < BOUNDS.least_single_detour * pairs.straight)
    if short.any():
        advice = 'Check the positions and the ids; for no road, write "unreachable".'
        return f"{pairs.example(short, km, 'km')}. {advice} {_count(short)}", 1
    return "", 1


def _doubt_of_minutes(pairs: _Pairs, minutes: np.ndarray, km: np.ndarray) -> str:
    known = ~np.isnan(minutes)
    compared = known & (km >= LEAST_STRAIGHT_KM)
    if not compared.any():
        return ""
    paces = minutes[compared] / km[compared]
    if not (pace := float(np.median(paces))):
        far = compared & (km > BOUNDS.most_kmh / 60)
        return f"{pairs.example(far, minutes, 'minutes')}. Is it filled in?" if far.any() else ""
    speed = f"the durations mean a usual speed of {60 / pace:,.3g} km/h: "
    speed += f"{pairs.example(compared, minutes, 'minutes')}."
    if 60 / pace < BOUNDS.least_kmh:
        return speed + _say("duration", "seconds", "s")
    if 60 / pace > BOUNDS.most_kmh:
        return speed + _say("duration", "hours", "h")
    instant = compared & (km > 2 * BOUNDS.most_kmh / 60 * (minutes + 1))
    if instant.any():
        return f"{pairs.example(instant, minutes, 'minutes')}. Is that right? {_count(instant)}"
    return ""


def _say(key: str, unit: str, short: str) -> str:
    return (
        f' They look like {unit}: if so, head the column or the corner "{key} ({short})", or give '
        f'the setting {key}_unit as "{short}".'
    )


def _count(pairs: np.ndarray) -> str:
    return f"It is one of {pairs.sum():,} such pairs." if pairs.sum() > 1 else ""
