// The page's data. Periods and routings are unpacked when they are first needed.
const data = JSON.parse(document.getElementById("data").textContent);
// The plans' totals of CO2 are in the unit that suits them. Those of routes and customers stay in kg.
const [CO2_UNIT, CO2_KG] = data.co2Unit;
for (const plan of data.plans) {
  plan.co2 /= CO2_KG;
  for (const kind in plan.co2Kinds) plan.co2Kinds[kind] /= CO2_KG;
  for (const type of plan.vehicles) type.co2 /= CO2_KG;
  for (const [, pair] of plan.spreads) pair[1] = pair[1].map((kg) => kg / CO2_KG);
}
const typed = data.fleet[0].id !== null;
const wholeOrders = new Map(data.wholeOrders); // the customer that each part of a split order is for
const DIGIT = Object.fromEntries([...data.digits].map((sign, k) => [sign, k]));

function unpack(text) {
  const base = data.digits.length / 2;
  const numbers = [];
  let [value, scale] = [0, 1];
  for (const sign of text) {
    value += (DIGIT[sign] % base) * scale;
    scale *= base;
    if (DIGIT[sign] < base) {
      numbers.push(value);
      [value, scale] = [0, 1];
    }
  }
  return numbers;
}

function remembering(make) {
  const known = new Map();
  return (key) => known.get(key) ?? known.set(key, make(key)).get(key);
}

const periodOf = remembering((index) => {
  const packed = data.periods[index];
  const { demand, pickup, earliest_minutes: earliest, latest_minutes: latest, service_minutes: service, price } = packed.columns;
  const waited = unpack(packed.waited ?? "");
  const customers = unpack(packed.places).map((place, k) => ({
    ordered: data.periods[index - (waited[k] ?? 0)].label,
    place, id: data.places[place][0], customer: wholeOrders.get(data.places[place][0]) ?? data.places[place][0],
    at: data.places[place].slice(1), demand: demand[k], pickup: pickup?.[k] ?? 0, throughput: demand[k] + (pickup?.[k] ?? 0),
    earliest: earliest?.[k], latest: latest?.[k], service: service?.[k], price: price?.[k],
  }));
  const [sums, stops, steps, waits, reloads] = [packed.routes, packed.stops, packed.starts, packed.waits ?? "", packed.reloads ?? ""].map(unpack);
  const routes = [];
  for (let row = 0, first = 0, next = 0; row < sums.length; row += 8) {
    const [depot, type, count, metres, seconds, departure, grams, mills] = sums.slice(row, row + 8);
    const [km, hours] = [metres / 1000, seconds / 3600];
    const own = stops.slice(first, first + count).map((stop) => customers[stop]);
    let minutes = departure;
    const reloaded = reloads[next++] ?? 0;
    const cuts = [0, ...reloads.slice(next, (next += reloaded)), count];
    routes.push({
      trips: cuts.slice(1).map((end, k) => own.slice(cuts[k], end)), reloadStarts: reloads.slice(next, (next += reloaded)),
      waits: waits.slice(first, first + count),
      depot, type, departure, km, hours, stops: own,
      cost: mills / 1000, co2: grams / 1000,
      starts: steps.slice(first, first + count).map((step) => (minutes += step)),
    });
    first += count;
  }
  return { label: packed.label, customers, routes };
});

// For each period of a plan: its open depots, the numbers of its routes in that period,
// how many routes of each type leave each depot, with what load, and the numbers of the carrier's orders.
const partsOf = remembering((plan) => {
  const parts = data.periods.map(() => ({ depots: [], routes: [], use: [], carried: [] }));
  for (const [period, depots, routes, use, carried] of unpack(data.chosen[plan]).map((k) => data.routings[k])) {
    parts[period] = { depots: unpack(depots), routes: unpack(routes), carried: unpack(carried), use: use.map(([depot, type, count, load]) => ({ depot, type, count, load })) };
  }
  return parts;
});

const routesOf = (plan, period) => partsOf(plan)[period].routes.map((k) => periodOf(period).routes[k]);
const carriedIn = (plan, period) => partsOf(plan)[period].carried.map((k) => periodOf(period).customers[k]);
const tripOf = (route, stop) => 1 + route.trips.findIndex((trip) => trip.includes(stop));
