// Charts over the years, drawn with Plotly.

// Okabe and Ito's colours, which colour-blind readers can tell apart. Further series repeat them dashed.
const COLOURS = ["#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7", "#777777"];
const DASHES = ["solid", "dash", "dot"];
const strokeOf = (at) => ({ color: COLOURS[at % COLOURS.length], dash: DASHES[Math.floor(at / COLOURS.length) % DASHES.length] });
const lineKey = ({ color, dash }) =>
  element("span", { style: `width:20px;border-top:3px ${{ dash: "dashed", dot: "dotted" }[dash] ?? "solid"} ${color}` });
// The width that A4 leaves between its margins, and the gap between charts side by side.
const PAPER_PX = 680;
const GAP_PX = 22;

// Plotly reads some HTML in its labels.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const hatching = (flags) => ({ shape: flags.map((is) => (is ? "/" : "")), fillmode: "overlay", fgcolor: "#fff", fgopacity: 0.8, size: 5 });
const perYear = (unit) => _("%(unit)s per year", { unit: unit.name });
const hover = (values, unit) => ({
  customdata: values.map((value) => `${amount(value)} ${unit}`),
  hovertemplate: "%{customdata}",
});

// `unknown` are the years to shade as not estimated; `across` is how many such charts share a printed line;
// `addressOf` gives the figure that a click in some year opens, from the trace that is nearest.
function draw(chart, traces, { years, unknown, yTitle, label = _("No data"), across = 1, addressOf, ...more }) {
  const gaps = runs(unknown);
  const axis = { fixedrange: true, automargin: false, gridcolor: "#e9edf0", linecolor: "#aab4be", zeroline: false };
  const layout = {
    showlegend: false,
    separators: formatNumber(1234.5).replace(/\d/g, "").split("").reverse().join(""),
    hovermode: "x unified",
    hoverlabel: { namelength: 40 },
    xaxis: { ...axis, title: { text: _("Year"), standoff: 4 }, range: [years[0] - 0.6, years.at(-1) + 0.5], showgrid: false, showline: true, ticks: "outside", tickcolor: "#aab4be", tickformat: "d", tickangle: 0 },
    yaxis: { ...axis, title: { text: yTitle, standoff: 8 }, rangemode: "tozero", tickformat: ",~r" },
    shapes: gaps.map(([first, last]) => ({ type: "rect", layer: "below", yref: "paper", x0: first - 0.5, x1: last + 0.5, y0: 0, y1: 1, fillcolor: "#e4e8eb", opacity: 0.7, line: { width: 0 } })),
    annotations: gaps.map(([first, last]) => ({ text: label, textangle: -90, showarrow: false, yref: "paper", yanchor: "top", x: (first + last) / 2, y: 0.98, font: { color: "#56626e" } })),
    ...more,
  };
  chart.redraw = (onPaper) => {
    const printed = { width: (PAPER_PX - GAP_PX * (across - 1)) / across, height: [330, 240, 160][across - 1] };
    const size = onPaper ? printed : { width: chart.clientWidth || printed.width, height: chart.clientHeight || printed.height };
    const font = { family: getComputedStyle(chart).fontFamily, size: onPaper ? 9 : across > 2 ? 11 : 12, color: "#3b4650" };
    // Automatic margins redraw later, and fail if the reader has chosen again by then.
    const margin = { l: 5.8 * font.size, r: 8, t: 10, b: 3.4 * font.size + 6 };
    return Plotly.react(chart, traces, structuredClone({ ...layout, ...size, font, margin }), { displayModeBar: false });
  };
  const drawn = chart.redraw(false);
  chart.removeAllListeners("plotly_click");
  if (addressOf) {
    chart.on("plotly_click", ({ points, event }) => {
      const height = event.clientY - chart.querySelector(".nsewdrag").getBoundingClientRect().top;
      const distance = (point) => Math.abs(point.yaxis.l2p(point.y) - height);
      const nearest = points.reduce((a, b) => (distance(b) < distance(a) ? b : a));
      openFigure(addressOf(nearest.x, nearest.data));
    });
  }
  return drawn;
}

function redrawCharts(onPaper, within = document) {
  for (const chart of within.querySelectorAll(".chart")) chart.redraw?.(onPaper);
}
