// The shown plan beside another, and its depots over the periods.
const MOST_LABELLED_PERIODS = 12;

const commandLine = () => `lrp-deap pick . ${shown.flags || `--plan ${shown.plan + 1}`}`;
// The periods as they were stated. One that has samples gets their mean loads.
const statedParts = (plan) => data.stated.map(({ periods }) => ({
  depots: partsOf(plan)[periods[0]].depots,
  use: periods.flatMap((k) => partsOf(plan)[k].use.map((row) => ({ ...row, load: row.load / periods.length }))),
}));
const periodsOpen = (plan, depot) => data.stated.map(({ periods }) => partsOf(plan)[periods[0]]).filter((part) => part.depots.includes(depot)).length;
const mostRoutes = (plan, counts) => Math.max(...partsOf(plan).map((part) => sum(part.use.filter(counts).map((row) => row.count))));

// Groups of rows. A row is a label, its value for a plan's index, its decimals, and whether it stays if it is 0.
function comparedRows() {
  const name = (type) => data.fleet[type].id;
  const types = [...data.fleet.keys()];
  const byType = (key, decimals) => (typed ? types.map((type) => [`${name(type)}`, (k) => data.plans[k].vehicles[type][key], decimals]) : []);
  const used = [...new Set([shown.plan, shown.other].flatMap((k) => partsOf(k).flatMap((part) => part.use.map((row) => row.depot))))].sort((a, b) => a - b);
  const byKind = (objective, field) => data.kinds[objective].map(([key, label]) => [label, (k) => data.plans[k][field][key] ?? 0, decimalsOf(objective)]);
  const toBuy = (k, type) => Math.max(0, data.plans[k].fleet[type] - data.fleet[type].owned);
  return {
    "Totals": Object.keys(LABELS).map((key) => [LABELS[key], (k) => data.plans[k][key], decimalsOf(key), true]),
    [inMoney("Cost by kind")]: byKind("cost", "kinds"),
    [`CO2 by kind (${CO2_UNIT})`]: byKind("co2", "co2Kinds"),
    "Vehicles to buy or lease": types.filter((type) => data.fleet[type].ownership_cost).map((type) => [name(type) ?? "In all", (k) => toBuy(k, type), 0]),
    [`Periods that each depot is open, of ${data.stated.length}`]: data.depots.map((depot, d) => [depot.id, (k) => periodsOpen(k, d), 0]),
    "Vehicles needed, in all and in each depot's busiest period": types.flatMap((type) => [
      [typed ? `${name(type)}, in all` : "In all", (k) => data.plans[k].fleet[type], 0],
      ...used.map((d) => [`${typed ? `${name(type)} at` : "At"} ${data.depots[d].id}`, (k) => vehiclesAt(k, d, type), 0]),
    ]),
    "Orders by carrier": when(data.carrier, ["In all", (k) => sum(partsOf(k).map((part, p) => data.periods[p].repeats * part.carried.length)), 0, true]),
    [inMoney("Cost of each type's routes")]: byType("cost", decimalsOf("cost")),
    "km by type": byType("km", CO2_KG > 1 ? 0 : 1),
    [`CO2 by type (${CO2_UNIT})`]: byType("co2", decimalsOf("co2")),
  };
}

function showComparison() {
  const plans = [...new Set([shown.plan, shown.other])];
  const cell = (tag, text, className = "number") => Object.assign(element(tag, text), { className });
  const signed = (value, decimals) => (Math.abs(value) < 1e-9 ? "" : (value > 0 ? "+" : "−") + figure(Math.abs(value), decimals));
  const groups = Object.entries(comparedRows()).flatMap(([title, rows]) => {
    const lines = rows.flatMap(([label, valueOf, decimals, stays]) => {
      const values = plans.map(valueOf);
      const texts = [...values.map((value) => figure(value, decimals)), ...when(plans.length > 1, signed(values[0] - values[1], decimals))];
      return when(stays || values.some(Boolean), element("tr", Object.assign(cell("th", label, ""), { scope: "row" }), ...texts.map((text) => cell("td", text))));
    });
    const heading = Object.assign(cell("th", title, "group"), { colSpan: 2 * plans.length, scope: "rowgroup" });
    return when(lines.length, element("tbody", element("tr", heading), ...lines));
  });
  const headers = ["", ...plans.map(planName), ...when(plans.length > 1, "difference")];
  if (byId("pair")) byId("pair").textContent = `In detail: ${plans.map(planName).join(" beside ")}`;
  byId("compare").replaceChildren(element("thead", element("tr", ...headers.map((text) => cell("th", text)))), ...groups);
}

function showSpreads() {
  const headers = ["Period", ...[LABELS.cost, LABELS.co2].flatMap((label) => [`#${label}, mean`, "#Standard deviation", "#Lowest to highest sample"])];
  const rounded = (value) => figure(value, value < 100 ? 2 : 0);
  const cells = ([mean, deviation, least, most]) => [rounded(mean), rounded(deviation), `${rounded(least)} to ${rounded(most)}`];
  fillTable(byId("spreads"), headers, data.plans[shown.plan].spreads.map(([label, pair]) => [label, ...pair.flatMap(cells)]));
}

function timelineCell(depot, period, part, isDense) {
  const { id, capacity } = data.depots[depot];
  const load = sum(part.use.filter((row) => row.depot === depot).map((row) => row.load));
  const share = load / ((capacity ?? sum(part.use.map((row) => row.load))) || 1);
  const isOpen = part.depots.includes(depot) || load > 0;
  const text = isOpen ? `${Math.round(100 * share)} %${capacity === null ? " of all" : ""}` : "closed";
  const cell = Object.assign(isDense ? element("span") : element("td", text), {
    className: isOpen ? "open" : "shut", ariaLabel: text,
    title: `${id}, ${periodName(period)}: ${isOpen ? `${text}, ships ${quantity(load)}` : text}`,
  });
  cell.style.setProperty("--share", `${Math.min(100, 100 * share)}%`);
  return cell;
}

// For many periods with the same depots, where a timeline would say nothing.
function showDepotSums(parts, everOpen) {
  const loads = (d) => parts.map((part) => sum(part.use.filter((row) => row.depot === d).map((row) => row.load)));
  const throughput = (d) => sum(loads(d).map((load, k) => load * data.periods[k].repeats));
  const all = sum(everOpen.map(throughput)) || 1;
  const headers = ["Depot", "Today", "In the plan", `#${inUnits("Throughput")}`, "#Share of all", `#${inUnits("In its busiest period")}`, "#Vehicles in its busiest period"];
  fillTable(byId("depots"), headers, everOpen.map((d) => {
    const { id, capacity, isOpenToday } = data.depots[d];
    return [
      id, isOpenToday ? "open" : "closed", parts[0].depots.includes(d) ? "open" : "closed", figure(throughput(d), 0), `${figure((100 * throughput(d)) / all, 0)} %`,
      quantity(Math.max(...loads(d))) + (capacity === null ? "" : ` of ${quantity(capacity)}`), mostRoutes(shown.plan, (row) => row.depot === d),
    ];
  }));
}

function showDepots() {
  const parts = statedParts(shown.plan);
  const everOpen = [...data.depots.keys()].filter((d) => data.depots[d].isOpenToday || periodsOpen(shown.plan, d));
  const isSteady = parts.length > MOST_LABELLED_PERIODS && parts.every((part) => `${part.depots}` === `${parts[0].depots}`);
  byId("depots").classList.toggle("dense", !isSteady && parts.length > MOST_LABELLED_PERIODS);
  [byId("timeline-note").hidden, byId("steady-note").hidden] = [isSteady, !isSteady];
  if (isSteady) showDepotSums(partsOf(shown.plan), everOpen);
  else showTimeline(parts, everOpen);
  const others = data.depots.length - everOpen.length;
  byId("closed").textContent = others ? `${others} other depot${others > 1 ? "s stay" : " stays"} closed.` : "";
}

function showTimeline(parts, everOpen) {
  const isDense = parts.length > MOST_LABELLED_PERIODS;
  // Many periods are one strip, as a table's columns cannot be narrower than a pixel.
  const strip = (tag, cells) => (isDense ? [element(tag, Object.assign(element("div", ...cells), { className: "strip" }))] : cells);
  const every = isDense ? Math.ceil(parts.length / 4) : 1;
  const labels = data.stated.flatMap(({ label }, k) => when(k % every === 0,
    Object.assign(element(isDense ? "span" : "th", label), { style: `flex-grow: ${Math.min(every, parts.length - k)}` })));
  const rows = everOpen.map((d) => {
    const { id, capacity, isOpenToday } = data.depots[d];
    const name = Object.assign(element("th", id + (capacity === null ? " *" : "")), { scope: "row" });
    return element("tr", name, element("td", isOpenToday ? "open" : "closed"), ...strip("td", parts.map((part, k) => timelineCell(d, k, part, isDense))));
  });
  byId("depots").replaceChildren(element("thead", element("tr", element("th", "Depot"), element("th", "Today"), ...strip("th", labels))), element("tbody", ...rows));
}
