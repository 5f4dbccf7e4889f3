"""`must_open`, `must_close`, stages and `keep_depots`: setting them and checking them."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from lrp_deap.model.errors import InputError
from lrp_deap.model.names import hint
from lrp_deap.model.scenario import Scenario


def what_if(scenario: Scenario, opened: Iterable[str], closed: Iterable[str]) -> Scenario:
    """The scenario in which these depots must open and close, whatever it says of them."""
    opened, closed = _ids("open", opened), _ids("close", closed)
    problems = [
        f'{name}: "{depot_id}" is not a depot. {hint(depot_id, scenario.depots_by_id)}'
        for name, ids in (("open", opened), ("close", closed))
        for depot_id in ids
        if depot_id not in scenario.depots_by_id
    ]
    problems += [f'"{both}" is given to both open and close.' for both in opened if both in closed]
    if problems:
        raise InputError(*problems)
    if not opened and not closed:
        return scenario
    depots = [
        replace(depot, must_open=depot.id in opened, must_close=depot.id in closed)
        if depot.id in opened or depot.id in closed
        else depot
        for depot in scenario.depots
    ]
    return replace(scenario, depots=depots)


def changes_by_flags(as_given: Scenario, changed: Scenario) -> dict[str, str]:
    """Say what `what_if` has changed, as in {"depots.Leeds.must_close": "yes"}."""
    return {
        f"depots.{depot.id}.{rule}": "yes"
        for depot in changed.depots
        for rule in ("must_open", "must_close")
        if getattr(depot, rule) and not getattr(as_given.depots_by_id[depot.id], rule)
    }


def depot_rule_violations(
    scenario: Scenario, open_now: Collection[str], open_in_stage: Collection[str]
) -> Iterator[str]:
    for depot in scenario.depots:
        if depot.id in open_now:
            if depot.must_close:
                yield f'depot "{depot.id}" is open, but has must_close.'
        elif depot.must_open:
            yield f'depot "{depot.id}" is closed, but has must_open.'
        elif depot.id in open_in_stage:
            rule = ". With keep_depots it" if scenario.keep_depots else " of its stage. It"
            yield (
                f'depot "{depot.id}" is closed, but open in another period{rule} '
                "must be listed in all, if need be without a route."
            )


def _ids(name: str, given: Iterable[str]) -> list[str]:
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Iterable):
        raise InputError(f"{name}: {given!r} is not a list of depots' ids.")
    return [str(depot_id) for depot_id in given]
