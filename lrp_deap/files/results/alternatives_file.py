"""alternatives.json: the tests of a result's depots, kept for its page."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from lrp_deap.files.results.page_file import figure_or_none, finite, read_page_file
from lrp_deap.files.results.result_folder import ALTERNATIVES, ResultFolder
from lrp_deap.files.saving import write_bytes, write_json
from lrp_deap.model.comparisons import AS_PLANNED, Alternative, DepotTest

FORMAT = 1


def alternative_rows(cases: Iterable[Alternative]) -> list[Sequence[Any]]:
    return [Alternative._fields, *([*row[:-1], ";".join(row.depots)] for row in cases)]


def write_depot_tests(folder: Path, tests: Iterable[DepotTest]) -> None:
    rows = [test._asdict() | {"cases": [row._asdict() for row in test.cases]} for test in tests]
    if rows:
        write_json(folder / ALTERNATIVES, {"format": FORMAT, "tests": rows})


def keep_depot_test(folder: ResultFolder, test: DepotTest) -> None:
    """It replaces that of the same plan and prices, but for the cases that it lacks."""
    with folder.adding() as new:
        stored = read_page_file(path := folder.path / ALTERNATIVES, FORMAT, _tests)
        if stored is None and path.is_file():
            write_bytes((new / ALTERNATIVES).with_suffix(".damaged"), path.read_bytes())
        tests = {_key(earlier): earlier for earlier in stored or ()}
        if (earlier := tests.get(_key(test))) and not earlier.is_quick:
            done = {row.case for row in test.cases}
            rows = [*test.cases[1:], *(row for row in earlier.cases if row.case not in done)]
            test = test._replace(cases=[test.cases[0], *sorted(rows, key=Alternative.rank)])
        write_depot_tests(new, (tests | {_key(test): test}).values())


def _key(test: DepotTest) -> tuple[float, ...]:
    return test.plan, test.carbon_price or 0, test.hour_price or 0


def read_depot_tests(folder: Path, plans: int) -> tuple[DepotTest, ...]:
    tests = read_page_file(folder / ALTERNATIVES, FORMAT, _tests) or ()
    return tuple(test for test in tests if 0 < test.plan <= plans)


def _tests(content: dict[str, Any]) -> list[DepotTest]:
    return list(map(_test, content["tests"]))


def _test(content: dict[str, Any]) -> DepotTest:
    cases = list(map(_case, content["cases"]))
    if cases[0].case != AS_PLANNED or cases[0].gap is None:
        raise ValueError(f'the first case is not "{AS_PLANNED}"')
    carbon, hour = (figure_or_none(content[name]) for name in ("carbon_price", "hour_price"))
    rest = bool(content["is_quick"]), int(content["sampled"])
    return DepotTest(int(content["plan"]), carbon, hour, cases, *rest)


def _case(row: dict[str, Any]) -> Alternative:
    read = figure_or_none if row["gap"] is None else finite
    cost, time, co2, gap = (read(row[name]) for name in Alternative._fields[1:5])
    return Alternative(str(row["case"]), cost, time, co2, gap, tuple(map(str, row["depots"])))
