// Unpack the figures and the charting library, then draw.

function followPaperAndScreen() {
  let opened = [];
  let onPaper = false;
  addEventListener("beforeprint", () => {
    opened = [...document.querySelectorAll("main details:not([open])")];
    for (const one of opened) one.open = true;
    redrawCharts((onPaper = true));
  });
  addEventListener("afterprint", () => {
    for (const one of opened) one.open = false;
    onPaper = false;
    requestAnimationFrame(() => redrawCharts(onPaper));
  });
  addEventListener("resize", () => redrawCharts(onPaper));
}

try {
  const [figures, plotly] = await Promise.all(["packed-data", "packed-plotly"].map((id) => unpack(byId(id).textContent)));
  document.head.append(element("script", {}, plotly));
  const data = JSON.parse(figures);
  startMap(data);
  startGrid(data);
  startWhatIf(data);
  await Promise.all([startTrends(data), startWear(data), startFigures(data)]);
  followPaperAndScreen();
  // A narrow screen shows the latest years first, as that is where data ends.
  byId("completeness-grid").parentElement.scrollLeft = byId("completeness-grid").scrollWidth;
  document.body.dataset.ready = "true";
} catch (error) {
  byId("no-charts").hidden = false;
  throw error;
}
