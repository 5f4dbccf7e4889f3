// Each customer's share of the shown plan. It is worked out as model/shares.py does.
const SHOWN_CUSTOMERS = 15;
const directKmFrom = remembering((depot) => unpack(data.directMetres[depot]).map((metres) => metres / 1000));

// Weights scaled to a sum of 1. If all are 0, throughput decides, or else all count alike.
function fractions(weights, stops) {
  const chosen = [weights, stops.map((stop) => stop.throughput), stops.map(() => 1)].find((own) => own.some(Boolean));
  const total = sum(chosen);
  return chosen.map((weight) => weight / total);
}

// The last row has an empty id, and holds what belongs to no customer.
function customerShares(plan) {
  const rows = new Map();
  const { opening, closing, ownership = 0 } = data.plans[plan].kinds;
  const rest = { customer: "", throughput: 0, cost: opening + closing + ownership, co2: 0 };
  const shareOut = (stops, weights, cost, co2) => fractions(weights, stops).forEach((share, k) => {
    const row = rows.get(stops[k].customer);
    row.cost += share * cost;
    row.co2 += share * co2;
  });
  partsOf(plan).forEach((part, index) => {
    const { repeats } = data.periods[index];
    const routes = routesOf(plan, index);
    for (const { customer, throughput } of periodOf(index).customers) {
      if (!rows.has(customer)) rows.set(customer, { customer, throughput: 0, cost: 0, co2: 0 });
      rows.get(customer).throughput += repeats * throughput;
    }
    for (const { depot, stops, cost, co2 } of routes) {
      shareOut(stops, stops.map((stop) => stop.throughput * directKmFrom(depot)[stop.place]), repeats * cost, repeats * co2);
    }
    for (const order of carriedIn(plan, index)) shareOut([order], [1], repeats * order.price, repeats * data.carrier.co2PerUnit * order.throughput);
    for (const depot of part.depots) {
      const stops = routes.filter((route) => route.depot === depot).flatMap((route) => route.stops);
      const loads = stops.map((stop) => stop.throughput);
      const [cost, co2] = data.depots[depot].bill.map(([own, perUnit]) => repeats * (own + perUnit * sum(loads)));
      if (stops.length) shareOut(stops, loads, cost, co2);
      else [rest.cost, rest.co2] = [rest.cost + cost, rest.co2 + co2];
    }
  });
  return [...rows.values(), rest];
}

let shares = { plan: null, rows: [] };
function sharesOfShown() {
  if (shares.plan !== shown.plan) shares = { plan: shown.plan, rows: customerShares(shown.plan) };
  return shares.rows;
}

function showCustomers() {
  const all = sharesOfShown();
  const [customers, rest] = [all.slice(0, -1), all.at(-1)];
  const [wanted, order] = [byId("customer-filter").value.trim().toLowerCase(), byId("customer-order").value];
  const perUnit = (row, key) => (row.throughput ? row[key] / row.throughput : 0);
  const rank = (row) => (order.endsWith("-per-unit") ? perUnit(row, order.split("-")[0]) : row[order]);
  const matching = customers.filter((row) => row.customer.toLowerCase().includes(wanted)).sort((a, b) => rank(b) - rank(a));
  const first = matching.slice(0, SHOWN_CUSTOMERS);
  const added = (customer, rows) => ({ customer, ...Object.fromEntries(["throughput", "cost", "co2"].map((key) => [key, sum(rows.map((row) => row[key]))])) });
  const others = customers.filter((row) => !first.includes(row));
  const summed = [
    ...when(others.length, added(`${figure(others.length, 0)} other customer${others.length > 1 ? "s" : ""}`, others)),
    ...when(rest.cost || rest.co2, { ...rest, customer: "No customer: opening, closing, ownership and idle depots" }),
    { ...added("The whole plan", all), cost: data.plans[shown.plan].cost, co2: data.plans[shown.plan].co2 },
  ];
  const rate = (row, key) => (row.throughput ? figure(perUnit(row, key)) : "");
  const headers = ["Customer", "#Throughput (units)", `#${LABELS.cost}`, `#${LABELS.co2}`, `#${inMoney("Cost a unit")}`, "#CO2 a unit (kg)"];
  const table = fillTable(byId("customers"), headers, [...first, ...summed].map((row) => [
    row.customer, quantity(row.throughput), figure(row.cost, decimalsOf("cost")), figure(row.co2, decimalsOf("co2")), rate(row, "cost"), rate(row, "co2"),
  ]));
  for (const row of [...table.tBodies[0].rows].slice(first.length)) row.className = "summed";
  byId("customers-of").textContent = planName(shown.plan);
}

function downloadCustomers() {
  const rounded = (value) => Number(value.toPrecision(7));
  const rows = sharesOfShown().map(({ customer, throughput, cost, co2 }) => [customer, ...[throughput, cost, co2].map(rounded)]);
  download("customers", [["customer", "throughput", "cost", "co2"], ...rows]);
}
