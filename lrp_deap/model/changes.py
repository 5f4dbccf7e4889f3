"""Changes to what a scenario states, such as "vehicles.*.fuel_price" = "x1.3"."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, Field, fields, replace
from difflib import get_close_matches
from itertools import product
from numbers import Real
from typing import Any, NamedTuple, get_args

from lrp_deap.model.calendar import patterns_in
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.names import hint
from lrp_deap.model.outlook import Year
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.periods import order_periods
from lrp_deap.model.supply import Source, Supply
from lrp_deap.model.vehicle import Vehicle

Changes = Mapping[str, Any]

# A scenario's settings, with their kinds.
SETTINGS: dict[str, Any] = {
    **dict.fromkeys(("name", "rounding"), str),
    **dict.fromkeys(("keep_depots", "territories", "combine_orders", "split_orders"), bool),
    **dict.fromkeys(("detour", "service_minutes_per_unit", "order_growth", "period_hours"), float),
    **dict.fromkeys(("samples", "sample_seed", "may_wait"), int),
    **dict.fromkeys(("max_open_depots", "typical_periods"), int | None),
    **dict.fromkeys(("day_start_minutes", "actual_km", "actual_cost"), float | None),
    "currency": str | None,
}
_SECTIONS: dict[str, Any] = {"vehicle": Vehicle, "supply": Supply, "carrier": Carrier}
_TABLES: dict[str, Any] = {"depots": Depot, "customers": Customer, "vehicles": Vehicle}
_TABLES |= {"sources": Source, "years": Year}
# The columns of the table `periods`: the scenario's mapping, their kind, and their default.
_OF_PERIODS: dict[str, tuple[str, Any, Any]] = {
    "repeats": ("repeats", float, 1.0),
    "stage": ("stages", str | None, None),
    "demand_cv": ("demand_cv", float, 0.0),
}
_FIXED = ("id", "period", "origin", "part_of", "at_customer", "visit_number")
_CLOCKS = ("day_start", "opens", "closes", "earliest", "latest", "shift_start", "shift_end")
_NOTHING = ("", "unlimited", "none", "inf", "any", "all", "-")
_YES_OR_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
_FACTOR = re.compile(r"[x×*]\s*(\d+\.?\d*|\.\d+)", re.IGNORECASE)


class _Edit(NamedTuple):
    """A new value for an attribute, or else a factor on it."""

    key: str
    name: str
    value: Any
    factor: float | None

    def applied(self, old: Any) -> Any:
        if self.factor is None:
            return self.value
        return old and float(f"{old * self.factor:.13g}")

    def require_effect(self, values: Collection[Any]) -> None:
        if self.factor is not None and not any(values):
            raise InputError(
                f"{self.key}: there is nothing to multiply, as it is 0 or not set. Give a value."
            )


def factor_in(value: object) -> float | None:
    """Give the 1.3 of "x1.3"."""
    return float(found[1]) if (found := _FACTOR.fullmatch(str(value).strip())) else None


def spelt(value: object) -> str:
    """Give a change's value as it would be typed."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Year):
        return f"{value.id} (demand x{value.demand:g}, orders x{value.order_growth:g})"
    if isinstance(value, Mapping):
        return spelt(_year(value))
    if isinstance(value, list | tuple):
        return "; ".join(
            "+".join(map(str, k)) if isinstance(k, list | tuple) else spelt(k) for k in value
        )
    return "none" if value is None else f"{value:.13g}" if isinstance(value, float) else str(value)


def key_and_value(place: str, text: str) -> tuple[str, str]:
    key, _, value = text.partition("=")
    if not (key.strip() and value.strip()):
        raise InputError(f'{place}: "{text}" is not of the form KEY=VALUE.')
    return key.strip(), value.strip()


def combinations(grid: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    """Give the changes for every combination of the keys' values."""
    columns = []
    for key, values in grid.items():
        if isinstance(values, str) or not isinstance(values, Iterable) or not (own := list(values)):
            raise InputError(f"vary: {key} needs a list of values, such as [20, 50].")
        columns.append(own)
    return [dict(zip(grid, values, strict=True)) for values in product(*columns)]


def is_change(key: str) -> bool:
    """Say whether a key is meant for a scenario, although it may match nothing."""
    return "." in key or key in (*SETTINGS, "day_start", "service_minutes", "years")


def changed_arguments(stated: Mapping[str, Any], changes: Changes) -> dict[str, Any]:
    """Give a scenario's arguments after the changes. `stated` has all that those may touch."""
    if not isinstance(changes, Mapping):
        raise InputError('Give the changes as a dict, such as {"depots.*.cost": "x1.1"}.')
    arguments, problems = dict(stated), list[str]()
    # A row gets all its changes at once, as one alone may leave it invalid.
    pending: dict[str, dict[int, dict[str, Any]]] = defaultdict(lambda: defaultdict(dict))
    for key, value in changes.items():
        with _gathering(problems):
            _change(arguments, pending, str(key).strip(), value)
    for part, edits in pending.items():
        with _gathering(problems):
            arguments[part] = _edited(part, arguments[part], edits)
    with _gathering(problems):
        _require_todays_depots_open(arguments, pending.get("depots", {}))
    if problems:
        raise InputError(*problems)
    earlier = stated["changes"]
    arguments["changes"] = {**earlier} | {
        key: f"{earlier[key]}, then {spelt(value)}"
        if key in earlier and factor_in(value) is not None
        else spelt(value)
        for key, value in changes.items()
    }
    return arguments


@contextmanager
def _gathering(problems: list[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems += error.problems


def _change(arguments: dict[str, Any], pending: dict[str, Any], key: str, value: Any) -> None:
    table, _, rest = key.partition(".")
    name, _, column = rest.rpartition(".")
    if key == "years":
        if not isinstance(value, list | tuple):
            raise InputError('years: give a list of rows, such as [{id = "2027", demand = 1.1}].')
        arguments[key] = [row if isinstance(row, Year) else _year(row) for row in value]
    elif key == "service_minutes":
        if len({row.service_minutes for row in arguments["customers"]}) > 1:
            raise InputError(f"{key}: the customers have their own. Change customers.*.{key}.")
        _change(arguments, pending, f"customers.*.{key}", value)
    elif not rest:
        edit = _edit(key, key, value, SETTINGS)
        edit.require_effect([arguments[edit.name]])
        arguments[edit.name] = edit.applied(arguments[edit.name])
    elif table == "periods" and name:
        _change_periods(arguments, key, name, column, value)
    elif table in (_TABLES if name else _SECTIONS):
        edit = _edit(key, column, value, _kinds((_TABLES | _SECTIONS)[table]))
        part, rows = _matching(arguments, key, table, name)
        edits = pending[part]
        olds = {k: edits[k].get(edit.name, _in_force(row, edit.name)) for k, row in rows.items()}
        edit.require_effect(olds.values())
        for index, old in olds.items():
            edits[index][edit.name] = edit.applied(old)
    else:
        raise InputError(
            f"{key}: is not a key. Give a setting, or TABLE.ID.COLUMN for one of "
            f"{', '.join([*_TABLES, 'periods'])}. The id * stands for every row."
        )


def _kinds(kind: Any) -> dict[str, Any]:
    return {field.name: field.type for field in fields(kind) if field.name not in _FIXED}


def _in_force(row: Any, name: str) -> Any:
    return None if name == "co2_per_km" and not row.has_flat_co2 else getattr(row, name, None)


def _matching(
    arguments: Mapping[str, Any], key: str, table: str, name: str
) -> tuple[str, dict[int, Any]]:
    """Give the argument that a key changes, and the rows that it matches."""
    if table == "vehicle" and arguments["vehicles"]:
        column = key.partition(".")[2]
        raise InputError(f"{key}: this scenario has a table of types. Change vehicles.*.{column}.")
    if table == "vehicles" and name == "*" and not arguments["vehicles"]:
        table = "vehicle"
    if table in _SECTIONS:
        return table, {0: arguments[table]}
    rows = {k: row for k, row in enumerate(arguments[table]) if name in ("*", row.id)}
    if not rows:
        known = dict.fromkeys(row.id for row in arguments[table])
        raise InputError(f'{key}: no row of {table} has the id "{name}". {hint(name, known)}')
    return table, rows


def _edited(part: str, rows: Any, edits: Mapping[int, dict[str, Any]]) -> Any:
    if part not in _SECTIONS:
        return [replace(row, **edits[k]) if edits.get(k) else row for k, row in enumerate(rows)]
    if rows is not None or not edits[0]:
        return rows and replace(rows, **edits[0])
    if lacking := [own.name for own in fields(_SECTIONS[part]) if _lacks(own, edits[0])]:
        raise InputError(
            *(f"{part}.{name}: is missing, as there is no {part}." for name in lacking)
        )
    return _SECTIONS[part](**edits[0])


def _lacks(field: Field[Any], given: Collection[str]) -> bool:
    return field.default is MISSING and field.name not in given


def _change_periods(
    arguments: dict[str, Any], key: str, name: str, column: str, value: Any
) -> None:
    edit = _edit(key, column, value, {own: kind for own, (_, kind, _) in _OF_PERIODS.items()})
    argument, _, usual = _OF_PERIODS[edit.name]
    known = arguments["periods"] or order_periods(row.period for row in arguments["customers"])
    olds = {own: arguments[argument].get(own, usual) for own in known if name in ("*", own)}
    if not olds:
        raise InputError(f'{key}: "{name}" is not a period. {hint(name, known)}')
    edit.require_effect(olds.values())
    values = {**arguments[argument]} | {label: edit.applied(old) for label, old in olds.items()}
    arguments[argument] = {label: own for label, own in values.items() if own not in (None, 0)}
    if argument == "repeats" and len(arguments[argument]) < len(values):
        raise InputError(f"{key}: 0 is not above 0.")


def _require_todays_depots_open(arguments: Mapping[str, Any], edits: Mapping[int, Any]) -> None:
    shut = {
        arguments["depots"][k].id for k, own in edits.items() if own.get("open_at_start") is False
    }
    for row in arguments["customers"] if shut else ():
        if row.today_depot in shut:
            raise InputError(
                f"depots.{row.today_depot}.open_at_start: is no, but it is the today_depot of "
                f"{row.place}."
            )


def _year(row: Any) -> Year:
    known = [field.name for field in fields(Year)]
    if not (isinstance(row, Mapping) and "id" in row and row.keys() <= set(known)):
        raise InputError(f"years: {row!r} is not a row with {', '.join(known)}.")
    return Year(**row)


def _edit(key: str, column: str, value: Any, kinds: Mapping[str, Any]) -> _Edit:
    """A time of day goes by its name in a file, as `opens`, or in Python, as `opens_minutes`."""
    name = f"{column}_minutes" if column in _CLOCKS else column
    if name not in kinds:
        known = [own.removesuffix("_minutes") if own[:-8] in _CLOCKS else own for own in kinds]
        near = get_close_matches(column, known, n=1)
        advice = f'Did you mean "{near[0]}"?' if near else f"Choose among {', '.join(known)}."
        raise InputError(f'{key}: "{column}" is unknown, or cannot be changed. {advice}')
    if name == "patterns":
        is_none = value is None or (isinstance(value, str) and value.strip().lower() in _NOTHING)
        return _Edit(key, name, () if is_none else patterns_in(value), None)
    options = get_args(kinds[name]) if kinds[name] != Sequence[str] else ()
    kind = options[0] if options else kinds[name]
    if kind in (int, float) and (factor := factor_in(value)) is not None:
        return _Edit(key, name, None, factor)
    if value is None or (isinstance(value, str) and value.strip().lower() in _NOTHING):
        if options or kind == Sequence[str]:
            return _Edit(key, name, None if options else (), None)
    elif column in _CLOCKS:
        if not (time := re.fullmatch(r"(\d+):([0-5]\d)(:00)?", str(value).strip())):
            raise InputError(f'{key}: "{value}" is not a time of day, such as 7:30.')
        value = 60 * int(time[1]) + int(time[2])
    return _Edit(key, name, _parsed(key, value, kind), None)


def _parsed(key: str, value: Any, kind: Any) -> Any:
    """Read text as a value of this kind. Whether that is allowed is for its row to say."""
    if isinstance(value, Real) and kind in (str, Sequence[str]):
        value = spelt(value)
    if not isinstance(value, str):
        return value
    if kind is bool:
        if value.strip().lower() not in _YES_OR_NO:
            raise InputError(f'{key}: "{value}" is not yes or no.')
        return _YES_OR_NO[value.strip().lower()]
    if kind in (int, float):
        if not re.fullmatch(r"-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", value.strip(), re.IGNORECASE):
            raise InputError(f'{key}: "{value}" is not a number such as 1.5, or a factor as x1.5.')
        return float(value)
    return value.strip() if kind is str else [own.strip() for own in re.split(r"[;|]", value)]
