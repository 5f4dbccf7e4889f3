"""Giving a table's rows the positions of their postcodes."""

from collections import Counter
from functools import cache
from typing import Any

from lrp_deap.files.problems import listed, shown
from lrp_deap.files.scenarios.postcodes.gazetteer import Gazetteer
from lrp_deap.files.scenarios.postcodes.spelling import ANYWHERE, country_code
from lrp_deap.files.tables.layout import Layout
from lrp_deap.files.tables.table import Lacking
from lrp_deap.model.errors import InputError
from lrp_deap.model.notices import warn

KEYS = ("postcode", "country")


class Placer:
    def __init__(self, gazetteer: Gazetteer, layout: Layout) -> None:
        self._gazetteer, self._layout = gazetteer, layout
        self._countries: set[str] = set()
        self._find = cache(self._look_up)
        self._shortened: dict[tuple[Any, ...], bool] = {}  # by a site's id and position
        if len(gazetteer.codes) > 1 and layout.has("postcode") and not layout.has("country"):
            raise InputError(
                f"{layout.place}: the postcodes are of the countries "
                f'{listed([*gazetteer.codes], 5)}, so the column "country" is needed. Name one '
                f"so{layout.or_choose('country')}, or give all rows one, as in "
                f'fill.{layout.schema.role}.country = "{min(gazetteer.codes)}".'
            )

    def place(self, values: dict[str, Any]) -> Lacking | None:
        """Add the position to a row that has a postcode, or say why it has none."""
        found = self._find(values["postcode"], values.get("country"))
        if isinstance(found, Lacking):
            return found
        values |= found[0]
        self._countries.add(values.get("country") or ANYWHERE)
        self._shortened[values.get("id"), *found[0].values()] = found[1]
        return None

    def _look_up(self, code: str, name: str | None) -> tuple[dict[str, float], bool] | Lacking:
        countries, files = self._gazetteer.codes, ", ".join(self._gazetteer.names)
        if not name and len(countries) > 1:
            return Lacking("country", "a country")
        country = country_code(name) if name else next(iter(countries), ANYWHERE)
        if country not in countries and ANYWHERE not in countries:
            cause = f"{files} has no postcodes of {shown(name)}, but of {listed([*countries], 5)}."
            return Lacking("country", "a listed country", cause)
        cause = f"{shown(code)} is not in {files}."
        return self._gazetteer.position(code, country) or Lacking(
            "postcode", "a listed postcode", cause
        )

    def report(self) -> None:
        if not (count := len(self._shortened)):
            return
        countries = {country_code(name) for name in self._countries} - {*self._gazetteer.codes}
        if len(countries) > 1:
            warn(
                f"{self._layout.grid.name}: has sites in {listed(sorted(countries), 5)}, but the "
                "postcodes name no country, so a code may have been found in the wrong one."
            )
        at_one = Counter(site[1:] for site in self._shortened)
        sharing, shortened = sum(n for n in at_one.values() if n > 1), sum(self._shortened.values())
        warn(
            f"{self._layout.grid.name}: {count:,} "
            + (
                "sites were placed at their postcodes"
                if count > 1
                else "site was placed at its postcode"
            )
            + f", {shortened:,} of them by a shorter code" * bool(shortened)
            + (
                f". Of those, {sharing:,} share a position, so the km between them are lost."
                if sharing
                else ". None shares a position."
            )
        )
