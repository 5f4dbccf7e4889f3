"""What a header means: its field, by any usual name, and its unit."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lrp_deap.files.tables.units import is_any_unit, is_unit

_SIGNS = str.maketrans({"€": " eur ", "$": " usd ", "£": " gbp ", "¥": " cny ", "#": " no "})
MOST_WORDS = 8  # in a prefixed header
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


@dataclass(frozen=True)
class Field:
    """One meaning that a column can have. Earlier `names` are better.

    `kind` is "text", "list", "yes/no", "point", "number", or a kind of unit.

    `since` is the first format that has the field. `blanks` are words that stand for no value. An
    `optional` field is offered for a column that was ignored. A `position` is what no total has.
    `prefixes` replace the table's own words as those that may stand around a name; "*" is any.

    `also` has names that count only where the values bear them out. `hints` is a pattern for
    words that point to the field without naming it, and `unlike` one for words that point away.
    With `by_unit`, a unit of its kind is such a hint too. `parts` are the keys of the two fields
    that it gives in one cell, and `holds_days` says that dates suit it.
    """

    key: str
    kind: str
    names: str = ""
    since: int = 1
    blanks: tuple[str, ...] = ()
    optional: bool = True
    position: bool = False
    prefixes: str | None = None
    also: str = ""
    hints: str = ""
    unlike: str = ""
    by_unit: bool = False
    parts: tuple[str, ...] = ()
    holds_days: bool = False

    @cached_property
    def spellings(self) -> list[str]:
        return ["".join(words(name)) for name in (self.key, *self.names.split(",")) if name]


@dataclass(frozen=True)
class Schema:
    """A kind of table. `role` is its name in the setting columns.

    `own_words` may stand around a field's name, as in CUSTOMER_LATITUDE. A header with one of the
    `foreign_words` is about something else. `tidy` rewrites a header before it is matched.
    """

    fields: Sequence[Field]
    role: str = ""
    own_words: str = ""
    foreign_words: str = ""
    tidy: Callable[[str], str] = str


class Match(NamedTuple):
    field: Field
    preference: int
    unit: str
    strange_words: int = 0  # around the name, beside the table's own


def words(text: str) -> list[str]:
    text = unicodedata.normalize("NFKC", text[:200]).translate(_SIGNS)
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def plain_words(text: str) -> str:
    """Give the text's words without their accents, for a pattern to search."""
    letters = unicodedata.normalize("NFD", " ".join(words(text)).replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def split_brackets(header: str) -> tuple[str, str]:
    """A header's text outside brackets, and inside."""
    return _BRACKETS.sub(" ", header).strip(), " ".join(_BRACKETS.findall(header))


def match_header(header: str, fields: Sequence[Field]) -> Match | None:
    """The field whose name starts the header, if the rest is a unit or stands in brackets."""
    name, bracketed = (words(part) for part in split_brackets(header[:200]))
    if name in (["x"], ["y"]) and bracketed:  # "X (Longitude)" says what it is, and not its unit
        inner = match_header(" ".join(bracketed), fields)
        if inner and inner.field.kind in ("km", "degrees"):
            return inner
    for length in range(min(len(name), 6), 0, -1):
        spelling, rest = "".join(name[:length]), " ".join(name[length:])
        for field in fields:
            if spelling in field.spellings and (not rest or is_unit(field.kind, rest)):
                unit = " ".join(
                    [*name[length:], *(bracketed if bracketed != name[length:] else [])]
                )
                return Match(field, field.spellings.index(spelling), unit)
    return None


def match_prefixed(header: str, fields: Sequence[Field], schema: Schema) -> Match | None:
    """The field whose name is left once the fewest words are taken from around it."""
    name, inside = split_brackets(header[:200])
    parts, own = words(name), schema.own_words.split()
    if len(parts) > MOST_WORDS or set(parts) & set(schema.foreign_words.split()):
        return None
    cuts = [(a, b) for a in range(len(parts)) for b in range(a + 1, len(parts) + 1)]
    for start, end in sorted(cuts, key=lambda cut: cut[0] - cut[1]):
        if match := match_header(f"{' '.join(parts[start:end])} ({inside})", fields):
            prefixes = match.field.prefixes
            allowed = own if prefixes in (None, "*") else (prefixes or "").split()
            before, after = (
                [w for w in p if w not in allowed] for p in (parts[:start], parts[end:])
            )
            # Only an unmistakable name may lead, as in id_centro; no_of_items is no id.
            leads = (match.preference == 0 or match.field.kind == "degrees") and not before
            if not (before or after) or (prefixes == "*" and (leads or not after)):
                return match._replace(strange_words=len(before + after))
    return None


def stated_unit(header: str, kind: str) -> str:
    """What a header has in brackets or at its end, if that is a unit of this kind."""
    parts = words(header)
    rate = len(rate_unit(header).split())  # the h of kg/h is no unit of the column
    ends = (" ".join(parts[start:]) for start in range(len(parts) - max(rate - 1, 0)))
    return next((end for end in ends if is_unit(kind, end)), "")


def name_with_unit(field: Field, header: str, unit: str) -> str:
    """Give our name for a column, with its unit if naming the column would lose that."""
    is_lost = unit and is_unit(field.kind, unit) and unit != stated_unit(header, field.kind)
    return f"{field.key} ({unit})" if is_lost else field.key


def rate_unit(header: str) -> str:
    """Give the words of a unit such as kg/h at a header's end, or "". Weight/kg has none."""
    match = re.search(r"([^\W_]+)\s*(/|[\s_]per[\s_])\s*([^\W\d_]+)\W*$", header[:200].lower())
    is_rate = match and is_any_unit(match[3]) and (match[2] != "/" or is_any_unit(match[1]))
    return " ".join(words(match[0])) if match and is_rate else ""
