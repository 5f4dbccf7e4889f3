// The shown plan as a stop list, in the columns of `pick` that the page knows. `check` reads it.
function stopRows(plan) {
  const axes = data.map ? (data.geographic ? ["lat", "lon"] : ["x", "y"]) : [];
  const times = data.hasClock ? ["starts", "earliest", "latest"] : ["arrives_after"];
  const header = ["period", "route", "depot", ...when(typed, "vehicle"), ...when(data.hasClock, "departs"), "stop", "customer", ...when(data.isDay, "trip"), ...times, "demand", ...when(data.hasPickups, "pickup"), ...axes, ...when(data.hasDays, "ordered")];
  const time = (minutes) => (minutes === null ? "" : clock(Math.round(minutes)));
  const position = ([x, y]) => (data.geographic ? [y, x > 180 ? Number((x - 360).toFixed(9)) : x] : [x, y]).slice(0, axes.length);
  return [header, ...partsOf(plan).flatMap((part, period) => {
    const [label, routes] = [data.periods[period].label, routesOf(plan, period)];
    const visits = routes.flatMap(({ depot, type, departure, stops, starts }, k) => stops.map((stop, n) => [
      label, k + 1, data.depots[depot].id, ...when(typed, data.fleet[type].id), ...when(data.hasClock, clock(departure)), n + 1, stop.id,
      ...when(data.isDay, tripOf(routes[k], stop)), clock(starts[n]), ...(data.hasClock ? [time(stop.earliest), time(stop.latest)] : []), stop.demand, ...when(data.hasPickups, stop.pickup), ...position(stop.at), ...when(data.hasDays, stop.ordered),
    ]));
    const idle = part.depots.filter((depot) => !routes.some((route) => route.depot === depot));
    const carried = carriedIn(plan, period).map(({ id, demand, pickup, ordered }) => header.map((name) => ({ period: label, route: "carrier", customer: id, demand, pickup, ordered })[name] ?? ""));
    return [...visits, ...carried, ...idle.map((depot) => [label, "", data.depots[depot].id, ...Array(header.length - 3).fill("")])];
  })];
}

// An apostrophe keeps a spreadsheet from running text as a formula, wherever it may split the line.
function csvCell(cell) {
  if (typeof cell !== "string") return cell;
  const text = cell.replace(/(^|[;|\t\r\n])(?=['"\s]*[=+\-@])/g, "$1'");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const fileName = (name) => `${name}-${shown.plan < data.count ? `plan-${shown.plan + 1}` : "today"}`;

function download(name, rows) {
  const lines = rows.map((row) => `${row.map(csvCell).join(",")}\r\n`);
  const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
  Object.assign(element("a"), { href, download: `${fileName(name)}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
