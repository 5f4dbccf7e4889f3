import json
import shutil
from pathlib import Path

import pytest

from lrp_deap import InputError, Variant, run_study, study_status, write_report
from tests.places import ROOT
from tests.report.pages import table

TINY = ["--scenarios", "R-1-2-5", "--runs", 1, "--generations", 2]
SAMPLES = ROOT / "tests/release/samples"


@pytest.fixture
def study(command):
    return lambda *flags: command("study", "--workers", 1, "--no-report", "--out", "s", *flags)


def runs():
    files = (json.loads(path.read_text()) for path in Path("s/runs").rglob("*.json"))
    return {content["algorithm"]: content["settings"] for content in files}


def test_each_run_records_the_settings_that_it_had(study):
    entries = [
        "nsga2",
        "nsga2[population=20, mutation_rate=0.2,label=small]",
        "moead[evaluations=50]",
    ]
    assert (
        study(*TINY, "--crossover-rate", 0.5, "--operators", "complete", "--algorithms", *entries)[
            0
        ]
        == 0
    )
    keys = (
        "population",
        "mutation_rate",
        "crossover_rate",
        "operators",
        "generations",
        "evaluations",
    )
    assert {label: tuple(map(own.get, keys)) for label, own in runs().items()} == {
        "nsga2": (100, 0.7, 0.5, "complete", 2, None),
        "small": (20, 0.2, 0.5, "complete", 2, None),
        "moead[evaluations=50]": (100, 0.7, 0.5, "complete", None, 50),
    }
    assert Path("s/runs/R-1-2-5/small/1.json").exists()


def test_a_grid_has_every_combination_and_can_be_resumed_sharded_and_extended(study):
    grid = [
        *TINY,
        "--algorithms",
        "nsga2",
        "--vary",
        "population=4,6",
        "--vary",
        "crossover_rate=0.3,0.90",
    ]
    assert study(*grid, "--shard", "1/2")[0] == 0
    assert len(runs()) == 2
    assert study("--shard", "2/2")[0] == study("--merge")[0] == 0
    labels = [f"nsga2[population={n},crossover_rate={p}]" for n in (4, 6) for p in (0.3, 0.9)]
    assert [row["algorithm"] for row in table("s/indicators.csv")] == labels
    assert "0 runs to make" in study(*grid)[2]
    assert "2 runs to make" in study("--vary", "population=8")[2]
    assert runs()["nsga2[population=8,crossover_rate=0.9]"]["population"] == 8


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--algorithms", "nsga2[populaton=20]"], 'Did you mean "population"'),
        (["--algorithms", "nsga2[population=many]"], "is not a whole number"),
        (["--algorithms", "nsga2[population=1]"], "population: 1 is not"),
        (["--algorithms", "nsga2[population=20"], "not of the form"),
        (["--algorithms", "nsga2[population=4,population=6]"], "twice"),
        (["--algorithms", "nsga2[label=a]", "moead[label=a]"], 'have the label "a"'),
        (["--algorithms", "nsga2[label=a]", "moead[label=A]"], "would share a folder"),
        (
            ["--algorithms", "nsga2[population=4]", "--vary", "population=6,8"],
            "has its own population",
        ),
        (["--vary", "population"], "KEY=VALUE"),
        (["--vary", "operators=paper,best"], "'best' is not one of"),
    ],
)
def test_a_wrong_entry_is_named_before_anything_is_written(study, flags, message):
    code, _, error = study(*TINY, *flags)
    assert (code, message in error, Path("s").exists()) == (2, True, False), error


def test_a_label_cannot_come_to_mean_something_else(study):
    study(*TINY, "--algorithms", "nsga2[population=4,label=small]")
    code, _, error = study("--algorithms", "nsga2[population=6,label=small]")
    assert code == 2 and '"small" was nsga2[population=4], and is now nsga2[population=6]' in error
    assert "operators was paper, and is now routes" in study("--operators", "routes")[2]
    with pytest.raises(InputError, match="not a setting"):
        Variant("nsga2", seed=3)


@pytest.mark.slow
@pytest.mark.parametrize(
    "sample", ["format-1/solomon-study", "format-2/fleet/study", "format-3/study"]
)
def test_a_stored_study_of_each_format_takes_a_variant_and_reports(sample):
    shutil.copytree(SAMPLES / sample, "s")
    before, done = (
        {path: path.read_bytes() for path in Path("s/runs").rglob("*.json")},
        study_status("s").done,
    )
    source = {"scenarios": [SAMPLES / "format-1/solomon.txt"]} if "solomon" in sample else {}
    for _ in range(2):
        assert (
            run_study("s", algorithms=[Variant("spea2", population=4)], workers=1, **source).done
            > done
        )
    assert before == {path: path.read_bytes() for path in before}
    assert "spea2[population=4]" in write_report("s").read_text(encoding="utf-8")
    assert Path("s/figures/critical-difference.pdf").read_bytes().startswith(b"%PDF")
