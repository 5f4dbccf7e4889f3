"""Cordeau's files of periodic routing (PVRP), and those with several depots (MDPVRP)."""

from collections.abc import Iterator
from pathlib import Path

from lrp_deap.files.problems import shown
from lrp_deap.files.scenarios.benchmarks.parts import reading, refuse_too_many
from lrp_deap.model.errors import InputError
from lrp_deap.model.limits import MAX_PERIODS
from lrp_deap.model.parts import Customer, Depot
from lrp_deap.model.scenario import Scenario
from lrp_deap.model.vehicle import Vehicle

# The first line has the type 1 and three more numbers, or the type 8 and four.
FIRST_LINE = r"\A\s*(1([ \t]+\d+){3}|8([ \t]+\d+){4})[ \t]*$"
_FIRST_PATTERN = 7  # the position of that number in a customer's line

Line = tuple[int, list[str]]  # its number, and its words


def read_periodic(path: Path, text: str) -> Scenario:
    """The days are numbered from 1. With several depots, each customer keeps one of them.

    A unit of distance takes a minute. The windows at the end of an MDPVRP's lines do not apply.
    """
    lines = [(k, line.split()) for k, line in enumerate(text.splitlines(), 1) if line.strip()]
    with reading(path, "periodic"):
        _, vehicles, count, days, depots = [*map(int, lines[0][1]), 1][:5]
        refuse_too_many(count, depots)
        if not 0 < days <= MAX_PERIODS:
            raise InputError(f"line {lines[0][0]}: {days} days are not from 1 to {MAX_PERIODS}.")
        if len(lines) != (wanted := (sites := 1 + days * depots) + depots + count):
            raise InputError(
                f"line {lines[0][0]}: it calls for {wanted} lines, but there are {len(lines)}."
            )
        minutes, capacity = _limits(lines[1:sites])
        labels = [str(day) for day in range(1, days + 1)]
        return Scenario(
            name=path.stem,
            depots=list(_depots(lines[sites : sites + depots], vehicles if depots > 1 else None)),
            customers=[_customer(line, labels, depots > 1) for line in lines[sites + depots :]],
            vehicle=Vehicle(
                capacity=capacity, count=vehicles * depots, max_hours=minutes / 60 or None
            ),
            periods=labels,
            keep_depots=True,
            territories=depots > 1,
        )


def _numbers(line: Line, least: int) -> list[float]:
    try:
        if len(values := list(map(float, line[1]))) >= least:
            return values
    except ValueError:
        pass
    raise InputError(
        f"line {line[0]}: should have {least} numbers, but is {shown(' '.join(line[1]))}."
    )


def _limits(lines: list[Line]) -> tuple[float, float]:
    """Give a route's longest duration, and a vehicle's capacity."""
    limits = [_numbers(line, 2) for line in lines]
    for (number, _), own in zip(lines, limits, strict=True):
        if own != limits[0][:2]:
            raise InputError(
                f"line {number}: limits that differ by day or depot are not supported."
            )
    return limits[0][0], limits[0][1]


def _depots(lines: list[Line], max_routes: int | None) -> Iterator[Depot]:
    for line in lines:
        x, y = _numbers(line, 3)[1:3]
        name, origin = f"D{line[1][0]}", f"line {line[0]}"
        yield Depot(name, x=x, y=y, must_open=True, max_routes=max_routes, origin=origin)


def _customer(line: Line, labels: list[str], has_windows: bool) -> Customer:
    """A pattern is a number whose highest bit is the first day. A count of 0 visits is ignored."""
    _, x, y, service, demand, visits, count = _numbers(line, _FIRST_PATTERN)[:_FIRST_PATTERN]
    end, origin = _FIRST_PATTERN + int(count), f"line {line[0]}"
    if len(_numbers(line, end)) not in (end, end + 2 * has_windows) or count < 1:
        raise InputError(f"{origin}: does not have the {count:g} patterns that it says it has.")
    patterns = []
    for number in map(int, line[1][_FIRST_PATTERN:end]):
        if not 0 < number < 2 ** len(labels) or visits not in (0, number.bit_count()):
            raise InputError(f"{origin}: {number} is not {visits:g} of the {len(labels)} days.")
        bits = f"{number:0{len(labels)}b}"
        patterns.append([label for label, bit in zip(labels, bits, strict=True) if bit == "1"])
    return Customer(
        line[1][0], x=x, y=y, demand=demand, service_minutes=service, patterns=patterns,
        origin=origin,
    )  # fmt: skip
