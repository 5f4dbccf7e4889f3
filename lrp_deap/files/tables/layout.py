"""Which column of a table holds which field."""

from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import NamedTuple

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.tables.claims import Claim, Ground, find_claims
from lrp_deap.files.tables.context import ColumnChoices, Preparation, ReadingContext
from lrp_deap.files.tables.grid import Grid, Row, rows_below
from lrp_deap.files.tables.headers import Field, Schema, match_header, rate_unit, stated_unit, words
from lrp_deap.files.tables.heading import MOST_COLUMNS, Heading
from lrp_deap.files.tables.loads import Measure, measure_of
from lrp_deap.files.tables.matching import Question, match_columns
from lrp_deap.files.tables.questions import Answers
from lrp_deap.files.tables.samples import SAMPLED_ROWS, Sample, Shape
from lrp_deap.files.tables.units import per_mile_factor
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

LEAST_CODE = 1e7  # numbers from here on are phone numbers and the like, and no quantities
MOST_PROPOSED = 4  # columns for one missing field


class Column(NamedTuple):
    """`unit_position` is that of a column which repeats its unit in each row."""

    position: int
    header: str
    field: Field
    factor: float
    unit: str
    unit_position: int | None = None

    @property
    def measure(self) -> Measure | None:
        return measure_of(self.header, self.unit)


class Layout:
    """At first it has `claims`, which are all that its columns could mean. `settle` decides.

    Afterwards `passed_over` has the claims that were not taken, `questions` what was asked,
    and `discussed` the positions of the columns in those. `filled` are the keys that `fill` gives.
    """

    def __init__(
        self, grid: Grid, schema: Schema, reading: ReadingContext, header: Row | None = None
    ) -> None:
        self.grid, self.schema, self.reading = grid, schema, reading
        self.heading = heading = Heading(grid, schema, reading, header)
        rows = [cells for _, cells in islice(self.rows(), SAMPLED_ROWS)]
        columns = islice(zip(*rows, strict=False) if rows else repeat(()), MOST_COLUMNS)
        whole = len(rows) < SAMPLED_ROWS
        self.samples = [Sample(cells, whole) for cells in islice(columns, len(heading.cells))]
        self.claims = find_claims(heading, self.samples, schema, reading.format)
        choices = reading.choices.get(schema.role, ColumnChoices())
        self.answers = Answers(schema.role, heading, choices)
        self.columns: dict[str, Column] = {}
        self.passed_over: list[Claim] = []
        self.discussed: set[int] = set()
        self.questions: list[Question] = []
        self.fills = reading.preparations.get(schema.role, Preparation()).fill
        matches = (match_header(name, schema.fields) for name in self.fills)
        self.filled = {match.field.key for match in matches if match}

    def rows(self) -> Iterator[Row]:
        return rows_below(self.grid, self.heading.header)

    @property
    def place(self) -> str:
        return self.grid.place(self.heading.row) if self.heading.row else self.grid.name

    @property
    def plain_claims(self) -> list[Claim]:
        """Those by a setting or by a name with no other words."""
        return [claim for claim in self.claims if claim.ground <= Ground.NAME]

    def settle(self, claims: Sequence[Claim]) -> None:
        """Give the columns their meanings from these claims, and raise any questions."""
        used = {column.position for column in self.columns.values()}
        claims = [claim for claim in claims if claim.position not in used]
        taken, questions, discussed = match_columns(claims, self.answers, self.reading.loads)
        for claim in sorted(taken, key=lambda claim: (claim.key != "id", claim.position)):
            self.add_column(claim.position, claim.field, claim.unit, claim.unit_position)
            if not claim.is_named and claim.position not in discussed:
                self._announce(claim)
        self.passed_over = [claim for claim in claims if claim not in taken]
        self.discussed |= discussed
        if unanswerable := [self._text(own) for own in questions if not own.meanwhile]:
            self.questions += questions
            raise InputError(*unanswerable)
        for question in questions:
            self.ask(question)

    def ask(self, question: Question) -> None:
        """Refuse a file whose format must be unambiguous. An older one goes on, with a warning."""
        self.questions.append(question)
        if self.reading.is_strict:
            self.reading.problems.add(self._text(question._replace(meanwhile="")))
        else:
            warn(self._text(question))

    def _text(self, question: Question) -> str:
        parts = (
            question.doubt,
            question.meanwhile,
            self.answers.offer(question.lines, question.takes_all),
        )
        return f"{self.place}: {' '.join(filter(None, parts))}"

    def _announce(self, claim: Claim) -> None:
        """Say what was guessed. A header that is just a load's unit leaves nothing to guess."""
        if " ".join(words(claim.header)) != claim.unit:
            lines = self.answers.use(claim.key, claim.position), self.answers.ignore(claim.position)
            warn(
                f"{self.grid.name}: the column {shown(claim.header)} was read as {claim.key}. Is "
                f"that right? {self.answers.offer(lines)}"
            )

    def add_column(
        self, position: int, field: Field, unit: str, unit_position: int | None = None
    ) -> None:
        heading, units = self.heading, self.reading.units
        header = heading.typed[position]
        place = f"{self.grid.name}, column {shown(header)}"
        if position in heading.chosen:
            unit = unit or stated_unit(header, field.kind)
            if not unit and field.kind in ("minutes", "hours") and (rate := rate_unit(header)):
                raise InputError(
                    f'{place}: is in "{rate}", which is a rate and not a time. For a time that '
                    "grows with the load, ignore the column and set service_minutes_per_unit."
                )
        factor = units.factor(field.kind, unit, place) if unit_position is None else 1.0
        if below := heading.units[position]:
            factor, above = units.factor(field.kind, below, place), factor
            if unit and factor != above:
                raise InputError(f'{place}: is in "{unit}", but the row below says "{below}".')
            unit = below
        if field.kind.endswith("per km") and (per_mile := per_mile_factor(words(header))):
            factor, unit = factor * per_mile, f"{unit} per mile".strip()
        if unit or stated_unit(" ".join(words(heading.names[position])[1:]), field.kind):
            self.reading.stated.add(field.key)
        self.columns[field.key] = Column(position, header, field, factor, unit, unit_position)

    def has(self, key: str) -> bool:
        return key in self.columns or key in self.filled

    def gives(self, field: Field) -> bool:
        """Say whether a column gives the field, alone or together with another."""
        given = {key for own in self.columns.values() for key in own.field.parts or [own.field.key]}
        return not given.isdisjoint(field.parts or [field.key])

    def unused(self) -> dict[int, str]:
        used = {p for own in self.columns.values() for p in (own.position, own.unit_position)}
        names = self.heading.names[:MOST_COLUMNS]
        return {k: name for k, name in enumerate(names) if name and k not in used}

    def unclaimed(self) -> dict[int, str]:
        """Give the unused columns whose headers are no field's name."""
        claimed = {claim.position for claim in self.plain_claims}
        return {k: name for k, name in self.unused().items() if k not in claimed}

    def require(self, keys: Sequence[str]) -> None:
        if missing := self.missing(keys):
            raise InputError(*missing)

    def missing(self, keys: Sequence[str]) -> list[str]:
        """Give a message for each of these fields that no column gives."""
        found = listed([text for text in self.heading.typed if text], 12)
        unknown = "" if self.heading.understood else "no header in this table is understood, so "
        return [
            f'{self.place}: {unknown}the column "{key}" is missing. There are {found}. '
            f"{self._proposal(key)}"
            for key in keys
            if not self.has(key)
        ]

    def _proposal(self, key: str) -> str:
        positions = self.candidates(key)[:MOST_PROPOSED] if self.schema.role else []
        lines = [self.answers.use(key, position) for position in positions]
        guess = " The values suggest an answer." * bool(lines)
        if stand_in := self.answers.fill(key):
            guess += f" If there is none, the setting fill gives each row its {key}."
        lines += stand_in
        advice = f" {self.answers.offer(lines)}" if lines else ""
        return f"Name one so{self.or_choose(key)}.{guess}{advice}"

    def candidates(self, key: str) -> list[int]:
        """Give the unused columns that hint at a field or, failing those, whose values suit it."""
        unused = self.unused()
        own = [c for c in self.claims if c.key == key and c.position in unused and c.fits]
        if own:
            return [claim.position for claim in sorted(own, key=_plausibility)]
        samples = {k: self.samples[k] for k in unused if self.samples[k].distinct}
        if key == "id":
            return [k for k, s in samples.items() if s.shape is Shape.TEXT or s.is_running]
        others = ("id", "lat", "lon", "earliest", "latest")
        taken = {c.position for c in self.claims if c.is_named or c.key in others}
        numeric = {k: s for k, s in samples.items() if s.shape is Shape.NUMBER and k not in taken}
        numeric = {k: s for k, s in numeric.items() if max(s.numbers) < LEAST_CODE}
        return [k for k, sample in numeric.items() if not sample.is_running or sample.whole]

    def or_choose(self, key: str) -> str:
        role = self.schema.role
        return f", or say which it is in the setting columns.{role}.{key}" if role else ""


def _plausibility(claim: Claim) -> tuple[object, ...]:
    """Of several loads, a weight is the usual one."""
    return claim.strange_words, claim.ground, claim.measure is not Measure.WEIGHT
