"""The section of a draft that names each of a table's columns, and what is open in it."""

import re
from collections import Counter
from contextlib import suppress
from typing import Any

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.columns import SCHEMAS, with_postcodes
from lrp_deap.files.scenarios.hints import NOT_OF_AN_ORDER
from lrp_deap.files.scenarios.matching.sites import settle_customers, settle_sites
from lrp_deap.files.scenarios.matching.vehicles import settle_vehicles
from lrp_deap.files.scenarios.pasted_lines import key_and_value, parsed_line
from lrp_deap.files.scenarios.postcodes.placing import KEYS
from lrp_deap.files.tables.cells import possible_numbers
from lrp_deap.files.tables.context import OPEN, ReadingContext
from lrp_deap.files.tables.described import first_values
from lrp_deap.files.tables.grid import Grid
from lrp_deap.files.tables.headers import name_with_unit, plain_words
from lrp_deap.files.tables.layout import Column, Layout
from lrp_deap.files.tables.leftovers import uses_of
from lrp_deap.files.tables.questions import toml_key, toml_value
from lrp_deap.files.tables.samples import Shape
from lrp_deap.files.tables.units import FACTORS, Units, is_unit
from lrp_deap.model.calendar import day_of
from lrp_deap.model.errors import InputError

_UNDELIVERED = re.compile(
    r"(?!.*\b(no[nt]?|nicht)\b).*\b(cancel|storn|annul|anula|void|reject|refund|returned|devuelt|failed)"
)
_DATE = re.compile(r"\b(date|datum|fecha)\b")
_POSITIONS = {"lat", "lon", "x", "y", "position", "postcode"}
MOST_STATES = 12  # a column with more different values is no status


class _AnyUnits(Units):
    """A unit that does not fit must not keep the other columns from their meanings."""

    def factor(self, kind: str, unit: str, place: str) -> float:
        return 1.0


class ColumnDraft:
    """`doubts` has a question by each open key, with the positions of the columns in question."""

    def __init__(self, grid: Grid, role: str, reading: ReadingContext, has_roads: bool) -> None:
        reading.units = _AnyUnits()
        self.layout = layout = Layout(grid, with_postcodes(SCHEMAS[role]), reading)
        with suppress(InputError):
            if role == "vehicles":
                settle_vehicles(layout, needs_capacity=True)
            elif role == "customers":
                settle_customers(layout, has_roads, ())
            else:
                settle_sites(layout, has_roads, ["id"])
        self.doubts: dict[str, tuple[str, list[int]]] = {}
        self._note_questions()
        self._note_missing(role, has_roads)
        self.taken = {k: own for k, own in layout.columns.items() if k not in self.doubts}
        self.needs_postcodes = {*self.taken, *self.doubts} & _POSITIONS == {"postcode"}
        if "position" in self.doubts:
            self.taken = {k: own for k, own in self.taken.items() if k not in _POSITIONS}
        if not self.needs_postcodes:
            self.doubts = {k: own for k, own in self.doubts.items() if k not in KEYS}
            self.taken = {k: own for k, own in self.taken.items() if k not in KEYS}

    def _note_questions(self) -> None:
        layout = self.layout
        for question in layout.questions:
            answers = [key_and_value(parsed_line(line) or {}) for line in question.lines]
            answers = [
                (key.split(".", 2)[2], own) for key, own in answers if not key.endswith(".ignore")
            ]
            doubt = question.doubt[0].upper() + question.doubt[1:]
            for name, _ in answers if question.takes_all else answers[:1]:
                self.doubts[name.partition(" (")[0]] = doubt, []
            for name, column in answers:
                key = name if question.takes_all else answers[0][0]
                found = layout.heading.positions_of(column) or [column - 1]
                is_half = key == "position" != name  # a latitude alone is no position
                self.doubts[key.partition(" (")[0]][1].extend(found[: not is_half])
                if (held := layout.columns.get(name)) and held.position in found:
                    del layout.columns[name]
        named = {(claim.key, claim.position) for claim in layout.claims if claim.is_named}
        for key, own in layout.columns.items():
            is_load = key in ("demand", "capacity") and not own.unit
            if is_load and (key, own.position) not in named and key not in self.doubts:
                self.doubts[key] = f"No header plainly names the {key}.", [own.position]
            if own.field.kind in FACTORS and not is_unit(own.field.kind, own.unit):
                doubt = (
                    f'The unit "{own.unit}" is unknown. Name it only if it is in {own.field.kind}.'
                )
                self.doubts[key] = doubt, [own.position]

    def _note_missing(self, role: str, has_roads: bool) -> None:
        layout = self.layout
        given = {key.partition(" in ")[0] for key in (*layout.columns, *self.doubts)}
        needed = {"customers": ["id", "demand"], "depots": ["id"], "vehicles": ["id", "capacity"]}[
            role
        ]
        needed = [key for key in needed if key != "demand" or "pickup" not in given]
        hinted = {claim.key for claim in layout.claims}
        if role != "vehicles" and not (has_roads or given & _POSITIONS) and "postcode" in hinted:
            needed += ["postcode"]
        elif role != "vehicles" and not (has_roads or given & {"position", "postcode"}):
            needed += ["x", "y"] if given & {"x", "y"} else ["lat", "lon"]
        if "country" in hinted and {*given, *needed} & _POSITIONS == {"postcode"}:
            needed += ["country"]
        for key in (key for key in needed if key not in given):
            found = layout.candidates(key)
            if key in ("lat", "lon"):
                found = [k for k in found if layout.samples[k].has_angles]
            stand_in = "".join(f" If there is none: {line}" for line in layout.answers.fill(key))
            self.doubts[key] = f"No header names the {key}.{stand_in}", found[:4]
        dates = [
            k for k, name in layout.unused().items() if self._may_be_days(k, plain_words(name))
        ]
        is_dated = any(" in " in key for key in layout.columns) or "period" in given
        if role == "customers" and dates and not is_dated:
            doubt = "Which date is the day of delivery? Without one, all rows are one round."
            self.doubts["period"] = doubt, dates[:4]

    def _may_be_days(self, position: int, header: str) -> bool:
        """This needs all rows, as the first thousand may be of one day."""
        is_dated = self.layout.samples[position].shape is Shape.DATE or _DATE.search(header)
        if not is_dated or re.search(NOT_OF_AN_ORDER, header):
            return False
        days = (day_of(str(own[position])) for _, own in self.layout.rows() if own[position] != "")
        first = next(days, None)
        return any(day != first for day in days)

    def lines(self) -> list[str]:
        layout, answers = self.layout, self.layout.answers
        lines = [f"[columns.{layout.schema.role}]"]
        for key, (doubt, positions) in self.doubts.items():
            choices = " or ".join(toml_value(answers.column(k)) for k in positions)
            lines.append(f"# {doubt}")
            lines.append(_noted(f"{toml_key(key)} = {toml_value(OPEN)}", choices))
        for own in sorted(self.taken.values()):
            line = f"{toml_key(self._name(own))} = {toml_value(answers.column(own.position))}"
            lines.append(_noted(line, self._values(own.position)))
        units = {
            own.unit_position: own for own in self.taken.values() if own.unit_position is not None
        }
        for position, own in units.items():
            lines.append(
                f"# {shown(layout.heading.typed[position])} gives the unit of {own.field.key}."
            )
        used = {own.position for own in self.taken.values()} | units.keys()
        others = [
            k for k, own in enumerate(layout.samples) if own.filled or layout.heading.typed[k]
        ]
        ignored = [
            _noted(f"  {toml_value(answers.column(k))},", self._values(k) + self._other_use(k))
            for k in others
            if k not in used
        ]
        return [*lines, *(["ignore = [", *ignored, "]"] if ignored else [])]

    def _name(self, own: Column) -> str:
        name = name_with_unit(own.field, own.header, "" if own.unit_position else own.unit)
        is_alone = sum(key.startswith("demand in ") for key in self.taken) == 1
        return (
            "demand" if is_alone and name.startswith("demand in ") else name.replace(" in ", " ", 1)
        )

    def _values(self, position: int) -> str:
        return " | ".join(first_values(self.layout.samples[position]))

    def _other_use(self, position: int) -> str:
        claims = [own for own in uses_of(self.layout, position) if own.key not in self.doubts]
        claims = [c for c in claims if c.field.kind != "clock" or c.unit or not c.sample.numbers]
        names = (name_with_unit(own.field, own.header, own.unit) for own in claims)
        return f"  (perhaps {' or '.join(names)})" * bool(claims)


def _noted(line: str, note: str) -> str:
    return f"{line:38} # {note}" if note else line


class OrderSurvey:
    """What all the orders show: their days, whether customers repeat, and rows to leave out.

    `wandering` counts the ids that have more than one position.
    """

    def __init__(self, draft: ColumnDraft) -> None:
        layout, positions = draft.layout, {k: own.position for k, own in draft.taken.items()}
        self._layout, demand = layout, positions.get("demand")
        states = [k for k in layout.unused() if 1 < len(layout.samples[k].distinct) <= MOST_STATES]
        counts: dict[int, Counter[str]] = {k: Counter() for k in {*states, demand} if k is not None}
        visits: set[tuple[str, ...]] = set()
        self.days: set[str] = set()
        self.repeats = "id" not in positions or "period" in draft.doubts
        axes = [positions[key] for key in _POSITIONS if key in positions and "id" in positions]
        places: set[tuple[str, ...]] = set()
        for _, cells in layout.rows():
            if axes and cells[axes[0]] != "":
                places.add(tuple(str(cells[k]) for k in (positions["id"], *axes)))
            self.days.add(
                day := day_of(str(cells[positions["period"]])) if "period" in positions else ""
            )
            if not self.repeats:
                self.repeats = (visit := (day, str(cells[positions["id"]]))) in visits
                visits.add(visit)
            for position, seen in counts.items():
                seen[str(cells[position])] += 1
        self.wandering = sum(n > 1 for n in Counter(own[0] for own in places).values())
        self.filters: list[tuple[str, str]] = []  # each line, with what it leaves out
        for position, seen in sorted(counts.items()):
            if position == demand:
                self._offer(position, "<=0", sum(n for c, n in seen.items() if _is_no_load(c)))
            elif values := [own for own in seen if _UNDELIVERED.match(plain_words(own))][
                :MOST_STATES
            ]:
                self._offer(position, values, sum(seen[own] for own in values))

    def _offer(self, position: int, value: Any, rows: int) -> None:
        if rows:
            header = shown(self._layout.heading.typed[position])
            what = listed(value) if isinstance(value, list) else "0 or less"
            line = self._layout.answers.condition("drop", position, value)
            self.filters.append(
                (line, f"{rows:,} row{'s have' if rows > 1 else ' has'} {what} in {header}")
            )


def _is_no_load(cell: str) -> bool:
    return max(possible_numbers(cell), default=1) <= 0
