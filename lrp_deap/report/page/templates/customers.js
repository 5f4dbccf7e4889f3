// Each customer's share of the shown plan. It is worked out as model/shares.py does.
const SHOWN_CUSTOMERS = 15;
const directKmFrom = remembering((depot) => unpack(data.directMetres[depot]).map((metres) => metres / 1000));

// Weights scaled to a sum of 1. If all are 0, throughput decides, or else all count alike.
function fractions(weights, stops) {
  const chosen = [weights, stops.map((stop) => stop.throughput), stops.map(() => 1)].find((own) => own.some(Boolean));
  const total = sum(chosen);
  return chosen.map((weight) => weight / total);
}

// The last of the `rows` has an empty id, and holds what belongs to no customer. `reach` has each depot's throughput by direct km.
function allocate(plan) {
  const [rows, reach] = [new Map(), data.depots.map(() => new Map())];
  const { opening, closing, ownership = 0 } = data.plans[plan].kinds;
  const rest = { customer: "", throughput: 0, cost: opening + closing + ownership, co2: 0 };
  const add = (sums, key, value) => sums.set(key, (sums.get(key) ?? 0) + value);
  const shareOut = (stops, weights, cost, co2) => fractions(weights, stops).forEach((share, k) => {
    const row = rows.get(stops[k].customer);
    row.cost += share * cost;
    row.co2 += share * co2;
  });
  for (const stage of data.stages) {
    const [loads, times] = [data.depots.map(() => new Map()), new Map()];
    for (const index of stage) {
      const { repeats } = data.periods[index];
      const served = new Set([...routesOf(plan, index).flatMap((route) => route.stops), ...carriedIn(plan, index)]);
      for (const { customer, throughput, at } of periodOf(index).customers.filter((visit) => served.has(visit))) {
        if (!rows.has(customer)) rows.set(customer, { customer, at, throughput: 0, cost: 0, co2: 0, shipped: new Map() });
        rows.get(customer).throughput += repeats * throughput;
      }
      for (const { depot, stops, cost, co2 } of routesOf(plan, index)) {
        shareOut(stops, stops.map((stop) => stop.throughput * directKmFrom(depot)[stop.place]), repeats * cost, repeats * co2);
        for (const { customer, throughput, place } of stops) {
          add(loads[depot], customer, repeats * throughput);
          add(reach[depot], directKmFrom(depot)[place], repeats * throughput);
        }
      }
      for (const order of carriedIn(plan, index)) shareOut([order], [1], repeats * order.price, repeats * data.carrier.co2PerUnit * order.throughput);
      for (const depot of partsOf(plan)[index].depots) add(times, depot, repeats);
    }
    for (const [depot, open] of times) {
      const served = [...loads[depot]].map(([customer, throughput]) => ({ customer, throughput }));
      const sizes = served.map((own) => own.throughput);
      const [cost, co2] = data.depots[depot].bill.map(([own, perUnit]) => open * own + perUnit * sum(sizes));
      if (served.length) shareOut(served, sizes, cost, co2);
      else [rest.cost, rest.co2] = [rest.cost + cost, rest.co2 + co2];
      for (const { customer, throughput } of served) add(rows.get(customer).shipped, depot, throughput);
    }
  }
  for (const row of rows.values()) row.depot = [...row.shipped].sort((a, b) => b[1] - a[1])[0]?.[0];
  return { plan, rows: [...rows.values(), rest], reach };
}

let allocation = { plan: null };
function allocationOfShown() {
  if (allocation.plan !== shown.plan) allocation = allocate(shown.plan);
  return allocation;
}
const depotOf = (row) => data.depots[row.depot]?.id ?? "";

function showCustomers() {
  const all = allocationOfShown().rows;
  const [customers, rest] = [all.slice(0, -1), all.at(-1)];
  const [wanted, order] = [wantedCustomer(), byId("customer-order").value];
  const perUnit = (row, key) => (row.throughput ? row[key] / row.throughput : 0);
  const rank = (row) => (order.endsWith("-per-unit") ? perUnit(row, order.split("-")[0]) : row[order]);
  const matching = customers.filter((row) => isWanted(row.customer, wanted)).sort((a, b) => rank(b) - rank(a));
  const first = matching.slice(0, SHOWN_CUSTOMERS);
  const added = (customer, rows) => ({ customer, ...Object.fromEntries(["throughput", "cost", "co2"].map((key) => [key, sum(rows.map((row) => row[key]))])) });
  const others = customers.filter((row) => !first.includes(row));
  const summed = [
    ...when(others.length, added(`${figure(others.length, 0)} other customer${others.length > 1 ? "s" : ""}`, others)),
    ...when(rest.cost || rest.co2, { ...rest, customer: "No customer: opening, closing, ownership and idle depots" }),
    { ...added("The whole plan", all), cost: data.plans[shown.plan].cost, co2: CO2_KG * data.plans[shown.plan].co2 },
  ];
  const rate = (row, key) => (row.throughput ? figure(perUnit(row, key)) : "");
  const headers = ["Customer", `#${inUnits("Throughput")}`, `#${LABELS.cost}`, "#CO2 (kg)", `#${inMoney("Cost a unit")}`, "#CO2 a unit (kg)", "Depot"];
  const table = fillTable(byId("customers"), headers, [...first, ...summed].map((row) => [
    row.customer, quantity(row.throughput), figure(row.cost, decimalsOf("cost")), figure(row.co2, CO2_KG * data.plans[0].co2 >= 1e5 ? 0 : 2), rate(row, "cost"), rate(row, "co2"), depotOf(row),
  ]));
  for (const row of [...table.tBodies[0].rows].slice(first.length)) row.className = "summed";
  byId("customers-of").textContent = planName(shown.plan);
  showVisits();
}

function downloadCustomers() {
  const rounded = (value) => Number(value.toPrecision(7));
  const rows = allocationOfShown().rows.map((row) => [row.customer, ...[row.throughput, row.cost, row.co2].map(rounded), depotOf(row)]);
  download("customers", [["customer", inUnits("throughput"), inMoney("cost"), "co2 (kg)", "depot"], ...rows]);
}
