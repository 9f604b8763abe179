// The national series of one pollutant: its total, and each source.

// A named trace for the points and what hovering says, over a full line for observed years and a dotted one for others.
function trendLine(years, series, name, stroke, unit) {
  const y = series.t.map((value) => times(value, unit.perTonne));
  const unobserved = series.standing.map((standing) => UNOBSERVED.includes(standing));
  const isEnd = (at) => !known(y[at + 1]) || (at > 0 && !known(y[at - 1]));
  const stretches = (dotted) => {
    const steps = years.filter((unused, at) => at > 0 && (unobserved[at] || unobserved[at - 1]) === dotted);
    const x = runs(steps).flatMap(([first, last]) => [...years.filter((year) => first - 1 <= year && year <= last), null]);
    const line = { width: 2, ...stroke, ...(dotted ? { dash: "2px,3px" } : {}) };
    return { x, y: x.map((year) => y[year - years[0]] ?? null), mode: "lines", line, hoverinfo: "skip", meta: dotted ? "unobserved" : "observed" };
  };
  const { customdata, hovertemplate } = hover(y, unit.name);
  const points = {
    x: years, y, name: plain(name), meta: series.source ?? "total", mode: "markers", cliponaxis: false, hovertemplate,
    customdata: customdata.map((text, at) => (RESTS_ON[series.standing[at]] ? `${text} (${RESTS_ON[series.standing[at]]})` : text)),
    marker: {
      size: y.map((unused, at) => (unobserved[at] || isEnd(at) ? 7 : 0)),
      symbol: series.standing.map((standing) => (standing === "provisional" ? "diamond" : "circle")),
      color: unobserved.map((is) => (is ? "#fff" : stroke.color)),
      line: { color: stroke.color, width: 1.5 },
      opacity: 1,
    },
  };
  return [stretches(false), stretches(true), points];
}

// One shape for each run of years, so that no band bridges a gap.
function trendBands(years, series, colour, unit) {
  return runs(years.filter((unused, at) => known(series.low[at]))).map(([first, last]) => {
    const x = years.filter((year) => first <= year && year <= last);
    const side = (values) => x.map((year) => values[year - years[0]] * unit.perTonne);
    return {
      x: [...x, ...[...x].reverse()], y: [...side(series.high), ...side(series.low).reverse()],
      mode: "none", fill: "toself", fillcolor: `${colour}22`, hoverinfo: "skip",
    };
  });
}

function showTrends(data) {
  const { years } = data;
  const name = byId("trend-pollutant").value;
  const { total, sources, notEstimated } = data.pollutants[name];
  const symbol = data.symbols[name];
  const addressOf = (year, trace) => ({ scope: trace.meta, pollutant: name, year });
  const stroke = (one) => strokeOf(Object.keys(data.sources).indexOf(one.source));
  const unknown = (series) => years.filter((unused, at) => !known(series.t[at]));
  const unit = massUnit(largest(sources.flatMap((one) => one.t)));
  const ink = { color: "#1d2730", width: 3 };

  byId("trend-title").textContent = _("%(name)s (%(symbol)s) in Spain", { name: data.pollutants[name].name, symbol });
  const bands = trendBands(years, total, ink.color, unit);
  const lines = sources.flatMap((one) => trendLine(years, one, data.sources[one.source], stroke(one), unit));
  const keys = sources.map((one) => element("li", {}, lineKey(stroke(one)), data.sources[one.source]));
  if (sources.length > 1) {
    lines.unshift(...trendLine(years, total, _("Total"), ink, unit));
    keys.unshift(element("li", {}, lineKey(ink), _("Total")));
  }
  if (bands.length) keys.push(element("li", {}, swatch(`${ink.color}22`), _("95 % interval")));
  byId("trend-legend").replaceChildren(...keys);
  const yTitle = `${symbol} (${perYear(unit)})`;
  const drawn = [draw(byId("trend-chart"), [...bands, ...lines], { years, unknown: unknown(total), yTitle, label: _("No total"), addressOf })];

  const rests = Object.keys(RESTS_ON).filter((word) => sources.some((one) => one.standing.includes(word)));
  byId("trend-note").textContent = [
    _("A line ends in a dot where its data ends. A band is a 95 % interval, where the uncertainty is published."),
    rests.includes("filled") ? _("A hollow dot on a dotted line is a year that was filled, or holds an input of another year.") : "",
    rests.includes("provisional") ? _("A hollow diamond is a provisional year.") : "",
    unknown(total).length ? _("There is no total for %(years)s, as a source has no figure then.", { years: spans(unknown(total)) }) : "",
    rests.length ? _("Some inputs are %(kinds)s: see Completeness.", { kinds: rests.map((word) => RESTS_ON[word]).join(", ") }) : "",
    notEstimated.length ? _("The total leaves out the sources that have no method for this pollutant: %(sources)s.", { sources: sourceNames(data, notEstimated) }) : "",
  ].join(" ");

  const stated = total.stated || sources.filter((one) => one.stated).map((one) => `${data.sources[one.source]}: ${one.stated}`).join(" ");
  byId("trend-stated").textContent = stated && _("The intervals rest on these statements. %(notes)s", { notes: stated });

  const multiples = byId("trend-multiples");
  const charts = sources.map(() => element("div", { class: "chart" }));
  multiples.replaceChildren(...sources.map((one, at) => element("figure", {}, element("figcaption", {}, data.sources[one.source]), charts[at])));
  sources.forEach((one, at) => {
    const own = massUnit(largest(one.t));
    const traces = [...trendBands(years, one, stroke(one).color, own), ...trendLine(years, one, symbol, stroke(one), own)];
    drawn.push(draw(charts[at], traces, { years, unknown: unknown(one), yTitle: perYear(own), across: 3, addressOf }));
  });

  const linked = (tonnes, address) => (known(tonnes) ? figureLink(amount(tonnes), { pollutant: name, ...address }) : "NE");
  const emep = (year, at) => {
    const address = { scope: "total", year, level: "emep" };
    const inside = provincesOf(data, address).map((one) => data.provinces.indexOf(one));
    return linked(sum(sources.flatMap((one) => inside.map((nth) => one.provinces[at]?.[nth]))), address);
  };
  const cell = (one, year, at) => {
    const mark = UNOBSERVED.includes(one.standing[at]) ? [element("small", {}, RESTS_ON[one.standing[at]])] : [];
    return element("span", {}, linked(one.t[at], { scope: one.source ?? "total", year }), ...mark);
  };
  fillTable(
    byId("trend-table"),
    [_("Year"), ...[...sources.map((one) => data.sources[one.source]), _("Total")].map((title) => `${title} (t)`), _("Without the Canary Islands (t)")],
    years.map((year, at) => [String(year), ...[...sources, total].map((one) => cell(one, year, at)), emep(year, at)]).reverse(),
  );
  return Promise.all(drawn);
}

function startTrends(data) {
  offer(byId("trend-pollutant"), pollutantOptions(data, Object.keys(data.pollutants)));
  byId("trend-pollutant").addEventListener("change", () => showTrends(data));
  return showTrends(data);
}
