"""Settling the columns of depots, of customers and of sources."""

import re
from collections.abc import Collection

from lrp_deap.files.scenarios.columns import DEMAND
from lrp_deap.files.scenarios.matching.loads import only_hinted_load, weigh_loads
from lrp_deap.files.scenarios.matching.periods import weigh_periods
from lrp_deap.files.scenarios.period_columns import add_only_demand, speaks_of_demand
from lrp_deap.files.tables.claims import Claim, Ground
from lrp_deap.files.tables.headers import plain_words, words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.matching import preferring
from lrp_deap.model.errors import InputError

_PAIRS = (("lat", "lon"), ("x", "y"))
_POSITION_KEYS = {"lat", "lon", "x", "y", "position"}
_OPENING_HOURS = re.compile(r"^(?!.*(window|\btw\b|deliver)).*(open|clos|hours)")


def settle_sites(layout: Layout, has_roads: bool, needed: list[str]) -> None:
    """Choose among the claims, and require what no such table can do without."""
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
    if not (begun or has_roads or "position" in columns):
        problems.append(_no_position(layout))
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
        own = (c for c in claims if c.key in pair or (c.key in plain and c.ground <= Ground.NAME))
        return [*others, *own]
    likely = [claim for claim in points if not claim.strange_words and claim.is_borne_out]
    # A column of positions is no id, whatever its header.
    others = [c for c in others if all(c.position != point.position for point in likely)]
    return preferring([*others, *likely], *likely[: len(likely) == 1])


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


def _no_position(layout: Layout) -> str:
    start = f"{layout.place}: no columns give a position."
    answers, unused = layout.answers, layout.unused()
    if points := [claim for claim in layout.claims if claim.key == "position"]:
        return f"{start} {answers.offer(answers.use('position', c.position) for c in points)}"
    hinted = {c.key: c.position for c in reversed(layout.claims) if c.key in _PAIRS[0]}
    angles = [k for k in unused if layout.samples[k].has_angles]
    guess = hinted if len(hinted) == 2 else dict(zip(_PAIRS[0], angles, strict=False))
    if len(guess) == 2:
        lines = (answers.use(key, guess[key]) for key in _PAIRS[0])
        return f"{start} Are these the latitude and the longitude? {answers.offer(lines, True)}"
    return (
        f"{start} Name them lat and lon, or x and y{layout.or_choose('lat')}; or give a table of "
        "distances."
    )
