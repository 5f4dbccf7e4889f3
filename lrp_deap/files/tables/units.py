"""Units that a header may state, and their factors to ours."""

import re

from lrp_deap.model.errors import InputError

_MILE = 1.609344


def _factors(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split(",")}


_MINUTES = _factors(
    ("min,mins,minute,minutes", 1),
    ("h,hr,hrs,hour,hours", 60),
    ("s,sec,secs,second,seconds", 1 / 60),
)

_DAYS = _factors(("d,day,days", 24 * 60))
_CLOCK_FORMS = (
    "hhmm",
    "hh mm",
    "h mm",
    "hh mm ss",
    "24 h",
    "time",
    "clock",
    "local time",
    "hh mm hh mm",
)

FACTORS: dict[str, dict[str, float]] = {
    "km": _factors(
        ("km,kms,kilometre,kilometres,kilometer,kilometers", 1),
        ("m,metre,metres,meter,meters", 0.001),
        ("ft,feet", 0.0003048),
        ("mi,mile,miles", _MILE),
    ),
    "minutes": _MINUTES,
    "hours": {name: factor / 60 for name, factor in _MINUTES.items()},
    "clock": _MINUTES | _DAYS | dict.fromkeys(_CLOCK_FORMS, 1),
    "window": dict.fromkeys(_CLOCK_FORMS, 1),
    "kwh per km": _factors(
        ("kwh km,k wh km,kwh per km,k wh per km,per km", 1),
        ("kwh 100 km,k wh 100 km,kwh per 100 km,k wh per 100 km,per 100 km", 0.01),
        ("wh km,wh per km", 0.001),
    ),
    "kg per kwh": _factors(
        ("kg,kg kwh,kg k wh,kg per kwh,kg per k wh", 1),
        ("g,g kwh,g k wh,g per kwh,g per k wh", 0.001),
    ),
    "kg of CO2": _factors(("kg,kg co 2,kg co 2 e", 1), ("t,tonnes,t co 2,t co 2 e", 1000)),
    "kg per km": {
        f"{mass}{gas}{per}": factor
        for mass, factor in (("kg", 1), ("g", 0.001))
        for gas in ("", " co 2", " co 2 e")
        for per in ("", " km", " per km")
    },
    "kg per unit": _factors(("kg,kg unit,kg per unit", 1), ("g,g unit,g per unit", 0.001)),
    "degrees": _factors(("deg,degree,degrees,decimal degrees,decimal,dd,n,e,wgs 84", 1)),
    "km/h": _factors(("km h,kmh,kph,km per hour", 1), ("mph", _MILE)),
    "litres per km": _factors(
        ("l km,l per km,litres per km,liters per km", 1), ("l 100 km,l per 100 km", 0.01)
    ),
    "kg": _factors(("kg,kg l,kg per litre", 1), ("g,g l", 0.001)),
}

# Loads, volumes and money may be in any unit, as long as it is the same one throughout.
_SPELLINGS: dict[str, tuple[str, ...]] = {
    "load": (
        *("kg,kgs,kilo,kilos,kilogram,kilograms", "t,tonne,tonnes,ton,tons", "lb,lbs,pounds"),
        *("g,grams", "l,litres,liters", "m 3,cbm", "pallets,pallet", "units,unit,pcs,pieces"),
        *("boxes", "cases", "parcels", "crates", "cages"),
    ),
    "money": (
        *("eur,euro,euros", "usd,dollars", "gbp", "cny,yuan,rmb", "jpy", "chf", "inr", "cad"),
        *("aud", "sek", "nok", "dkk", "pln", "czk", "brl", "mxn", "zar", "nzd", "thb"),
    ),
}
_SPELLINGS["volume"] = (*_SPELLINGS["load"], "ft 3,cu ft,cft", "dm 3", "ldm", "slots")
_SHARED = {
    kind: {name: group.split(",")[0] for group in groups for name in group.split(",")}
    for kind, groups in _SPELLINGS.items()
}
_FILLER = re.compile(r"^in\b|\b(per )?(period|stop|visit|route|vehicle)$")
_RATES = {"money per km": "km", "money per hour": "h|hr|hour", "money per unit": "unit"}
_RATES |= {"money per litre": "l|litre|liter", "money per kwh": "kwh|k wh"}


def is_unit(kind: str, unit: str) -> bool:
    unit = _FILLER.sub("", unit).strip()
    kind = "money" if kind in _RATES else kind
    return not unit or unit in FACTORS.get(kind, _SHARED.get(kind, ()))


def per_mile_factor(header_words: list[str]) -> float | None:
    """Give the factor to a rate for each km, if the header says that it is for each mile."""
    return 1 / _MILE if {"mi", "mile", "miles"} & set(header_words) else None


def shared_unit(kind: str, unit: str) -> str:
    """Give the one spelling of a unit of load, volume or money, or "" if it is none."""
    return _SHARED[kind].get(_FILLER.sub("", unit).strip(), "")


def is_any_unit(unit: str) -> bool:
    return bool(unit) and any(is_unit(kind, unit) for kind in (*FACTORS, *_SHARED))


def counts_time(unit: str) -> bool:
    """Whether the unit is one in which a bare number can give a time."""
    return _FILLER.sub("", unit).strip() in _MINUTES | _DAYS


class Units:
    """Converts stated units, and sees to it that all tables have one unit of load and money."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, str]] = {}

    def first(self, kind: str) -> str:
        """Give the unit of load, volume or money that has been stated, or ""."""
        return self._first.get(kind, ("",))[0]

    def factor(self, kind: str, unit: str, place: str) -> float:
        """The factor from `unit`, which is the rest of a header as lower-case words, to ours."""
        unit = _FILLER.sub("", unit).strip()
        if kind in _RATES:
            kind, unit = "money", re.sub(rf"\b(per )?({_RATES[kind]})$", "", unit).strip()
        if not unit or (kind not in FACTORS and kind not in _SHARED):
            return 1.0
        if not is_unit(kind, unit):
            wanted = f"in {kind}" if kind in FACTORS else "without it, in one unit throughout"
            wanted = "as times of day, such as 8:00" if kind in ("clock", "window") else wanted
            raise InputError(f'{place}: the unit "{unit}" is unknown. Give the values {wanted}.')
        if kind in FACTORS:
            return FACTORS[kind][unit]
        first, where = self._first.setdefault(kind, (_SHARED[kind][unit], place))
        if first != _SHARED[kind][unit]:
            raise InputError(f'{place}: is in "{unit}", but {where} is in "{first}". Use one unit.')
        return 1.0
