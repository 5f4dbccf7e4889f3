"""stress.json: the stress tests of a result's plans, kept for its page."""

import math
from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.files.results.page_file import read_page_file
from lrp_deap.files.results.result_folder import DAMAGED_STRESS, STRESS, ResultFolder
from lrp_deap.files.saving import write_bytes, write_json

FORMAT = 1
AS_PLANNED, WITHOUT = "as planned", "without "


class StressCase(NamedTuple):
    """How a design fares in one case, over the whole horizon. `unserved_demand` is throughput."""

    case: str
    cost: float
    time: float
    co2: float
    unserved_orders: float
    unserved_demand: float


class StressTest(NamedTuple):
    """The cases of the plan with this number, which were routed at these prices.

    `orders` has a digest for each label that does not say which orders its case had.
    """

    plan: int
    carbon_price: float | None
    hour_price: float | None
    cases: Sequence[StressCase]
    orders: Mapping[str, str]


def keep_stress_test(folder: ResultFolder, test: StressTest) -> None:
    """Earlier cases stay, unless this test has the same case for the same plan and prices."""
    with folder.adding() as new:
        stored = read_page_file(path := folder.path / STRESS, FORMAT, _tests)
        if stored is None and path.is_file():
            write_bytes(new / DAMAGED_STRESS, path.read_bytes())
        tests_by_plan = {earlier[:3]: earlier for earlier in stored or ()}
        tests_by_plan[test[:3]] = _merged(tests_by_plan.get(test[:3], test), test)
        rows = [
            kept._asdict() | {"cases": [row._asdict() for row in kept.cases]}
            for kept in tests_by_plan.values()
        ]
        write_json(new / STRESS, {"format": FORMAT, "tests": rows})


def _merged(earlier: StressTest, test: StressTest) -> StressTest:
    """A label that an earlier case with other orders has taken gets a number."""
    rows, orders = {row.case: row for row in earlier.cases}, dict(earlier.orders)
    for row in test.cases:
        digest = test.orders.get(row.case)
        labels = (f"{row.case} ({number})" if number > 1 else row.case for number in count(1))
        label = next(own for own in labels if own not in rows or orders.get(own) == digest)
        rows[label] = row._replace(case=label)
        orders |= {label: digest} if digest else {}
    return test._replace(cases=list(rows.values()), orders=orders)


def read_stress_tests(folder: Path) -> list[StressTest]:
    return read_page_file(folder / STRESS, FORMAT, _tests) or []


def _tests(content: dict[str, Any]) -> list[StressTest]:
    return list(map(_test, content["tests"]))


def _test(content: dict[str, Any]) -> StressTest:
    carbon, hour = (
        None if content[name] is None else _finite(content[name])
        for name in ("carbon_price", "hour_price")
    )
    figures = StressCase._fields[1:]
    cases = [
        StressCase(str(row["case"]), *(_finite(row[name]) for name in figures))
        for row in content["cases"]
    ]
    return StressTest(int(content["plan"]), carbon, hour, cases, dict(content.get("orders", {})))


def _finite(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(f"{value} is not a figure")
    return number
