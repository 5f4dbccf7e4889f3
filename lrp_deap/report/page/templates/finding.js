// Finding a customer's routes and times in the shown plan.
const SHOWN_VISITS = 40;

const wantedCustomer = () => byId("customer-filter").value.trim().toLowerCase();
const isWanted = (name, wanted) => name.toLowerCase().includes(wanted);

// The shown period's visits come first, and a customer whose whole name is given stands alone.
function visitsOf(wanted) {
  const visits = [shown.period, ...[...data.periods.keys()].filter((k) => k !== shown.period)].flatMap((period) => [
    ...routesOf(shown.plan, period).flatMap((route, number) => route.stops.flatMap((stop, n) => when(isWanted(stop.id, wanted), { period, route, number, stop, n }))),
    ...carriedIn(shown.plan, period).flatMap((stop) => when(isWanted(stop.id, wanted), { period, stop })),
  ]);
  const exact = visits.filter(({ stop }) => stop.customer.toLowerCase() === wanted);
  return exact.length ? exact : visits;
}

function showVisits() {
  const wanted = wantedCustomer();
  const visits = wanted ? visitsOf(wanted) : [];
  const more = visits.length > SHOWN_VISITS ? `, of which the first ${SHOWN_VISITS} are listed. Those of the shown period come first` : "";
  byId("found").textContent = !wanted ? "" : visits.length ? `${howMany(visits.length, "visit")}${more}.` : `No customer's name holds "${byId("customer-filter").value.trim()}".`;
  byId("visits").parentElement.hidden = !visits.length;
  const headers = ["Customer", "Period", ...when(data.hasDays, "Ordered"), "Route", "Depot", ...when(typed, "Vehicle"), "#Stop", data.hasClock ? "#Served at" : "#Arrives after (h:mm)"];
  fillTable(byId("visits"), headers, visits.slice(0, SHOWN_VISITS).map(({ period, route, number, stop, n }) => {
    const first = [stop.id, data.periods[period].label, ...when(data.hasDays, stop.ordered)];
    if (!route) return [...first, "by carrier", ...Array(headers.length - first.length - 1).fill("")];
    const button = Object.assign(element("button", number + 1), { ariaLabel: `Show route ${number + 1} of ${data.periods[period].label}` });
    button.addEventListener("click", () => {
      choosePeriod(period, number);
      byId("route").focus({ preventScroll: true });
      byId("dispatch").scrollIntoView();
    });
    return [...first, button, data.depots[route.depot].id, ...when(typed, data.fleet[route.type].id), n + 1, clock(route.starts[n])];
  }));
}
