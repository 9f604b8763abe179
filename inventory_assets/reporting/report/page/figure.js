// The dialog that explains one figure, and the address that opens it: #figure/tyre_wear/PM10/2017/province/28.

const MOST_OPENED = 3000;
const REMARKS_LISTED = 8;

const hashOf = ({ scope, pollutant, year, level, code }) => `#figure/${[scope, pollutant, year, level, code].filter(Boolean).join("/")}`;
const figureLink = (text, address, more = {}) => element("a", { class: "traced", href: hashOf(address), ...more }, text);
const openFigure = (address) => location.assign(hashOf(address));

// Null where the report has no such figure.
function addressIn(data, hash) {
  const decoded = hash.replace(/%[0-7][0-9a-f]/gi, decodeURIComponent);
  const [scope = "", pollutant, year, level, code] = decoded.split("/").slice(1);
  const address = { scope, pollutant, year: Number(year), level, code };
  const exists = Object.hasOwn(data.symbols, pollutant) && data.years.includes(address.year) && sourcesOf(data, address).length;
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

function fillsBehind(data, lineage, address) {
  const series = termsOf(data, lineage, address).filter((term) => term.quality.split("+").includes("filled")).map((term) => term.series);
  return data.fills.filter((fill) => fill.year === address.year && series.includes(fill.series));
}

function fillText(fill) {
  const byCategory = fill.by_category ? ` ${fill.by_category}.` : "";
  const how = _("%(series)s is filled by %(method)s, from %(from_years)s.", fill) + byCategory;
  if (!known(fill.error_pct)) return `${how} ${_("The error of that is not known.")}`;
  const percent = percentage(fill.error_pct, 1);
  const error = ngettext("Its error at a distance of %(num)s year is %(percent)s % (root mean square).", "Its error at a distance of %(num)s years is %(percent)s % (root mean square).", fill.distance, { percent });
  return `${how} ${error}`;
}

function uncertaintyTexts(data, lineage, { scope, pollutant, year, level }, fills) {
  if (scope.includes("+")) return [];
  const found = lineage.table(year, "uncertainty").find((row) => row.scope === scope && row.pollutant === pollutant);
  if (!found) return [fills.every((fill) => known(fill.error_pct)) ? _("Uncertainty: unknown; factors/ gives none for it.") : _("Uncertainty: unknown, as the error of the fill is.")];
  const share = formatNumber(100 * found.covered_share, { maximumSignificantDigits: 3 });
  // What is known of one small source must not pass for the total's.
  if (scope === "total" && found.covered_share < data.enoughCovered) return [_("Uncertainty: known for only %(share)s % of the figure.", { share })];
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
  return [interval.filter(Boolean).join(" "), stated];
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

function backgroundOf(data, lineage, address, quality) {
  const values = valuesBehind(lineage, termsOf(data, lineage, address));
  const meanings = quality.split("+").filter((label) => Object.hasOwn(data.labels, label)).map((label) => data.labels[label].join(": "));
  const notes = [...new Set(values.filter((one) => one.note && one.quality !== "reported").map((one) => `${one.label}: ${one.note}`))];
  const further = notes.length - REMARKS_LISTED;
  const remarks = [...meanings, ...notes.slice(0, REMARKS_LISTED), ...(further > 0 ? [_("and %(count)s more", { count: formatNumber(further) })] : [])];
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

function figureBody(data, lineage, address) {
  const { tonnes, key, quality, note } = storedFigure(data, lineage, address);
  const result = key ?? quantity(tonnes, "t");
  const head = [
    element("p", { class: "result" }, element("b", { id: "figure-value" }, result), ...labelChips(data, quality)),
    ...(data.stale ? [element("p", { class: "alert" }, _("Stale results: do not hand these in."))] : []),
  ];
  if (!lineage.years.has(address.year)) {
    return [...head, element("p", { class: "note" }, _("This report does not hold the lineage of %(year)s.", address)), ...waysBack(data, address)];
  }
  const why = key && `${key}, ${data.keys[key]}. ${note || _("The source has no factor for it, and this is the key that its method gives.")}`;
  const fills = fillsBehind(data, lineage, address);
  const said = key ? [why] : [note, ...uncertaintyTexts(data, lineage, address, fills), ...fills.map(fillText)];
  return [
    ...head,
    element("div", { id: "figure-notes" }, ...said.filter(Boolean).map((text) => element("p", {}, text))),
    ...treeOf(data, lineage, address, result),
    ...backgroundOf(data, lineage, address, quality),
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
