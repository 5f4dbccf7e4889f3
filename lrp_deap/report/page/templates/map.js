// The map of one period's routes.
const MAP_MARGIN = 0.07; // of the sites' span
const MOST_NUMBERS = 120;

function outlines() {
  const inks = data.map.colours;
  return data.map.layers.map(({ name, x, y }) => ({
    x, y, mode: "lines", hoverinfo: "skip",
    ...(name === "borders" ? { line: { color: inks.borders, width: 1 } } : { fill: "toself", fillcolor: inks[name], line: { color: inks.shore, width: 0.8 } }),
  }));
}

// The sites set the range, as the coasts reach far beyond them.
function axis(k, [least, most] = data.map.corners) {
  const margin = (least === data.map.corners[0] ? 1 : 2) * MAP_MARGIN * (Math.max(most[0] - least[0], most[1] - least[1]) || 1);
  return { title: { text: data.map.labels[k] }, zeroline: false, showgrid: !data.map.layers.length, range: [least[k] - margin, most[k] + margin] };
}

const axes = (places) => ({ x: places.map((place) => place[0]), y: places.map((place) => place[1]) });
const pathsOf = (route) => route.trips.map((trip) => [data.depots[route.depot].at, ...trip.map((stop) => stop.at)]);

// An arrow in the middle of each leg of a route that is shown alone, and else of each trip's first.
function arrows(routes, size) {
  const legs = routes.flatMap(pathsOf).flatMap((path) => path.slice(1, shown.route === null ? 2 : undefined).map((end, k) => [path[k], end]));
  const driven = legs.filter(([from, to]) => `${from}` !== `${to}`);
  const angle = ([from, to]) => (180 / Math.PI) * Math.atan2(to[0] - from[0], (to[1] - from[1]) * data.map.aspect);
  const middle = ([from, to]) => [0, 1].map((k) => (from[k] + to[k]) / 2);
  return { ...axes(driven.map(middle)), meta: "arrows", mode: "markers", hoverinfo: "skip", marker: { symbol: "arrow", size, angle: driven.map(angle), color: "#222" } };
}

// The stops of a route that is shown alone are numbered, and else the routes, at their middle stop.
function numbers(routes) {
  const labelled = shown.route === null
    ? routes.flatMap((route, k) => when(isShown(route, k), [route.stops[route.stops.length >> 1].at, k + 1]))
    : routes[shown.route].stops.map((stop, n) => [stop.at, n + 1]);
  const own = labelled.length > MOST_NUMBERS ? [] : labelled;
  return {
    ...axes(own.map(([place]) => place)), text: own.map(([, number]) => `${number}`), meta: "numbers", mode: "markers+text", hoverinfo: "skip",
    textfont: { size: 10, color: "#222" }, marker: { size: 17, color: "white", opacity: 1, line: { width: 1, color: "#222" } },
  };
}

function drawMap(period, open, allRoutes, allCarried) {
  const [routes, carried] = [allRoutes.filter(isShown), shown.route === null && shown.type === null ? allCarried : []];
  const ink = (depot) => data.depots[depot].ink;
  const fine = shown.route === null ? Math.min(1, (60 / Math.max(1, period.customers.length)) ** 0.25) : 1.2;
  const at = (stop) => stop.at;
  const returning = (route) => (data.fleet[route.type].returns ? route.trips : route.trips.slice(0, -1));
  const GAP = [null, null];
  // Routes have their type's colour where types are named, and otherwise their depot's.
  const lines = (own, color, name) => {
    const home = (route) => data.depots[route.depot].at;
    const line = (places, dash, width) => ({ ...axes(places), mode: "lines", hoverinfo: "skip", line: { color, dash, width: width * fine } });
    return [
      { ...line(own.flatMap(pathsOf).flatMap((path) => [...path, GAP]), "solid", 2), name, showlegend: typed },
      line(own.flatMap((route) => returning(route).flatMap((trip) => [at(trip.at(-1)), home(route), GAP])), "dot", 1.2),
    ];
  };
  const traces = typed
    ? data.fleet.flatMap((kind, k) => lines(routes.filter((route) => route.type === k), data.colours[k % data.colours.length], plain(kind.id)))
    : open.flatMap((depot) => lines(routes.filter((route) => route.depot === depot), ink(depot), ""));
  const visits = allRoutes.flatMap(({ stops, starts, type, departure }, k) => (isShown(allRoutes[k], k) ? stops : []).map((stop, n) => ({
    place: at(stop),
    text: [
      plain(stop.id), `route ${k + 1}${typed ? ` (${plain(data.fleet[type].id)})` : ""}, stop ${n + 1}`,
      ...(data.hasClock
        ? [`leaves the depot at ${clock(departure)}`, `served at ${clock(starts[n])}, window ${windowOf(stop)}`]
        : [`arrives after ${clock(starts[n])}`]),
    ].join("<br>"),
  })));
  traces.push({ ...axes(visits.map((visit) => visit.place)), text: visits.map((visit) => visit.text), mode: "markers", hoverinfo: "text", marker: { size: 6 * fine, color: "#222" } });
  traces.push({
    ...axes(carried.map(at)), text: carried.map((order) => `${plain(order.id)}<br>goes by carrier`), mode: "markers", hoverinfo: "text",
    marker: { size: 7 * fine, color: "white", line: { width: 1, color: "#222" } },
  });
  traces.push(arrows(routes, 11 * fine), numbers(allRoutes));
  const isOpen = data.depots.map((_, k) => open.includes(k));
  traces.push({
    ...axes(data.depots.map((depot) => depot.at)), mode: "markers", hoverinfo: "text",
    text: data.depots.map((depot, k) => `${plain(depot.id)}<br>${isOpen[k] ? "open" : "closed"}${depot.proposed ? ", a proposed site" : ""}`),
    marker: {
      symbol: data.depots.map((depot) => (depot.proposed ? "diamond" : "square")), size: isOpen.map((flag) => (flag ? 14 : 9)), opacity: 1,
      color: isOpen.map((flag, k) => (flag ? (typed ? "#444" : ink(k)) : "white")), line: { width: 1, color: "#222" },
    },
  });
  const annotations = data.depots.flatMap((depot, k) => (isOpen[k] || data.depots.length <= 10 ? [{
    x: depot.at[0], y: depot.at[1], text: plain(depot.id), showarrow: false, yshift: 17,
    bgcolor: "rgba(255,255,255,0.8)", font: { size: 11, color: isOpen[k] ? "black" : "#666" },
  }] : []));
  const sites = routes.flatMap(pathsOf).flat();
  const corners = shown.route === null ? data.map.corners : [Math.min, Math.max].map((end) => [0, 1].map((k) => end(...sites.map((site) => site[k]))));
  Plotly.react("map", [...outlines(), ...traces].map((trace) => ({ showlegend: false, ...trace })), {
    ...LAYOUT, uirevision: `${corners}`, xaxis: axis(0, corners), yaxis: { ...axis(1, corners), scaleanchor: "x", scaleratio: data.map.aspect },
    margin: { t: 24, r: 10, b: 45, l: 55 }, showlegend: typed, legend: LEGEND, annotations,
    plot_bgcolor: data.map.layers.length ? data.map.colours.sea : "white",
  }, CONFIG);
}
