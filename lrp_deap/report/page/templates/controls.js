// Limits and prices. They choose as report/choosing/pick.py does.
const OBJECTIVES = ["cost", "time", "co2"];
const PRICED = { "carbon-price": ["co2", 1000 / CO2_KG], "hour-price": ["time", 1] };
const CONTROLS = [...OBJECTIVES.map((name) => `max-${name}`), ...Object.keys(PRICED)];
// A price's slider spans so many powers of ten, around the price at which the cheapest plan's CO2 or waiting is worth its cost.
const PRICE_DECADES = { below: 2.5, above: 1.5 };

function pickPlan(given, objective) {
  const keeps = (plan) => OBJECTIVES.every((name) => !(plan[name] > given[`max-${name}`] * (1 + data.tolerance)));
  const within = [...Array(data.count).keys()].filter((k) => keeps(data.plans[k]));
  const priced = Object.keys(PRICED).some((name) => name in given);
  if (!objective && !priced && "max-cost" in given) objective = "max-co2" in given && !("max-time" in given) ? "time" : "co2";
  const value = (plan) => (objective ? plan[objective] : plan.cost + (given["hour-price"] ?? 0) * plan.time + ((given["carbon-price"] ?? 0) / 1000) * CO2_KG * plan.co2);
  const best = within.reduce((first, k) => (value(data.plans[k]) < value(data.plans[first]) ? k : first), within[0]);
  return { best, within, goal: objective || (priced ? "prices" : "cost") };
}

// A figure that the page shows is rounded. Typed as a limit, it stands for the plan's own.
function unrounded(name, limit) {
  const decimals = (value) => (value >= 1000 ? 0 : value >= 100 ? 1 : Math.min(9, 2 - Math.floor(Math.log10(value))));
  const values = data.plans.slice(0, data.count).map((plan) => plan[name]);
  return Math.max(limit, ...values.filter((value) => [decimals(value), 2].some((digits) => Number(value.toFixed(digits)) === limit)));
}

// For each position of a slider, its value. At one end it sets nothing.
function sliderValues(name) {
  const positions = [...Array(100).keys()];
  if (name in PRICED) {
    const [key, factor] = PRICED[name];
    const cheapest = data.plans[data.highlights.cheapest];
    const even = (factor * cheapest.cost) / cheapest[key];
    const power = (k) => (k / 99) * (PRICE_DECADES.below + PRICE_DECADES.above) - PRICE_DECADES.below;
    return ["", ...positions.map((k) => Number(((even > 0 && even < Infinity ? even : 1) * 10 ** power(k)).toPrecision(2)))];
  }
  const values = data.plans.slice(0, data.count).map((plan) => plan[name.slice(4)]).sort((a, b) => a - b);
  return [...positions.map((k) => Number((1.0005 * values[Math.round((k / 99) * (values.length - 1))]).toPrecision(4))), ""];
}

function applyControls() {
  const wrong = CONTROLS.map(byId).find((input) => !input.validity.valid);
  const given = Object.fromEntries(CONTROLS.filter((name) => byId(name).value !== "").map((name) => [name, Number(byId(name).value)]));
  for (const name of OBJECTIVES.filter((own) => `max-${own}` in given)) given[`max-${name}`] = unrounded(name, given[`max-${name}`]);
  byId("objective").disabled = Object.keys(PRICED).some((name) => name in given);
  const objective = byId("objective").disabled ? "" : byId("objective").value;
  const asFlag = ([name, value]) => `--${name} ${Number((value * (name === "max-co2" ? CO2_KG : 1)).toPrecision(12))}`;
  const flags = [...Object.entries(given).map(asFlag), ...when(objective, `--objective ${objective}`)].join(" ");
  const { best, within, goal } = pickPlan(given, objective);
  const say = (...words) => byId("chosen").replaceChildren(...words);
  if (wrong) return say(`"${wrong.labels[0].textContent}" needs a number of 0 or more.`);
  if (!flags) return choose(data.highlights.cheapest);
  if (best === undefined) {
    const least = (name) => figure(Math.min(...data.plans.slice(0, data.count).map((plan) => plan[name])));
    shown.within = new Set();
    drawCharts();
    return say(`No plan is within all the limits at once, so ${planName(shown.plan)} is still shown. Taken alone, they can go down to a cost of ${money(least("cost"))}, ${least("time")} h and ${least("co2")} ${CO2_UNIT}.`);
  }
  choose(best, flags, new Set(within));
  const plan = data.plans[best];
  const praise = { cost: "the cheapest", time: "the fastest", co2: "the cleanest", prices: "the best at these prices" }[goal];
  const depots = data.depots.filter((_, d) => periodsOpen(best, d));
  const opened = depots.length > 6 ? `${depots.length} in number` : depots.map((depot) => depot.id).join(", ");
  const among = within.length < data.count ? ` of the ${within.length} within the limits` : "";
  say(`Plan ${best + 1} is ${praise}${among}: cost ${money(total(plan, "cost"))}, waiting ${total(plan, "time")} h, CO2 ${total(plan, "co2")} ${CO2_UNIT}. Its depots are ${opened}. `, element("code", commandLine()));
}

function clearControls() {
  for (const name of CONTROLS) [byId(name).value, byId(`${name}-slider`).value] = ["", name in PRICED ? 0 : 100];
  Object.assign(byId("objective"), { value: "", disabled: false });
  byId("chosen").replaceChildren();
}

function moveSlider(name) {
  const [typed, values] = [byId(name).value, sliderValues(name)];
  const next = values.findIndex((value) => value !== "" && value >= Number(typed));
  byId(`${name}-slider`).value = typed === "" ? values.indexOf("") : next < 0 ? 100 : next;
}

function setUpControls() {
  for (const name of CONTROLS) {
    const [input, slider, values] = [byId(name), byId(`${name}-slider`), sliderValues(name)];
    slider.addEventListener("input", () => {
      input.value = values[slider.value];
      slider.ariaValueText = input.value || "none";
    });
    input.addEventListener("input", () => moveSlider(name));
  }
  const form = byId("controls");
  form.addEventListener("input", applyControls);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("reset", (event) => { event.preventDefault(); choose(data.highlights.cheapest); });
}
