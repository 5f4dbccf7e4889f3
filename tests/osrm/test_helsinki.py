"""Against a real osrm-routed, on loopback, with a map of central Helsinki."""

import json
import os
import shutil
import socket
import subprocess
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import urllib3

import lrp_deap
from lrp_deap import Customer, Depot, Scenario, Vehicle
from lrp_deap.files.scenarios.stored import store_scenario
from tests.study.jobs import wait_until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    if "LRP_OSRM" not in os.environ:
        pytest.skip("set LRP_OSRM to a folder that scripts/install_osrm.sh has filled")
    home, folder = Path(os.environ["LRP_OSRM"]), tmp_path_factory.mktemp("osrm")
    tools, roads = home / "osrm/bin", folder / "Helsinki.osrm"
    area = shutil.copy(home / "Helsinki.osm.pbf", folder)
    for words in (
        [tools / "osrm-extract", "-p", home / "osrm/share/profiles/car.lua", area],
        [tools / "osrm-contract", roads],
    ):
        subprocess.run(words, check=True, capture_output=True)
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    words = [tools / "osrm-routed", "-i", "127.0.0.1", "-p", str(port), "-t", "1", roads]
    with (folder / "log").open("w") as log, subprocess.Popen(words, stdout=log) as process:
        try:
            wait_until(lambda: process.poll() is not None or listens(port))
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def leg(url, start, end):
    """The route service's own answer, or None."""
    places = f"{start.lon},{start.lat};{end.lon},{end.lat}"
    return (
        urllib3.request("GET", f"{url}/route/v1/driving/{places}").json().get("routes", [None])[0]
    )


@pytest.fixture(scope="module")
def city(url):
    """A scenario of random sites, and the ids of those that lack a way from a depot and back."""
    points = np.random.default_rng(1).uniform((24.936, 60.165), (24.952, 60.178), (160, 2)).round(6)
    depots = [
        Depot("Erottaja", lon=24.9436, lat=60.1665),
        Depot("Kaisaniemi", lon=24.9476, lat=60.1722),
    ]
    sites = [Customer(f"c{k}", lon=x, lat=y, demand=1) for k, (x, y) in enumerate(points.tolist())]
    stranded = {c.id for c in sites if not any(leg(url, d, c) and leg(url, c, d) for d in depots)}
    return Scenario(depots=depots, customers=sites, vehicle=Vehicle(capacity=25)), stranded


def test_sites_off_the_map_or_on_dead_ends_are_named(url, city, command):
    scenario, stranded = city
    paris = Customer("Paris", lon=2.35, lat=48.85, demand=1)
    store_scenario(replace(scenario, customers=[*scenario.customers, paris]), Path("s.json"))
    code, _, error = command("roads", "s.json", "--osrm", url, "--out", "roads")
    moved, cut_off = (line for line in error.splitlines() if line.startswith("warning"))
    assert (code, '"Paris" by 1,9' in moved, '"c' in moved) == (0, True, False)
    assert set(cut_off.split('"')[1::2]) - {"Paris"} == stranded != set()


def test_a_plans_km_and_its_map_are_the_servers(url, city, command):
    scenario, stranded = city
    scenario = replace(scenario, customers=[c for c in scenario.customers if c.id not in stranded])
    assert len(scenario.customers) > 100
    store_scenario(scenario, Path("s.json"))
    flags = ("--objective", "cost", "--generations", 30, "--no-report", "--out", "r")
    assert command("solve", "s.json", "--osrm", url, *flags)[0] == 0
    (plan,) = lrp_deap.read_result("r").plans
    sites = scenario.depots_by_id | scenario.customers_in("1")
    km = [
        sum(
            leg(url, sites[a], sites[b])["distance"]
            for a, b in pairwise([r.depot, *r.customers, r.depot])
        )
        / 1000
        for r in plan.periods[0].routes
    ]
    assert plan.cost == pytest.approx(sum(km), rel=1e-3)

    assert command("pick", "r")[0] == command("pick", "r", "--osrm", url)[0] == 0
    features = json.loads(Path("r/plan-1.geojson").read_text())["features"]
    lines = [f for f in features if f["properties"]["kind"] == "route"]
    assert [line["properties"]["road_km"] for line in lines] == pytest.approx(km, rel=1e-3)
    assert sum(len(line["geometry"]["coordinates"]) for line in lines) > 3 * len(sites)

    rows = [
        f'{{ id = "{s.id}", lon = {s.lon}, lat = {s.lat}, demand = 1 }},' for s in sites.values()
    ]
    depots = "".join(rows[:2]).replace(", demand = 1", "")
    Path("s.toml").write_text(
        f"depots = [{depots}]\ncustomers = [{''.join(rows[2:])}]\nvehicle.capacity = 25\n"
        'distances = "r/distances.csv"\ndurations = "r/durations.csv"'
    )
    named = lrp_deap.read_scenario("s.toml")
    assert (lrp_deap.check_plan(named, plan).cost, named.warnings) == (plan.cost, ())
