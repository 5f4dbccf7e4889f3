"""scenario.json: the exact copy of a scenario that a result or a study keeps with it."""

import hashlib
import json
from dataclasses import fields
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np

from lrp_deap.files.saving import write_json, writing
from lrp_deap.files.scenarios.settings import FORMAT
from lrp_deap.files.text import parse_json
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.carrier import Carrier
from lrp_deap.model.errors import InputError
from lrp_deap.model.fields import FieldChecker
from lrp_deap.model.forecast import Forecast
from lrp_deap.model.orders import by_order
from lrp_deap.model.outlook import Rows, Year
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.patterns import is_unplaced
from lrp_deap.model.roads import RoadMatrix
from lrp_deap.model.rules import format_3_rules, format_4_rules, rules_in_force
from lrp_deap.model.scenario import Scenario, assume_derivation, has_outlook, orders_of
from lrp_deap.model.supply import Source, Supply
from lrp_deap.model.today import has_history
from lrp_deap.model.vehicle import Vehicle
from lrp_deap.progress import counted

KIND = "lrp-deap scenario"
_MATRICES = ("distances", "durations")
# They are written only if set, so that a scenario of format 1 keeps its fingerprint.
_LATER_SETTINGS = ("keep_depots", "day_start_minutes", "combine_orders", "split_orders", "currency")
_FORMAT_4_SETTINGS = (
    "territories",
    "service_minutes_per_unit",
    "actual_km",
    "actual_cost",
    "by_year",
    "may_wait",
    "period_hours",
)
_OUTLOOK = ("order_growth", "typical_periods")
_DEFAULTS = {
    kind: [(field.name, field.default) for field in fields(kind) if field.compare]
    for kind in (Customer, Depot, Vehicle, Source, Supply, Carrier, Year)
}
_BLANK_ORDER = {field.name: field.default for field in fields(Customer)}


def as_row(part: Depot | Customer | Vehicle | Source | Supply | Carrier | Year) -> dict[str, Any]:
    """A part's fields, less those at their defaults."""
    defaults = next(own for kind, own in _DEFAULTS.items() if isinstance(part, kind))
    row = {name: value for name, usual in defaults if (value := getattr(part, name)) != usual}
    if isinstance(part, Vehicle) and not part.has_flat_co2:
        del row["co2_per_km"]
    return row


def least_format(scenario: Scenario) -> int:
    """The first format that can hold the scenario, so that earlier versions read what they can."""
    sampling = (scenario.samples, scenario.sample_seed) != (Scenario.samples, Scenario.sample_seed)
    if any(format_4_rules(scenario).values()):
        return 4
    if scenario.currency or sampling or any(format_3_rules(scenario).values()):
        return 3
    return 2 if rules_in_force(scenario) else 1


def _content(scenario: Scenario, whole: bool = False) -> dict[str, Any]:
    return {
        "name": scenario.name,
        "periods": scenario.periods,
        "max_open_depots": scenario.max_open_depots,
        **{
            key: value
            for key in _LATER_SETTINGS
            if (value := getattr(scenario, key)) is not getattr(Scenario, key)
        },
        **{key: value for key in ("repeats", "stages") if (value := getattr(scenario, key))},
        **(
            {"sources": list(map(as_row, scenario.sources)), "supply": as_row(scenario.supply)}
            if scenario.supply
            else {}
        ),
        **{
            key: value
            for key in ("samples", "sample_seed", *_FORMAT_4_SETTINGS)
            if (value := getattr(scenario, key)) != getattr(Scenario, key)
        },
        **({"carrier": as_row(scenario.carrier)} if scenario.carrier else {}),
        **({"forecast": _forecast_content(scenario.forecast)} if scenario.forecast else {}),
        "detour": scenario.detour,
        "rounding": scenario.rounding,
        **({"vehicle": as_row(scenario.vehicle)} if scenario.vehicle else {}),
        **(
            {"vehicles": [as_row(vehicle) for vehicle in scenario.vehicles]}
            if scenario.vehicles
            else {}
        ),
        "depots": [as_row(depot) for depot in scenario.depots],
        "customers": [as_row(customer) for customer in scenario.customers],
        **({"regrouped": list(map(as_row, rows))} if (rows := _regrouped(scenario)) else {}),
        **({"stated": _stated_content(scenario)} if whole or _states_more(scenario) else {}),
    } | {role: roads.ids for role in _MATRICES if (roads := getattr(scenario, role))}


def _states_more(scenario: Scenario) -> bool:
    return has_outlook(scenario) or any(map(is_unplaced, scenario.stated.customers))


def _regrouped(scenario: Scenario) -> list[Customer]:
    """Today is scored on the rows as stated, so those that were combined or split are kept."""
    if scenario.forecast or not has_history(scenario):
        return []
    visits, stated = by_order(scenario.customers), by_order(orders_of(scenario).customers)
    changed = (
        key for key, rows in stated.items() if [c.id for c in rows] != [c.id for c in visits[key]]
    )
    return [row for key in changed for row in stated[key]]


def _stated_content(scenario: Scenario) -> dict[str, Any]:
    rows = scenario.stated._asdict()
    tables = {"depots": rows["depots"], "customers": rows["customers"], "years": scenario.years}
    settings = {key: getattr(scenario, key) for key in _OUTLOOK}
    return rows | settings | {key: list(map(as_row, own)) for key, own in tables.items()}


def _read_stated(content: dict[str, Any]) -> dict[str, Any]:
    """Give the further arguments of `assume_derivation`."""
    outlook = {key: content.pop(key) for key in _OUTLOOK}
    outlook["years"] = tuple(Year(**row) for row in content.pop("years"))
    fields = FieldChecker(owner := SimpleNamespace(**outlook), "stated, ")
    fields.number("order_growth", positive=True)
    fields.count("typical_periods", optional=True)
    fields.finish()
    stated = Rows(**content)._replace(
        depots=tuple(Depot(**row) for row in content["depots"]),
        customers=tuple(map(_customer, counted(content["customers"], "Reading the scenario"))),
        periods=tuple(content["periods"]),
    )
    given = {key: own for key, own in vars(owner).items() if own != getattr(Scenario, key)}
    return {"stated": stated, **given}


def _forecast_content(forecast: Forecast) -> dict[str, Any]:
    content = {field.name: getattr(forecast, field.name) for field in fields(forecast)}
    return content | {"customers": list(map(as_row, forecast.customers))}


def _read_forecast(content: dict[str, Any]) -> dict[str, Any]:
    """Give the scenario's arguments under which its samples count as drawn."""
    customers = tuple(Customer(**row) for row in content["customers"])
    stated: dict[str, Any] = {"customers": customers, "periods": tuple(content["periods"])}
    forecast = Forecast(**content | stated)
    fields = FieldChecker(forecast, "forecast, ")
    fields.by_label("repeats", partial(FieldChecker.number, positive=True))
    fields.by_label("stages", FieldChecker.text)
    fields.by_label("demand_cv", FieldChecker.number)
    if not all(isinstance(label, str) for label in forecast.periods):
        fields.complain("periods", "each must be a label.")
    fields.finish()
    return {"forecast": forecast, "samples": forecast.samples, "sample_seed": forecast.sample_seed}


def _customer(row: dict[str, Any]) -> Customer:
    """Do what `Customer(**row)` does, in half the time."""
    if "id" not in row or not row.keys() <= _BLANK_ORDER.keys():
        return Customer(**row)  # which names the fault
    vars(order := object.__new__(Customer)).update(_BLANK_ORDER | row)
    order.__post_init__()
    return order


def fingerprint(scenario: Scenario, whole: bool = False) -> str:
    digest = hashlib.sha256(json.dumps(_content(scenario, whole), sort_keys=True).encode())
    for roads in filter(None, (scenario.distances, scenario.durations)):
        digest.update(roads.values.astype("<f8").tobytes())
    return digest.hexdigest()[:16]


def store_scenario(scenario: Scenario, path: Path, whole: bool = False) -> None:
    """Road matrices go beside the file, as NAME.distances.npy and NAME.durations.npy.

    A `whole` one keeps all that was stated, so that changes to it equal those to its file.
    """
    for role in _MATRICES:
        if roads := getattr(scenario, role):
            with writing(path.with_suffix(f".{role}.npy")) as partial, partial.open("wb") as file:
                np.save(file, roads.values, allow_pickle=False)
    version = FORMAT if whole else least_format(scenario)
    write_json(path, {"kind": KIND, "format": version, **_content(scenario, whole)})


def read_stored_scenario(path: Path, text: str) -> Scenario:
    content = parse_json(text, path.name)
    try:
        require_known_format(content.pop("format"), FORMAT, "the scenario")
        del content["kind"]
        content["vehicle"] = Vehicle(**content["vehicle"]) if "vehicle" in content else None
        content["vehicles"] = [Vehicle(**row) for row in content.get("vehicles", ())]
        content["depots"] = [Depot(**row) for row in content["depots"]]
        content["sources"] = [Source(**row) for row in content.get("sources", ())]
        content["supply"] = Supply(**content["supply"]) if "supply" in content else None
        content["carrier"] = Carrier(**content["carrier"]) if "carrier" in content else None
        content |= _read_forecast(content["forecast"]) if "forecast" in content else {}
        rows = counted(content["customers"], "Reading the scenario")
        content["customers"] = list(map(_customer, rows))
        for role in content.keys() & _MATRICES:
            values = np.load(path.with_suffix(f".{role}.npy"), allow_pickle=False)
            content[role] = RoadMatrix(content[role], values)
        regrouped = list(map(_customer, content.pop("regrouped", ())))
        stated = _read_stated(content.pop("stated")) if "stated" in content else {}
        return assume_derivation(Scenario(**content), regrouped, **stated)
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    except (KeyError, TypeError, ValueError, AttributeError, OSError, EOFError) as error:
        raise InputError(f"{path}: the stored scenario is damaged ({error}).") from None
