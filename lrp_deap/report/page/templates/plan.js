// The shown plan beside another, and its depots over the periods.
const KINDS = {
  depots: "Running depots", opening: "Opening depots", closing: "Closing depots",
  vehicles: "Vehicles", distance: "Distance", hours: "Hours on the road",
};
const MOST_LABELLED_PERIODS = 12;

const commandLine = () => `lrp-deap pick . ${shown.flags || `--plan ${shown.plan + 1}`}`;
const periodsOpen = (plan, depot) => partsOf(plan).filter((part) => part.depots.includes(depot)).length;
const mostRoutes = (plan, counts) => Math.max(...partsOf(plan).map((part) => sum(part.use.filter(counts).map((row) => row.count))));

// Groups of rows. A row is a label, its value for a plan's index, its decimals, and whether it stays if it is 0.
function comparedRows() {
  const name = (type) => data.fleet[type].id;
  const types = [...data.fleet.keys()];
  const byType = (key, decimals) => (typed ? types.map((type) => [`${name(type)}`, (k) => data.plans[k].vehicles[type][key], decimals]) : []);
  const used = [...new Set([shown.plan, shown.other].flatMap((k) => partsOf(k).flatMap((part) => part.use.map((row) => row.depot))))].sort((a, b) => a - b);
  return {
    "Totals": Object.keys(LABELS).map((key) => [LABELS[key], (k) => data.plans[k][key], 2, true]),
    "Periods that each depot is open": data.depots.map((depot, d) => [depot.id, (k) => periodsOpen(k, d), 0]),
    "Vehicles, in the busiest period of each row": types.flatMap((type) => [
      [typed ? `${name(type)}, in all` : "In all", (k) => mostRoutes(k, (row) => row.type === type), 0],
      ...used.map((d) => [`${typed ? `${name(type)} at` : "At"} ${data.depots[d].id}`, (k) => mostRoutes(k, (row) => row.type === type && row.depot === d), 0]),
    ]),
    "Cost by kind": Object.keys(data.plans[0].kinds).map((key) => [KINDS[key], (k) => data.plans[k].kinds[key], 2]),
    "Cost of each type's routes": byType("cost", 2),
    "km by type": byType("km", 1),
    "CO2 by type (kg)": byType("co2", 2),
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
  byId("compare").replaceChildren(element("thead", element("tr", ...headers.map((text) => cell("th", text)))), ...groups);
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

function showTimeline() {
  const parts = partsOf(shown.plan);
  const isDense = parts.length > MOST_LABELLED_PERIODS;
  // Many periods are one strip, as a table's columns cannot be narrower than a pixel.
  const strip = (tag, cells) => (isDense ? [element(tag, Object.assign(element("div", ...cells), { className: "strip" }))] : cells);
  const every = isDense ? Math.ceil(parts.length / 4) : 1;
  const labels = data.periods.flatMap(({ label }, k) => when(k % every === 0,
    Object.assign(element(isDense ? "span" : "th", label), { style: `flex-grow: ${Math.min(every, parts.length - k)}` })));
  const everOpen = [...data.depots.keys()].filter((d) => data.depots[d].openAtStart || periodsOpen(shown.plan, d));
  const rows = everOpen.map((d) => {
    const { id, capacity, openAtStart } = data.depots[d];
    const name = Object.assign(element("th", id + (capacity === null ? " *" : "")), { scope: "row" });
    return element("tr", name, element("td", openAtStart ? "open" : "closed"), ...strip("td", parts.map((part, k) => timelineCell(d, k, part, isDense))));
  });
  const table = byId("depots");
  table.classList.toggle("dense", isDense);
  table.replaceChildren(element("thead", element("tr", element("th", "Depot"), element("th", "Before"), ...strip("th", labels))), element("tbody", ...rows));
  const others = data.depots.length - everOpen.length;
  byId("closed").textContent = others ? `${others} other depot${others > 1 ? "s stay" : " stays"} closed.` : "";
}
