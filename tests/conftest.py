import inspect
import os
import re
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from platformdirs import user_cache_path

# Set before numba is imported: kernels check their bounds under test, in a cache of their own.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("lrp-deap-tests", appauthor=False)))
IS_THOROUGH = bool(os.environ.get("LRP_THOROUGH"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60 if IS_THOROUGH else 25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Slow further cases of tests whose others always run, and tests of rare set-ups.
ONLY_IF_THOROUGH = re.compile(
    "|".join(
        [
            r"after_a_fault_at_any_step.*\[((solve|merge|stress|report)-once|(merge|report)-kill)",
            r"every_alternative_is_the_enumerated_one\[tiny_scenario-[48]",
            r"(the_keyboard_passes|a_what_if_is_named|paper_has_a_few_pages).*\[firefox",
            r"a_study_with_an_own_mutation_and_objective",
            r"any_number_of_workers_gives_the_same_plans\[source2",
            r"the_whole_front_of_a_tiny_scenario_with_all_rules_is_found\[4",
            r"after_a_fault_at_any_step.*\[(stress|pick)-kill",
            r"same_plans_without_vector_instructions",
            r"kernels_compile_with_the_jit_disabled",
            r"a_published_exact_front_is_found.*\[[23]\]",
            r"the_whole_front_of_a_tiny_scenario.*\[([5-9]|\d\d)\]",
            r"uneven_depots_come_within.*\[[1357]\]",
            r"a_stuck_job_that_is_stopped.*\[(pool-ctrl-c|scoop-sigkill)",
            r"a_stopped_job_keeps_the_front.*\[sigterm",
            r"fair_routes_trade_cost.*\[True",
            r"after_a_fault_at_any_step.*\[pick-lasting",
            r"a_run_that_kills_every_worker|eight_workers_load_a_warm_cache",
            r"a_stuck_job_that_is_stopped.*\[scoop-sigterm",
            r"a_stopped_job_keeps_each_front.*\[scoop-sigterm",
            r"(evaluations_really_spread|a_killed_workers_run|an_error_in_a_users_operator).*\[pool",
            r"after_back_the_page_is_whole.*\[firefox",
        ]
    )
)
# Other tests make each figure, but spare themselves the seconds that it takes to render it.
RENDERING = re.compile(r"figure|coast|text|png|pdf|tutorial\.md")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    """The manual's examples and the example scripts each solve a whole scenario."""
    for item in items:
        if item.originalname == "test_a_pages_examples_run" or item.path.name == "test_examples.py":
            item.add_marker("slow")
    left_out = [item for item in items if ONLY_IF_THOROUGH.search(item.name) and not IS_THOROUGH]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]
    if hasattr(config, "workerinput"):
        items[:] = compiling_first(items)


def compiling_first(items):
    """Each of two workers starts on a half. One compiles, while the other needs no kernels."""

    def needs_none(item):
        if item.path.relative_to(Path(__file__).parent).parts[0] not in ("files", "model", "osrm"):
            return False
        return not re.search(
            r"solve|least_cost|toolbox|misses|exec\(", inspect.getsource(item.function)
        )

    light, others = [], []
    for item in sorted(items, key=lambda item: "every_form_of_the_kernels" not in item.name):
        (light if needs_none(item) else others).append(item)
    return others[: len(items) // 2] + light + others[len(items) // 2 :]


@pytest.fixture(autouse=True)
def blank_pictures(request, monkeypatch):
    if not (IS_THOROUGH or RENDERING.search(request.node.nodeid)):
        savefig = Figure.savefig
        monkeypatch.setattr(ConstrainedLayoutEngine, "execute", lambda *_: None)
        monkeypatch.setattr(Figure, "savefig", lambda _, *a, **k: savefig(Figure((1, 1)), *a, **k))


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
