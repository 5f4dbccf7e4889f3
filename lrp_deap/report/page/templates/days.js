// Each vehicle's day as a timeline. Times are in minutes.
const MOST_TICKS = 9;

// Whatever time is not spent waiting, serving or reloading is spent driving.
function activities(route) {
  const { stops, starts, waits, reloadStarts, departure, hours, type } = route;
  return [
    ["driving", departure, departure + 60 * hours, "Driving"],
    ...stops.flatMap((stop, n) => [
      ...when(waits[n], ["waiting", starts[n] - waits[n], starts[n], `Waiting for ${stop.id}`]),
      ["service", starts[n], starts[n] + stop.service, `Serving ${stop.id}`],
    ]),
    ...reloadStarts.map((start) => ["reloading", start, start + data.fleet[type].reload_minutes, "Reloading"]),
  ];
}

function showDays(routes) {
  if (!routes.length) return byId("days").replaceChildren();
  const first = 60 * Math.floor(Math.min(...routes.map((route) => route.departure)) / 60);
  const span = Math.max(60, ...routes.map((route) => route.departure + 60 * route.hours - first));
  const step = 60 * Math.ceil(span / 60 / (innerWidth < 700 ? MOST_TICKS / 2 : MOST_TICKS));
  const width = step * Math.ceil(span / step);
  const percent = (minutes) => `${(100 * minutes) / width}%`;
  const day = (tag, parts) => element(tag, Object.assign(element("div", ...parts), { className: "day" }));
  const ticks = Array.from({ length: width / step }, (_, k) => Object.assign(element("span", clock(first + k * step)), { style: `left: ${percent(k * step)}` }));
  const rows = routes.map((route, k) => {
    const name = routeName(route, k);
    const bars = activities(route).map(([className, start, end, words]) => Object.assign(element("span"), {
      className, title: `${words}, ${clock(Math.round(start))}–${clock(Math.round(end))}`, style: `left: ${percent(start - first)}; width: ${percent(end - start)}`,
    }));
    return Object.assign(element("tr", Object.assign(element("th", name), { scope: "row" }), day("td", bars)), { hidden: !isShown(route, k) });
  });
  byId("days").replaceChildren(element("thead", element("tr", element("th", "Route"), day("th", ticks))), element("tbody", ...rows));
}
