"""stress.json: the stress tests of a result's plans, kept for its page."""

from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.files.results.page_file import figure_or_none, finite, read_page_file
from lrp_deap.files.results.result_folder import DAMAGED_STRESS, STRESS, ResultFolder
from lrp_deap.files.saving import write_bytes, write_json

FORMAT = 1
WITHOUT = "without "


class StressCase(NamedTuple):
    """How a design fares in one case, over the whole horizon. `unserved_demand` is throughput."""

    case: str
    cost: float
    time: float
    co2: float
    unserved_orders: float
    unserved_demand: float


class Details(NamedTuple):
    """A case's unserved orders that no vehicle can carry, and the vehicles needed of each type."""

    too_large: float
    vehicles: Mapping[str, int]


class StressTest(NamedTuple):
    """The cases of the plan with this number, which were routed at these prices.

    `orders` has a digest for each label that does not say which orders its case had. Tests of
    version 1.2 have no `details`.
    """

    plan: int
    carbon_price: float | None
    hour_price: float | None
    cases: Sequence[StressCase]
    orders: Mapping[str, str]
    details: Mapping[str, Details]


def keep_stress_test(folder: ResultFolder, test: StressTest) -> None:
    """Earlier cases stay, unless this test has the same case for the same plan and prices."""
    with folder.adding() as new:
        stored = read_page_file(path := folder.path / STRESS, FORMAT, _tests)
        if stored is None and path.is_file():
            write_bytes(new / DAMAGED_STRESS, path.read_bytes())
        tests_by_plan = {earlier[:3]: earlier for earlier in stored or ()}
        tests_by_plan[test[:3]] = _merged(tests_by_plan.get(test[:3], test), test)
        rows = list(map(_content, tests_by_plan.values()))
        write_json(new / STRESS, {"format": FORMAT, "tests": rows})


def _content(test: StressTest) -> dict[str, Any]:
    content = test._asdict()
    details = {label: own._asdict() for label, own in content.pop("details").items()}
    return content | {"cases": [row._asdict() | details.get(row.case, {}) for row in test.cases]}


def _merged(earlier: StressTest, test: StressTest) -> StressTest:
    """A label that an earlier case with other orders has taken gets a number."""
    rows, orders = {row.case: row for row in earlier.cases}, dict(earlier.orders)
    details = dict(earlier.details)
    for row in test.cases:
        digest = test.orders.get(row.case)
        labels = (f"{row.case} ({number})" if number > 1 else row.case for number in count(1))
        label = next(own for own in labels if own not in rows or orders.get(own) == digest)
        rows[label], details[label] = row._replace(case=label), test.details[row.case]
        orders |= {label: digest} if digest else {}
    return test._replace(cases=list(rows.values()), orders=orders, details=details)


def read_stress_tests(folder: Path) -> list[StressTest]:
    return read_page_file(folder / STRESS, FORMAT, _tests) or []


def _tests(content: dict[str, Any]) -> list[StressTest]:
    return list(map(_test, content["tests"]))


def _test(content: dict[str, Any]) -> StressTest:
    carbon, hour = (figure_or_none(content[name]) for name in ("carbon_price", "hour_price"))
    figures, rows = StressCase._fields[1:], content["cases"]
    cases = [StressCase(str(row["case"]), *(finite(row[name]) for name in figures)) for row in rows]
    details = {
        str(row["case"]): Details(
            finite(row["too_large"]), {str(name): int(n) for name, n in row["vehicles"].items()}
        )
        for row in rows
        if "vehicles" in row
    }
    orders = dict(content.get("orders", {}))
    return StressTest(int(content["plan"]), carbon, hour, cases, orders, details)
