// The chart of the first screen: the leading pollutant, stacked by source.

function startSummary(data) {
  if (!data.lead) return undefined;
  const { years } = data;
  const { total, sources } = data.pollutants[data.lead];
  const unit = massUnit(largest(total.t));
  // A source keeps its colour of the other charts, unless there are too few colours for all.
  const order = Object.keys(data.sources).length > COLOURS.length ? sources.map((one) => one.source) : Object.keys(data.sources);
  const colour = (one) => strokeOf(order.indexOf(one.source)).color;
  const stacked = sources.toSorted((a, b) => largest(b.t) - largest(a.t));
  const bars = stacked.map((one) => {
    // A stack that lacked a source would look like a fall.
    const y = one.t.map((value, at) => (known(total.t[at]) ? times(value, unit.perTonne) : null));
    const marker = { color: colour(one), pattern: hatching(one.standing.map((standing) => UNOBSERVED.includes(standing))) };
    return { type: "bar", x: years, y, name: plain(data.sources[one.source]), marker, ...hover(y, unit.name) };
  });
  const keys = stacked.map((one) => element("li", {}, swatch(colour(one)), data.sources[one.source]));
  if (total.standing.some((standing) => UNOBSERVED.includes(standing))) {
    keys.push(element("li", {}, element("span", { class: "swatch hatched" }), _("Hatched: an input is filled, provisional or of another year")));
  }
  byId("summary-legend").replaceChildren(...keys);
  return draw(byId("summary-chart"), bars, {
    years, barmode: "stack", bargap: 0.15, label: _("No total"),
    unknown: years.filter((unused, at) => !known(total.t[at])),
    yTitle: `${data.symbols[data.lead]} (${perYear(unit)})`,
    addressOf: (year) => ({ scope: "total", pollutant: data.lead, year }),
  });
}
