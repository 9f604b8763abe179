// The map of provinces or communities, and its table.

// ColorBrewer's YlGnBu, which darkens steadily and so also reads in grey.
const SHADES = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
const NO_FIGURE = "#e3e7ea";
const MEASURES = ["absolute", "inhabitant", "km2"];
const PER = { absolute: "", inhabitant: ` ${_("per inhabitant")}`, km2: ` ${_("per km²")}` };
const mapSort = { by: "absolute", descending: true };

const chosenSources = (data) =>
  data.pollutants[byId("map-pollutant").value].sources.filter((one) => [ALL, one.source].includes(byId("map-source").value));

// The provinces or the communities, each with the positions of its provinces in the data.
function placesOf(data, level) {
  const named = level === "region" ? Object.entries(data.regions) : data.provinces.map(({ code, name }) => [code, name]);
  return named.map(([code, name]) => ({ code, name, within: provincesOf(data, { level, code }).map((one) => data.provinces.indexOf(one)) }));
}

// Each place in one year, in tonnes. `unshared` says that a source's proxy gives it, or a province of it, nothing.
function placeRows(data, places, sources, at) {
  const nothingFor = sources.flatMap((one) => data.proxies[one.source]?.[data.years[at]]?.nothingFor ?? []);
  return places.map(({ code, name, within }) => {
    const absolute = sum(sources.flatMap((one) => within.map((nth) => one.provinces[at]?.[nth])));
    const people = sum(within.map((nth) => data.population[at]?.people[nth]));
    const area = sum(within.map((nth) => data.provinces[nth].area_km2));
    const unshared = known(absolute) && within.some((nth) => nothingFor.includes(data.provinces[nth].code));
    return { code, name, unshared, absolute, inhabitant: people ? times(absolute, 1 / people) : null, km2: times(absolute, 1 / area) };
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

function mapTitle(data, sources, values) {
  if (sources.length > 1) return _("%(symbol)s in %(year)s (%(unit)s), from all sources", values);
  return _("%(symbol)s in %(year)s (%(unit)s), from %(source)s", { ...values, source: data.sources[sources[0].source] });
}

function showMap(data) {
  const [level, year, pollutant, measure] = ["level", "year", "pollutant", "measure"].map((name) => byId(`map-${name}`).value);
  const at = data.years.indexOf(Number(year));
  const sources = chosenSources(data);
  const places = placesOf(data, level);
  const everyYear = data.years.map((unused, nth) => placeRows(data, places, sources, nth));
  const rows = everyYear[at];
  const scales = Object.fromEntries(MEASURES.map((name) => [name, scaleOf(everyYear.flat(), name)]));
  const { perTonne, unit, limits } = scales[measure];
  const isHatched = (row) => row.unshared && row[measure] === 0;
  const shade = (row) => (known(row[measure]) ? SHADES[limits.filter((limit) => row[measure] * perTonne >= limit).length] : NO_FIGURE);
  const key = (row) => (isHatched(row) ? element("span", { class: "swatch hatched" }) : swatch(shade(row)));
  const shown = (row, name) => (row.unshared && row[name] === 0 ? _("no share") : amount(times(row[name], scales[name].perTonne)));
  const named = (row) => row.name + (row.unshared ? "\u00a0†" : "");

  const scope = sources.length > 1 ? "total" : sources[0].source;
  const address = (row) => ({ scope, pollutant, year: Number(year), level, code: row.code });
  const attribute = level === "region" ? "data-region" : "data-code";
  byId("map").dataset.level = level;
  byId("map-title").textContent = mapTitle(data, sources, { symbol: data.symbols[pollutant], year, unit });
  const lacking = sources.filter((one) => !one.provinces[at]).map((one) => data.sources[one.source]);
  const total = (territory) => {
    const within = (territory ? provincesOf(data, { level: territory }) : data.provinces).map((one) => data.provinces.indexOf(one));
    const [{ absolute }] = placeRows(data, [{ within }], sources, at);
    return figureLink(`${amount(absolute * scales.absolute.perTonne)} ${scales.absolute.unit}`, { ...address({}), level: territory });
  };
  const resting = lacking.length ? [_("Not estimated: no figure for %(sources)s in %(year)s.", { sources: lacking.join(", "), year })] : [
    `${_("Spain")}: `, total(null), ` · ${_("Without the Canary Islands")}: `, total("emep"),
  ];
  const pick = (row) => {
    for (const one of byId("provinces").querySelectorAll(`[${attribute}]`)) one.classList.toggle("picked", one.getAttribute(attribute) === row?.code);
    const text = row && known(row[measure]) && `${named(row)}: ${shown(row, measure)} ${isHatched(row) ? _("of the proxy") : unit}`;
    byId("map-readout").replaceChildren(...(text ? [text] : resting));
  };
  const follow = (node, row) => Object.assign(node, { onmouseenter: () => pick(row), onmouseleave: () => pick(null) });
  for (const row of rows) {
    const shape = follow(byId("map").querySelector(`[${attribute}="${row.code}"]`), row);
    shape.style.fill = isHatched(row) ? "url(#hatch)" : shade(row);
    shape.onclick = () => openFigure(address(row));
  }

  const limit = (value) => formatNumber(value, { maximumSignificantDigits: 2 });
  const range = (low, high) => (!known(high) ? _("%(low)s %(unit)s or more", { low: limit(low ?? 0), unit }) : known(low) ? `${limit(low)}–${limit(high)}` : _("under %(high)s", { high: limit(high) }));
  const classes = [...limits, null].map((high, nth) => element("li", {}, swatch(SHADES[nth]), range(limits[nth - 1], high)));
  if (rows.some(isHatched)) classes.push(element("li", {}, key(rows.find(isHatched)), _("no share of the proxy")));
  byId("map-legend").replaceChildren(...(known(rows[0][measure]) ? classes : [element("li", {}, swatch(NO_FIGURE), _("not estimated"))]));

  const table = byId("map-table");
  const order = (a, b) => (mapSort.by === "name" ? a.name.localeCompare(b.name, "es") : (a[mapSort.by] ?? -1) - (b[mapSort.by] ?? -1));
  const sorted = [...rows].sort((a, b) => (mapSort.descending ? order(b, a) : order(a, b)));
  const buttons = ["name", ...MEASURES].map((by) => element("button", { type: "button", "data-sort": by }, scales[by]?.unit ?? (level === "region" ? _("Autonomous community") : _("Province"))));
  // One stop of the Tab key for each row.
  const cell = (row, name) => figureLink(shown(row, name), address(row), name === measure ? {} : { tabindex: -1 });
  fillTable(table, buttons, sorted.map((row) => [[key(row), named(row)], ...MEASURES.map((name) => cell(row, name))]));
  table.querySelector(`[data-sort="${mapSort.by}"]`).parentElement.setAttribute("aria-sort", mapSort.descending ? "descending" : "ascending");
  sorted.forEach((row, nth) => follow(table.tBodies[0].rows[nth], row).setAttribute(attribute, row.code));
  pick(null);
  showMapNote(data, sources, at, rows);
}

function showMapNote(data, sources, at, rows) {
  const year = data.years[at];
  const sharing = new Map();
  for (const one of sources.filter((each) => each.provinces[at])) {
    const proxy = data.proxies[one.source]?.[year];
    const how = proxy ? [_("the national figure is shared by %(proxy)s.", { proxy: proxy.name }), proxy.note && `${proxy.note}.`].join(" ") : _("the figure is calculated from each province's own activity.");
    const text = `${how} ${RESTS_ON[one.standing[at]] ? _("The figure rests on %(kind)s inputs.", { kind: RESTS_ON[one.standing[at]] }) : ""}`;
    sharing.set(text, [...(sharing.get(text) ?? []), data.sources[one.source]]);
  }
  const items = [...sharing].map(([text, names]) => element("li", {}, element("b", {}, `${names.join(", ")}:`), ` ${text}`));
  const proxies = sources.filter((one) => one.provinces[at]).map((one) => data.proxies[one.source]?.[year]).filter(known);
  const remarks = [];
  if (byId("map-level").value === "region" && rows.some((row) => row.unshared)) {
    remarks.push(_("† A proxy has nothing in a province of this community, which is therefore understated: those emissions are counted in the others."));
  } else if (rows.some((row) => row.unshared)) {
    remarks.push(_("† A proxy has nothing in this province. That zero is the proxy's, not a fact: the province is understated, and its emissions are counted in the others."));
  }
  if (data.population[at]?.year !== year) {
    remarks.push(data.population[at] ? _("Figures per inhabitant use the population of %(year)s, the nearest year known.", data.population[at]) : _("There is no population table."));
  }
  const omitted = byId("map-source").value === ALL ? data.pollutants[byId("map-pollutant").value].notEstimated : [];
  if (omitted.length) remarks.push(_("The map leaves out the sources that have no method for this pollutant: %(sources)s.", { sources: sourceNames(data, omitted) }));
  const caveats = new Set(proxies.filter((proxy) => proxy.caveats).map((proxy) => _("On the %(name)s data: %(caveats)s", proxy)));
  byId("map-note").replaceChildren(
    element("strong", {}, _("Provincial figures are estimates, not measurements.")),
    element("ul", {}, ...items, ...remarks.map((text) => element("li", {}, text)), ...[...caveats].map((text) => element("li", { class: "small" }, text))),
  );
}

// A source offers only the pollutants that it estimates, and a year without a figure says so.
function offerMapChoices(data) {
  const source = byId("map-source").value;
  const names = Object.keys(data.pollutants).filter((name) => data.pollutants[name].sources.some((one) => [ALL, one.source].includes(source)));
  offer(byId("map-pollutant"), pollutantOptions(data, names));
  const complete = data.years.filter((unused, at) => chosenSources(data).every((one) => one.provinces[at]));
  offer(byId("map-year"), data.years.map((year) => [year, complete.includes(year) ? year : _("%(year)s (no data)", { year })]).reverse());
  return complete;
}

function startMap(data) {
  const estimating = new Set(Object.values(data.pollutants).flatMap((one) => one.sources.map((each) => each.source)));
  offer(byId("map-source"), [[ALL, _("All sources")], ...Object.entries(data.sources).filter(([name]) => estimating.has(name))]);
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
