// The shown period's routes, and the choice of that period.
function windowOf(customer) {
  const [first, last] = [customer.earliest, customer.latest].map((minutes) => (minutes === null ? null : clock(Math.round(minutes))));
  if (first && last) return `${first}–${last}`;
  return first ? `from ${first}` : last ? `by ${last}` : "any time";
}

function highestLoad(trip) {
  let load = sum(trip.map((stop) => stop.demand));
  return Math.max(load, ...trip.map((stop) => (load += stop.pickup - stop.demand)));
}

function showCarried(orders) {
  byId("carried").hidden = !orders.length;
  const cost = money(figure(sum(orders.map((order) => order.price))));
  byId("carried-sum").textContent = `${figure(orders.length, 0)} order${orders.length > 1 ? "s go" : " goes"} by carrier, for ${cost}`;
  fillTable(byId("carried-orders"), ["Customer", `#${inUnits("Throughput")}`, `#${inMoney("Price")}`], orders.map((order) => [order.id, quantity(order.throughput), figure(order.price)]));
}

const isShown = (route, k) => (shown.route ?? k) === k && (shown.type ?? route.type) === route.type;
const routeName = (route, k) => [k + 1, ...when(typed, data.fleet[route.type].id), data.depots[route.depot].id].join(" · ");

// A reload has a row of its own, before the first stop of its trip.
function stopsTable(route) {
  const times = data.hasClock ? ["#Served at", "#Window"] : ["#Arrives after (h:mm)"];
  const headers = ["#Stop", ...when(data.hasTrips, "#Trip"), "Customer", ...times, `#${inUnits("Demand")}`, ...when(data.hasPickups, `#${inUnits("Pickup")}`)];
  return fillTable(element("table"), headers, route.stops.flatMap((stop, n) => {
    const trip = tripOf(route, stop);
    const reload = () => ["", trip, `Reload at ${data.depots[route.depot].id}`, clock(route.reloadStarts[trip - 2]), ...Array(headers.length - 4).fill("")];
    const loads = [stop.demand, ...when(data.hasPickups, stop.pickup)].map(quantity);
    const visit = [n + 1, ...when(data.hasTrips, trip), stop.id, clock(route.starts[n]), ...when(data.hasClock, windowOf(stop)), ...loads];
    return trip > 1 && route.trips[trip - 1][0] === stop ? [reload(), visit] : [visit];
  }));
}

function showRoutes(routes) {
  const headers = [
    "#Route", "Depot", ...when(typed, "Vehicle"), ...when(data.hasClock, "#Leaves"), "#Stops", ...when(data.hasTrips, "#Trips"),
    data.hasTrips || data.hasPickups ? `#${inUnits("Highest load")}` : typed ? `#${inUnits("Load")}` : `#Load (of ${quantity(data.fleet[0].capacity)} ${data.unit})`, "#km", "#Hours",
  ];
  const button = (k) => Object.assign(element("button", k + 1), { ariaLabel: `Show route ${k + 1} alone`, onclick: () => chooseRoute(shown.route === k ? null : k, shown.type) });
  fillTable(byId("routes"), headers, routes.map(({ depot, trips, stops, km, hours, type, departure }, k) => [
    button(k), data.depots[depot].id, ...when(typed, data.fleet[type].id), ...when(data.hasClock, clock(departure)), stops.length, ...when(data.hasTrips, trips.length),
    quantity(Math.max(...trips.map(highestLoad))) + (typed || data.hasTrips || data.hasPickups ? ` of ${quantity(data.fleet[type].capacity)}` : ""), figure(km, 1), figure(hours),
  ]));
  byId("route").replaceChildren(new Option("all routes", ""), ...routes.map((route, k) => new Option(`route ${routeName(route, k)}`, k)));
}

// The chosen route has its stops listed, or else the first. On paper all have that are shown.
function markRoutes(routes, listsAll = false) {
  const table = byId("routes");
  for (const list of table.querySelectorAll(".stops")) list.parentElement.remove();
  const first = routes.findIndex(isShown);
  [...table.tBodies[0].rows].forEach((row, k) => {
    row.querySelector("button").ariaPressed = k === shown.route;
    row.className = k === shown.route ? "chosen" : isShown(routes[k], k) ? "" : "screen";
    row.hidden = (shown.type ?? routes[k].type) !== routes[k].type;
    const cell = () => Object.assign(element("td", stopsTable(routes[k])), { colSpan: row.cells.length, className: "stops" });
    if (listsAll ? isShown(routes[k], k) : k === first) row.after(element("tr", cell()));
  });
  byId("route").value = shown.route ?? "";
  [...byId("route").options].slice(1).forEach((option, k) => { option.disabled = (shown.type ?? routes[k].type) !== routes[k].type; });
  if (byId("type")) byId("type").value = shown.type ?? "";
}

// Chooses a period, and one of its samples if it has any. Returns what marks the shown one.
function periodChooser(box, choose) {
  const stated = () => data.stated.findIndex(({ periods }) => periods.includes(shown.period));
  const mark = statedChooser(box, stated, (index) => choose(data.stated[index].periods[0]));
  const list = Object.assign(element("select"), { id: "sample", onchange: (event) => choose(Number(event.target.value)) });
  const label = element("label", "Demand as in ", list);
  box.append(...when(data.stated.some((own) => own.sampled), label));
  return () => {
    const { periods, sampled } = data.stated[stated()];
    mark();
    list.replaceChildren(...periods.map((index, k) => new Option(`sample ${k + 1} of ${periods.length}`, index, false, index === shown.period)));
    label.hidden = !sampled;
  };
}

// Buttons for a few periods; for many, a list with a slider and steps.
function statedChooser(box, current, choose) {
  const labels = data.stated.map((period) => period.label);
  const button = (text, index) => Object.assign(element("button", text), { onclick: () => choose(index()) });
  if (labels.length <= 12) {
    const buttons = labels.map((_, k) => button(periodName(k), () => k));
    box.append(...when(labels.length > 1, ...buttons));
    return () => buttons.forEach((own, k) => own.setAttribute("aria-pressed", k === current()));
  }
  const list = element("select", ...labels.map((label, k) => new Option(label, k)));
  const slider = Object.assign(element("input"), { type: "range", min: 0, max: labels.length - 1, ariaLabel: "Period" });
  const step = (text, by) => button(text, () => (current() + by + labels.length) % labels.length);
  list.onchange = slider.oninput = (event) => choose(Number(event.target.value));
  box.append(element("label", "Period ", list), step("Previous", -1), step("Next", 1), slider);
  return () => { list.value = slider.value = current(); };
}
