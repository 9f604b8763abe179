// The dialog that explains one figure, and the address that opens it: #figure/tyre_wear/PM10/2017/province/28.

const MOST_OPENED = 3000;
const REMARKS_LISTED = 8;

const hashOf = ({ scope, pollutant, year, level, code }) => `#figure/${[scope, pollutant, year, level, code].filter(Boolean).join("/")}`;
const figureLink = (text, address, more = {}) => element("a", { class: "traced", href: hashOf(address), ...more }, text);
const openFigure = (address) => location.assign(hashOf(address));

// As the page spells it, or as an input file may: COVNM, PM2,5 or pm10.
function pollutantCalled(data, text) {
  const folded = (name) => name.normalize("NFKD").toLowerCase().replace(/[^a-z0-9]/g, "");
  return Object.keys(data.symbols).find((name) => [name, data.symbols[name], ...data.spellings[name]].map(folded).includes(folded(text)));
}

// Null where the report has no such figure.
function addressIn(data, hash) {
  const decoded = hash.replace(/%[0-7][0-9a-f]|%c[2-9a-f]%[89ab][0-9a-f]/gi, decodeURIComponent);
  const [scope = "", spelt = "", year, level, code] = decoded.split("/").slice(1);
  const pollutant = pollutantCalled(data, spelt);
  const address = { scope, pollutant, year: Number(year), level, code };
  const exists = pollutant && data.years.includes(address.year) && sourcesOf(data, address).length;
  return exists && (!level || provincesOf(data, address).length) ? address : null;
}

function figureTitle(data, address) {
  const sources = sourcesOf(data, address);
  const names = sources.map((one) => data.sources[one]).join(" + ");
  const codes = new Set(sources.map((one) => data.registry[one].nfr));
  const part = sources.some((one) => data.registry[one].part_of_nfr) ? `, ${_("part")}` : "";
  const what = address.scope === "total" ? _("All sources") : `${names} (NFR ${[...codes].join(", ")}${part})`;
  const places = { province: provincesOf(data, address)[0]?.name, region: data.regions[address.code], emep: _("Spain without the Canary Islands") };
  return `${what}, ${data.symbols[address.pollutant]}, ${address.year}, ${places[address.level] ?? _("Spain")}`;
}

const percentage = (value, digits) => formatNumber(Number(value.toFixed(digits)), { minimumFractionDigits: digits });

// Cutback emits no particles, so how its year was filled says nothing of their sum.
function termsThatAdd(data, lineage, address) {
  const terms = termsOf(data, lineage, address);
  return terms.some((term) => term.factor !== 0) ? terms.filter((term) => term.factor !== 0) : terms;
}

function fillsBehind(data, lineage, address) {
  const series = termsThatAdd(data, lineage, address).filter((term) => term.quality.split("+").includes("filled")).map((term) => term.series);
  return data.fills.filter((fill) => fill.year === address.year && series.includes(fill.series));
}

function uncertaintyTexts(data, lineage, { scope, pollutant, year, level }, fills) {
  if (scope.includes("+")) return [];
  const found = lineage.table(year, "uncertainty").find((row) => row.scope === scope && row.pollutant === pollutant);
  if (!found) return [fills.every((fill) => known(fill.error_pct)) ? _("The uncertainty is not known, because factors/ gives none for this figure.") : _("The uncertainty is not known, because the error of the fill is not.")];
  const share = formatNumber(100 * found.covered_share, { maximumSignificantDigits: 3 });
  // What is known of one small source must not pass for the total's.
  if (scope === "total" && found.covered_share < data.enoughCovered) return [_("The uncertainty is known for only %(share)s % of the figure.", { share })];
  const percent = percentage(found.approach1_pct, 2);
  const interval = [
    level
      ? _("Uncertainty (95 %): ±%(percent)s % for the national figure; unknown for the provincial split.", { percent })
      : _("Uncertainty (95 %): ±%(percent)s % by Approach 1; %(low)s to %(high)s t by Monte Carlo.", { percent, low: amount(found.low_t), high: amount(found.high_t) }),
    found.covered_share < 1 - 1e-9 && _("It describes the %(share)s % of the figure that has an uncertainty.", { share }),
    found.fill_pct && _("Filling alone gives ±%(percent)s %.", { percent: percentage(found.fill_pct, 2) }),
  ];
  // The first release kept its notes beside the inputs, from which the series has them.
  const stated = "note" in found ? found.note : data.pollutants[pollutant].sources.find((one) => one.stated)?.stated;
  const folded = stated && element("details", { id: "figure-stated" }, element("summary", {}, _("What the interval rests on")), ...stated.split("\n").map((line) => remark(line)));
  return [interval.filter(Boolean).join(" "), folded];
}

function methodText(data, source) {
  const { tier, crf, omitted } = data.registry[source];
  const said = [tier && `Tier ${tier}.`, crf && `CRF ${crf}.`, omitted && `${_("Left out by its sheet")}: ${omitted}`].filter(Boolean);
  return said.length ? [remark(`${data.sources[source]}: ${said.join(" ")}`)] : [];
}

function button(text, act) {
  return Object.assign(element("button", { type: "button" }, text), { onclick: act });
}

// A level at a time, so that a tree too large to open whole is open at the top.
function openBranches(branches) {
  const queue = branches.filter((one) => one.expand);
  for (let at = 0; at < queue.length && queue.length < MOST_OPENED; at++) {
    queue.push(...queue[at].expand().filter((one) => !one.matches(".leaf")));
  }
}

function treeOf(data, lineage, address, result) {
  const { count, branches } = summands(data, lineage, address);
  if (!count) return [];
  const tree = element("div", { id: "figure-tree" }, ...branches);
  branches[0].expand();
  const sumOf = partsOf(data, address).length
    ? ngettext("%(result)s = the sum of %(num)s figure", "%(result)s = the sum of %(num)s figures", count, { result })
    : ngettext("%(result)s = the sum of %(num)s term", "%(result)s = the sum of %(num)s terms", count, { result });
  const closeAll = () => tree.querySelectorAll("details").forEach((one) => (one.open = false));
  return [element("div", { class: "bar" }, element("h3", {}, sumOf), button(_("Open branches"), () => openBranches(branches)), button(_("Close branches"), closeAll)), tree];
}

function backgroundOf(data, lineage, address) {
  const values = valuesBehind(lineage, termsOf(data, lineage, address));
  const notes = [...new Set(valuesBehind(lineage, termsThatAdd(data, lineage, address)).filter((one) => one.note && one.quality !== "reported").map((one) => `${one.label}: ${one.note}`))];
  const further = notes.length - REMARKS_LISTED;
  const remarks = [...notes.slice(0, REMARKS_LISTED), ...(further > 0 ? [_("and %(count)s more", { count: formatNumber(further) })] : [])];
  const cited = values.flatMap((one) => [one, one.correction]).filter((one) => one?.file);
  const files = new Map(cited.map((one) => [`${one.file} ${one.file_sha256}`, one]));
  const kinds = address.level ? ["emissions", "provinces"] : ["emissions"];
  const assets = sourcesOf(data, address).flatMap((source) => kinds.map((kind) => `${kind}/${data.registry[source].sector}`));
  const runs = lineage.table(address.year, "runs").filter((run) => assets.includes(run.asset));
  const made = (run) => _("%(asset)s: Dagster run %(run_id)s, code version %(code_version)s, %(built_at)s", { ...run, built_at: moment(run.built_at) });
  const part = (id, title, items) => (items.length ? [element("h3", {}, title), element("div", { id }, ...items)] : []);
  return [
    ...part("figure-remarks", _("Remarks"), remarks.map((text) => remark(text))),
    ...part("figure-method", _("Method"), sourcesOf(data, address).flatMap((source) => methodText(data, source))),
    ...part("figure-files", _("Files, under data_raw/"), [...files.values()].map((one) => citedFile(lineage, one.file, one.file_sha256))),
    ...part("figure-runs", _("Made by"), runs.filter((run) => run.built_at).map((run) => remark(made(run)))),
  ];
}

function waysBack(data, address) {
  const place = address.code ? ` --${address.level} ${address.code}` : "";
  const scopes = partsOf(data, { ...address, level: null }).map((part) => part.scope);
  const command = (scope) => `inventory explain ${scope} ${address.pollutant} ${address.year}${place}${data.edition ? ` --edition ${data.edition}` : ""}`;
  const field = element("input", { id: "figure-address", readonly: "", value: location.href, "aria-label": _("Address of this figure") });
  const copy = button(_("Copy"), async () => {
    field.select();
    await navigator.clipboard?.writeText(field.value).then(() => (copy.textContent = _("Copied")), () => {});
  });
  return [
    element("h3", {}, _("Address of this figure")),
    element("div", { class: "bar" }, field, copy),
    remark(_("Whoever has this file opens the figure by adding %(hash)s to its address.", { hash: hashOf(address) })),
    ...(address.level === "emep" ? [] : [element("pre", {}, (scopes.length ? scopes : [address.scope]).map(command).join("\n"))]),
  ];
}

// The figure's one mark, which opens into all its labels.
function firmness(data, quality) {
  const labels = labelsOf(data, quality);
  const meanings = labels.length ? labels.map((label) => data.labels[label]) : [data.unlabelled];
  const mark = element("span", { class: `chip ${labels[0] ?? ""}` }, meanings[0][0]);
  return element("details", { id: "figure-labels" }, element("summary", {}, mark), ...meanings.map(([word, meaning]) => remark(element("b", {}, `${word}: `), meaning)));
}

function figureBody(data, lineage, address) {
  const { tonnes, key, quality, note } = storedFigure(data, lineage, address);
  const result = key ?? quantity(tonnes, "t");
  const head = [
    element("div", { class: "result" }, element("b", { id: "figure-value" }, result), ...(key ? [] : [firmness(data, quality)])),
    ...(data.stale ? [element("p", { class: "alert" }, _("Stale results: do not hand these in."))] : []),
  ];
  if (!lineage.years.has(address.year)) {
    return [...head, element("p", { class: "note" }, _("This report does not hold the lineage of %(year)s.", address)), ...waysBack(data, address)];
  }
  const why = key && `${key}, ${data.keys[key]}. ${note || _("The source has no factor for it, and this is the key that its method gives.")}`;
  const fills = fillsBehind(data, lineage, address);
  const said = key ? [why] : [note, ...uncertaintyTexts(data, lineage, address, fills), ...fills.map((fill) => fill.note)];
  return [
    ...head,
    element("div", { id: "figure-notes" }, ...said.filter(Boolean).map((one) => (one instanceof Element ? one : element("p", {}, one)))),
    ...treeOf(data, lineage, address, result),
    ...backgroundOf(data, lineage, address),
    ...waysBack(data, address),
  ];
}

function startFigures(data) {
  const dialog = byId("figure");
  const isAsked = () => location.hash.startsWith("#figure/");
  let unpacking;
  const follow = async () => {
    const lineage = isAsked() && (await (unpacking ??= unpackLineage()));
    if (!isAsked()) return dialog.close();
    const address = addressIn(data, location.hash);
    byId("figure-title").textContent = address ? figureTitle(data, address) : _("This report has no such figure");
    byId("figure-body").replaceChildren(...(address ? figureBody(data, lineage, address) : [remark(location.hash)]));
    dialog.dataset.address = location.hash;
    if (!dialog.open) dialog.showModal();
    byId("figure-close").focus();
    dialog.scrollTop = 0;
  };
  addEventListener("hashchange", follow);
  dialog.addEventListener("close", () => {
    if (!dialog.open && dialog.dataset.address === location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  });
  dialog.addEventListener("click", ({ target }) => (target === dialog || target.id === "figure-close") && dialog.close());
  return follow();
}
