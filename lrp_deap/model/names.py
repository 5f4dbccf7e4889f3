"""Rules that name depots and vehicle types, and what to say if there is no such one."""

from collections.abc import Collection, Iterator, Sequence
from difflib import get_close_matches

from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.vehicle import Vehicle

MOST_IDS_NAMED = 8


def unknown_names(
    depots: Sequence[Depot], fleet: Sequence[Vehicle], customers: Sequence[Customer]
) -> Iterator[str]:
    depot_ids = dict.fromkeys(depot.id for depot in depots)
    type_ids = dict.fromkeys(vehicle.id for vehicle in fleet if vehicle.id)
    for vehicle in fleet:
        if vehicle.depot is not None and vehicle.depot not in depot_ids:
            advice = hint(vehicle.depot, depot_ids)
            yield f'{vehicle.key("depot")}: "{vehicle.depot}" is not a depot. {advice}'
    rules = (("depots", "depot", depot_ids), ("vehicles", "vehicle type", type_ids))
    said = set()
    for customer in customers:
        for rule, noun, known in rules:
            for name in getattr(customer, rule):
                if name not in known and (rule, name) not in said:
                    said.add((rule, name))
                    advice = 'Separate ids by ";".' if "," in name else hint(name, known)
                    yield f'{customer.place}, {rule}: "{name}" is not a {noun}. {advice}'


def hint(name: str, known: Collection[str]) -> str:
    if near := get_close_matches(name, known, n=1):
        return f'Did you mean "{near[0]}"?'
    return f"There are {listed(known)}." if known else "The scenario names none."


def listed(ids: Collection[str]) -> str:
    named = ", ".join(f'"{one}"' for one in list(ids)[:MOST_IDS_NAMED])
    return named + f" and {len(ids) - MOST_IDS_NAMED} more" * (len(ids) > MOST_IDS_NAMED)
