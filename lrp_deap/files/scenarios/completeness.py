"""What a row of depots, customers or sources cannot do without."""

from collections.abc import Iterator, Mapping
from typing import Any

from lrp_deap.files.scenarios.postcodes.gazetteer import Gazetteer
from lrp_deap.files.scenarios.postcodes.placing import KEYS, Placer
from lrp_deap.files.tables.table import Lacking, Table

Records = Iterator[tuple[str, dict[str, Any]]]  # each row's origin and values

_AXES = ("lat", "lon", "x", "y", "position")
_WHAT = {"id": "an id", "demand": "a demand", "pickup": "a pickup", "period": "a period"}


def recurs(values: Mapping[str, Any]) -> bool:
    return bool(values.get("patterns")) or values.get("visits") is not None


def complete_records(table: Table, gazetteer: Gazetteer | None, has_roads: bool) -> Records:
    """Give the rows that lack nothing, each at the position of its postcode if it has no other."""
    columns, placer = table.columns, gazetteer and Placer(gazetteer, table.layout)
    needed: list[str] = [key for key in ("id", "demand", "period") if key in columns]
    needed += ["pickup"] * ("pickup" in columns and not table.loads)
    axes = [key for key in _AXES if key in columns]
    table.required = {*needed, *(() if has_roads else axes)}

    def lack_of(values: dict[str, Any]) -> Lacking | None:
        if table.is_label(values):
            return None
        for key in needed:
            if key == "pickup" and values.get(key) is None:
                return Lacking(key, _WHAT[key])
            if key not in values and not _is_excused(key, values):
                return Lacking(key, _WHAT[key])
        given = [key for key in _AXES if values.get(key) is not None]
        if len(given) > 1 or given == ["position"] or values.get("candidates"):
            return None
        if placer and values.get("postcode"):
            return placer.place(values)
        if has_roads:
            return None
        wanted = (*axes, "postcode") if given else ("postcode", *axes)
        key = next((key for key in wanted if key in columns and key not in given), "lat")
        return Lacking(key, "a position", "is missing, so the row has no position.")

    for origin, values in table.records(lack_of):
        yield origin, {k: v for k, v in values.items() if k not in KEYS} if placer else values
    if placer:
        placer.report()


def _is_excused(key: str, values: Mapping[str, Any]) -> bool:
    if key == "demand":
        return values.get("pickup") is not None
    return key == "period" and recurs(values)
