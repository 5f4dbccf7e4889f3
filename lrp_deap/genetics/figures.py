"""`toolbox.measure`: an individual's objectives and routes as numbers, to build objectives from."""

from typing import NamedTuple

import numpy as np

from lrp_deap.genetics.decoding import VIOLATION


class _OfRoutes(NamedTuple):
    cost: float
    time: float
    co2: float
    feasible: bool
    period: np.ndarray
    depot: np.ndarray
    vehicle: np.ndarray
    stops: np.ndarray
    load: np.ndarray
    volume: np.ndarray
    km: np.ndarray
    hours: np.ndarray
    departure: np.ndarray
    last_start: np.ndarray
    trips: np.ndarray


class Figures(_OfRoutes):
    """A plan's objectives, and arrays with one entry for each of its routes or stops.

    A route's figures are for one time that its period happens. As a tuple it ends with `trips`, so
    the stops' arrays are read by name.

    Attributes
    ----------
    cost, time, co2
        The plan's objectives, in money, hours and kg.
    feasible
        Whether the plan keeps all rules.
    period, depot, vehicle
        Each route's index in `scenario.periods`, in `scenario.depots` and in `scenario.fleet`.
    stops, load, volume
        Its number of customers, the weight that it delivers and collects, and the volume.
    km, hours
        Its length, and its duration from leaving to coming home.
    departure, last_start
        When it leaves and when its last service starts, in hours after midnight.
    trips
        How often it leaves its depot.
    stop_route, stop_customer
        For each stop in the order of the routes, its route's index in the arrays above, and its
        order's in `scenario.customers`. An order that goes by carrier is no stop.
    stop_arrival, stop_start
        When the vehicle arrives there and when service starts, in hours after midnight.
    """

    stop_route: np.ndarray
    stop_customer: np.ndarray
    stop_arrival: np.ndarray
    stop_start: np.ndarray


def figures_of(values: np.ndarray, routes: np.ndarray, *stops: np.ndarray) -> Figures:
    """Take what the decoder gives for one individual, and the four arrays of its stops."""
    cost, time, co2 = values[:VIOLATION].tolist()
    segments = routes["segment"]
    figures = Figures(
        cost, time, co2, bool(values[VIOLATION] == 0),
        routes["period"], routes["depot"], routes["type"], segments["stops"].astype(np.int64),
        segments["load"], segments["volume"], segments["km"], segments["duration"],
        segments["earliest"], routes["last_start"], routes["trips"],
    )  # fmt: skip
    figures.stop_route, figures.stop_customer, figures.stop_arrival, figures.stop_start = stops
    return figures
