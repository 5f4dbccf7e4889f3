import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from benchmarks import lay_out
from benchmarks.instances import all_records, records
from benchmarks.whole_fronts import MADE_UP, known_front
from lrp_deap import read_scenario, solve
from tests.enumeration import complete_front, missing
from tests.study.jobs import finish

MILK = "Vehicle;Load;Num_v;Ef;Eo\nV1;90;2;0.9;0.5\nV2;40;0;0.6;0.4\n;;;;\nNode;coord_x;coord_y;prod;\nP;0;0;0;\nF1;3;4;45;\n"


def test_every_record_has_a_value_and_a_source():
    rows = all_records()
    assert len({row["name"] for row in rows}) == len(rows) == 171
    assert all(float(row["cost"] or row["co2"]) > 0 and row["source"] for row in rows)


def test_files_are_found_by_name_and_by_folder_where_names_clash():
    for name, text in {
        "Instances/MDVRPTW/PR11A.vrp": "several depots",
        "Instances/SDVRPTW/PR11A.vrp": "not wanted",
        "Instances/SDVRPTW/Cordeau2001/PR05.vrp": "some customers only",
        "MDPVRP_Last/benchmark/MDPVRP/pr01": "several days",
        "VRPLIB/tests/data/R101.txt": "Solomon's",
        "EHFMCP_Instances/Instance Data/CLUSF20CEN01.csv": MILK,
    }.items():
        Path("clones", name).parent.mkdir(parents=True, exist_ok=True)
        Path("clones", name).write_text(text)
    assert len(lay_out.lay_out(lay_out.Clones(Path("clones")), Path("data"))) == 175 - 7
    assert Path("data/windows/MD-PR11A.vrp").read_text() == "several depots"
    assert Path("data/windows/SD-PR05.vrp").read_text() == "some customers only"
    assert Path("data/periodic/MDPVRP-pr01.txt").read_text() == "several days"
    free, counted = (read_scenario(f"data/co2/{k}_CLUSF20CEN01.toml") for k in ("FSM", "HVRP"))
    assert [kind.count for kind in (*free.fleet, *counted.fleet)] == [None, None, 2]
    assert solve(counted, "nsga2", generations=1).plans[0].co2 == pytest.approx(5 * 0.7 + 5 * 0.5)


@pytest.mark.slow
def test_a_table_is_printed_from_a_clone(data):
    (source,) = (row["file"] for row in records(data) if row["name"] == "coord20-5-1")
    (folder := Path("clones/lrp-instances/prins/instances")).mkdir(parents=True)
    shutil.copy(source, folder)
    assert finish([sys.executable, "-m", "benchmarks.lay_out", "clones", "data"])[0] == 0
    code, log = finish([sys.executable, "-m", "benchmarks", "data", "cost", "--effort", "0.03"])
    assert (code, "| coord20-5-1 | 54793 |" in log, "| prins | 1 |" in log) == (0, True, True)


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(MADE_UP.glob("exact/*.toml")), ids=lambda path: path.stem)
def test_a_shipped_exact_front_is_complete_and_is_found(path):
    scenario, known = read_scenario(path), known_front(path)
    assert np.array(sorted(complete_front(scenario).tolist())) == pytest.approx(known)
    assert missing(known, solve(scenario, plans=0).plans) == []
