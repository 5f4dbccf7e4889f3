import pytest

from lrp_deap.cli.main import main
from tests.study.jobs import SMALL, plans_in


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """The plans of the small study, from one process."""
    folder = tmp_path_factory.mktemp("undisturbed")
    assert main(["study", *SMALL, "--workers", "1", "--out", str(folder)]) == 0
    assert len(plans := plans_in(folder)) == 6
    return plans
