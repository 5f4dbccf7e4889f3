// The map of one period's routes.
const MAP_MARGIN = 0.07; // of the sites' span

function outlines() {
  const inks = data.map.colours;
  return data.map.layers.map(({ name, x, y }) => ({
    x, y, mode: "lines", hoverinfo: "skip",
    ...(name === "borders" ? { line: { color: inks.borders, width: 1 } } : { fill: "toself", fillcolor: inks[name], line: { color: inks.shore, width: 0.8 } }),
  }));
}

// The sites set the range, as the coasts reach far beyond them.
function axis(k) {
  const [least, most] = data.map.corners;
  const margin = MAP_MARGIN * (Math.max(most[0] - least[0], most[1] - least[1]) || 1);
  return { title: { text: data.map.labels[k] }, zeroline: false, showgrid: !data.map.layers.length, range: [least[k] - margin, most[k] + margin] };
}

function drawMap(period, open, routes, carried) {
  const ink = (depot) => data.colours[(data.depots.length <= 8 ? depot : open.indexOf(depot)) % data.colours.length];
  const fine = Math.min(1, (60 / Math.max(1, period.customers.length)) ** 0.25);
  const axes = (places) => ({ x: places.map((place) => place[0]), y: places.map((place) => place[1]) });
  const at = (stop) => stop.at;
  const returning = (route) => (data.fleet[route.type].returns ? route.trips : route.trips.slice(0, -1));
  const GAP = [null, null];
  // Routes have their type's colour where types are named, and otherwise their depot's.
  const lines = (own, color, name) => {
    const home = (route) => data.depots[route.depot].at;
    const line = (places, dash, width) => ({ ...axes(places), mode: "lines", hoverinfo: "skip", line: { color, dash, width: width * fine } });
    return [
      { ...line(own.flatMap((route) => route.trips.flatMap((trip) => [home(route), ...trip.map(at), GAP])), "solid", 2), name, showlegend: typed },
      line(own.flatMap((route) => returning(route).flatMap((trip) => [at(trip.at(-1)), home(route), GAP])), "dot", 1.2),
    ];
  };
  const traces = typed
    ? data.fleet.flatMap((kind, k) => lines(routes.filter((route) => route.type === k), data.colours[k % data.colours.length], plain(kind.id)))
    : open.flatMap((depot) => lines(routes.filter((route) => route.depot === depot), ink(depot), ""));
  const visits = routes.flatMap(({ stops, starts, type, departure }, k) => stops.map((stop, n) => ({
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
  Plotly.react("map", [...outlines(), ...traces].map((trace) => ({ showlegend: false, ...trace })), {
    ...LAYOUT, xaxis: axis(0), yaxis: { ...axis(1), scaleanchor: "x", scaleratio: data.map.aspect },
    margin: { t: 24, r: 10, b: 45, l: 55 }, showlegend: typed, legend: LEGEND, annotations,
    plot_bgcolor: data.map.layers.length ? data.map.colours.sea : "white",
  }, CONFIG);
}
