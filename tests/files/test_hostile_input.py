"""Damaged and oversized files give clear errors, and never a crash."""

import random
import subprocess
import sys
import zipfile
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

from lrp_deap import (
    InputError,
    check_plan,
    export_plan,
    read_plans,
    read_result,
    read_scenario,
    solve,
)
from tests.files.samples import (
    CLEAN,
    CUSTOMERS,
    LIBREOFFICE,
    write_ods,
    write_sample,
    write_workbook,
)
from tests.files.scenarios.test_benchmark_formats import PRODHON, SCHNEIDER, SOLOMON, VRPLIB
from tests.files.scenarios.test_roads import PAIRS, SITES, SQUARE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PIECES = [
    *(b"", b",", b";", b'"', b"\n", b"\r", b"\0", b"\xff", b"-", b".", b"=", b"[", b"]", b"{", b"}"),
    *(b"nan", b"inf", b"1e999", b"9" * 400, b"true", b"null", b"[]", b"{}", b"(kg)", b" ", b"0", b"-1"),
]  # fmt: skip


def damaged(content, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(content) + 1)
        end = len(content) if rng.random() < 0.05 else start + rng.choice((0, 1, 1, 2, 5, 20))
        content = content[:start] + rng.choice(PIECES) + content[end:]
    return content


def fuzz(path, read, rounds=300):
    """The file is damaged at random; `read` may only succeed or raise InputError."""
    path, rng, refused = Path(path), random.Random(1), 0
    clean = path.read_bytes()
    for _ in range(rounds):
        path.write_bytes(damaged(clean, rng))
        try:
            read()
        except InputError as error:
            assert str(error)
            refused += 1
    assert refused > rounds // 20


@pytest.mark.parametrize("name", ["sample.toml", "customers.csv", "depots.csv"])
def test_fuzzed_scenarios(name):
    path = write_sample(settings='periods = [1, 2]\nencoding = "cp1252"\ndecimal = "."')
    fuzz(name, lambda: read_scenario(path))


@pytest.mark.parametrize("text", [SQUARE, PAIRS])
def test_fuzzed_roads(text):
    path = write_sample(**SITES, distances=text)
    fuzz("distances.csv", lambda: read_scenario(path))


@pytest.mark.parametrize("text", [PRODHON.format(real=0), SCHNEIDER, VRPLIB, SOLOMON])
def test_fuzzed_benchmarks(text):
    Path("instance").write_text(text)
    fuzz("instance", lambda: read_scenario("instance"))


def test_fuzzed_inline_rows(command):
    command("generate", "R-2-2-2/2", "--out", "s.toml")
    fuzz("s.toml", lambda: read_scenario("s.toml"))


def test_fuzzed_workbooks():
    with zipfile.ZipFile(write_workbook()) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    Path("sheet").write_bytes(parts.pop("xl/worksheets/sheet1.xml"))

    def read():
        with zipfile.ZipFile("damaged.xlsx", "w") as book:
            for name, content in parts.items():
                book.writestr(name, content)
            book.write("sheet", "xl/worksheets/sheet1.xml")
        read_scenario("damaged.xlsx")

    fuzz("sheet", read)
    fuzz("sample.xlsx", lambda: read_scenario("sample.xlsx"), 100)


@pytest.mark.parametrize("name", ["clean.xls", "clean.ods"])
def test_fuzzed_workbooks_of_other_kinds(name):
    Path(name).write_bytes((LIBREOFFICE / name).read_bytes())
    fuzz(name, lambda: read_scenario(name))


def test_an_xls_file_whose_sectors_loop_is_refused():
    content = bytearray((LIBREOFFICE / "clean.xls").read_bytes())
    content[1540] = 0  # the second of the small sectors now leads back to the first
    Path("loop.xls").write_bytes(content)
    with pytest.raises(InputError, match="damaged"):
        read_scenario("loop.xls")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["front.json", "scenario.json", "plan.csv"])
def test_fuzzed_results(name):
    result = solve(CLEAN, generations=5, plans=1)
    export_plan(CLEAN, result.plans[0], result.save("out") / "plan")

    def read():
        with suppress(InputError):
            check_plan(CLEAN, read_plans("out/front.json", CLEAN)[0])
        check_plan(CLEAN, *read_plans("out/plan.csv", CLEAN))
        read_result("out")

    fuzz(f"out/{name}", read)


def many_customers():
    return write_sample(CUSTOMERS + "a,1,1,1,0,1\n" * 2_000_000)


def many_periods():
    return write_sample(CUSTOMERS + "".join(f"a,1,1,1,0,{n}\n" for n in range(1000)))


def many_depots():
    return write_sample(depots="id,lat,lon\n" + "".join(f"{n},1,1\n" for n in range(501)))


def many_inline_rows():
    Path("s.toml").write_text("customers = [\n" + '{id = "a", demand = 1},\n' * 1_000_000 + "]")
    return "s.toml"


def huge_file():
    with Path("s.toml").open("wb") as file:
        file.truncate(200_000_001)
    return "s.toml"


def huge_counts():
    Path("s.dat").write_text("2000000000\n5\n")
    return "s.dat"


def zip_bomb():
    with (
        zipfile.ZipFile(write_workbook(), "a", zipfile.ZIP_DEFLATED) as book,
        book.open("xl/more.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(b" " * 1_000_000)
    return "sample.xlsx"


def far_cell():
    book = openpyxl.load_workbook(write_workbook())
    book["customers"]["XFD1048576"] = 1
    book.save("sample.xlsx")
    return "sample.xlsx"


def repeated_errors():
    cell = '<table:table-cell table:number-columns-repeated="3000" office:value-type="error"/>'
    return write_ods(f'<table:table-row table:number-rows-repeated="3000">{cell}</table:table-row>')


def wide_text():
    """One character beyond 16 bits makes Python hold every character in 4 bytes."""
    with Path("s.toml").open("w", encoding="utf-8") as file:
        file.write('name = "🚚"\ncustomers = [\n')
        file.writelines(['{id = "a", demand = 1},\n' * 100_000] * 82)
    return "s.toml"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's RLIMIT_AS")
@pytest.mark.parametrize(
    "write",
    [
        many_customers,
        many_periods,
        many_depots,
        many_inline_rows,
        huge_file,
        huge_counts,
        zip_bomb,
        far_cell,
        repeated_errors,
        wide_text,
    ],
)
def test_input_above_the_limits_is_refused_within_a_gigabyte(write):
    capped = (
        "import resource, runpy; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9));"
        "runpy.run_module('lrp_deap', run_name='__main__')"
    )
    done = subprocess.run(
        [sys.executable, "-c", capped, "solve", write()], capture_output=True, text=True
    )
    assert done.returncode == 2, done.stderr
    assert "limit" in done.stderr
