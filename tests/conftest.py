import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from platformdirs import user_cache_path

# Set before numba is imported: kernels check their bounds under test, in a cache of their own.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("lrp-deap-tests", appauthor=False)))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The manual's examples and the example scripts each solve a whole scenario."""
    for item in items:
        if item.originalname == "test_a_pages_examples_run" or item.path.name == "test_examples.py":
            item.add_marker("slow")


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    if "LRP_DATA" not in os.environ:
        pytest.skip("set LRP_DATA to the folder of public instances (docs/benchmarks.md)")
    return Path(os.environ["LRP_DATA"]).resolve()


@pytest.fixture(scope="session")
def whole_data(data):
    """With the published plans too, which benchmarks.lay_out does not convert."""
    if not (data / "published").is_dir():
        pytest.skip("LRP_DATA has only the instances, and no published plans")
    return data


@pytest.fixture(scope="session")
def instance_folders(whole_data):
    """The folders of public instances, and of the made-up scenarios that go with them."""
    names = "prins barreto tuzun schneider solomon vrplib formats exact reference depots rich"
    return [whole_data / name for name in names.split()]


@pytest.fixture(autouse=True)
def own_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command(capsys):
    """Runs `lrp-deap` in this process, and returns its exit code, stdout and stderr."""
    from lrp_deap.cli.main import main

    def run(*words):
        code = main([str(word) for word in words])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def kernels_least(monkeypatch):
    """Gets the least objectives of each front of the default solver, by its kernels' own sums."""
    from lrp_deap.search import solver

    found, front_plans = [], solver.front_plans

    def noting(horizon, *others):
        plans = front_plans(horizon, *others)
        found.append(horizon.least_values())
        return plans

    monkeypatch.setattr(solver, "front_plans", noting)
    return found
