import numpy as np
import pytest

from lrp_deap.search.budget import Budget
from lrp_deap.search.threads import Threads


@pytest.mark.filterwarnings("error")
def test_no_share_of_a_deadline_is_no_moves_and_no_warning():
    budget, none = Budget(Threads(), seconds=60), np.float64(0)
    assert budget.at_most(none, lambda part: (part.left, part.progress())) == (0, 1)
