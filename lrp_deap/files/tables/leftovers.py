"""What to say about the columns that are not read."""

from collections.abc import Collection, Iterator, Sequence

from lrp_deap.files.needs import named_need
from lrp_deap.files.problems import listed, shown, suggestion
from lrp_deap.files.tables.cells import says_yes
from lrp_deap.files.tables.claims import Claim
from lrp_deap.files.tables.context import Preparation
from lrp_deap.files.tables.headers import match_prefixed, name_with_unit
from lrp_deap.files.tables.heading import MOST_COLUMNS
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.questions import holding
from lrp_deap.files.tables.samples import Shape
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

MOST_SINGLED_OUT = 8
_TIMES = (Shape.CLOCK, Shape.WINDOW)


def list_unused(layout: Layout, expected: Collection[str] = (), advice: str = "") -> None:
    """Warn of the columns that are not read, but for those with `expected` headers.

    One that looks as if it matters gets a warning of its own, and the others share one.
    """
    heading, name = layout.heading, layout.grid.name
    unused = {k: own for k, own in layout.unused().items() if own not in expected}
    unused |= {k: own for k, own in enumerate(heading.names) if own and k >= MOST_COLUMNS}
    for position in unused.keys() & heading.chosen:
        keys = [field.key for field in layout.reading.known(layout.schema.fields)]
        raise InputError(
            f"{name}: columns.{layout.schema.role}.{unused[position]} is not a column of this "
            f"table. It may have {', '.join(keys)}."
        )
    unused = {k: own for k, own in unused.items() if k not in layout.discussed}
    later = _of_later_formats(layout, unused.values())
    keys = [field.key for field in layout.schema.fields]
    mattering = [k for k, own in unused.items() if own not in later and any(uses_of(layout, k))]
    # A slip of one letter is better mended in the header, as the list will suggest.
    mattering = [k for k in mattering if not suggestion(unused[k], keys, 0.95)]
    for position in mattering[:MOST_SINGLED_OUT]:
        warn(_singled_out(layout, list(uses_of(layout, position))))
        del unused[position]
    timed = any(field.kind in ("clock", "minutes") for field in layout.schema.fields)
    times = [k for k in unused if k < MOST_COLUMNS and layout.samples[k].shape in _TIMES]
    if times and not timed and layout.schema.role:
        headers = listed([heading.typed[position] for position in times])
        warn(f"{name}: the times in {headers} are ignored, and limit nothing.")
        unused = {k: own for k, own in unused.items() if k not in times}
    steps = layout.reading.preparations.get(layout.schema.role, Preparation())
    served = {position for header in steps.headers for position in heading.positions_of(header)}
    if unused := {k: own for k, own in unused.items() if k not in served}:
        headers = listed([heading.typed[position] for position in unused])
        hints = _hints(layout, list(unused.values())[:MOST_COLUMNS], later)
        warn(f"{name}: ignored the columns {headers}.{hints}{advice}")


def uses_of(layout: Layout, position: int) -> Iterator[Claim]:
    """Give the meanings by which the column would change the result."""
    for claim in layout.passed_over:
        if claim.position == position and claim.sample.distinct and claim.key != "id":
            lacking = not layout.gives(claim.field) and not claim.strange_words
            always_yes = claim.field.kind == "yes/no" and all(map(says_yes, claim.sample.filled))
            if lacking and not (claim.is_named or always_yes or claim.field.kind == "degrees"):
                yield claim
            elif claim.field.kind == "load" and claim.measure in layout.reading.loads:
                # The other table's load is in this measure, and the column in use may not be.
                held = layout.columns.get(claim.key)
                yield from [claim] * bool(held and held.measure is not claim.measure)


def _singled_out(layout: Layout, claims: Sequence[Claim]) -> str:
    first, answers, reading = claims[0], layout.answers, layout.reading
    claims = [claim for claim in claims if claim.ground is min(own.ground for own in claims)]
    lines = [
        answers.use(name_with_unit(claim.field, claim.header, claim.unit), claim.position)
        for claim in claims
    ]
    since = max(claim.field.since for claim in claims)
    needs = f" That needs the setting format = {since}." * (since > max(2, reading.format))
    effect = " All rows are now one round of deliveries." * first.field.holds_days
    return (
        f"{layout.grid.name}: the column {shown(first.header)} is ignored, but it holds "
        f"{holding(first.sample)}, and may give {' or '.join(c.key for c in claims)}.{needs}"
        f"{effect} {answers.offer([*lines, answers.ignore(first.position)])}"
    )


def _of_later_formats(layout: Layout, names: Collection[str]) -> dict[str, int]:
    """Give the headers that a later format would read, with that format."""
    lacking = [field for field in layout.schema.fields if field.key not in layout.columns]
    return {
        name: since
        for name in list(names)[:MOST_COLUMNS]
        if not named_need(name)
        and (match := match_prefixed(name, lacking, layout.schema))
        and not match.strange_words
        and layout.reading.format < (since := max(2, match.field.since))
    }


def _hints(layout: Layout, names: list[str], later: dict[str, int]) -> str:
    known = layout.reading.known(layout.schema.fields)
    absent = {field.key: field for field in known if field.key not in layout.columns}
    hints = [named_need(n) or ("" if n in later else suggestion(n, absent, 0.8)) for n in names]
    if later:
        hints += [f" The setting format = {max(later.values())} would use {listed([*later])}."]
    defaults = ", ".join(key for key, field in absent.items() if field.optional)
    offer = f" If one holds {defaults}, give it that name." if defaults else ""
    return "".join(dict.fromkeys(hints)) or offer
