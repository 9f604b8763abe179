// Unpack the figures and the charting library, then draw.

function unpack(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

function followPaperAndScreen() {
  let opened = [];
  let onPaper = false;
  addEventListener("beforeprint", () => {
    opened = [...document.querySelectorAll("details:not([open])")];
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
  const [figures, plotly] = await Promise.all([unpack("packed-data"), unpack("packed-plotly")]);
  document.head.append(element("script", {}, plotly));
  const data = JSON.parse(figures);
  startMap(data);
  await Promise.all([startTrends(data), startWear(data)]);
  followPaperAndScreen();
  // A narrow screen shows the latest years first, as that is where data ends.
  byId("completeness-grid").parentElement.scrollLeft = byId("completeness-grid").scrollWidth;
  document.body.dataset.ready = "true";
} catch (error) {
  byId("no-charts").hidden = false;
  throw error;
}
