"""Which column of the orders gives the period: a date, something coarser, or none."""

import re
from collections import defaultdict
from typing import NamedTuple

from lrp_deap.files.problems import shown
from lrp_deap.files.tables.claims import Claim
from lrp_deap.files.tables.headers import plain_words
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.matching import Question, preferring
from lrp_deap.files.tables.samples import Shape
from lrp_deap.model.calendar import day_of
from lrp_deap.model.limits import MAX_PERIODS

_OF_DELIVERY = re.compile(r"deliver|ship|dispatch|visit|due|schedul|liefer|entreg|livr|consegn")


class _Split(NamedTuple):
    """What a column of days does to the periods that there would be without it."""

    days: int
    divides: bool  # some period into several days
    recurs: bool  # a customer is on several days of one period


def weigh_periods(layout: Layout, claims: list[Claim]) -> list[Claim]:
    """Drop the claims to the period that change nothing, and mark the likelier of the rest."""
    own = sorted((claim for claim in claims if claim.key == "period"), key=lambda c: c.rank)
    others = [claim for claim in claims if claim.key != "period"]
    named = own[0] if own and own[0].is_named else None
    if named is None and any(c.is_named and _gives_days(c) for c in others):
        return others
    if named and named.is_certain:
        return others + [claim for claim in own if claim.is_named]
    dated = [c for c in own if c is not named and (_has_dates(c) or not c.is_named)]
    dated.sort(key=lambda claim: (claim.strange_words, not _is_of_delivery(claim), claim.rank))
    if named and _has_dates(named):
        # A month or a weekday beside the date follows from it, and the day of ordering is no rival.
        rivals = [c for c in dated if _is_of_delivery(c) and not _is_of_delivery(named)]
        rivals = [c for c in rivals if _split(layout, claims, c, named).divides]
        return others + [c for c in own if c.rank == named.rank or c in rivals]
    if not dated:
        return claims
    split, own = _split(layout, claims, dated[0], named), [c for c in own if c not in dated[1:]]
    if not split.divides:
        return others + [c for c in own if c is not dated[0] or (named and c.rank == named.rank)]
    if dated[0].strange_words:
        return others + own
    if split.recurs and split.days <= MAX_PERIODS:
        return preferring(others + own, dated[0])
    if named is None and dated[0].is_hinted:
        _ask_if_period(layout, dated, split.days)
    return others + own


def _has_dates(claim: Claim) -> bool:
    return claim.sample.shape is Shape.DATE or claim.sample.has_day_numbers


def _gives_days(claim: Claim) -> bool:
    """Say whether it is a window with its dates, which then give the periods."""
    if claim.field.kind == "window":
        return claim.sample.has_dated_windows
    return claim.field.kind == "clock" and claim.sample.has_moments


def _is_of_delivery(claim: Claim) -> bool:
    return bool(_OF_DELIVERY.search(plain_words(claim.header))) and not claim.strange_words


def _split(layout: Layout, claims: list[Claim], finer: Claim, coarser: Claim | None) -> _Split:
    """This needs all rows, as the first thousand may be of one day."""
    who = min((c for c in claims if c.key == "id" and c.is_named), key=_rank, default=None)
    days: dict[str, set[str]] = defaultdict(set)
    first_days: dict[tuple[str, object], str] = {}
    recurs = False
    for _, cells in layout.rows():
        if day := day_of(str(cells[finer.position])):
            days[period := day_of(str(cells[coarser.position])) if coarser else ""].add(day)
            if who and not recurs:
                recurs = first_days.setdefault((period, cells[who.position]), day) != day
    return _Split(len(set().union(*days.values())), any(len(d) > 1 for d in days.values()), recurs)


def _rank(claim: Claim) -> tuple[int, ...]:
    return claim.rank


def _ask_if_period(layout: Layout, dated: list[Claim], days: int) -> None:
    likely = [claim for claim in dated if claim.is_hinted and not claim.strange_words]
    positions = [claim.position for claim in likely]
    layout.discussed.update(positions)
    layout.ask(
        Question(
            f"the column {shown(likely[0].header)} has {days:,} different days. Is each a period, "
            "with routes of its own?",
            [
                *(layout.answers.use("period", k) for k in positions),
                layout.answers.ignore(*positions),
            ],
            "For now, all rows are one round of deliveries.",
        )
    )
