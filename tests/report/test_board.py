"""The page as a board, a dispatcher and a printer meet it, in each browser."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from lrp_deap import (
    Customer,
    Depot,
    Scenario,
    Vehicle,
    alternatives,
    read_scenario,
    solve,
    stress_plan,
    write_report,
)
from lrp_deap.report.choosing.words import amount
from tests.places import ROOT
from tests.report.pages import compared, downloaded, table

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore:The baseline breaks"),
    pytest.mark.parametrize("browser", ["chromium", "firefox"]),
]
TOWNS = {"Barrow-in-Furness": (2, 30), "Bath": (10, 34), "Crewe": (16, 28), "Derby": (60, 10), "Ely": (70, 22), "Frome": (75, 4)}  # fmt: skip
FIRM = Scenario(
    depots=[
        Depot(name, x=x, y=y, cost=cost)
        for name, x, y, cost in (("Old yard", 0, 0, 150), ("Middle", 40, 20, 40), ("East", 68, 12, 100), ("West", 9, 31, 100))
    ],
    customers=[
        Customer(name, x=x, y=y, demand=4 + k % 2, period=day, today_depot="Old yard", today_route=str(k // 3))
        for day in ("Mon", "Tue") for k, (name, (x, y)) in enumerate(TOWNS.items())
    ],
    vehicles=[
        Vehicle("van", capacity=9, fixed_cost=20, max_trips=2, reload_minutes=15, count=1),
        Vehicle("hired", capacity=9, fixed_cost=45),
    ],
    repeats={"Mon": 100, "Tue": 100}, keep_depots=True, day_start_minutes=360, currency="GBP",
)  # fmt: skip


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    result = solve(FIRM, generations=15, plans=20)
    folder = result.save(tmp_path_factory.mktemp("firm"))
    alternatives(result, result.plans[0], seconds=0.05, out=folder)
    stress_plan(result, result.plans[-1], demand=[2], seconds=0.05, out=folder)
    return result, write_report(folder)


@pytest.fixture
def page(solved, open_page):
    return open_page(solved[1])


def on_the_map(page, meta):
    return page.evaluate("meta => byId('map').data.find((trace) => trace.meta === meta)", meta)


def test_the_first_screen_says_what_to_do_what_it_saves_and_what_comes_second(solved, page):
    result, _ = solved
    assert page.inner_text("#action") == "Open Middle. Close Old yard."
    assert f"saves {amount(result.baseline.cost - result.plans[0].cost)} GBP" in page.inner_text(
        "#outcome"
    )
    assert page.inner_text("#runner-up").startswith("The next best design has")
    assert page.locator("#decision figure").count() == 3
    assert page.evaluate("byId('decision').getBoundingClientRect().bottom") < 800
    saved = [
        float(text.replace(",", "").replace("−", "-"))
        for text in page.locator(".saving b").all_inner_texts()
    ]
    assert sum(saved[:-1]) == pytest.approx(saved[-1], abs=2)
    assert page.locator("#warnings > ul > li").count() == 1  # for four overloaded routes
    assert "There are 3 more like it" in page.text_content("#warnings")
    # A plan's change in cost is the same wherever it stands.
    assert (
        page.inner_text("#cheapest .better").strip()
        == page.locator("#steps .note").first.inner_text()
    )
    assert page.locator("#depots tbody tr").first.locator("th, td").all_inner_texts()[:2] == [
        "Old yard *",
        "open",
    ]
    assert "merely outgrew every vehicle" in page.inner_text(".stress .lead")
    assert f"itself costs {amount(result.plans[-1].cost)}" in page.inner_text(".rerouted")
    assert "× " in page.locator(".stress td.words").first.inner_text()


def test_a_route_or_a_type_is_shown_alone_and_a_customer_is_found(solved, page):
    routes = solved[0].plans[0].periods[1].routes
    number, route = next((k, own) for k, own in enumerate(routes) if own.reloads)
    assert on_the_map(page, "numbers")["text"] == [str(k + 1) for k in range(len(routes))]
    page.fill("#customer-filter", name := route.customers[-1])
    cells = page.locator("#visits tbody tr").nth(1).locator("td").all_inner_texts()
    assert cells[:6] == [
        name,
        "Tue",
        str(number + 1),
        route.depot,
        "van",
        str(len(route.customers)),
    ]
    page.locator("#visits button").nth(1).click()
    assert page.inner_text("#periods [aria-pressed=true]") == "Tue"
    numbers = on_the_map(page, "numbers")
    assert [*zip(numbers["x"], numbers["y"], strict=True)] == [
        TOWNS[own] for own in route.customers
    ]
    (x, y), arrows = TOWNS[route.customers[0]], on_the_map(page, "arrows")
    assert (arrows["x"][0], arrows["y"][0]) == ((40 + x) / 2, (20 + y) / 2)
    assert (arrows["marker"]["angle"][0] > 0) == (x > 40)
    assert cells[6] in (stops := page.inner_text("#routes .stops")) and re.search(
        r"Reload at Middle\s+\d+:\d\d", stops
    )
    page.select_option("#type", label="hired")
    assert on_the_map(page, "numbers")["text"] == [
        str(k + 1) for k, own in enumerate(routes) if own.vehicle == "hired"
    ]
    page.fill("#customer-filter", "Zed")
    assert page.inner_text("#found") == 'No customer\'s name holds "Zed".'


def test_after_back_the_page_is_whole_and_as_it_was(solved, page):
    page.fill("#carbon-price", "90000")
    page.click("#periods >> text=Tue")
    page.select_option("#route", "1")
    index, parts = int(page.input_value("#plan")), ("#command", "#chosen", "#compare", "#routes")
    before = [page.inner_text(part) for part in parts]
    Path("other.html").write_text("<p>Elsewhere</p>")
    page.goto(Path("other.html").resolve().as_uri())
    page.evaluate("history.back()")
    page.wait_for_selector("#compare tbody")
    for _ in range(2):
        assert (page.input_value("#plan"), page.input_value("#carbon-price")) == (
            str(index),
            "90000",
        )
        assert index > 0 and [page.inner_text(part) for part in parts] == before
        assert compared(page, "Totals")["Cost (GBP)"][0] == pytest.approx(
            solved[0].plans[index].cost, abs=0.51
        )
        page.reload()


def test_the_keyboard_passes_the_shown_plan_and_a_cards_figure_is_a_limit_that_it_keeps(
    solved, page
):
    page.select_option("#plan", "1")
    page.select_option("#other", "0")
    page.press("#other", "ArrowDown")
    assert page.input_value("#other") == "2"
    page.locator("#routes button").nth(1).press("Enter")
    assert (
        page.input_value("#route") == "1"
        and page.evaluate("document.activeElement.textContent") == "2"
    )
    assert page.inner_text("label[for=max-co2]") == "CO2 at most (t)"
    for index, plan in enumerate(solved[0].plans[:4]):
        for name, value in (("cost", plan.cost), ("co2", plan.co2 / 1000), ("time", plan.time)):
            page.evaluate(
                "([id, text]) => { byId(id).value = text; }",
                [f"max-{name}", amount(value).replace(",", "")],
            )
        page.dispatch_event("#max-cost", "input")
        assert page.input_value("#plan") == str(index)


def test_a_phone_has_all_headings_and_whole_words(page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator(".stress thead th:visible").count() == 7
    broken = page.evaluate("""() => [...document.querySelectorAll("td, th")].flatMap((cell) => [...cell.childNodes]
        .filter((node) => node.nodeType === Node.TEXT_NODE).flatMap((node) => [...node.data.matchAll(/[A-Za-z]+/g)].filter((word) => {
          const range = new Range();
          range.setStart(node, word.index);
          range.setEnd(node, word.index + word[0].length);
          return new Set([...range.getClientRects()].map((box) => box.top)).size > 1;
        }).map(String)))""")
    assert broken == []
    name = page.locator("#days tbody th").first
    assert "Middle" in name.inner_text() and name.evaluate(
        "(cell) => cell.scrollWidth <= cell.clientWidth + 1"
    )


def test_paper_has_a_few_pages_without_controls_and_a_dispatcher_gets_all_stops(
    solved, page, browser
):
    if browser == "chromium":
        assert 2 <= page.pdf(format="A4").count(b"/Type /Page\n") <= 6
    # The page's own rules for paper are switched on, as Firefox cannot be told to emulate it.
    page.evaluate("""() => { for (const rule of document.styleSheets[0].cssRules) if (rule.media?.mediaText === "print") rule.media.mediaText = "all";
        dispatchEvent(new Event("beforeprint")); }""")
    assert page.locator(":is(button, select, input, code):visible").count() == 0
    text = page.inner_text("main")
    assert "lrp-deap pick" not in text and "lrp-deap alternatives" not in text
    for words in (
        "carries 13",
        "How sure the depots are",
        "plan 1 beside today",
        "What the figures mean",
    ):
        assert words in text
    page.evaluate(
        "document.body.classList.add('dispatching'); dispatchEvent(new Event('beforeprint'))"
    )
    assert all(name in page.inner_text("#routes") for name in TOWNS) and not page.is_visible(
        "#decision"
    )


def test_a_what_if_is_named_and_today_has_its_own_visits(open_page, browser):
    history = read_scenario(ROOT / "tests/release/samples/format-4/history/scenario.toml")
    result = solve(
        replace(history, currency="GBP"), objective="cost", generations=5, close=["West"]
    )
    page = open_page(write_report(result.save("r")))
    assert page.inner_text("#what-if") == "This is a what-if, in which West is forced to close."
    assert "costs" in page.inner_text("#outcome") and "must open or close" in page.inner_text(
        "#savings"
    )
    page.select_option("#plan", "1")
    assert page.locator("#routes button").count() == 4
    assert [
        row.locator("td").all_inner_texts()[:2] for row in page.locator("#customers tbody tr").all()
    ][-1] == ["The whole plan", "33"]
    if browser == "chromium":
        assert list(table(downloaded(page, "#download-customers"))[0])[2:4] == [
            "cost (GBP)",
            "co2 (kg)",
        ]
