// What all parts of the page use. Users' text enters the page only as text nodes, and enters Plotly only through plain().
const byId = (id) => document.getElementById(id);
// `flags` make `pick` take the shown plan, and `within` has the plans that keep the limits.
// A `route` or a vehicle `type` is null unless it is shown alone.
const shown = { plan: 0, other: 0, period: 0, route: null, type: null, flags: "", within: null };
const inMoney = (label) => (data.currency ? `${label} (${data.currency})` : label);
const inUnits = (label) => `${label} (${data.unit})`;
const money = (text) => (data.currency ? `${text} ${data.currency}` : text);
// Large totals are shown as whole numbers.
const decimalsOf = (objective) => (data.plans[0][objective] >= 1e5 ? 0 : 2);
const total = (plan, objective) => figure(plan[objective], decimalsOf(objective));
const LABELS = { cost: inMoney("Cost"), time: "Waiting (h)", co2: `CO2 (${CO2_UNIT})` };
const CONFIG = {
  responsive: true, displaylogo: false, doubleClick: "reset",
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
};
// On a touch screen, a finger on a chart scrolls the page.
const LAYOUT = { hovermode: "closest", uirevision: "kept", dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom" };
const LEGEND = { orientation: "h", x: 0, y: 1, yanchor: "bottom", bgcolor: "rgba(0,0,0,0)", itemclick: false, itemdoubleclick: false };

const sum = (values) => values.reduce((total, value) => total + value, 0);
const when = (wanted, ...items) => (wanted ? items : []);
const plain = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
const periodName = (index) => (/^\d+$/.test(data.stated[index].label) ? "Period " : "") + data.stated[index].label;
const planName = (index) => (index < data.count ? `plan ${index + 1}` : "today");
const howMany = (count, noun) => `${figure(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

function figure(exact, decimals = 2) {
  const value = Math.abs(exact) < 1e-12 ? 0 : exact; // less is left by rounding
  const small = value !== 0 && Math.abs(value) < 1;
  const digits = small ? { maximumSignificantDigits: 3 } : { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString("en-GB", digits);
}
const quantity = (value) => value.toLocaleString("en-GB", { maximumSignificantDigits: 7 });

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// A header that starts with "#" is that of a column of numbers.
function fillTable(table, headers, rows) {
  const row = (tag, cells) => element("tr", ...cells.map((cell, k) => {
    const node = element(tag, cell);
    node.classList.toggle("number", headers[k].startsWith("#"));
    return node;
  }));
  const head = row("th", headers.map((header) => header.replace(/^#/, "")));
  table.replaceChildren(element("thead", head), element("tbody", ...rows.map((cells) => row("td", cells))));
  return table;
}
