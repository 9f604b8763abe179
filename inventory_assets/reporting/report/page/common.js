// Helpers that every part of the page uses. Text enters the page only as text nodes.

const ALL = "*";
const byId = (id) => document.getElementById(id);
const known = (value) => value !== null && value !== undefined;
// A sum with a missing part is missing.
const sum = (values) => (values.length && values.every(known) ? values.reduce((a, b) => a + b) : null);
const times = (value, factor) => (known(value) ? value * factor : null);
const largest = (values) => values.reduce((a, b) => Math.max(a, b ?? 0), 0);

function element(name, attributes, ...children) {
  const made = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

const WHOLE = { maximumFractionDigits: 0 };
const FOUR_DIGITS = { minimumSignificantDigits: 4, maximumSignificantDigits: 4 };
const moment = (time) => `${new Date(time).toLocaleString(LANGUAGE.locale, { dateStyle: "long", timeStyle: "short", timeZone: "UTC" })} UTC`;
const amount = (value) => (known(value) ? formatNumber(value, value === 0 || value >= 1000 ? WHOLE : FOUR_DIGITS) : "NE");

// The unit in which `tonnes` is at least 1, and what turns tonnes into it.
function massUnit(tonnes) {
  const names = ["t", "kg", "g", "mg", "µg", "ng", "pg"];
  const step = tonnes > 0 ? Math.min(Math.max(Math.ceil(-Math.log10(tonnes) / 3), 0), names.length - 1) : 0;
  return { name: names[step], perTonne: 1000 ** step };
}

// Runs of consecutive years, as [first, last].
function runs(years) {
  const found = [];
  for (const year of years) {
    if (found.at(-1)?.[1] === year - 1) found.at(-1)[1] = year;
    else found.push([year, year]);
  }
  return found;
}

const spans = (years) => runs(years).map(([a, b]) => (a === b ? a : `${a}–${b}`)).join(", ");
const swatch = (colour) => element("span", { class: "swatch", style: `background:${colour}` });

// Offer [value, label] pairs, keeping the choice where it is still among them.
function offer(select, options) {
  const before = select.value;
  select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  if (options.some(([value]) => String(value) === before)) select.value = before;
}

const pollutantOptions = (data, names) => names.map((name) => [name, `${data.symbols[name]} · ${data.pollutants[name].name}`]);

const sourceNames = (data, names) => names.map((name) => data.sources[name]).join(", ");

// What a year's figure rests on, as completeness.py names it. The first three are drawn as not observed.
const UNOBSERVED = ["projected", "filled", "provisional"];
const RESTS_ON = {
  projected: _("projected"), filled: _("filled"), provisional: _("provisional"),
  interpolated: _("interpolated"), fitted: _("fitted"), derived: _("derived"),
};

// The first cell of a row heads it, and the others hold numbers.
function tableRow([first, ...numbers], cell = "td") {
  const heading = element("th", { scope: cell === "th" ? "col" : "row" }, ...[first].flat());
  return element("tr", {}, heading, ...numbers.map((text) => element(cell, { class: "number" }, text)));
}

function fillTable(table, headings, rows) {
  table.replaceChildren(element("thead", {}, tableRow(headings, "th")), element("tbody", {}, ...rows.map((row) => tableRow(row))));
}
