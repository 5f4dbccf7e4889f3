"""What a header means: its field, by any usual name, and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lrp_deap.files.tables.units import is_unit

_SIGNS = str.maketrans({"€": " eur ", "$": " usd ", "£": " gbp ", "¥": " cny ", "#": " no "})
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Field:
    """`kind` is "text", "list", "yes/no", "number", or a kind of unit. Earlier `names` are better.

    `since` is the first format that has the field. `blanks` are words that stand for no value. An
    `optional` field is offered for a column that was ignored. A `position` is what no total has.
    """

    key: str
    kind: str
    names: str = ""
    since: int = 1
    blanks: tuple[str, ...] = ()
    optional: bool = True
    position: bool = False

    @cached_property
    def spellings(self) -> list[str]:
        return ["".join(words(name)) for name in (self.key, *self.names.split(",")) if name]


class Match(NamedTuple):
    field: Field
    preference: int
    unit: str


def words(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text[:200]).translate(_SIGNS)
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def split_brackets(header: str) -> tuple[str, str]:
    """A header's text outside brackets, and inside."""
    return _BRACKETS.sub(" ", header).strip(), " ".join(_BRACKETS.findall(header))


def match_header(header: str, fields: Sequence[Field]) -> Match | None:
    """The field whose name starts the header, if the rest is a unit or stands in brackets."""
    name, bracketed = (words(part) for part in split_brackets(header[:200]))
    for length in range(min(len(name), 6), 0, -1):
        spelling, rest = "".join(name[:length]), " ".join(name[length:])
        for field in fields:
            if spelling in field.spellings and (not rest or is_unit(field.kind, rest)):
                unit = " ".join(
                    [*name[length:], *(bracketed if bracketed != name[length:] else [])]
                )
                return Match(field, field.spellings.index(spelling), unit)
    return None
