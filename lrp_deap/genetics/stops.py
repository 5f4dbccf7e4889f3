"""When each stop of some decoded routes is reached and served."""

import numpy as np

from lrp_deap.genetics.arrays import FIRST_CELL, FIRST_SITE, LOCATIONS
from lrp_deap.genetics.individual import CUSTOMERS, END
from lrp_deap.kernels.compiling import kernel


@kernel
def follow_stops(
    decoded: np.ndarray,
    routes: np.ndarray,
    layout: np.ndarray,
    periods: np.ndarray,
    sites: np.ndarray,
    travel: np.ndarray,
    types: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Give each stop's route and row in `sites`, and then its hours of arrival and of service.

    `types` has each vehicle type's pace and its hours for a reload. The rest are the decoder's.
    """
    count = 0
    for route in routes:
        count += int(route.segment.stops)
    numbers, hours = np.empty((2, count), np.int64), np.empty((2, count))
    stop = first_of_period = 0
    for number, route in enumerate(routes):
        starts, period = layout[route.period], periods[route.period]
        if number and routes[number - 1].period != route.period:
            first_of_period = stop
        pace, reload_hours = types[route.type]
        cells, width = period[FIRST_CELL], period[LOCATIONS]
        clock, here = route.segment.earliest, route.depot
        for position in range(int(route.segment.stops)):
            customer = decoded[starts[CUSTOMERS] + stop - first_of_period]
            site = sites[period[FIRST_SITE] + customer]
            if position and starts[-1] > starts[END] and decoded[starts[END] + customer]:
                clock += travel[cells + here * width + route.depot] * pace + reload_hours
                here = route.depot
            clock += travel[cells + here * width + site.location] * pace
            numbers[0, stop], numbers[1, stop] = number, period[FIRST_SITE] + customer
            hours[0, stop], hours[1, stop] = clock, max(clock, site.earliest)
            clock, here, stop = hours[1, stop] + site.service_hours, int(site.location), stop + 1
    return numbers, hours
