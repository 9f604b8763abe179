// Road wear by vehicle category, and the factors that it implies.

function showWear(data) {
  const { years, roadWear } = data;
  const chosen = byId("wear-source").value;
  const isChosen = (source) => roadWear.sources.includes(source) && [ALL, source].includes(chosen);
  const offered = Object.keys(data.pollutants).filter((name) => data.pollutants[name].sources.some((one) => isChosen(one.source)));
  offer(byId("wear-pollutant"), pollutantOptions(data, offered));
  const name = byId("wear-pollutant").value;
  const symbol = data.symbols[name];
  const sources = data.pollutants[name].sources.filter((one) => isChosen(one.source));
  const totals = years.map((unused, at) => sum(sources.map((one) => one.t[at])));

  const categories = roadWear.categories.map((category, nth) => {
    const parts = sources.map((one) => roadWear.pollutants[name]?.[one.source]?.[category]);
    const t = years.map((unused, at) => sum(parts.map((part) => part?.t[at])));
    const km = years.map((unused, at) => parts[0]?.km[at] ?? null);
    return { category, t, km, factor: t.map((value, at) => (km[at] ? times(value, 1 / km[at]) : null)), stroke: strokeOf(nth) };
  });
  const unit = massUnit(largest(totals));
  const perKm = massUnit(largest(categories.flatMap((one) => one.factor)));
  const shared = { years, unknown: years.filter((unused, at) => !known(totals[at])), across: 2 };
  const address = (year) => ({ scope: sources.map((one) => one.source).join("+"), pollutant: name, year });
  const unobserved = years.map((unused, at) => sources.some((one) => UNOBSERVED.includes(one.standing[at])));
  const pattern = hatching(unobserved);
  const bars = categories.map((one) => {
    // A stack that lacked a category would look like a fall.
    const y = one.t.map((value, at) => (known(totals[at]) ? times(value, unit.perTonne) : null));
    return { type: "bar", x: years, y, name: plain(one.category), marker: { color: one.stroke.color, pattern }, ...hover(y, unit.name) };
  });
  const lines = categories.map((one) => {
    const y = one.factor.map((value) => times(value, perKm.perTonne));
    const marker = { size: unobserved.map((is) => (is ? 5 : 3)), color: unobserved.map((is) => (is ? "#fff" : one.stroke.color)), line: { color: one.stroke.color, width: 1 }, opacity: 1 };
    return { mode: "lines+markers", x: years, y, name: plain(one.category), line: one.stroke, marker, ...hover(y, `${perKm.name}/km`) };
  });

  const names = sources.map((one) => data.sources[one.source]).join(", ");
  byId("wear-title").textContent = `${symbol}: ${names}`;
  byId("wear-legend").replaceChildren(...categories.map((one) => element("li", {}, swatch(one.stroke.color), one.category)));
  const at = totals.findLastIndex(known);
  const row = (title, t, km) => [
    title, amount(times(km, 1e-6)), known(t) ? figureLink(amount(t * unit.perTonne), address(years[at])) : "NE",
    totals[at] && known(t) ? formatNumber((100 * t) / totals[at], { minimumFractionDigits: 1, maximumFractionDigits: 1 }) : "", amount(km ? times(t, perKm.perTonne / km) : null),
  ];
  const table = byId("wear-table");
  fillTable(
    table,
    [`${_("Vehicle category")}, ${years[at] ?? _("no complete year")}`, _("Mileage (million km)"), `${symbol} (${unit.name})`, _("Share (%)"), `${_("Implied factor")} (${perKm.name}/km)`],
    categories.map((one) => row(one.category, one.t[at], one.km[at])),
  );
  table.append(element("tfoot", {}, tableRow(row(_("All vehicles"), totals[at], sum(categories.map((one) => one.km[at]))))));
  const resting = (word) => sources.filter((one) => one.standing.includes(word)).map((one) => data.sources[one.source]).join(", ");
  const filled = years.filter((unused, nth) => unobserved[nth]);
  const omitted = data.pollutants[name].notEstimated.filter(isChosen).map((one) => data.sources[one]);
  byId("wear-note").textContent = [
    resting("fitted") && _("%(sources)s: the driving pattern behind these factors is fitted to the published ones, not observed.", { sources: resting("fitted") }),
    resting("derived") && _("%(sources)s: a factor is derived or assumed.", { sources: resting("derived") }),
    filled.length ? _("Hatched bars and hollow dots are filled or provisional, or hold an input of another year: %(years)s.", { years: spans(filled) }) : "",
    omitted.length ? _("The charts leave out the sources that have no method for this pollutant: %(sources)s.", { sources: omitted.join(", ") }) : "",
  ].join(" ");
  return Promise.all([
    draw(byId("wear-chart"), bars, { ...shared, yTitle: `${symbol} (${perYear(unit)})`, addressOf: address, barmode: "stack", bargap: 0.15 }),
    draw(byId("factor-chart"), lines, { ...shared, yTitle: `${symbol} (${_("%(unit)s per km", { unit: perKm.name })})` }),
  ]);
}

function startWear(data) {
  if (!data.roadWear.sources.length) {
    return byId("wear-charts").replaceChildren(element("p", {}, _("These results hold no road wear.")));
  }
  offer(byId("wear-source"), [[ALL, _("All road wear")], ...data.roadWear.sources.map((source) => [source, data.sources[source]])]);
  byId("wear-charts").addEventListener("change", () => showWear(data));
  return showWear(data);
}
