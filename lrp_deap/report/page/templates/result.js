// Ties the page's parts together.
function choosePeriod(period, route = null) {
  shown.period = period;
  byId("routes-of").textContent = planName(shown.plan);
  byId("routes-in").textContent = data.periods.length > 1 ? `, ${data.periods[period].label}` : "";
  markPeriod();
  showRoutes(routesOf(shown.plan, period));
  if (data.carrier) showCarried(carriedIn(shown.plan, period));
  chooseRoute(route, route === null ? shown.type : null);
}

function chooseRoute(route, type) {
  const routes = routesOf(shown.plan, shown.period);
  Object.assign(shown, { route, type });
  markRoutes(routes);
  if (byId("days")) showDays(routes);
  if (data.map) drawMap(periodOf(shown.period), partsOf(shown.plan)[shown.period].depots, routes, carriedIn(shown.plan, shown.period));
}

// `within` is given only by the controls. Any other choice clears them, so that they never contradict the page.
function choose(index, flags = "", within = null) {
  Object.assign(shown, { plan: Number(index), flags, within });
  if (byId("plan")) byId("plan").value = shown.plan;
  byId("words").textContent = data.plans[shown.plan].words;
  byId("command").textContent = commandLine();
  byId("taking").hidden = shown.plan >= data.count;
  for (const button of document.querySelectorAll("[data-plan]")) button.ariaPressed = Number(button.dataset.plan) === shown.plan;
  if (data.count > 1 && !within) clearControls();
  if (data.count > 1) drawCharts();
  chooseOther(chosenOther);
  if (byId("spreads")) showSpreads();
  showDesign();
  showDepots();
  showCustomers();
  choosePeriod(shown.period);
  for (const tool of document.querySelectorAll(".modebar-btn")) tool.tabIndex = -1; // they need a mouse
}

// Unless the reader has chosen another, a plan stands beside today's routes, or else the cheapest, or else the best buy.
let chosenOther = null;
function chooseOther(index) {
  chosenOther = index;
  const others = [index, data.count, data.highlights.cheapest, data.highlights["best buy"], data.highlights.fastest];
  shown.other = others.find((k) => data.plans[k] && k !== shown.plan) ?? shown.plan;
  if (byId("other")) byId("other").value = shown.other;
  for (const option of byId("other")?.options ?? []) option.disabled = option.index === shown.plan; // so that the arrow keys pass it
  showComparison();
}

// Plotly cannot see the paper's width, so the page takes it while it is printed. Paper has the warnings in full.
const openedForPrint = [];
function fitForPrint(printing) {
  document.body.classList.toggle("printing", printing);
  if (printing) openedForPrint.push(...document.querySelectorAll("#warnings:not([open]), #carried:not([open])"));
  else document.body.classList.remove("dispatching");
  for (const details of printing ? openedForPrint : openedForPrint.splice(0)) details.open = printing;
  markRoutes(routesOf(shown.plan, shown.period), document.body.matches(".dispatching"));
  for (const chart of document.querySelectorAll("#map, #design-map")) Plotly.relayout(chart, { autosize: true });
}

for (const [id, take] of [["plan", choose], ["other", chooseOther]]) {
  byId(id)?.append(...data.plans.map((plan, k) => new Option(`${planName(k)}: cost ${money(figure(plan.cost, 0))} · ${figure(plan.co2, CO2_KG > 1 ? 1 : 0)} ${CO2_UNIT}`, k)));
  byId(id)?.addEventListener("change", (event) => take(Number(event.target.value)));
}
for (const button of document.querySelectorAll("[data-plan]")) {
  button.addEventListener("click", () => {
    choose(button.dataset.plan, button.dataset.flags);
    byId("shown").scrollIntoView();
    byId("shown").focus();
  });
}
byId("download").addEventListener("click", () => download("stops", stopRows(shown.plan)));
byId("download-customers").addEventListener("click", downloadCustomers);
for (const format of ["png", "svg"]) byId(`design-${format}`)?.addEventListener("click", () => downloadDesign(format));
for (const id of ["customer-filter", "customer-order"]) byId(id).addEventListener("input", showCustomers);
byId("show-all")?.addEventListener("change", drawCharts);
addEventListener("beforeprint", () => fitForPrint(true));
addEventListener("afterprint", () => fitForPrint(false));
const markPeriod = periodChooser(byId("periods"), (index) => { choosePeriod(index); showVisits(); });
const chosenIn = (event) => (event.target.value === "" ? null : Number(event.target.value));
byId("route").addEventListener("change", (event) => chooseRoute(chosenIn(event), shown.type));
byId("type")?.append(new Option("all vehicles", ""), ...data.fleet.map((type, k) => new Option(type.id, k)));
byId("type")?.addEventListener("change", (event) => chooseRoute(null, chosenIn(event)));
byId("print-routes").addEventListener("click", () => {
  document.body.classList.add("dispatching");
  print();
});
if (data.count > 1) setUpControls();
restoreChoices();
for (const chart of document.querySelectorAll(".chart")) chart.on("plotly_click", (event) => { choose(event.points[0].customdata); keepChoices(); });
