"""Mappings of settings, frames and Parquet in, and tables out."""

import copy
import csv
import json
import subprocess
import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet

from lrp_deap import Carrier, InputError, export_plan, read_scenario, solve
from lrp_deap.algorithms import memetic
from tests.places import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

COLUMNS = {
    "Customer": ["007", "<b>Mill", "007"],
    "Date": [date(2027, 3, 1), date(2027, 3, 1), date(2027, 3, 2)],
    "Latitude": [53.8, 53.99, 53.8],
    "Longitude": [-1.76, -1.54, -1.76],
    "Weight (kg)": [12, 30, 7],
    "Service (h)": [0.5, None, 0.25],
}
REST = {"depots": [{"id": "Yard", "lat": 53.78, "lon": -1.52}], "vehicle": {"capacity": 70}}


def as_parquet(columns):
    parquet.write_table(pa.table(columns), "orders.parquet")
    return Path("orders.parquet")


def from_csv():
    with Path("orders.csv").open("w", newline="") as file:
        csv.writer(file).writerows([COLUMNS, *zip(*COLUMNS.values(), strict=True)])
    return read_scenario(REST | {"customers": "orders.csv"})


@pytest.mark.parametrize(
    "make",
    [
        dict, pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, as_parquet,
        lambda own: pd.DataFrame(own).to_dict("records"), lambda own: pd.DataFrame(own).to_dict(),
        lambda own: pd.DataFrame(own).convert_dtypes().astype({"Date": "datetime64[ns]", "Customer": "category"}),
        lambda own: pd.DataFrame(own).set_index(["Customer", "Date"]),
        lambda own: pd.DataFrame(own, index=[7, 3, 9]).astype({"Latitude": np.float32}),
        lambda own: pl.DataFrame(own | {"Weight (kg)": [Decimal(12), Decimal(30), Decimal(7)]}),
    ],
)  # fmt: skip
def test_any_kind_of_table_gives_what_its_csv_file_does(make):
    scenario = read_scenario(
        REST | {"customers": make(COLUMNS), "vehicle": {"capacity": np.int64(70)}}
    )
    assert (scenario, scenario.warnings) == (from_csv(), ())
    assert [row.service_minutes for row in scenario.customers] == [30, 0, 15]


def test_frames_serve_for_joins_and_roads_and_the_mapping_is_left_as_it_was():
    km = pd.DataFrame([[0, 5], [6, 0]], index=[0, 7], columns=[0, 7])
    join = {"customers": {"file": pl.DataFrame({"Order": [1], "Shop": [7]}), "on": "Order"}}
    plain = {
        "depots": [{"id": 0}],
        "vehicle": {"capacity": 9},
        "columns": {"customers": {"id": "Shop"}},
    }
    before = copy.deepcopy(plain)
    orders = pa.table({"Order": [1], "demand": [2]})
    scenario = read_scenario(
        plain
        | {"customers": orders, "join": join, "distances": km, "columns.customers.ignore": "Order"}
    )
    assert (scenario.distances.between("7", "0"), plain) == (6, before)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (pd.DataFrame(COLUMNS), "A DataFrame is not a scenario"),
        (REST | {"customers": pd.Series([1])}, "customers is wrong"),
        (REST | {"customers": pd.DataFrame([[1, 2]], columns=["a", "a"])}, "the same name"),
        (REST | {"customers": COLUMNS | {"Date": []}}, "differ in length"),
        (
            REST | {"customers": pl.DataFrame(COLUMNS | {"Weight (kg)": [1, None, 2]})},
            "customers, row 2",
        ),
        (REST | {"customers": COLUMNS, "detuor": 2}, 'Did you mean "detour"'),
    ],
)
def test_a_wrong_mapping_names_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        read_scenario(source)


def test_parquet_says_what_it_lacks(monkeypatch):
    path = as_parquet(COLUMNS)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(InputError, match="cannot be read as Parquet"):
        read_scenario(REST | {"customers": path})
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match="pip install pyarrow"):
        read_scenario(REST | {"customers": path})


def test_no_frame_library_needs_another():
    hidden = "import sys; sys.modules.update(pandas=None, pyarrow=None); import polars, lrp_deap"
    orders = "polars.DataFrame({'id': ['a'], 'lat': [53.0], 'lon': [-1.0], 'demand': [1]})"
    script = f"{hidden}; print(lrp_deap.read_scenario({REST} | {{'customers': {orders}}}))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert "1 customers" in done.stdout, done.stderr


def test_a_results_tables_are_those_of_its_files_and_suit_any_frame():
    orders = COLUMNS | {"carrier_cost": [None, 0.5, None]}
    carrier = {
        key: getattr(Carrier(co2_per_unit=1, hours=24), key) for key in ("co2_per_unit", "hours")
    }
    result = solve(
        read_scenario(REST | {"format": 4, "name": "<i>", "customers": orders, "carrier": carrier}),
        generations=5,
    )
    result.save("out"), export_plan(result.scenario, result.plans[0], "one")
    files = {
        "plans": "out/front",
        "routes": "out/routes",
        "stops": "one",
        "customers": "one-customers",
        "depots": "one-depots",
    }
    for name, stem in files.items():
        table = result.table(name, plan=None if stem.startswith("out") else result.plans[0])
        saved = pd.read_csv(
            f"{stem}.csv", dtype={"customer": str, "route": str}, keep_default_na=False
        )
        assert list(table) == list(dict.fromkeys(["plan", *saved.columns]))
        assert (
            len(pl.DataFrame(table))
            == len(pa.table(table))
            == len(pd.DataFrame(table))
            == len(saved)
        )
    assert sum(result.table("customers", 1)["cost"]) == pytest.approx(result.plans[0].cost)
    assert set(result.table("stops")["plan"]) == set(range(1, len(result.plans) + 1)) != {1}
    for wrong in ({"name": "vans"}, {"name": "stops", "plan": 0}):
        with pytest.raises(InputError, match="one of the"):
            result.table(**wrong)
    assert f"{result.plans[0].cost:,.2f}" in result._repr_html_()
    assert "&lt;i&gt;: 1 depot, 1 vehicle type, 2 periods" in result.scenario._repr_html_()


@pytest.mark.slow
def test_the_notebook_runs_from_a_frame_to_a_compared_design(monkeypatch):
    monkeypatch.setattr(memetic, "EFFORT", memetic.Effort(per_customer=2000, base=60_000))
    monkeypatch.setattr("lrp_deap.whatifs.trials.LEAST_MOVES", 5000)
    monkeypatch.setattr("lrp_deap.study.spreading.count_workers", lambda _: 1)
    Path("examples").mkdir(), Path("scenarios").symlink_to(ROOT / "scenarios")
    monkeypatch.chdir("examples")
    notebook, names = json.loads((ROOT / "examples/from_a_frame.ipynb").read_text("utf-8")), {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert len(names["cases"]) == 3
    assert names["cases"]["cost"].is_unique
