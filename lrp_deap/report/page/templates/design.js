// The shown plan's design over the whole horizon: whom each depot serves, with what, and how far away.
const [SMALLEST_DEPOT, LARGEST_DEPOT] = [12, 38]; // pixels across
// Where a label is tried, in turn: towards each of these directions, and then further out.
const DIRECTIONS = [[0, 1], [0, -1], [1, 0], [-1, 0], [1, 1], [-1, 1], [1, -1], [-1, -1]];
const GAPS = [4, 20, 42, 70, 105];

// The most vehicles of a type that any one period needs at a depot.
const vehiclesAt = (plan, depot, type) => mostRoutes(plan, (row) => row.depot === depot && row.type === type);

function depotSummaries() {
  const { rows, reach } = allocationOfShown();
  const summaries = [...data.depots.keys()].filter((depot) => periodsOpen(shown.plan, depot)).map((depot) => ({
    depot, customers: rows.filter((row) => row.depot === depot), throughput: sum([...reach[depot].values()]),
    within: (km) => sum([...reach[depot]].map(([own, size]) => (own <= km ? size : 0))),
  }));
  return summaries.sort((a, b) => b.throughput - a.throughput);
}

function showDesign() {
  const summaries = depotSummaries();
  const share = (part, whole) => (whole ? `${Math.round((100 * part) / whole)} %` : "");
  const vehicles = (depots) => data.fleet.flatMap(({ id }, type) => {
    const count = depots.length > 1 ? data.plans[shown.plan].fleet[type] : vehiclesAt(shown.plan, depots[0], type);
    return when(count, typed ? `${count} × ${id}` : count);
  }).join(", ") || "none";
  const cells = (own) => {
    const throughput = sum(own.map((row) => row.throughput));
    return [
      figure(sum(own.map((row) => row.customers.length)), 0), figure(throughput, 0), vehicles(own.map((row) => row.depot)),
      ...data.bands.map((km) => share(sum(own.map((row) => row.within(km))), throughput)),
    ];
  };
  const name = (depot) => element("span", Object.assign(element("i"), { className: "swatch", style: `background: ${data.depots[depot].ink}` }), data.depots[depot].id);
  const headers = ["Depot", "#Customers", `#${inUnits("Throughput")}`, "Vehicles", ...data.bands.map((km) => `#Within ${quantity(km)} km`)];
  const rows = [...summaries.map((row) => [name(row.depot), ...cells([row])]), ...when(summaries.length > 1, ["All", ...cells(summaries)])];
  const table = fillTable(byId("design-depots"), headers, rows);
  if (summaries.length > 1) table.tBodies[0].lastChild.className = "summed";
  byId("design-of").textContent = planName(shown.plan);
  byId("design-words").textContent = summaries.length > 1 ? territoriesInWords(summaries) : "";
  if (data.map) drawDesign(summaries);
  byId("design-figure")?.classList.toggle("screen", shown.plan === data.highlights.cheapest); // which has its map at the top
}

const kmApart = (a, b) => Math.hypot((a[0] - b[0]) / data.map.aspect, a[1] - b[1]) * (data.geographic ? 111.2 : 1);
const median = (values) => [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];

function territoriesInWords(summaries) {
  const customers = summaries.flatMap((row) => row.customers);
  const steady = partsOf(shown.plan).every((part) => part.depots.length === summaries.length);
  const shared = customers.filter((row) => row.shipped.size > 1).length;
  if (shared) {
    const advice = data.territories || !data.hasStages || shown.plan >= data.count ? "" : " The setting territories = true gives each customer one depot.";
    return `${figure(shared, 0)} of the ${howMany(customers.length, "customer")} ${shared > 1 ? "are" : "is"} served from more than one depot${data.territories && shown.plan < data.count ? ", but from only one in each stage" : ""}.${advice}`;
  }
  if (!data.map || !steady) return "Each customer has one depot.";
  const nearest = (at) => summaries.map((row) => row.depot).reduce((a, b) => (kmApart(at, data.depots[b].at) < kmApart(at, data.depots[a].at) ? b : a));
  const far = new Map(customers.flatMap((row) => when(nearest(row.at) !== row.depot, [row.customer, row])));
  if (!far.size) return "Each customer has one depot, which is the nearest.";
  const part = (100 * sum([...far.values()].map((row) => row.throughput))) / (sum(customers.map((row) => row.throughput)) || 1);
  return `Each customer has one depot. For ${figure(far.size, 0)} of them, with ${part.toFixed(part < 10 ? 1 : 0)} % of the throughput, it is not the nearest. ${whyNotNearest(far, nearest)}`;
}

// How near the other work of the two depots passes, in the periods in which these customers order.
function whyNotNearest(far, nearest) {
  const gaps = data.periods.flatMap((_, index) => {
    const routes = routesOf(shown.plan, index);
    const gap = (stop, depot) => routes.reduce((least, route) => (route.depot !== depot ? least : route.stops.reduce(
      (own, other) => (other.customer === stop.customer ? own : Math.min(own, kmApart(stop.at, other.at))), least,
    )), kmApart(stop.at, data.depots[depot].at));
    const visits = routes.flatMap((route) => route.stops.filter((stop) => far.has(stop.customer)).map((stop) => [stop, route.depot]));
    return visits.slice(0, 20).map(([stop, depot]) => [gap(stop, depot), gap(stop, nearest(stop.at))]);
  });
  const [own, other] = [0, 1].map((k) => median(gaps.map((pair) => pair[k])));
  const passing = `When they order, their own depot has another stop about ${figure(own, own < 10 ? 1 : 0)} km away, and the nearest depot's closest stop is about ${figure(other, other < 10 ? 1 : 0)} km away.`;
  const limits = data.limitsDepots ? "The depots' limits or costs can also keep a customer from the nearest." : "";
  return `${own < other ? passing : "They fill up routes that run anyway, or even out the depots' peaks."} ${limits}`;
}

// Each name goes where it covers no depot and no name before it, or else is left to the hover.
function labelsApart(summaries, widths, { xaxis, yaxis }) {
  const centres = summaries.map(({ depot }) => [xaxis.l2p(data.depots[depot].at[0]), yaxis.l2p(data.depots[depot].at[1])]);
  const taken = centres.map((centre, k) => [...centre, widths[k] / 2, widths[k] / 2]);
  const ruler = Object.assign(element("canvas").getContext("2d"), { font: "bold 13px Arial" });
  return summaries.flatMap(({ depot }, k) => {
    const { id, at } = data.depots[depot];
    const text = id.length > 24 ? `${id.slice(0, 23)}…` : id;
    const [across, high] = [ruler.measureText(text).width / 2 + 4, 10];
    const boxes = GAPS.flatMap((gap) => DIRECTIONS.map(([east, north]) => [
      centres[k][0] + east * (across + widths[k] / 2 + gap), centres[k][1] - north * (high + widths[k] / 2 + gap), across, high, gap,
    ]));
    const isInside = ([x, y]) => x > across && x + across < xaxis._length && y > high && y + high < yaxis._length;
    const box = boxes.find((own) => isInside(own) && taken.every((other) => [0, 1].some((n) => Math.abs(own[n] - other[n]) >= own[n + 2] + other[n + 2])));
    if (!box) return [];
    taken.push(box);
    return {
      x: at[0], y: at[1], ax: box[0] - centres[k][0], ay: box[1] - centres[k][1], text: `<b>${plain(text)}</b>`, standoff: widths[k] / 2,
      arrowhead: 0, arrowwidth: 1, arrowcolor: box[4] > GAPS[0] ? "#222" : "rgba(0,0,0,0)", bgcolor: "rgba(255,255,255,0.85)", font: { size: 13, family: "Arial" },
    };
  });
}

function drawDesign(summaries) {
  const { rows } = allocationOfShown();
  const size = Math.min(9, Math.max(3, 30 / rows.length ** 0.25));
  const dots = (own, marker, words) => ({
    x: own.map((row) => row.at[0]), y: own.map((row) => row.at[1]), mode: "markers", hoverinfo: "text",
    text: own.map((row) => `${plain(row.customer)}<br>${words}`), marker: { size, ...marker },
  });
  const widths = summaries.map((row) => Math.max(SMALLEST_DEPOT, LARGEST_DEPOT * Math.sqrt(row.throughput / (summaries[0].throughput || 1))));
  const depots = summaries.map((row) => data.depots[row.depot]);
  const traces = [
    ...outlines(),
    ...summaries.map((row, k) => dots(row.customers, { color: depots[k].ink }, `from ${plain(depots[k].id)}`)),
    dots(rows.filter((row) => row.at && row.depot === undefined), { color: "white", line: { width: 1, color: "#222" } }, "by carrier"),
    {
      x: depots.map((depot) => depot.at[0]), y: depots.map((depot) => depot.at[1]), mode: "markers", hoverinfo: "text", text: depots.map((depot) => plain(depot.id)),
      marker: { size: widths, opacity: 0.9, symbol: depots.map((depot) => (depot.proposed ? "diamond" : "square")), color: depots.map((depot) => depot.ink), line: { width: 1.5, color: "#222" } },
    },
  ];
  const map = byId("design-map");
  Plotly.react(map, traces, {
    ...LAYOUT, xaxis: { ...axis(0), visible: false }, yaxis: { ...axis(1), visible: false, scaleanchor: "x", scaleratio: data.map.aspect },
    margin: { t: 0, r: 0, b: 0, l: 0 }, showlegend: false, plot_bgcolor: data.map.layers.length ? data.map.colours.sea : "#fafbfc",
  }, CONFIG);
  const label = () => Plotly.relayout(map, { annotations: labelsApart(summaries, widths, map._fullLayout) });
  map.removeAllListeners("plotly_relayout");
  map.on("plotly_relayout", (change) => "annotations" in change || label());
  label();
}

function downloadDesign(format) {
  const { offsetWidth: width, offsetHeight: height } = byId("design-map");
  Plotly.downloadImage("design-map", { format, width, height, scale: format === "png" ? 3 : 1, filename: fileName("design") });
}
