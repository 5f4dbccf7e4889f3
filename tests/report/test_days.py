import pytest

from lrp_deap import solve, write_report
from tests.algorithms.test_days import QUICK, two_shops
from tests.report.pages import downloaded, table


@pytest.mark.slow
def test_the_page_says_what_a_day_of_patience_saves(open_page):
    page = open_page(write_report(solve(two_shops(), **QUICK).save("out")))
    assert "1 day of patience saves 40.0 (25.0 %)" in page.inner_text("#waiting")
    assert page.locator("#workloads tbody tr").first.locator("td").all_text_contents() == [
        "4.00",
        "1",
        "0",
        "0",
    ]
    stops = [
        (row["customer"], row["period"], row["ordered"])
        for row in table(downloaded(page))
        if row["customer"]
    ]
    assert sorted(stops) == [("a", "Tue", "Mon"), ("b", "Tue", "Tue")]
