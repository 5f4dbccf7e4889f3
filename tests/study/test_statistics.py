import csv
import json
import math
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from lrp_deap import run_study
from lrp_deap.study.indicators import c_metric
from lrp_deap.study.significance import compare, holm
from lrp_deap.study.table_formats import Table, write_table


def rows(name):
    with Path(f"s/{name}.csv").open() as file:
        return list(csv.DictReader(file))


def test_the_c_metric_counts_equal_and_beaten_plans():
    one, other = (
        np.array([[1, 1, 1], [0, 5, 5]]),
        np.array([[1, 1, 1], [2, 2, 2], [0, 0, 9], [3, 0, 3]]),
    )
    assert (c_metric(one, other), c_metric(other, one)) == (0.5, 0.5)


def test_holms_correction():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_the_tables_of_fronts_worked_out_by_hand():
    """Run r of nsga2 is the point (r, r, r), and of nsga2-cc (r + 5, r + 5, r + 5)."""
    run_study(
        "s",
        scenarios=["R-1-2-4"],
        algorithms=["nsga2-cc", "nsga2"],
        runs=5,
        generations=1,
        workers=1,
    )
    for path in Path("s/runs").rglob("*.json"):
        content = json.loads(path.read_text())
        value = int(path.stem) + 5 * (path.parent.name == "nsga2-cc")
        path.write_text(
            json.dumps(content | {"plans": [dict.fromkeys(("cost", "time", "co2"), value)]})
        )
    run_study("s", merge=True)

    assert [list(row.values()) for row in rows("c-metric")] == [
        ["R-1-2-4", "nsga2-cc", "nsga2", "0.0", "0.0"],
        ["R-1-2-4", "nsga2", "nsga2-cc", "1.0", "0.0"],
    ]
    assert "| 0.000 | **1.000** | nsga2 |" in Path("s/tables/table4.md").read_text()
    summary = rows("summary")[1]
    assert float(summary["hypervolume_median"]) == pytest.approx((1.1 - 2 / 9) ** 3)
    assert float(summary["igd_plus_median"]) == pytest.approx(3**0.5 * 2 / 9)
    assert float(summary["igd_plus_iqr"]) == pytest.approx(3**0.5 * 2 / 9)
    for test in rows("tests"):  # of the 252 ways to split ten runs, two are this lopsided
        assert (float(test["p"]), test["a12"], test["better"]) == (
            pytest.approx(2 / 252),
            "0.0",
            "nsga2",
        )
    assert [list(row.values()) for row in rows("ranks")] == [
        ["nsga2", "1.0", "1.0"],
        ["nsga2-cc", "2.0", "2.0"],
    ]


def test_names_stay_text_in_every_format():
    write_table(Table("t", "Caption", ["name"], [["=a|<b>_$\\"]]), Path(), "")
    assert Path("t.csv").read_text().split()[1] == "'=a|<b>_$\\"
    assert r"=a\|\<b\>\_\$\\" in Path("tables/t.md").read_text()
    assert (
        r"=a\textbar{}\textless{}b\textgreater{}\_\$\textbackslash{}"
        in Path("tables/t.tex").read_text()
    )


def test_tied_small_samples_get_their_exact_p():
    values = {"a": np.full(3, 0.9), "b": np.full(3, 0.1)}
    (test,) = compare(
        SimpleNamespace(runs=values, values=lambda name, _: values[name]), "hypervolume"
    )
    assert (test.p, test.better) == (pytest.approx(2 / math.comb(6, 3)), "")
