// The front and the abatement curve. A click on a dot shows its plan.
const MARKS = { cheapest: "square-open", "best buy": "star-open", fastest: "triangle-up-open", cleanest: "diamond-open" };

function dots(indices, x, y) {
  const lines = (k) => [planName(k), ...Object.keys(LABELS).map((key) => `${plain(LABELS[key])}: ${total(data.plans[k], key)}`)];
  return {
    x: indices.map((k) => data.plans[k][x]), y: indices.map((k) => data.plans[k][y]), customdata: indices,
    mode: "markers", text: indices.map((k) => lines(k).join("<br>")), hoverinfo: "text", showlegend: false,
  };
}

// Plans at several times the least cost would squash the others, so they are drawn only on request, or when one is shown.
function inView(index) {
  const showsAll = data.costInView === null || byId("show-all").checked || data.plans[shown.plan].cost > data.costInView;
  return showsAll || data.plans[index].cost <= data.costInView;
}

function drawPlans(id, trace, marks, x, y, xaxis) {
  const traces = [trace, ...marks.filter((name) => inView(data.highlights[name])).map((name) => ({
    ...dots([data.highlights[name]], x, y), name, showlegend: true, hoverinfo: "skip",
    marker: { size: 15, symbol: MARKS[name], color: "black", line: { width: 1.5 } },
  }))];
  if (data.plans.length > data.count) {
    traces.push({ ...dots([data.count], x, y), name: "today", showlegend: true, marker: { size: 14, symbol: "x", color: "#D55E00" } });
  }
  const plan = data.plans[shown.plan];
  const isDrawn = traces.some((own) => own.customdata.includes(shown.plan));
  const isLeft = (plan[x] < (Math.min(...trace.x) + Math.max(...trace.x)) / 2) !== Boolean(xaxis.autorange);
  Plotly.react(id, traces, {
    ...LAYOUT, uirevision: trace.x.length, legend: LEGEND, margin: { t: 30, r: 10, b: 50, l: 50 },
    xaxis: { automargin: true, ...xaxis }, yaxis: { title: { text: plain(LABELS[y]) }, automargin: true },
    annotations: when(isDrawn, { x: plan[x], y: plan[y], text: planName(shown.plan), ax: isLeft ? 50 : -50, ay: -14, standoff: 6, bgcolor: "white" }),
  }, CONFIG);
}

function drawCharts() {
  const all = [...Array(data.count).keys()].filter(inView);
  for (const [y, shade] of [["co2", "time"], ["time", "co2"]]) {
    const marker = {
      size: 8, color: all.map((k) => data.plans[k][shade]), colorscale: "Viridis", line: { width: 0.5, color: "#555" },
      opacity: all.map((k) => (shown.within?.has(k) ?? true ? 1 : 0.12)),
      colorbar: { title: { text: LABELS[shade], side: "right" }, thickness: 12 },
    };
    drawPlans(`front-${y}`, { ...dots(all, "cost", y), marker }, Object.keys(MARKS), "cost", y, { title: { text: plain(LABELS.cost) } });
  }
  if (byId("abatement")) {
    const stairs = { ...dots(data.curve.filter(inView), "co2", "cost"), mode: "lines+markers", line: { shape: "vh", color: data.colours[0] }, marker: { size: 6 } };
    drawPlans("abatement", stairs, ["cheapest", "best buy"], "co2", "cost", { title: { text: `Cap on CO2 (${CO2_UNIT}), tighter to the right` }, autorange: "reversed" });
  }
}
