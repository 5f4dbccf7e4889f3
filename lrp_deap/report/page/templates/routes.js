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

function showRoutes(period, routes) {
  const toggles = routes.map(({ stops }) => element("button", `${stops.length} stop${stops.length > 1 ? "s" : ""}`));
  const headers = [
    "#Route", "Depot", ...when(typed, "Vehicle"), ...when(data.hasClock, "#Leaves"), "Stops", ...when(data.hasTrips, "#Trips"),
    data.hasTrips || data.hasPickups ? `#${inUnits("Highest load")}` : typed ? `#${inUnits("Load")}` : `#Load (of ${quantity(data.fleet[0].capacity)} ${data.unit})`, "#km", "#Hours",
  ];
  const table = fillTable(byId("routes"), headers, routes.map(({ depot, trips, km, hours, type, departure }, k) => [
    k + 1, data.depots[depot].id, ...when(typed, data.fleet[type].id), ...when(data.hasClock, clock(departure)), toggles[k], ...when(data.hasTrips, trips.length),
    quantity(Math.max(...trips.map(highestLoad))) + (typed || data.hasTrips || data.hasPickups ? ` of ${quantity(data.fleet[type].capacity)}` : ""), figure(km, 1), figure(hours),
  ]));
  [...table.tBodies[0].rows].forEach((row, k) => {
    const { stops, starts } = routes[k];
    const times = data.hasClock ? ["#Served at", "#Window"] : ["#Arrives after (h:mm)"];
    const list = () => fillTable(element("table"), [...when(data.hasTrips, "#Trip"), "Customer", ...times, `#${inUnits("Demand")}`, ...when(data.hasPickups, `#${inUnits("Pickup")}`)], stops.map((customer, n) => {
      const loads = [customer.demand, ...when(data.hasPickups, customer.pickup)].map(quantity);
      return [...when(data.hasTrips, tripOf(routes[k], customer)), customer.id, clock(starts[n]), ...when(data.hasClock, windowOf(customer)), ...loads];
    }));
    const cell = Object.assign(element("td"), { colSpan: headers.length, className: "stops" });
    const details = element("tr", cell);
    toggles[k].ariaExpanded = false;
    toggles[k].addEventListener("click", () => {
      cell.replaceChildren(list());
      details.isConnected ? details.remove() : row.after(details);
      toggles[k].setAttribute("aria-expanded", details.isConnected);
    });
  });
  toggles[0]?.click();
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
