// The 0.1 degree grid. Its colours follow the logarithm, as a town emits a thousand times more than the country.

// Matplotlib's inferno from light to dark, which also reads in grey.
const GLOW = [[252, 255, 215], [250, 222, 120], [249, 160, 40], [225, 88, 55], [168, 46, 94], [98, 20, 110], [20, 11, 52]];
const CELL_DEGREES = 0.1;

function glow(fraction) {
  const position = Math.min(Math.max(fraction, 0), 1) * (GLOW.length - 1);
  const at = Math.min(Math.floor(position), GLOW.length - 2);
  return `rgb(${GLOW[at].map((low, nth) => Math.round(low + (GLOW[at + 1][nth] - low) * (position - at)))})`;
}

// Each cell as a rectangle of the map. The Canary Islands are in the last frame.
function cellBoxes({ longitude, latitude }, frames) {
  return longitude.map((east, at) => {
    const { scale, shift } = frames.at(latitude[at] < 30 ? -1 : 0);
    const [x, y] = [east - CELL_DEGREES / 2, latitude[at] + CELL_DEGREES / 2].map((degrees, axis) => degrees * scale[axis] + shift[axis]);
    return { x, y, width: CELL_DEGREES * scale[0], height: -CELL_DEGREES * scale[1], east, north: latitude[at] };
  });
}

// The readout tells of the cell under the pointer, and is `resting` elsewhere.
function paintCells(id, boxes, colourOf, textOf, resting = "") {
  const canvas = byId(`${id}-cells`);
  const zoom = canvas.width / byId(`${id}-map`).viewBox.baseVal.width;
  const context = canvas.getContext("2d");
  context.clearRect(0, 0, canvas.width, canvas.height);
  boxes.forEach(({ x, y, width, height }, at) => {
    const [left, upper, right, lower] = [x, y, x + width, y + height].map((edge) => Math.round(edge * zoom));
    context.fillStyle = colourOf(at);
    context.fillRect(left, upper, right - left, lower - upper);
  });
  const read = ({ offsetX, offsetY }) => {
    const [x, y] = [offsetX, offsetY].map((offset) => (offset * canvas.width) / canvas.clientWidth / zoom);
    const at = boxes.findIndex((box) => box.x <= x && x < box.x + box.width && box.y <= y && y < box.y + box.height);
    if (at < 0) return resting;
    const { north, east } = boxes[at];
    return `${formatNumber(north)}° N, ${formatNumber(Math.abs(east))}° ${east < 0 ? _("W") : "E"}: ${textOf(at)}`;
  };
  canvas.onpointermove = canvas.onpointerdown = (event) => (byId(`${id}-readout`).textContent = read(event));
  canvas.onmouseleave = () => (byId(`${id}-readout`).textContent = resting);
  canvas.onmouseleave();
}

function showGridLegend(low, high, unit) {
  const candidates = Array.from({ length: 24 }, (unused, at) => (at % 2 ? 3 : 1) * 10 ** (Math.floor(at / 2) - 4));
  const within = candidates.filter((value) => value >= low && value <= high);
  const ticks = within.filter((unused, at) => within.length <= 7 || at % 2 === 0).map((value) => {
    const left = (100 * Math.log(value / low)) / Math.log(high / low);
    return element("span", { style: `left:${left}%` }, formatNumber(value, { maximumSignificantDigits: 1 }));
  });
  const ramp = element("div", { class: "ramp", style: `background:linear-gradient(90deg,${GLOW.map((colour) => `rgb(${colour})`)})` }, ...ticks);
  byId("grid-legend").replaceChildren(ramp, element("p", { class: "small" }, _("%(unit)s per cell, on a logarithmic scale. The palest and darkest colours also hold what lies beyond them.", { unit })));
}

function showGrid(data, boxes) {
  const { layers, year } = data.grid;
  const source = byId("grid-source").value;
  const isWhole = (name) => data.pollutants[name].sources.every((one) => layers[name][one.source]);
  offer(byId("grid-pollutant"), pollutantOptions(data, Object.keys(layers).filter((name) => (source === ALL ? isWhole(name) : layers[name][source]))));
  const pollutant = byId("grid-pollutant").value;
  const sources = data.pollutants[pollutant].sources.filter((one) => [ALL, one.source].includes(source));
  const tonnes = boxes.map((unused, at) => sum(sources.map((one) => layers[pollutant][one.source][at])));
  const ranked = tonnes.filter((value) => value > 0).sort((a, b) => a - b);
  const unit = massUnit(ranked[Math.floor(0.9 * ranked.length)]);
  // The emptiest country and the few largest towns would take up most of the scale.
  const [low, top] = [0.1, 0.997].map((share) => (ranked[Math.floor(share * ranked.length)] ?? 1) * unit.perTonne);
  const high = Math.max(top, 2 * low);

  byId("grid-title").textContent = mapTitle(data, sources, { symbol: data.symbols[pollutant], year, unit: unit.name });
  showGridLegend(low, high, unit.name);
  const rests = UNOBSERVED.filter((word) => sources.some((one) => one.standing[data.years.indexOf(year)] === word));
  const resting = rests.length ? _("The figure rests on %(kind)s inputs.", { kind: new Intl.ListFormat(LANGUAGE.locale).format(rests.map((word) => RESTS_ON[word])) }) : "";
  const colour = (at) => (tonnes[at] > 0 ? glow(Math.log((tonnes[at] * unit.perTonne) / low) / Math.log(high / low)) : NO_FIGURE);
  paintCells("grid", boxes, colour, (at) => `${formatNumber(tonnes[at] * unit.perTonne, { maximumSignificantDigits: 2 })} ${unit.name}`, resting);
}

function startGrid(data) {
  const { layers } = data.grid;
  if (!layers) return;
  const anyWhole = Object.keys(layers).some((name) => data.pollutants[name].sources.every((one) => layers[name][one.source]));
  const sources = Object.entries(data.sources).filter(([source]) => Object.values(layers).some((layer) => layer[source]));
  offer(byId("grid-source"), [...(anyWhole ? [[ALL, _("All sources")]] : []), ...sources]);
  const boxes = cellBoxes(data.grid, data.frames);
  byId("grid").addEventListener("change", () => showGrid(data, boxes));
  showGrid(data, boxes);
}
