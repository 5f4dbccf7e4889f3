// Ties the page's parts together.
function showPeriod() {
  const routes = routesOf(shown.plan, shown.period);
  byId("routes-of").textContent = planName(shown.plan);
  markPeriod();
  showRoutes(periodOf(shown.period), routes);
  const carried = carriedIn(shown.plan, shown.period);
  if (data.carrier) showCarried(carried);
  if (byId("days")) showDays(routes);
  if (data.map) drawMap(periodOf(shown.period), partsOf(shown.plan)[shown.period].depots, routes, carried);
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
  showPeriod();
  for (const tool of document.querySelectorAll(".modebar-btn")) tool.tabIndex = -1; // they need a mouse
}

// Unless the reader has chosen another, a plan stands beside today's routes, or else the cheapest, or else the best buy.
let chosenOther = null;
function chooseOther(index) {
  chosenOther = index;
  const others = [index, data.count, data.highlights.cheapest, data.highlights["best buy"], data.highlights.fastest];
  shown.other = others.find((k) => data.plans[k] && k !== shown.plan) ?? shown.plan;
  if (byId("other")) byId("other").value = shown.other;
  showComparison();
}

// Plotly cannot see the paper's width, so the page takes it while it is printed.
function fitForPrint(printing) {
  document.body.classList.toggle("printing", printing);
  for (const chart of document.querySelectorAll(".js-plotly-plot")) Plotly.relayout(chart, { autosize: true, ...(chart.matches(".chart") && { "yaxis.autorange": true }) });
}

for (const [id, take] of [["plan", choose], ["other", chooseOther]]) {
  byId(id)?.append(...data.plans.map((plan, k) => new Option(`${planName(k)}: cost ${money(figure(plan.cost, 0))} · ${figure(plan.co2, 0)} kg`, k)));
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
const markPeriod = periodChooser(byId("periods"), (index) => { shown.period = index; showPeriod(); });
if (data.count > 1) setUpControls();
choose(data.highlights.cheapest);
for (const chart of document.querySelectorAll(".chart")) chart.on("plotly_click", (event) => choose(event.points[0].customdata));
