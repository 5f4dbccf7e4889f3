import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from lrp_deap.algorithms import memetic
from tests.conftest import IS_THOROUGH
from tests.places import ROOT
from tests.study.jobs import finish

PAGES = [ROOT / "README.md", ROOT / "scenarios/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:sh|python)")], ids=lambda p: p.name
)
def test_a_pages_examples_run(page, command, monkeypatch):
    if not IS_THOROUGH:
        monkeypatch.setattr(memetic, "EFFORT", memetic.Effort(per_customer=1000, base=60_000))
        monkeypatch.setattr("lrp_deap.stress.stress_plan.BASE_MOVES", 10_000)
        monkeypatch.setattr("lrp_deap.whatifs.trials.LEAST_MOVES", 5000)
        monkeypatch.setattr(
            "lrp_deap.study.spreading.count_workers", lambda _: 1
        )  # which has these
    shutil.copytree(ROOT / "scenarios", "scenarios")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        assert program == "lrp-deap"
        code, _, error = command(*words)
        assert code == 0, (line, error)
    Path("page.py").write_text("\n".join(blocks(page, "python")), encoding="utf-8")
    code, log = finish([sys.executable, "page.py"], MPLBACKEND="agg")
    assert code == 0, log


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
