// What a what-if changes, by province and by cell.

// ColorBrewer's RdBu, from the palest: blue is a fall and red a rise.
const FALLS = ["#d1e5f0", "#92c5de", "#4393c3", "#2166ac"];
const RISES = ["#fddbc7", "#f4a582", "#d6604d", "#b2182b"];
const UNCHANGED = "#f7f7f7";

const signed = (value, text = amount(Math.abs(value))) => (value > 0 ? "+" : value < 0 ? "−" : "") + text;
const twoDigits = (value) => formatNumber(Math.abs(value), { maximumSignificantDigits: 2 });
const percentText = (value) => (known(value) ? signed(value, formatNumber(Math.abs(value), { minimumFractionDigits: 2, maximumFractionDigits: 2 })) : "–");
const sizesOf = (values) => values.filter(Boolean).map(Math.abs).sort((a, b) => a - b);

// Round class limits, the same for rises and falls. It fills the legend, and returns the colour of a value.
function divergingScale(values, shares, legend, unit) {
  const sizes = sizesOf(values);
  const rounded = shares.map((share) => Number((sizes[Math.floor(share * sizes.length)] ?? 0).toPrecision(2)));
  const limits = [...new Set(rounded)].filter((limit) => limit > sizes[0] * 1.001);
  const classOf = (value) => limits.filter((limit) => Math.abs(value) >= limit).length;
  const shade = (sign, nth) => (sign < 0 ? FALLS : RISES)[limits.length ? nth : 2];
  const classes = (sign) => [0, ...limits].flatMap((low, nth) => {
    if (!values.some((value) => Math.sign(value) === sign && classOf(value) === nth)) return [];
    const [from, to] = [low, limits[nth] ?? largest(values.map((value) => sign * value))].map((size) => signed(sign * size, twoDigits(size)));
    const range = !limits.length || from === to ? to : _("%(from)s to %(to)s", { from, to });
    return [element("li", {}, swatch(shade(sign, nth)), `${range} ${unit}`)];
  });
  const still = values.includes(0) ? [element("li", {}, swatch(UNCHANGED), _("no change"))] : [];
  legend.replaceChildren(...classes(-1).reverse(), ...still, ...classes(1));
  return (value) => (!known(value) ? NO_FIGURE : value ? shade(value, classOf(value)) : UNCHANGED);
}

function changeTitle({ sources, pollutants }, source, pollutant, year, unit) {
  const values = { symbol: pollutants[pollutant][0], year, unit, source: sources[source] };
  return source === ALL ? _("Change in %(symbol)s in %(year)s (%(unit)s), from all sources", values) : _("Change in %(symbol)s in %(year)s (%(unit)s), from %(source)s", values);
}

function showChangedPlaces(data, source, pollutant) {
  const byYear = data.whatIf.provinces[pollutant]?.[source] ?? {};
  offer(byId("change-year"), Object.keys(byYear).reverse().map((year) => [year, year]));
  const [year, level, measure] = ["year", "level", "measure"].map((name) => byId(`change-${name}`).value);
  for (const name of ["year", "level", "measure"]) byId(`change-${name}`).disabled = !year;
  byId("change-none").hidden = Boolean(year);
  byId("change-places").hidden = !year;
  if (!year) return;
  const unit = massUnit(sizesOf(byYear[year].difference).at(-1));
  const rowOf = ({ name, within }) => {
    const [old, now, difference] = ["old", "new", "difference"].map((side) => times(sum(within.map((at) => byYear[year][side][at])), unit.perTonne));
    // What only moves between provinces adds up to nothing but rounding.
    const moved = sum(within.map((at) => Math.abs(byYear[year].difference[at]))) * unit.perTonne;
    const net = Math.abs(difference) > 1e-6 * moved ? difference : 0;
    return { name, within, old, now, difference: net, percent: old ? (100 * net) / old : net ? null : 0 };
  };
  const rows = placesOf(data, level).map(rowOf).sort((a, b) => Math.abs(b[measure] ?? Infinity) - Math.abs(a[measure] ?? Infinity));
  const shownIn = measure === "percent" ? "%" : unit.name;
  const colour = divergingScale(rows.map((row) => row[measure]), [0.3, 0.6, 0.9], byId("change-legend"), shownIn);
  const said = (row) => `${row.name}: ${amount(row.old)} → ${amount(row.now)} ${unit.name} (${percentText(row.percent)} %)`;
  const spain = said(rowOf({ name: _("Spain"), within: data.provinces.map((unused, at) => at) }));
  const read = (text) => () => (byId("change-readout").textContent = text);
  for (const row of rows) {
    for (const at of row.within) {
      const shape = byId("change-map").querySelector(`[data-code="${data.provinces[at].code}"]`);
      Object.assign(shape, { onmouseenter: read(said(row)), onmouseleave: read(spain) }).style.fill = colour(row[measure]);
    }
  }
  read(spain)();
  byId("change-title").textContent = changeTitle(data.whatIf, source, pollutant, year, shownIn);
  const headings = [level === "region" ? _("Autonomous community") : _("Province"), ...[_("Project"), _("What-if"), _("Difference")].map((text) => `${text} (${unit.name})`), "%"];
  const cells = (row) => [[swatch(colour(row[measure])), row.name], amount(row.old), amount(row.now), signed(row.difference), percentText(row.percent)];
  fillTable(byId("change-table"), headings, rows.map(cells));
}

function showChangedCells(data, source, pollutant) {
  const { cells } = data.whatIf;
  const tonnes = cells.layers[pollutant]?.[source];
  byId("change-grid").hidden = !tonnes;
  if (!tonnes) return;
  const sizes = sizesOf(tonnes);
  const unit = massUnit(sizes[Math.floor(0.9 * sizes.length)]);
  const values = tonnes.map((value) => value * unit.perTonne);
  const colour = divergingScale(values, [0.6, 0.9, 0.99], byId("change-grid-legend"), unit.name);
  paintCells("change-grid", cellBoxes(cells, data.frames), (at) => colour(values[at]), (at) => `${signed(values[at], twoDigits(values[at]))} ${unit.name}`);
  byId("change-grid-title").textContent = changeTitle(data.whatIf, source, pollutant, cells.year, _("%(unit)s per 0.1° cell", { unit: unit.name }));
}

function startWhatIf(data) {
  const { pollutants, sources, provinces, cells } = data.whatIf;
  if (!pollutants) return;
  const changing = (source) => Object.keys(pollutants).filter((name) => provinces[name]?.[source] || cells.layers[name]?.[source]);
  offer(byId("change-source"), [[ALL, _("All sources")], ...Object.entries(sources)].filter(([source]) => changing(source).length));
  const show = () => {
    const source = byId("change-source").value;
    offer(byId("change-pollutant"), changing(source).map((name) => [name, pollutants[name].join(" · ")]));
    for (const part of [showChangedPlaces, showChangedCells]) part(data, source, byId("change-pollutant").value);
  };
  byId("what-if").addEventListener("change", show);
  show();
}
