"""Settling the columns of a fleet, which may list types or single vehicles."""

import re

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.matching.loads import only_hinted_load, weigh_loads
from lrp_deap.files.tables.claims import Claim, Ground
from lrp_deap.files.tables.headers import plain_words, words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.matching import LEAST_RUN, Question, preferring

_NUMBER_OF_ONE = re.compile(r"(?!number of).* (number|no|nr)$")  # as in "Truck Number"
MOST_OF_A_TYPE = 50  # in a usual fleet


def settle_vehicles(layout: Layout, needs_capacity: bool) -> bool:
    """Choose among the claims. Say whether a column numbers the vehicles, one in each row."""
    claims = _unique_ids_first(weigh_loads(layout, layout.claims))
    claims = only_hinted_load(claims) if needs_capacity else claims
    if layout.reading.is_strict:
        rates = [c for c in claims if c.key == "co2_per_km" and c.is_hinted]
        rates = [c for c in rates if "km" in words(c.header) and not c.strange_words]
        energy = any(c.is_named and c.key.startswith(("fuel", "kwh", "co2")) for c in claims)
        claims = preferring(claims, *rates[: len(rates) == 1 and not energy])
    serial = next((claim for claim in claims if _may_number_vehicles(claim)), None)
    numbered = bool(serial and _numbers_vehicles(serial))
    if serial:
        answers, position = layout.answers, serial.position
        layout.discussed.add(position)
        layout.ask(
            Question(
                f"is the column {shown(serial.header)} the number that one vehicle has, or how "
                "many there are of a type? If each row is one vehicle, also give the setting "
                "vehicle.count as 1.",
                [answers.use("id", position), answers.use("count", position)],
                f"For now, {'each row is one vehicle' if numbered else 'it says how many'}.",
            )
        )
    layout.settle([claim for claim in claims if not (numbered and claim is serial)])
    named = layout.columns.get("id")
    if serial and numbered and (not named or layout.samples[named.position].has_repeats):
        layout.add_column(serial.position, layout.schema.fields[0], "")
    return numbered


def _unique_ids_first(claims: list[Claim]) -> list[Claim]:
    """A list of single vehicles repeats its types, so the id is the column that does not."""
    ids = sorted((c for c in claims if c.key == "id"), key=lambda claim: claim.rank)
    if not ids or ids[0].ground is Ground.CHOSEN or not ids[0].sample.has_repeats:
        return claims
    unique = [c for c in ids if c.is_named and c.sample.distinct and not c.sample.has_repeats]
    return preferring(claims, *unique[:1])


def _may_number_vehicles(claim: Claim) -> bool:
    if claim.key != "count" or not claim.is_named or claim.is_certain or claim.sample.has_repeats:
        return False
    sample, worded = claim.sample, _NUMBER_OF_ONE.match(plain_words(claim.header))
    return claim.is_borne_out and bool(worded or (sample.is_running and _numbers_vehicles(claim)))


def _numbers_vehicles(claim: Claim) -> bool:
    numbers = claim.sample.numbers
    long_run = claim.sample.is_running and len(numbers) >= LEAST_RUN
    return long_run or min(numbers) > MOST_OF_A_TYPE
