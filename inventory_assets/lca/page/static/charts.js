// The stacked bars, the radar and the heat balance.

import { COLOURS, byId, fixed, impactText, setup, tonnes } from "./common.js";

const STAGE_COLOURS = ["#33475b", "#e0a030", "#9db4c6"];
const HEAT_COLOURS = ["#b4451f", "#7db7d9", "#2f7fb0", "#c9ced4", "#9aa3ad", "#6b7682", "#3f4954", "#e0a030"];
const GRID = "#e3e7eb";
const LEGEND = {
  orientation: "h",
  x: 0,
  y: 1,
  yanchor: "bottom",
  traceorder: "normal",
  itemclick: false,
  itemdoubleclick: false,
};

// Alternatives go by their letter: Plotly would read markup in a user's name.
const letter = ({ index }) => setup.letters[index];

function draw(id, traces, layout) {
  const shared = {
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2730" },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    dragmode: false,
    separators: formatNumber(1000.5).replace(/\d(.)\d+(.)\d/, "$2$1"),
  };
  return Plotly.react(
    byId(id),
    traces,
    { ...shared, ...layout },
    { displayModeBar: false, responsive: true },
  );
}

function drawBars({ calculated, category, basis }) {
  const impacts = calculated.map(({ result }) => [result.impacts[category.key], tonnes(result, basis)]);
  // Beside another bar, a sum that lacks a factor would look like a saving.
  const withheld = impacts.map(([impact]) => impact.status === "partial" && calculated.length > 1);
  byId("bars").hidden = withheld.every(Boolean);
  if (byId("bars").hidden) return Plotly.purge(byId("bars"));
  const traces = setup.stages.map(([stage, label], position) => {
    const parts = impacts.map(([impact, scale]) => [impact.stages[stage], scale]);
    return {
      type: "bar",
      name: stage === "materials" ? _("Materials") : label,
      x: calculated.map(letter),
      y: parts.map(([part, scale], at) => (withheld[at] || part.known_per_t === null ? null : part.known_per_t * scale)),
      text: parts.map(([part, scale]) => impactText(part, scale)),
      textposition: "inside",
      insidetextanchor: "middle",
      textangle: 0,
      hovertemplate: `${label}: %{text} ${category.unit}<extra></extra>`,
      width: calculated.length === 1 ? 0.4 : 0.65,
      marker: { color: STAGE_COLOURS[position] },
    };
  });
  const totals = impacts.map(([impact, scale], position) => ({
    x: position,
    y: withheld[position] ? 0 : Object.values(impact.stages).reduce((top, part) => top + Math.max(0, part.known_per_t) * scale, 0),
    text: withheld[position] ? _("Incomplete") : `<b>${impactText(impact, scale)}</b>`,
    showarrow: false,
    textangle: byId("bars").clientWidth / calculated.length < 75 ? -45 : 0,
    yanchor: "bottom",
  }));
  return draw("bars", traces, {
    barmode: "relative",
    annotations: totals,
    legend: LEGEND,
    uniformtext: { mode: "hide", minsize: 10 },
    margin: { t: 30, r: 4, b: 26, l: 54 },
    xaxis: { type: "category", fixedrange: true, range: [-0.5, calculated.length - 0.5] },
    yaxis: {
      title: { text: category.unit },
      gridcolor: GRID,
      fixedrange: true,
      automargin: true,
      exponentformat: "power",
      minexponent: 7,
    },
  });
}

function drawRadar({ calculated, categories, fairBasis: basis }) {
  const axes = categories.flatMap(({ key, label }) => {
    const values = calculated.map(({ result }) => result.impacts[key].per_t && result.impacts[key].per_t * tonnes(result, basis));
    if (values.every((value) => value === null)) return [];
    const largest = Math.max(...values.map(Math.abs)) || 1;
    return [{ label: label.replace(/(\S.{5,}?) /g, "$1<br>"), shares: values.map((value) => value && (100 * value) / largest) }];
  });
  const closed = [...axes, axes[0]];
  const traces = calculated.map((alternative, position) => ({
    type: "scatterpolar",
    mode: "lines+markers",
    name: letter(alternative),
    theta: closed.map(({ label }) => label),
    connectgaps: false,
    r: closed.map(({ shares }) => shares[position]),
    line: { color: COLOURS[alternative.index], width: 2 },
    marker: { size: 5 },
    hovertemplate: "%{r:.1f} %",
  }));
  const lowest = Math.min(0, ...axes.flatMap(({ shares }) => shares));
  return draw("radar", traces, {
    showlegend: true,
    legend: {
      ...LEGEND,
      y: 0,
      yref: "container",
      x: 0.5,
      xref: "container",
      xanchor: "center",
      entrywidth: 12,
    },
    margin: { t: 54, r: 78, b: 56, l: 78 },
    polar: {
      bgcolor: "#fff",
      radialaxis: {
        range: [lowest, 104],
        tickvals: [25, 50, 75, 100],
        angle: 67.5,
        tickangle: 67.5,
        showline: false,
        ticks: "",
        gridcolor: GRID,
        tickfont: { size: 9, color: "#5b6773" },
      },
      angularaxis: {
        direction: "clockwise",
        gridcolor: GRID,
        linecolor: GRID,
        ticks: "",
        tickfont: { size: 11 },
      },
    },
  });
}

export const heatColour = (term) => HEAT_COLOURS[setup.heatTerms.findIndex(([key]) => key === term)];

function drawHeat({ calculated }) {
  const traces = setup.heatTerms.map(([term, label]) => {
    const heats = calculated.map(({ result }) => result.heat_balance_mj[term] ?? null);
    return {
      type: "bar",
      orientation: "h",
      y: calculated.map(letter),
      x: heats,
      customdata: heats.map((heat) => heat && fixed(heat, 1)),
      hovertemplate: `${label}: %{customdata} MJ<extra></extra>`,
      marker: { color: heatColour(term) },
    };
  });
  const height = 36 + 30 * calculated.length;
  byId("heat-chart").style.height = `${height}px`;
  return draw("heat-chart", traces, {
    height,
    barmode: "relative",
    showlegend: false,
    margin: { t: 4, r: 8, b: 24, l: 20 },
    xaxis: { gridcolor: GRID, fixedrange: true },
    yaxis: { type: "category", autorange: "reversed", fixedrange: true, ticksuffix: " " },
  });
}

export function drawCharts(view) {
  return Promise.all([drawBars(view), drawRadar(view), drawHeat(view)]);
}

// Printing does not wait for a redraw, so the charts as drawn are made to scale with the paper.
export function fitChartsToPaper(printing) {
  for (const drawing of document.querySelectorAll(".chart .main-svg")) {
    const box = `0 0 ${drawing.getAttribute("width")} ${drawing.getAttribute("height")}`;
    if (printing) drawing.setAttribute("viewBox", box);
    else drawing.removeAttribute("viewBox");
  }
}
