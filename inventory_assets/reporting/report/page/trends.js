// The national series of one pollutant: its total, and each source.

function trendLine(years, series, name, stroke, unit) {
  const y = series.t.map((value) => times(value, unit.perTonne));
  const filled = series.standing.map((standing) => standing === "filled");
  const isEnd = (at) => !known(y[at + 1]) || (at > 0 && !known(y[at - 1]));
  const { customdata, hovertemplate } = hover(y, unit.name);
  return {
    x: years, y, name: plain(name), mode: "lines+markers", line: { width: 2, ...stroke }, cliponaxis: false, hovertemplate,
    customdata: customdata.map((text, at) => (series.standing[at] === "measured" ? text : `${text} (${series.standing[at]})`)),
    marker: {
      size: y.map((_, at) => (filled[at] || isEnd(at) ? 7 : 0)),
      color: filled.map((is) => (is ? "#fff" : stroke.color)),
      line: { color: stroke.color, width: 1.5 },
      opacity: 1,
    },
  };
}

// One shape for each run of years, so that no band bridges a gap.
function trendBands(years, series, colour, unit) {
  return runs(years.filter((_, at) => known(series.low[at]))).map(([first, last]) => {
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
  const stroke = (one) => strokeOf(Object.keys(data.sources).indexOf(one.source));
  const unknown = (series) => years.filter((_, at) => !known(series.t[at]));
  const unit = massUnit(largest(sources.flatMap((one) => one.t)));
  const ink = { color: "#1d2730", width: 3 };

  byId("trend-title").textContent = `${data.pollutants[name].name} (${name}) in Spain`;
  const bands = trendBands(years, total, ink.color, unit);
  const lines = sources.map((one) => trendLine(years, one, data.sources[one.source], stroke(one), unit));
  const keys = sources.map((one) => element("li", {}, lineKey(stroke(one)), data.sources[one.source]));
  if (sources.length > 1) {
    lines.unshift(trendLine(years, total, "Total", ink, unit));
    keys.unshift(element("li", {}, lineKey(ink), "Total"));
  }
  if (bands.length) keys.push(element("li", {}, swatch(`${ink.color}22`), "95 % interval"));
  byId("trend-legend").replaceChildren(...keys);
  const yTitle = `${name} (${unit.name} per year)`;
  const drawn = [draw(byId("trend-chart"), [...bands, ...lines], { years, unknown: unknown(total), yTitle, label: "No total" })];

  const rests = ["fitted", "derived", "filled"].filter((word) => sources.some((one) => one.standing.includes(word)));
  byId("trend-note").textContent = [
    "A line ends in a dot where its data ends. A band is a 95 % interval, where the uncertainty is published.",
    rests.includes("filled") ? "A hollow dot is a year that was filled, or holds an input of another year." : "",
    unknown(total).length ? `There is no total for ${spans(unknown(total))}, as a source has no figure then.` : "",
    rests.length ? `Some figures rest on ${rests.join(" or ")} inputs: see Completeness.` : "",
    notEstimated.length ? `Not estimated in any year, and so not in the total: ${notEstimated.map((one) => data.sources[one]).join(", ")}.` : "",
  ].join(" ");

  const multiples = byId("trend-multiples");
  const charts = sources.map(() => element("div", { class: "chart" }));
  multiples.replaceChildren(...sources.map((one, at) => element("figure", {}, element("figcaption", {}, data.sources[one.source]), charts[at])));
  sources.forEach((one, at) => {
    const own = massUnit(largest(one.t));
    const traces = [...trendBands(years, one, stroke(one).color, own), trendLine(years, one, name, stroke(one), own)];
    drawn.push(draw(charts[at], traces, { years, unknown: unknown(one), yTitle: `${own.name} per year`, across: 3 }));
  });

  const columns = [...sources, total];
  fillTable(
    byId("trend-table"),
    ["Year", ...[...sources.map((one) => data.sources[one.source]), "Total"].map((title) => `${title} (t)`)],
    years.map((year, at) => [String(year), ...columns.map((one) => amount(one.t[at]))]).reverse(),
  );
  return Promise.all(drawn);
}

function startTrends(data) {
  offer(byId("trend-pollutant"), pollutantOptions(data, Object.keys(data.pollutants)));
  byId("trend-pollutant").addEventListener("change", () => showTrends(data));
  return showTrends(data);
}
