"""Settling the columns of depots, of customers and of sources."""

import re
from collections.abc import Collection
from typing import NamedTuple

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.columns import DEMAND
from lrp_deap.files.scenarios.hints import POSTCODE
from lrp_deap.files.scenarios.matching.loads import only_hinted_load, weigh_loads
from lrp_deap.files.scenarios.matching.periods import weigh_periods
from lrp_deap.files.scenarios.period_columns import (
    add_beside_periods,
    add_only_demand,
    add_period_columns,
    ask_of_other_measures,
    periods_of_pickups,
    speaks_of_demand,
)
from lrp_deap.files.tables.claims import Claim, Ground
from lrp_deap.files.tables.headers import plain_words, words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.matching import Question, preferring
from lrp_deap.files.tables.questions import offer
from lrp_deap.model.errors import InputError

_PAIRS = (("lat", "lon"), ("x", "y"))
_POSITION_KEYS = {"lat", "lon", "x", "y", "position"}
_OPENING_HOURS = re.compile(r"^(?!.*(window|\btw\b|deliver)).*(open|clos|hours)")


class Wide(NamedTuple):
    """The columns for single periods, as labels by keys such as "demand in May"."""

    labels: list[str]
    loads: dict[str, str]
    volumes: dict[str, str]


def settle_customers(
    layout: Layout, has_roads: bool, periods: Collection[str], has_times: bool = False
) -> Wide:
    """`periods` is the setting."""
    loads, version = add_period_columns(layout, periods), layout.reading.format
    labels = list(loads.values())
    if version > 2:
        labels = labels or periods_of_pickups(layout, periods)
        loads |= add_beside_periods(layout, "pickup", labels)
    volumes = add_beside_periods(layout, "volume", labels) if version > 1 else {}
    ask_of_other_measures(layout, loads)
    settle_sites(layout, has_roads, ["id"] if loads else ["id", "demand"], has_times)
    return Wide(labels, loads, volumes)


def settle_sites(
    layout: Layout, has_roads: bool, needed: list[str], has_times: bool = False
) -> None:
    """Choose among the claims, and require what no such table can do without.

    With `has_times`, a table of durations stands in for positions that no column seems to give.
    """
    needed = [key for key in needed if key not in layout.filled]
    claims = _one_position(layout, layout.claims, has_roads)
    if any(key.startswith(("demand in ", "pickup in ")) for key in layout.columns):
        claims = [c for c in claims if c.key not in ("demand", "period", "volume")]
        claims += [c for c in layout.plain_claims if c.key in ("demand", "volume")]
    if layout.reading.format == 1:
        claims = _as_format_1(claims, [*needed, *(() if has_roads else _POSITION_KEYS)])
    if layout.schema.role == "customers":
        claims = _booked_windows_first(weigh_periods(layout, weigh_loads(layout, claims)))
        collects = any(claim.key == "pickup" and claim.is_named for claim in claims)
        if "demand" in needed and not collects and not speaks_of_demand(layout):
            claims = only_hinted_load(claims)
    layout.settle(claims)
    columns = layout.columns
    if "demand" in needed and "demand" not in columns:
        add_only_demand(layout)
        if "pickup" in columns:
            needed = [key for key in needed if key != "demand"]
        elif "demand" not in columns and (volume := columns.pop("volume", None)):
            layout.add_column(volume.position, DEMAND, volume.unit)
    begun = [key for pair in _PAIRS if set(pair) & columns.keys() for key in pair]
    problems = layout.missing([*needed, *begun])
    is_placed = begun or has_roads or any(map(layout.has, (*_POSITION_KEYS, "postcode")))
    if not is_placed and (message := _no_position(layout, has_times)):
        problems.append(message)
    if problems:
        raise InputError(*problems)


def _one_position(layout: Layout, claims: list[Claim], has_roads: bool) -> list[Claim]:
    """Keep the claims of one way to give a position, and of any that a plain name begins."""
    plain = {claim.key for claim in layout.plain_claims} & _POSITION_KEYS - {"position"}
    named = {claim.key for claim in claims if claim.is_named}
    pair = next((p for p in _PAIRS if set(p) <= named and (not plain or set(p) & plain)), ())
    points = sorted((c for c in claims if c.key == "position"), key=lambda claim: claim.rank)
    others = [claim for claim in claims if claim.key not in _POSITION_KEYS]
    if points and points[0].ground is Ground.CHOSEN:
        return [*others, points[0]]
    if pair or plain or (has_roads and not layout.reading.is_strict):
        own = [c for c in claims if c.key in pair or (c.key in plain and c.ground <= Ground.NAME)]
        # Curr_lat may be where a truck was, so any column of whole positions is a rival.
        if pair and all(claim.strange_words for claim in own):
            _ask_whose_position(layout, own, [c for c in points if c.is_borne_out])
        return [*others, *own]
    ids = {claim.position for claim in others if claim.key == "id" and claim.is_certain}
    likely = [c for c in points if not c.strange_words and c.is_borne_out and c.position not in ids]
    # A column of positions is no id, unless it has that very name.
    others = [c for c in others if all(c.position != point.position for point in likely)]
    return preferring([*others, *likely], *likely[: len(likely) == 1])


def _ask_whose_position(layout: Layout, pair: list[Claim], points: list[Claim]) -> None:
    if not points:
        return
    lat = min((claim for claim in pair if claim.key in ("lat", "x")), key=lambda claim: claim.rank)
    layout.discussed.update(claim.position for claim in points)
    lines = [layout.answers.use("position", claim.position) for claim in points]
    layout.ask(
        Question(
            f"{shown(lat.header)} gives a position, and so does "
            f"{' and '.join(shown(claim.header) for claim in points)}. Which is the site's own?",
            [*lines, layout.answers.use(lat.key, lat.position)],
            f"For now, {shown(lat.header)} is used.",
        )
    )


def _as_format_1(claims: list[Claim], needed: Collection[str]) -> list[Claim]:
    """A table of format 1 that needs no prefixed header is read without any."""
    plain = {claim.key for claim in claims if claim.ground <= Ground.NAME and claim.fits}
    prefixed = [c for c in claims if c.ground is Ground.PREFIXED and c.key not in plain]
    # There, a volume is the demand only if nothing else is.
    demands = [claim for claim in prefixed if claim.key == "demand"]
    volumes = [claim for claim in demands if "volume" in words(claim.header)]
    dropped = volumes * (len(volumes) < len(demands))
    if not any(claim.key in needed for claim in prefixed):
        dropped = prefixed
    return [claim for claim in claims if claim not in dropped]


def _booked_windows_first(claims: list[Claim]) -> list[Claim]:
    """A window that was booked is narrower than the hours in which the customer is open."""
    times = [c for c in claims if c.field.kind in ("clock", "window") and c.sample.distinct]
    hours = [c for c in times if c.is_named and _OPENING_HOURS.match(plain_words(c.header))]
    booked = [c for c in times if c.is_named and c not in hours and c.is_borne_out]
    if not hours:
        return claims
    hinted = [c for c in times if c.field.kind == "window" and c.is_hinted and not c.strange_words]
    hinted = [claim for claim in hinted if not _OPENING_HOURS.match(plain_words(claim.header))]
    rivals = [
        claim
        for claim in booked or hinted[:1]
        if any("window" in (claim.key, other.key) or claim.key == other.key for other in hours)
    ]
    return preferring(claims, *rivals)


def _no_position(layout: Layout, has_times: bool) -> str:
    start = f"{layout.place}: no columns give a position."
    answers, unused = layout.answers, layout.unused()
    if points := [c for c in layout.claims if c.key == "position" and c.position in unused]:
        return f"{start} {answers.offer(answers.use('position', c.position) for c in points)}"
    hinted = {c.key: c.position for c in reversed(layout.claims) if c.key in _PAIRS[0]}
    angles = [k for k in unused if layout.samples[k].has_angles]
    guess = hinted if len(hinted) == 2 else dict(zip(_PAIRS[0], angles, strict=False))
    if len(guess) == 2:
        lines = (answers.use(key, guess[key]) for key in _PAIRS[0])
        return f"{start} Are these the latitude and the longitude? {answers.offer(lines, True)}"
    if has_times:
        return ""
    codes = [k for k, name in unused.items() if re.search(POSTCODE, plain_words(name))]
    if codes and any(field.key == "postcode" for field in layout.schema.fields):
        return f"{start} {answers.offer(answers.use('postcode', k) for k in codes)}"
    if codes:
        return (
            f"{start} {shown(layout.heading.typed[codes[0]])} can stand in for one, with a file of "
            "postcodes such as GeoNames' for your country. Put its name in this line. "
            + offer(['postcodes = "GB.zip"'])
        )
    return (
        f"{start} Name them lat and lon, or x and y{layout.or_choose('lat')}; or give a table of "
        "distances."
    )
