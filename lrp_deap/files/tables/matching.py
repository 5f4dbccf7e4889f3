"""The one step that gives columns their meanings. Where it cannot be sure, it asks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.cells import split_amount
from lrp_deap.files.tables.claims import BY_VALUES, Claim, Ground
from lrp_deap.files.tables.headers import Field
from lrp_deap.files.tables.loads import Measure
from lrp_deap.files.tables.questions import Answers, holding
from lrp_deap.files.tables.samples import Shape

LEAST_RUN = 5  # so many numbers in a row, each one more than the last, are no quantities


class Question(NamedTuple):
    """`meanwhile` says what was done, if there is a likelier reading to go on with.

    One of the `lines` answers it, unless it `takes_all`.
    """

    doubt: str
    lines: Sequence[str]
    meanwhile: str = ""
    takes_all: bool = False


class Matching(NamedTuple):
    """`discussed` has the positions of the columns that a question names."""

    taken: list[Claim]
    questions: list[Question]
    discussed: set[int]


def match_columns(claims: Sequence[Claim], answers: Answers, loads: set[Measure]) -> Matching:
    """Give each field its best claim. `loads` are the measures of the other tables' loads."""
    matching = Matching([], [], set())
    refuted = [claim for claim in claims if _is_refuted(claim, claims)]
    rivals: dict[Claim, list[Claim]] = {}
    for claim in sorted((c for c in claims if c not in refuted), key=lambda claim: claim.rank):
        if any(claim.position == other.position for other in matching.taken):
            continue
        if holder := next((c for c in matching.taken if _overlap(c.field, claim.field)), None):
            rivals.setdefault(holder, []).append(claim)
        elif claim.is_named or claim.likelier:
            matching.taken.append(claim)
    used = {p for claim in matching.taken for p in (claim.position, claim.unit_position)}
    for holder, own in rivals.items():
        if own := [c for c in own if c.position not in used and _is_open(holder, c, loads)]:
            matching.questions.append(_which(holder, own, answers))
            matching.discussed.update(claim.position for claim in (holder, *own))
    for claim in refuted:
        given = any(_overlap(other.field, claim.field) for other in matching.taken)
        if claim.position not in used and not given:
            matching.questions.append(_contradiction(claim, claims, answers))
            matching.discussed.add(claim.position)
    matching.questions.extend(_running_numbers(matching.taken, answers))
    return matching


def _overlap(one: Field, other: Field) -> bool:
    return not set(one.parts or [one.key]).isdisjoint(other.parts or [other.key])


def _is_refuted(claim: Claim, claims: Sequence[Claim]) -> bool:
    """Say whether the values contradict the header. If a few are just mistyped, they do not."""
    if claim.is_certain or claim.fits:
        return False
    sample = claim.sample
    replaced = any(
        other.is_named and other.is_borne_out
        for other in claims
        if other is not claim and (other.key == claim.key or other.position == claim.position)
    )
    if not replaced and all(split_amount(cell, claim.field.kind) for cell in sample.distinct):
        return False
    plainly_other = sample.shape not in (Shape.TEXT, Shape.NUMBER)
    return replaced or plainly_other or (sample.shape is Shape.TEXT and len(sample.filled) > 2)


def _is_tie(holder: Claim, rival: Claim) -> bool:
    """Say whether nothing speaks for either. An id may have a name beside it."""
    settled = (holder.field.kind == "text" or holder.is_certain) and holder.key == rival.key
    alike = holder.rank[:-1] == rival.rank[:-1]
    alike &= (holder.preference == BY_VALUES) == (rival.preference == BY_VALUES)
    return alike and (not settled or holder.preference == rival.preference)


def _is_open(holder: Claim, rival: Claim, loads: set[Measure]) -> bool:
    """Say whether the rival could be meant just as well."""
    if holder.ground is Ground.CHOSEN:
        return rival.ground is Ground.CHOSEN
    if _is_tie(holder, rival):
        return True
    if holder.key == "id":
        # In product_id and in shop_key_id, the words that we do not know say whose id it is.
        return bool(holder.strange_words) and rival.is_named and not rival.sample.is_empty
    if rival.sample.is_empty or rival.strange_words > holder.strange_words:
        return False
    if holder.likelier:
        return rival.is_named
    if holder.is_certain and holder.key == rival.key:
        return False
    if holder.field.kind == "load":
        if holder.measure in loads and rival.measure not in (*loads, None):
            return False
        return rival.is_named or rival.measure is Measure.WEIGHT is not holder.measure
    return holder.field.holds_days or (rival.is_named and holder.field.kind != "text")


def _which(holder: Claim, rivals: list[Claim], answers: Answers) -> Question:
    claims = [holder, *rivals]
    *others, last = (shown(claim.header) for claim in sorted(claims, key=lambda c: c.position))
    keys = {claim.key for claim in claims}
    meaning = next((c.key for c in claims if c.field.parts and len(keys) > 1), holder.key)
    tied = _is_tie(holder, rivals[0])
    return Question(
        f"the columns {', '.join(others)} and {last} {'all' if others[1:] else 'both'} give "
        f"{meaning}. {'Keep one, or say which is meant.' if tied else 'Which is meant?'}",
        [answers.use(claim.key, claim.position) for claim in claims],
        "" if tied else f"For now, {shown(holder.header)} is used.",
    )


def _contradiction(claim: Claim, claims: Sequence[Claim], answers: Answers) -> Question:
    others = [c for c in claims if not c.is_named and c.is_borne_out and c.key != "id"]
    others = [c for c in others if c.position == claim.position or c.key == claim.key]
    return Question(
        f"the header {shown(claim.header)} stands for {claim.key}, but the column holds "
        f"{holding(claim.sample)}. What is it?",
        [*(answers.use(c.key, c.position) for c in others), answers.ignore(claim.position)],
    )


def _running_numbers(taken: Sequence[Claim], answers: Answers) -> Iterator[Question]:
    for claim in taken:
        counts_rows = claim.sample.is_running and len(claim.sample.numbers) >= LEAST_RUN
        if claim.field.kind == "load" and counts_rows and not claim.is_certain:
            yield Question(
                f"the column {shown(claim.header)} just numbers the rows. Is it the {claim.key}?",
                [answers.use(claim.key, claim.position), answers.ignore(claim.position)],
                "For now, it is used.",
            )


def preferring(claims: Sequence[Claim], *better: Claim) -> list[Claim]:
    """Give the claims, with these marked as the likelier."""
    return [replace(claim, likelier=True) if claim in better else claim for claim in claims]
