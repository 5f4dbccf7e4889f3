"""Which column is the demand or the capacity, where there are weights, volumes and counts."""

from dataclasses import replace

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.claims import Claim, Ground
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.loads import Measure
from lrp_deap.files.tables.matching import preferring
from lrp_deap.model.notices import warn


def _is_main_load(claim: Claim) -> bool:
    return claim.field.kind == "load" and claim.key not in ("pickup", "demand_sd")


def load_claims(claims: list[Claim]) -> list[Claim]:
    """Give the usable claims to the table's load, the best first."""
    own = [c for c in claims if _is_main_load(c) and c.fits and not c.sample.is_empty]
    return sorted((claim for claim in own if not claim.strange_words), key=lambda c: c.rank)


def offered_measures(layout: Layout) -> set[Measure]:
    """Give the measures that the orders' demand could be in."""
    own = load_claims(layout.claims)
    if own and own[0].is_certain:
        own = own[:1]
    measures = {claim.measure for claim in own}
    if measures == {None} and any(c.key == "volume" and c.is_named for c in layout.claims):
        return {Measure.WEIGHT}
    return {measure for measure in measures if measure}


def weigh_loads(layout: Layout, claims: list[Claim]) -> list[Claim]:
    """Prefer the load that is measured as the other table's is. Beside it, m3 are the volume."""
    own, wanted = load_claims(claims), layout.reading.loads
    if not own or own[0].ground is Ground.CHOSEN or not own[0].is_named:
        return claims
    best = next((claim for claim in own if claim.measure in wanted), own[0])
    if own[0].measure is None or (best.measure is Measure.COUNT and not best.unit):
        return claims
    volume = next(
        (f for f in layout.reading.known(layout.schema.fields) if f.key == "volume"), None
    )
    has_volume = any(claim.key == "volume" and claim.is_named for claim in claims)
    bulky = [claim for claim in own if claim.is_named and claim.measure is Measure.VOLUME]
    by_weight = best.is_named and best.measure is Measure.WEIGHT and Measure.VOLUME not in wanted
    if volume and not has_volume and len(bulky) == 1 and by_weight and best.measure in wanted:
        return weigh_loads(layout, [replace(c, field=volume) if c in bulky else c for c in claims])
    return claims if best is own[0] else preferring(claims, best)


def only_hinted_load(claims: list[Claim]) -> list[Claim]:
    """Where no header names the load, take the only column that hints at it."""
    own = load_claims(claims)
    if any(_is_main_load(claim) and claim.is_named and claim.fits for claim in claims):
        return claims
    if any(claim.key == "volume" and claim.is_named for claim in claims):
        # The volume itself may be the load, but never beside a weight.
        own = [claim for claim in own if claim.measure is Measure.WEIGHT]
    return preferring(claims, *own) if len(own) == 1 else claims


def warn_of_other_measure(layout: Layout, demand: Column) -> None:
    """A count may be in any unit, but a weight is never a volume."""
    measures = {demand.measure, *layout.reading.loads}
    if measures == {Measure.WEIGHT, Measure.VOLUME} and demand.measure:
        (other,) = layout.reading.loads
        warn(
            f"{layout.grid.name}: the demand in {shown(demand.header)} is {demand.measure.value}, "
            f"but the vehicles' capacity is {other.value}. Give both in one unit."
        )
