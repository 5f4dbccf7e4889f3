"""The API reference and the list of flags are made from docstrings and help texts."""

import doctest
import inspect
import re
from functools import partial

import pytest

import lrp_deap
from lrp_deap.algorithms.run import Run
from lrp_deap.cli.main import make_parser
from tests.places import ROOT

PUBLIC = {name: getattr(lrp_deap, name) for name in lrp_deap.__all__ if name != "__version__"}
METHODS = [
    *(lrp_deap.Result.save, lrp_deap.Scenario.customers_in, lrp_deap.RoadMatrix.between),
    *(Run.first_population, Run.generations, Run.breed, Run.evaluate, Run.report),
]
TOOLBOX = vars(lrp_deap.make_toolbox(lrp_deap.read_scenario("R-1-1-1")))
OPERATORS = {name: own for name, own in TOOLBOX.items() if name[0] != "_" and name != "map"}


def undescribed(function):
    """The arguments that have no text under `Parameters`."""
    text = inspect.getdoc(function.func if isinstance(function, partial) else function) or ""
    section = text.partition("Parameters\n----------\n")[2].partition("\n\n")[0]
    headers = re.findall(r"^(\S.*)\n {4}\w* ?\S", section, re.M)
    described = {name.strip(" *") for header in headers for name in header.split(",")}
    return set(inspect.signature(function, follow_wrapped=False).parameters) - described - {"self"}


def test_an_argument_that_is_only_named_or_mentioned_counts_as_undescribed():
    def sample(named, mentioned, described, missing):
        """Do something with `missing`.

        Parameters
        ----------
        named
        described
            It is not `mentioned`.
        """

    assert undescribed(sample) == {"named", "mentioned", "missing"}


def test_every_public_argument_is_described():
    functions = PUBLIC | OPERATORS | {method.__qualname__: method for method in METHODS}
    assert {name: own for name in functions if (own := undescribed(functions[name]))} == {}


def test_every_flag_has_help():
    commands = make_parser()._subparsers._group_actions[0].choices
    assert [(n, a.dest) for n, own in commands.items() for a in own._actions if not a.help] == []


def test_the_api_reference_lists_every_public_name():
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert set(re.findall(r"^\.\. auto\w+:: lrp_deap\.(\w+)$", text, re.M)) == PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_that_runs(name):
    text = inspect.getdoc(PUBLIC[name])
    test = doctest.DocTestParser().get_doctest(text, dict(PUBLIC), name, None, None)
    assert test.examples
    assert doctest.DocTestRunner().run(test).failed == 0
