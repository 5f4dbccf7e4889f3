// What the reader has chosen stays with the page's entry in the history, so that Back finds it again.
const KEPT_FIELDS = [...when(data.count > 1, ...CONTROLS, "objective"), "customer-filter", "customer-order"];

function keepChoices() {
  const { plan, period, route, type, flags } = shown;
  const fields = Object.fromEntries(KEPT_FIELDS.map((id) => [id, byId(id).value]));
  try {
    history.replaceState({ of: data.stamp, plan, period, route, type, flags, other: chosenOther, fields, byControls: Boolean(shown.within) }, "");
  } catch {
    // A browser refuses this if it comes too often, as from a slider. The next one will do.
  }
}

// The browser would otherwise put old values back into the controls, without the page that goes with them.
function restoreChoices() {
  const kept = history.state?.of === data.stamp ? history.state : { plan: data.highlights.cheapest, period: 0, route: null, type: null, other: null, fields: {} };
  const fill = () => Object.entries(kept.fields).forEach(([id, value]) => { byId(id).value = value; });
  fill();
  [shown.period, chosenOther] = [kept.period, kept.other];
  choose(kept.plan, kept.flags);
  if (kept.byControls) {
    fill();
    CONTROLS.forEach(moveSlider);
    applyControls();
  }
  chooseRoute(kept.route, kept.type);
  for (const control of document.querySelectorAll("input, select")) control.autocomplete = "off";
  for (const event of ["input", "change", "click"]) addEventListener(event, keepChoices);
}
