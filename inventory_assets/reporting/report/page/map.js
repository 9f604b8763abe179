// The province map and its table.

// ColorBrewer's YlGnBu, which darkens steadily and so also reads in grey.
const SHADES = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
const NO_FIGURE = "#e3e7ea";
const MEASURES = ["absolute", "inhabitant", "km2"];
const PER = { absolute: "", inhabitant: " per inhabitant", km2: " per km²" };
const mapSort = { by: "absolute", descending: true };

const chosenSources = (data) =>
  data.pollutants[byId("map-pollutant").value].sources.filter((one) => [ALL, one.source].includes(byId("map-source").value));

// Each province in one year, in tonnes. `unshared` says that a source's proxy gives it nothing.
function provinceRows(data, sources, at) {
  return data.provinces.map((province, nth) => {
    const absolute = sum(sources.map((one) => one.provinces[at]?.[nth]));
    const people = data.population[at]?.people[nth];
    const unshared = known(absolute) && sources.some((one) => data.proxies[one.source]?.[data.years[at]]?.nothingFor.includes(province.code));
    return { ...province, unshared, absolute, inhabitant: people ? times(absolute, 1 / people) : null, km2: times(absolute, 1 / province.area_km2) };
  });
}

// Units and round class limits come from all years together, so that two years can be compared.
function scaleOf(rows, measure) {
  const values = rows.map((row) => row[measure]).filter((value) => value > 0).sort((a, b) => a - b);
  const unit = massUnit(values[Math.floor(values.length / 2)]);
  const shares = values.length ? [0.15, 0.35, 0.55, 0.75, 0.92] : [];
  const limits = shares.map((share) => Number((values[Math.floor(share * values.length)] * unit.perTonne).toPrecision(2)));
  return { perTonne: unit.perTonne, unit: unit.name + PER[measure], limits: [...new Set(limits)] };
}

function showMap(data) {
  const [year, pollutant, measure] = ["year", "pollutant", "measure"].map((name) => byId(`map-${name}`).value);
  const at = data.years.indexOf(Number(year));
  const sources = chosenSources(data);
  const everyYear = data.years.map((_, nth) => provinceRows(data, sources, nth));
  const rows = everyYear[at];
  const scales = Object.fromEntries(MEASURES.map((name) => [name, scaleOf(everyYear.flat(), name)]));
  const { perTonne, unit, limits } = scales[measure];
  const isHatched = (row) => row.unshared && row[measure] === 0;
  const shade = (row) => (known(row[measure]) ? SHADES[limits.filter((limit) => row[measure] * perTonne >= limit).length] : NO_FIGURE);
  const key = (row) => (isHatched(row) ? element("span", { class: "swatch hatched" }) : swatch(shade(row)));
  const shown = (row, name) => (row.unshared && row[name] === 0 ? "no share" : amount(times(row[name], scales[name].perTonne)));
  const named = (row) => row.name + (row.unshared ? "\u00a0†" : "");

  const what = sources.length > 1 ? "from all sources" : `from ${data.sources[sources[0].source]}`;
  byId("map-title").textContent = `${pollutant} in ${year} (${unit}), ${what}`;
  const lacking = sources.filter((one) => !one.provinces[at]).map((one) => data.sources[one.source]);
  const whole = times(sum(rows.map((row) => row.absolute)), scales.absolute.perTonne);
  const resting = lacking.length ? `Not estimated: no figure for ${lacking.join(", ")} in ${year}.` : `Spain: ${amount(whole)} ${scales.absolute.unit}`;
  const pick = (row) => {
    for (const one of byId("provinces").querySelectorAll("[data-code]")) one.classList.toggle("picked", one.dataset.code === row?.code);
    const text = row && known(row[measure]) && `${named(row)}: ${shown(row, measure)} ${isHatched(row) ? "of the proxy" : unit}`;
    byId("map-readout").textContent = text || resting;
  };
  const follow = (node, row) => Object.assign(node, { onmouseenter: () => pick(row), onclick: () => pick(row), onmouseleave: () => pick(null) });
  for (const row of rows) {
    follow(byId("map").querySelector(`[data-code="${row.code}"]`), row).style.fill = isHatched(row) ? "url(#hatch)" : shade(row);
  }

  const limit = (value) => value.toLocaleString("en-GB", { maximumSignificantDigits: 2 });
  const range = (low, high) => (!known(high) ? `${limit(low ?? 0)} ${unit} or more` : known(low) ? `${limit(low)}–${limit(high)}` : `under ${limit(high)}`);
  const classes = [...limits, null].map((high, nth) => element("li", {}, swatch(SHADES[nth]), range(limits[nth - 1], high)));
  if (rows.some(isHatched)) classes.push(element("li", {}, key(rows.find(isHatched)), "no share of the proxy"));
  byId("map-legend").replaceChildren(...(known(rows[0][measure]) ? classes : [element("li", {}, swatch(NO_FIGURE), "not estimated")]));

  const table = byId("map-table");
  const order = (a, b) => (mapSort.by === "name" ? a.name.localeCompare(b.name, "es") : (a[mapSort.by] ?? -1) - (b[mapSort.by] ?? -1));
  const sorted = [...rows].sort((a, b) => (mapSort.descending ? order(b, a) : order(a, b)));
  const buttons = ["name", ...MEASURES].map((by) => element("button", { type: "button", "data-sort": by }, scales[by]?.unit ?? "Province"));
  fillTable(table, buttons, sorted.map((row) => [[key(row), named(row)], ...MEASURES.map((name) => shown(row, name))]));
  table.querySelector(`[data-sort="${mapSort.by}"]`).parentElement.setAttribute("aria-sort", mapSort.descending ? "descending" : "ascending");
  sorted.forEach((row, nth) => (follow(table.tBodies[0].rows[nth], row).dataset.code = row.code));
  pick(null);
  showMapNote(data, sources, at, rows);
}

function showMapNote(data, sources, at, rows) {
  const year = data.years[at];
  const sharing = new Map();
  for (const one of sources.filter((each) => each.provinces[at])) {
    const proxy = data.proxies[one.source]?.[year];
    const how = proxy ? [`shared by ${proxy.name}.`, proxy.note && `${proxy.note}.`].join(" ") : "calculated from each province's own activity.";
    const text = `${how} ${["fitted", "derived", "filled"].includes(one.standing[at]) ? `Rests on ${one.standing[at]} inputs.` : ""}`;
    sharing.set(text, [...(sharing.get(text) ?? []), data.sources[one.source]]);
  }
  const items = [...sharing].map(([text, names]) => element("li", {}, element("b", {}, `${names.join(", ")}:`), ` ${text}`));
  const proxies = sources.filter((one) => one.provinces[at]).map((one) => data.proxies[one.source]?.[year]).filter(known);
  const remarks = [];
  if (rows.some((row) => row.unshared)) {
    remarks.push("† A proxy has nothing in this province. That zero is the proxy's, not a fact: the province is understated, and its emissions are counted in the others.");
  }
  if (data.population[at]?.year !== year) {
    remarks.push(data.population[at] ? `Figures per inhabitant use the population of ${data.population[at].year}, the nearest year known.` : "There is no population table.");
  }
  const omitted = byId("map-source").value === ALL ? data.pollutants[byId("map-pollutant").value].notEstimated : [];
  if (omitted.length) remarks.push(`Not estimated in any year, and so not included: ${omitted.map((one) => data.sources[one]).join(", ")}.`);
  const caveats = new Set(proxies.filter((proxy) => proxy.caveats).map((proxy) => `On the ${proxy.name} data: ${proxy.caveats}`));
  byId("map-note").replaceChildren(
    element("strong", {}, "Provincial figures are estimates, not measurements."),
    element("ul", {}, ...items, ...remarks.map((text) => element("li", {}, text)), ...[...caveats].map((text) => element("li", { class: "small" }, text))),
  );
}

// A source offers only the pollutants that it estimates, and a year without a figure says so.
function offerMapChoices(data) {
  const source = byId("map-source").value;
  const names = Object.keys(data.pollutants).filter((name) => data.pollutants[name].sources.some((one) => [ALL, one.source].includes(source)));
  offer(byId("map-pollutant"), pollutantOptions(data, names));
  const complete = data.years.filter((_, at) => chosenSources(data).every((one) => one.provinces[at]));
  offer(byId("map-year"), data.years.map((year) => [year, complete.includes(year) ? year : `${year} (no data)`]).reverse());
  return complete;
}

function startMap(data) {
  const estimating = new Set(Object.values(data.pollutants).flatMap((one) => one.sources.map((each) => each.source)));
  offer(byId("map-source"), [[ALL, "All sources"], ...Object.entries(data.sources).filter(([name]) => estimating.has(name))]);
  const complete = offerMapChoices(data);
  byId("map-year").value = complete.at(-1) ?? data.years.at(-1);
  byId("provinces").querySelector(".controls").addEventListener("change", ({ target }) => {
    if (target.id === "map-measure") Object.assign(mapSort, { by: target.value, descending: true });
    offerMapChoices(data);
    showMap(data);
  });
  byId("map-table").addEventListener("click", ({ target }) => {
    const by = target.dataset.sort;
    if (!by) return;
    Object.assign(mapSort, { by, descending: by === mapSort.by ? !mapSort.descending : by !== "name" });
    showMap(data);
    byId("map-table").querySelector(`[data-sort="${by}"]`).focus({ preventScroll: true });
  });
  showMap(data);
}
