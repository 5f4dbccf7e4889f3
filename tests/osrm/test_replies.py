import base64
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import lrp_deap
from lrp_deap import Customer, Depot, InputError, Scenario, Source, Supply, Vehicle, fetch_roads
from lrp_deap.algorithms import memory
from lrp_deap.files.scenarios.stored import store_scenario
from lrp_deap.osrm import fetching, server, tables
from tests.osrm.mock import Handler, metres, serving

SCENARIO = Scenario(
    depots=[Depot("D", lat=50, lon=8)],
    customers=[
        Customer(f"c{k}", lat=50 + k % 5 / 50, lon=8.1 + k // 5 / 50, demand=1, period=period)
        for period in "ab"
        for k in range(19)
    ],
    vehicle=Vehicle(capacity=9),
)
SITES = [(site.lon, site.lat) for site in (*SCENARIO.depots, *SCENARIO.customers[:19])]
KM = np.array([[metres(a, b) / 1000 for b in SITES] for a in SITES])


@pytest.fixture
def mock():
    store_scenario(SCENARIO, Path("s.json"))
    with serving() as running:
        yield running


def pairs_asked(mock):
    return [pair for request in mock.requests for pair in getattr(request, "pairs", ())]


@pytest.mark.parametrize("most", [200, 11, 2])
def test_each_pair_of_places_is_asked_for_once_in_blocks_that_the_server_takes(mock, most):
    mock.most = most
    twin = replace(SCENARIO.customers[3], id="twin")
    fetched = fetch_roads(replace(SCENARIO, customers=[*SCENARIO.customers, twin]), mock.url + "/")
    assert fetched.distances.values[:20, :20] == pytest.approx(KM)
    assert fetched.durations.values[:20, :20] == pytest.approx(KM * 1000 / 600, abs=1e-4)
    assert fetched.distances.between("twin", "c3") == 0
    assert len(pairs_asked(mock)) == len(set(pairs_asked(mock))) == 400


def test_a_proposed_site_gets_its_customers_roads(mock):
    fetched = fetch_roads(replace(SCENARIO, depots=[Depot("Hub", candidates=2)]), mock.url)
    for depot in fetched.depots:
        row = 1 + int(depot.id.removeprefix("Hub@c"))
        assert fetched.leg(depot, fetched.customers[0])[0] == pytest.approx(KM[row, 1])
    assert len(pairs_asked(mock)) == 19 * 19


def test_the_roads_of_sources_are_fetched_too(mock):
    trunk = Supply(capacity=1, cost_per_km=1, fuel_empty=0, fuel_full=0)
    scenario = replace(SCENARIO, sources=[Source("port", lat=50.5, lon=7)], supply=trunk)
    fetched = fetch_roads(scenario, mock.url)
    km = (metres((7, 50.5), (8, 50)) + metres((8, 50), (7, 50.5))) / 1000
    assert fetched.supply_rates["D"].cost == pytest.approx(km)
    with pytest.raises(InputError, match="a site elsewhere has the same id"):
        fetch_roads(replace(scenario, sources=[Source("c1", lat=50.5, lon=7)]), mock.url)


def drip(handler, content):
    handler.send(b"{", Content_Length=10**6)
    while not handler.server.closing.wait(0.02):
        handler.wfile.write(b" ")


def cut_off(handler, content):
    handler.send(json.dumps(content).encode()[:99], Content_Length=10**6)


PASSING_FAULTS = {
    "does not answer in time": lambda h, c: h.server.closing.wait(),
    "does not finish": drip,
    "breaks off its reply, or": cut_off,
    "does not speak HTTP": lambda h, c: h.wfile.write(b"SSH-2.0\r\n"),
    "breaks off its reply, in 3": lambda h, c: h.send(json.dumps(c).encode()[:99]),
    "answers HTTP 503": lambda h, c: h.send(b"<html>", 503),
    "answers HTTP 429": lambda h, c: h.send({}, 429, Retry_After=1),
    "without 'distances'": lambda h, c: h.send({k: c[k] for k in c if k != "distances"}),
    "does not fit": lambda h, c: h.send(c | {"durations": c["durations"][1:]}),
    "not fit the": lambda h, c: h.send(c | {"distances": [["far"] * 20] * 20}),
    "fit the request": lambda h, c: h.send(c | {"distances": [[-5e6] * 20] * 20}),
}
LASTING_FAULTS = {
    "does not answer as an OSRM server does: HTTP 200": lambda h, c: h.send(b"<html>Hello"),
    "does not answer as an OSRM server does: HTTP 404": lambda h, c: h.send({"error": 1}, 404),
    '"NoSegment": "No road"': lambda h, c: h.send({"code": "NoSegment", "message": "No road"}, 400),
    "redirects to": lambda h, c: h.send(b"", 302, Location=h.server.url + "/else"),
}


@pytest.mark.parametrize("message", PASSING_FAULTS | LASTING_FAULTS)
def test_a_bad_server_gets_a_clear_error_and_spoils_no_file(mock, command, monkeypatch, message):
    if message in list(PASSING_FAULTS)[:2]:
        monkeypatch.setattr(server, "PATIENCE", server.PATIENCE._replace(reply=0.3))
    Path("distances.csv").write_text("mine")
    mock.reply = (PASSING_FAULTS | LASTING_FAULTS)[message]
    code, _, error = command("roads", "s.json", "--osrm", mock.url, "--out", ".", "--force")
    assert (code, message in error.splitlines()[-1], mock.url in error) == (2, True, True)
    assert len(mock.requests) <= (3 if message in PASSING_FAULTS else 1)
    assert [path.read_text() for path in Path().glob("*.csv")] == ["mine"]


@pytest.mark.parametrize("fault", list(PASSING_FAULTS)[2:])
def test_a_passing_fault_is_retried(mock, fault):
    mock.reply = lambda *a: (PASSING_FAULTS[fault] if len(mock.requests) < 3 else Handler.send)(*a)
    assert fetch_roads(SCENARIO, mock.url).distances.values == pytest.approx(KM)


def test_a_server_that_is_down_is_named_without_its_password(command):
    with serving() as mock:
        url = mock.url.replace("//", "//me:secret@")
        fetch_roads(SCENARIO, url)
    assert mock.requests[0].headers["Authorization"] == "Basic bWU6c2VjcmV0"
    store_scenario(SCENARIO, Path("s.json"))
    code, _, error = command("solve", "s.json", "--osrm", url, "--out", "r")
    assert (code, f"{mock.url} cannot be reached" in error) == (2, True)
    assert "secret" not in error and not Path("r").exists()


def test_a_fetch_that_was_cut_off_goes_on_where_it_stopped(mock):
    mock.most = 10
    mock.reply = lambda *a: (Handler.send if len(pairs_asked(mock)) <= 200 else cut_off)(*a)
    with pytest.raises(InputError, match="50 % of the roads are kept"):
        fetch_roads(SCENARIO, mock.url, out="roads")
    assert not Path("roads").exists()
    spoilt = next(Path("cache").rglob("5-*.npz"))
    spoilt.write_bytes(spoilt.read_bytes()[:300])
    mock.reply, mock.requests = Handler.send, []
    assert fetch_roads(SCENARIO, mock.url, out="roads").distances.values == pytest.approx(KM)
    assert len(pairs_asked(mock)) == 200 + 25
    assert list(Path("cache").rglob("*.npz")) == []


def test_moved_and_stranded_sites_are_named_and_small_negatives_are_0(mock):
    def reply(handler, content):
        content["sources"][2]["distance"], content["distances"][1][2] = 1_480_000, -0.3
        content["durations"][5] = [None] * 20
        handler.send(content)

    mock.reply = reply
    with pytest.warns(UserWarning):
        fetched = fetch_roads(SCENARIO, mock.url)
    moved, stranded = fetched.warnings
    assert ': "c1" by 1,480.0 km. Does' in moved and 'left: "c4". Move' in stranded
    assert fetched.distances.between("c0", "c1") == 0
    assert fetched.distances.between("c4", "D") == np.inf


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"id": "D"}, "a depot has the same id"),
        ({"period": "c", "lat": 51}, "lies elsewhere in another period"),
    ],
)
def test_what_a_road_table_cannot_hold_is_refused_before_asking(mock, change, message):
    customers = [*SCENARIO.customers, replace(SCENARIO.customers[0], **change)]
    with pytest.raises(InputError, match=message):
        fetch_roads(replace(SCENARIO, customers=customers, periods=()), mock.url)
    with pytest.raises(InputError, match="has no lat and lon"):
        lrp_deap.solve(lrp_deap.read_scenario("R-1-1-3"), osrm=mock.url)
    for url in ("", mock.url.removeprefix("http://"), "file:///x", f"{mock.url}?a=1"):
        with pytest.raises(InputError, match="give a server's address"):
            fetch_roads(SCENARIO, url)
    assert mock.requests == []


def test_a_workbook_names_the_tables_and_they_can_be_fetched_again(mock, command):
    lrp_deap.write_template("mine")
    book = openpyxl.load_workbook("mine/scenario.xlsx")
    for row, name in enumerate(["=1+1", "007", 'a,"é'], 2):
        book["customers"].cell(row, 1, name).data_type = "s"
    book["settings"].append(["roads", "roads"])
    book.save("mine/scenario.xlsx")
    assert "distances.csv" in command("solve", "mine/scenario.xlsx")[2]
    fetch = ("roads", "mine/scenario.xlsx", "--osrm", mock.url, "--out", "mine/roads")
    assert [command(*fetch)[0], command(*fetch)[0], command(*fetch, "--force")[0]] == [0, 2, 0]
    scenario = lrp_deap.read_scenario("mine/scenario.xlsx")
    assert (scenario, scenario.warnings) == (fetch_roads(scenario, mock.url), ())
    assert "\n'=1+1," in Path("mine/roads/distances.csv").read_text(encoding="utf-8")


def test_long_routes_are_drawn_in_parts_and_one_without_a_road_stays_straight(mock):
    result = lrp_deap.solve(SCENARIO, osrm=mock.url, objective="cost", generations=3)
    mock.most = 4

    def routes(stem):
        path = lrp_deap.export_plan(result.scenario, result.plans[0], stem, osrm=mock.url)[-1]
        return [f for f in json.loads(path.read_text())["features"] if "km" in f["properties"]]

    on_roads = routes("a")
    assert [f["properties"]["road_km"] for f in on_roads] == pytest.approx(
        [f["properties"]["km"] for f in on_roads]
    )
    mock.reply = lambda handler, _: handler.send({"code": "NoRoute"}, 400)
    with pytest.warns(UserWarning, match='no road for route 1 of period "a"'):
        straight = routes("b")
    for one, other in zip(on_roads, straight, strict=True):
        assert np.allclose(one["geometry"]["coordinates"], other["geometry"]["coordinates"])


def test_the_query_has_no_semicolon_for_a_proxy_to_split_at(mock):
    fetch_roads(SCENARIO, mock.url)
    query = mock.requests[0].path.partition("?")[2]
    assert ";" not in query and "sources=0%3B1" in query


def test_a_password_may_have_any_character(mock):
    fetch_roads(SCENARIO, mock.url.replace("//", "//me:5€@"))
    assert base64.b64decode(mock.requests[0].headers["Authorization"][6:]).decode() == "me:5€"


def test_a_site_that_is_far_from_any_road_is_named(mock):
    refusal = {"code": "NoSegment", "message": "Could not find a matching segment for coordinate 3"}
    mock.reply = lambda handler, _: handler.send(refusal, 400)
    with pytest.raises(InputError, match='finds no road near "c2"') as caught:
        fetch_roads(SCENARIO, mock.url)
    assert "run it again" not in str(caught.value)


def days_of_different_customers(days, each):
    customers = [
        Customer(f"{day}-{k}", lat=50 + day / 500, lon=8.1 + k / 500, demand=1, period=str(day))
        for day in range(days)
        for k in range(each)
    ]
    return replace(SCENARIO, customers=customers, periods=())


def test_of_many_sites_only_those_that_share_a_period_are_asked_for(mock, monkeypatch):
    monkeypatch.setattr(fetching, "MOST_SITES", 10)
    monkeypatch.setattr(tables, "BLOCK_SIDE", 4)
    scenario = days_of_different_customers(5, 3)
    sparse = lrp_deap.solve(scenario, osrm=mock.url, objective="cost", generations=5)
    assert len(pairs_asked(mock)) == 5 * 4 * 4
    whole = fetch_roads(scenario, mock.url)
    assert np.isfinite(whole.distances.values).all()
    assert lrp_deap.check_plan(whole, sparse.plans[0]).cost == sparse.plans[0].cost


def test_the_memory_for_fetching_counts_all_periods_sites(mock, monkeypatch):
    monkeypatch.setattr(memory, "memory_limit", lambda: 4_000_000_000)
    with pytest.raises(InputError, match=r"needs at least 2\d.\d GB.*25,001 places"):
        lrp_deap.solve(days_of_different_customers(250, 100), osrm=mock.url)
    assert mock.requests == []
