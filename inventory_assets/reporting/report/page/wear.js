// Road wear by vehicle category, and the factors that it implies.

function showWear(data) {
  const { years, roadWear } = data;
  const chosen = byId("wear-source").value;
  const isChosen = (source) => roadWear.sources.includes(source) && [ALL, source].includes(chosen);
  const offered = Object.keys(data.pollutants).filter((name) => data.pollutants[name].sources.some((one) => isChosen(one.source)));
  offer(byId("wear-pollutant"), pollutantOptions(data, offered));
  const name = byId("wear-pollutant").value;
  const sources = data.pollutants[name].sources.filter((one) => isChosen(one.source));
  const totals = years.map((_, at) => sum(sources.map((one) => one.t[at])));

  const categories = roadWear.categories.map((category, nth) => {
    const parts = sources.map((one) => roadWear.pollutants[name]?.[one.source]?.[category]);
    const t = years.map((_, at) => sum(parts.map((part) => part?.t[at])));
    const km = years.map((_, at) => parts[0]?.km[at] ?? null);
    return { category, t, km, factor: t.map((value, at) => (km[at] ? times(value, 1 / km[at]) : null)), stroke: strokeOf(nth) };
  });
  const unit = massUnit(largest(totals));
  const perKm = massUnit(largest(categories.flatMap((one) => one.factor)));
  const shared = { years, unknown: years.filter((_, at) => !known(totals[at])), across: 2 };
  const bars = categories.map((one) => {
    // A stack that lacked a category would look like a fall.
    const y = one.t.map((value, at) => (known(totals[at]) ? times(value, unit.perTonne) : null));
    return { type: "bar", x: years, y, name: plain(one.category), marker: { color: one.stroke.color }, ...hover(y, unit.name) };
  });
  const lines = categories.map((one) => {
    const y = one.factor.map((value) => times(value, perKm.perTonne));
    return { mode: "lines+markers", x: years, y, name: plain(one.category), line: one.stroke, marker: { size: 3 }, ...hover(y, `${perKm.name}/km`) };
  });

  const names = sources.map((one) => data.sources[one.source]).join(", ");
  byId("wear-title").textContent = `${name}: ${names}`;
  byId("wear-legend").replaceChildren(...categories.map((one) => element("li", {}, swatch(one.stroke.color), one.category)));
  const at = totals.findLastIndex(known);
  const row = (title, t, km) => [
    title, amount(times(km, 1e-6)), amount(times(t, unit.perTonne)),
    totals[at] && known(t) ? ((100 * t) / totals[at]).toFixed(1) : "", amount(km ? times(t, perKm.perTonne / km) : null),
  ];
  const table = byId("wear-table");
  fillTable(
    table,
    [`Vehicle category, ${years[at] ?? "no complete year"}`, "Mileage (million km)", `${name} (${unit.name})`, "Share (%)", `Implied factor (${perKm.name}/km)`],
    categories.map((one) => row(one.category, one.t[at], one.km[at])),
  );
  table.append(element("tfoot", {}, tableRow(row("All vehicles", totals[at], sum(categories.map((one) => one.km[at]))))));
  const resting = (word) => sources.filter((one) => one.standing.includes(word)).map((one) => data.sources[one.source]).join(", ");
  const filled = years.filter((_, nth) => sources.some((one) => one.standing[nth] === "filled"));
  const omitted = data.pollutants[name].notEstimated.filter(isChosen).map((one) => data.sources[one]);
  byId("wear-note").textContent = [
    resting("fitted") && `${resting("fitted")}: the driving pattern behind these factors is fitted to the published ones, not observed.`,
    resting("derived") && `${resting("derived")}: a factor is derived or assumed.`,
    filled.length ? `Filled, or holding an input of another year: ${spans(filled)}.` : "",
    omitted.length ? `Not estimated, and so not included: ${omitted.join(", ")}.` : "",
  ].join(" ");
  return Promise.all([
    draw(byId("wear-chart"), bars, { ...shared, yTitle: `${name} (${unit.name} per year)`, barmode: "stack", bargap: 0.15 }),
    draw(byId("factor-chart"), lines, { ...shared, yTitle: `${name} (${perKm.name} per km)` }),
  ]);
}

function startWear(data) {
  if (!data.roadWear.sources.length) {
    return byId("wear-charts").replaceChildren(element("p", {}, "These results hold no road wear."));
  }
  offer(byId("wear-source"), [[ALL, "All road wear"], ...data.roadWear.sources.map((source) => [source, data.sources[source]])]);
  byId("wear-charts").addEventListener("change", () => showWear(data));
  return showWear(data);
}
