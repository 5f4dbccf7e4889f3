"""Every meaning that each column could have, by its header, its unit and its values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

from lrp_deap.files.needs import named_need
from lrp_deap.files.tables.headers import (
    Field,
    Match,
    Schema,
    match_header,
    match_prefixed,
    plain_words,
    stated_unit,
    words,
)
from lrp_deap.files.tables.heading import MOST_COLUMNS, Heading
from lrp_deap.files.tables.loads import Measure, measure_of
from lrp_deap.files.tables.samples import Sample, Shape
from lrp_deap.files.tables.units import counts_time, is_unit

_WINDOW = re.compile(r"\btw\b|window")
BY_VALUES = 99  # the preference of a name that counts only where the values bear it out


class Ground(IntEnum):
    """What a claim rests on, from the firmest."""

    CHOSEN = 0  # the user's setting
    NAME = 1  # a name of the field
    PREFIXED = 2  # such a name among other words
    HINT = 3  # a word or a unit that points to the field, and values that suit it
    VALUES = 4  # the values alone


@dataclass(frozen=True)
class Claim:
    """A column could give this field.

    `preference` ranks the field's names, from 0 for our own. `strange_words` counts words of the
    header that speak against the claim. `likelier` puts it before claims on a firmer ground.
    `unit_position` is that of a column which gives its unit.
    """

    position: int
    header: str
    field: Field
    ground: Ground
    sample: Sample
    unit: str = ""
    preference: int = 1
    strange_words: int = 0
    likelier: bool = False
    unit_position: int | None = None

    @property
    def key(self) -> str:
        return self.field.key

    @property
    def is_named(self) -> bool:
        return self.ground <= Ground.PREFIXED

    @property
    def is_hinted(self) -> bool:
        return self.ground is Ground.HINT

    @property
    def is_certain(self) -> bool:
        """Whether the user has named it, or its header is our own name for the field."""
        return self.ground is Ground.CHOSEN or self.preference == 0

    @property
    def rank(self) -> tuple[int, ...]:
        """The least is the best."""
        chosen = self.ground is Ground.CHOSEN
        return not chosen, not self.likelier, self.ground, self.strange_words, self.preference

    @property
    def measure(self) -> Measure | None:
        return measure_of(self.header, self.unit)

    @property
    def fits(self) -> bool:
        """Whether any of its values could be the field's."""
        shapes = self.sample.shapes(self.field.blanks)
        return not shapes or bool(shapes & self._readable())

    @property
    def is_borne_out(self) -> bool:
        """Whether nearly all of its values could be the field's."""
        return bool(self.sample.distinct) and self.sample.shape in self._readable()

    def _readable(self) -> set[Shape]:
        sample, shapes = self.sample, _SHAPES.get(self.field.kind, {Shape.NUMBER})
        if self.field.kind == "yes/no" and set(sample.numbers) <= {0, 1}:
            return shapes | {Shape.NUMBER}
        if self.field.kind == "clock" and sample.has_moments:
            return shapes | {Shape.NUMBER, Shape.DATE}
        if self.field.kind == "window" and sample.has_whole_hours:
            return shapes | {Shape.TEXT}
        numeric = counts_time(self.unit) or self.unit == "hhmm"
        if self.field.kind == "clock" and (
            numeric or sample.has_day_fractions or sample.has_four_digit_times
        ):
            return shapes | {Shape.NUMBER}
        return shapes


_SHAPES = {
    "text": set(Shape),
    "list": set(Shape),
    "minutes": {Shape.NUMBER, Shape.CLOCK},
    "hours": {Shape.NUMBER, Shape.CLOCK},
    "yes/no": {Shape.FLAG},
    "clock": {Shape.CLOCK},
    "window": {Shape.WINDOW},
    "point": {Shape.POINT},
}
# These shapes say what a column is about, whatever its header.
_TELLING = {"clock": Shape.CLOCK, "window": Shape.WINDOW, "point": Shape.POINT}


def find_claims(
    heading: Heading, samples: Sequence[Sample], schema: Schema, format: int
) -> list[Claim]:
    """Fields of a later format than this one get no claim by name, but may get one by values."""
    fields = [field for field in schema.fields if field.since <= format]
    claims: list[Claim] = []
    for position, name in enumerate(heading.names[:MOST_COLUMNS]):
        if name:
            blank = Claim(position, heading.typed[position], schema.fields[0], Ground.NAME,
                          samples[position], heading.units[position])  # fmt: skip
            if position in heading.chosen:
                claims += _chosen(blank, name, fields)
                continue
            named = list(_by_name(blank, name, fields, schema))
            claims += named
            if not any(claim.fits and claim.key != "id" for claim in named):
                claims += _by_hint(blank, name, schema)
    units = {k: s for k, s in enumerate(samples) if heading.names[k] and s.names_units}
    return [_with_unit_column(claim, heading, units) for claim in claims] if units else claims


def _claim(blank: Claim, match: Match, ground: Ground) -> Claim:
    return replace(
        blank, field=match.field, ground=ground, unit=match.unit or blank.unit,
        preference=match.preference, strange_words=match.strange_words,
    )  # fmt: skip


def _chosen(blank: Claim, name: str, fields: Sequence[Field]) -> Iterator[Claim]:
    if match := match_header(name, fields):
        unit = match.unit or stated_unit(blank.header, match.field.kind)
        yield _claim(blank, match._replace(unit=unit), Ground.CHOSEN)


def _by_name(blank: Claim, name: str, fields: Sequence[Field], schema: Schema) -> Iterator[Claim]:
    if match := match_header(name, fields):
        yield _claim(blank, match, Ground.NAME)
    elif not named_need(name) and (match := match_prefixed(name, fields, schema)):
        yield _claim(blank, match, Ground.PREFIXED)
    for field in fields:
        if field.also and (match := match_header(name, [Field(field.key, field.kind, field.also)])):
            claim = _claim(blank, match._replace(field=field, preference=BY_VALUES), Ground.NAME)
            yield from [claim] * claim.is_borne_out


def _by_hint(blank: Claim, name: str, schema: Schema) -> Iterator[Claim]:
    text, sample = plain_words(name), blank.sample
    foreign = bool(set(text.split()) & set(schema.foreign_words.split()) or named_need(name))
    for field in schema.fields:
        if not (field.hints or field.kind in _TELLING):
            continue
        unit = stated_unit(name, field.kind) or blank.unit
        against = foreign or bool(field.unlike and re.search(field.unlike, text))
        claim = replace(blank, field=field, ground=Ground.HINT, unit=unit, strange_words=against)
        hinted = bool(field.hints and re.search(field.hints, text))
        if field.holds_days:
            telling = sample.shape is Shape.DATE or sample.has_day_names
            hinted &= telling or sample.has_day_numbers
        else:
            telling = sample.shape is _TELLING.get(field.kind)
            # "litres" is a load, though it does not say of what.
            hinted |= field.by_unit and bool(unit) and (len(unit) > 1 or unit != text)
        if hinted and field.kind == "clock" and _WINDOW.search(text) and not claim.is_borne_out:
            claim = replace(claim, unit=_unit_of_times(sample.numbers))
        if (hinted or telling) and claim.is_borne_out:
            yield claim if hinted else replace(claim, ground=Ground.VALUES)


def _unit_of_times(numbers: Sequence[float]) -> str:
    """Give the largest unit in which bare numbers are times of day, as a proposal."""
    most = max(numbers, default=0)
    return "h" if most <= 48 else "min" if most <= 48 * 60 else "s"


def _with_unit_column(claim: Claim, heading: Heading, samples: Mapping[int, Sample]) -> Claim:
    """A column of units belongs to the load whose name it shares, or else to that on its left."""
    if claim.field.kind not in ("load", "volume") or claim.unit or not claim.is_borne_out:
        return claim
    for position, sample in samples.items():
        about = set(words(heading.names[position])) - {"unit", "units", "uom", "of", "measure"}
        units = [" ".join(words(cell)) for cell in sample.distinct]
        belongs = (about and about <= set(words(claim.header))) or position == claim.position + 1
        if belongs and all(is_unit(claim.field.kind, unit) for unit in units):
            return replace(claim, unit=units[0], unit_position=position)
    return claim
