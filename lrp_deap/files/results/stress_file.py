"""stress.json: the stress tests of a result's plans, kept for its page."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from lrp_deap.files.saving import write_json
from lrp_deap.files.text import parse_json, read_stored
from lrp_deap.files.versions import require_known_format
from lrp_deap.model.errors import InputError

STRESS, FORMAT = "stress.json", 1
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
    """The cases of the plan with this number, which were routed at these prices."""

    plan: int
    carbon_price: float | None
    hour_price: float | None
    cases: Sequence[StressCase]


def keep_stress_test(folder: Path, test: StressTest) -> None:
    """Earlier cases stay, unless this test has the same case for the same plan and prices."""
    tests = {own[:3]: own for own in read_stress_tests(folder)}
    earlier = tests.get(test[:3], test).cases
    tests[test[:3]] = test._replace(
        cases=list({row.case: row for row in (*earlier, *test.cases)}.values())
    )
    rows = [
        own._asdict() | {"cases": [row._asdict() for row in own.cases]} for own in tests.values()
    ]
    write_json(folder / STRESS, {"format": FORMAT, "tests": rows})


def read_stress_tests(folder: Path) -> list[StressTest]:
    if not (path := folder / STRESS).is_file():
        return []
    content = parse_json(read_stored(path), str(path))
    try:
        require_known_format(content["format"], FORMAT, str(path))
        return list(map(_test, content["tests"]))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{path}: is damaged ({error}). The result opens without it.") from None


def _test(content: dict[str, Any]) -> StressTest:
    carbon, hour = (
        content[name] and float(content[name]) for name in ("carbon_price", "hour_price")
    )
    figures = StressCase._fields[1:]
    cases = [
        StressCase(str(row["case"]), *(float(row[n]) for n in figures)) for row in content["cases"]
    ]
    return StressTest(int(content["plan"]), carbon, hour, cases)
