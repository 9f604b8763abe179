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
  // A folded chart has no width to be drawn in.
  for (const fold of document.querySelectorAll(".fold")) fold.addEventListener("toggle", () => fold.open && redrawCharts(onPaper, fold));
}

function openAddressedSection() {
  const section = byId(location.hash.slice(1));
  const fold = section?.querySelector(":scope > .fold");
  if (!fold) return;
  fold.open = true;
  section.scrollIntoView();
}

try {
  const [figures, plotly] = await Promise.all(["packed-data", "packed-plotly"].map((id) => unpack(byId(id).textContent)));
  document.head.append(element("script", {}, plotly));
  const data = JSON.parse(figures);
  startMap(data);
  startGrid(data);
  startWhatIf(data);
  await Promise.all([startSummary(data), startTrends(data), startWear(data), startFigures(data)]);
  followPaperAndScreen();
  // A narrow screen shows the latest years first, as that is where data ends.
  const years = byId("completeness-grid").parentElement;
  years.closest(".fold").addEventListener("toggle", () => (years.scrollLeft = years.scrollWidth));
  addEventListener("hashchange", openAddressedSection);
  openAddressedSection();
  document.body.dataset.ready = "true";
} catch (error) {
  byId("no-charts").hidden = false;
  throw error;
}
