// A figure's lineage as branches that open one at a time. The wording follows lineage/tree.py.

const SIGNS = { product: " × ", quotient: " / ", sum: " + " };
const SILENT_UNITS = [null, "1", "fraction", "count"];
const OPERANDS_IN_FORMULA = 6;
const BRANCHES_AT_ONCE = 200;

// Six digits, with the whole part never cut.
function exact(value) {
  if (Math.round(Math.abs(value)) >= 1e6) return formatNumber(value, { maximumFractionDigits: 0 });
  return formatNumber(Number(value.toPrecision(6)), { maximumSignificantDigits: 6 });
}

const quantity = (value, unit) => (!known(value) ? _("unknown") : SILENT_UNITS.includes(unit) ? exact(value) : `${exact(value)} ${unit}`);
const tagged = (name, text) => element("span", { class: name }, text);
const remark = (...content) => element("p", { class: "remark" }, ...content);

const labelsOf = (data, quality) => data.weakestFirst.filter((label) => quality.split("+").includes(label));

// One mark for how firm a value is: its weakest label.
function markOf(data, quality) {
  const labels = labelsOf(data, quality);
  const title = labels.map((label) => data.labels[label].join(": ")).join("\n");
  return labels.length ? [" ", element("span", { class: `chip ${labels[0]}`, title }, data.labels[labels[0]][0])] : [];
}

// What it holds is made when it is first opened, as a whole tree can have many thousand branches.
function branch(kind, heading, content) {
  const made = element("details", { class: kind }, element("summary", {}, ...heading));
  made.expand = () => {
    if (made.children.length === 1) made.append(element("div", {}, ...content()));
    made.open = true;
    return [...made.lastChild.children].filter((child) => child.expand);
  };
  made.firstChild.addEventListener("click", (event) => {
    if (made.open) return;
    event.preventDefault();
    made.expand();
  });
  return made;
}

function inPortions(items, make) {
  const rest = items.slice(BRANCHES_AT_ONCE);
  const more = rest.length ? [branch("more", [_("and %(count)s more", { count: formatNumber(rest.length) })], () => inPortions(rest, make))] : [];
  return [...items.slice(0, BRANCHES_AT_ONCE).map(make), ...more];
}

function formula(node, operands) {
  if (node.operation === "select") return node.operands > 1 ? _(", the first value below, as the others decide") : "";
  if (node.operands > OPERANDS_IN_FORMULA) {
    const kinds = { sum: _("a sum"), product: _("a product"), weighted_mean: _("a weighted mean") };
    return _(", %(kind)s of %(count)s operands", { kind: kinds[node.operation], count: formatNumber(node.operands) });
  }
  const values = operands.map((one) => quantity(one?.value, null));
  if (node.operation === "weighted_mean") {
    const weights = values.filter((unused, at) => at % 2 === 0);
    return ` = (${weights.map((weight, at) => `${weight} × ${values[2 * at + 1]}`).join(" + ")}) / (${weights.join(" + ")})`;
  }
  const weighted = (value, weight = 1) => (weight === 1 ? value : weight === -1 ? `-${value}` : `${exact(weight)} × ${value}`);
  return ` = ${values.map((value, at) => weighted(value, node.weights?.[at])).join(SIGNS[node.operation]).replaceAll("+ -", "− ")}`;
}

function citedFile(lineage, file, sha256) {
  const { publisher, title, date, licence, caveats, recipe } = lineage.files.get(`${file} ${sha256}`) ?? {};
  const cited = [publisher, title, date, licence && `${_("Licence")}: ${licence}`, recipe && `${_("Recipe")}: ${recipe}`].filter(Boolean).join(". ");
  return element("p", { class: "cited" }, element("code", {}, file), tagged("hash", `SHA-256 ${sha256}`), tagged("citation", [cited && `${cited}.`, caveats].join(" ").trim()));
}

function leafBranch(data, lineage, node, heading) {
  const place = [
    node.file,
    node.sheet && _("sheet %(name)s", { name: `'${node.sheet}'` }),
    node.summed_rows ? _("sum of rows %(rows)s", { rows: node.summed_rows }) : node.row_number && _("row %(row)s", { row: node.row_number }),
  ];
  const { correction } = node;
  return branch("leaf", [...heading, ...markOf(data, node.quality), " ", tagged("place", `← ${place.filter(Boolean).join(", ")}`)], () => {
    const scaled = node.scale === 1 ? "" : ` (× ${exact(node.scale)})`;
    const written = node.as_written && remark(_("The file has %(text)s in the column %(column)s.", { text: node.as_written + scaled, column: node.column_name ?? "" }));
    const corrected = correction && [
      remark(_("The printed value is %(printed)s, which %(file)s corrects in line %(row)s.", { printed: exact(correction.printed), file: correction.file, row: correction.row_number }), ` ${correction.reason}`),
      citedFile(lineage, correction.file, correction.file_sha256),
    ];
    const note = node.note && node.note !== correction?.reason && remark(node.note);
    return [written, note, citedFile(lineage, node.file, node.file_sha256), corrected].flat().filter(Boolean);
  });
}

function valueBranch(data, lineage, id, role) {
  const node = lineage.values.get(id);
  if (!node) return remark(_("An input of this stale figure is no longer stored."));
  const heading = [role ? tagged("role", `${role}: `) : "", tagged("name", node.label), " = ", tagged("amount", quantity(node.value, node.unit))];
  if (node.file) return leafBranch(data, lineage, node, heading);
  const how = formula(node, node.input_ids.map((one) => lineage.values.get(one)));
  const cut = node.operands - node.input_ids.length;
  return branch("calculation", [...heading, tagged("formula", how), ...markOf(data, node.quality)], () => [
    ...(node.note ? [remark(node.note)] : []),
    ...inPortions(node.input_ids, (one) => valueBranch(data, lineage, one)),
    ...(cut ? [remark(_("and %(count)s more, for which this report has no room", { count: formatNumber(cut) }))] : []),
  ]);
}

function termBranch(data, lineage, term, withSource) {
  const roles = { activity: _("activity"), factor: _("factor"), fraction: _("fraction"), share: _("share") };
  const province = data.provinces.find((one) => one.code === term.province_code)?.name;
  const name = [withSource && `${data.sources[term.source]},`, data.names[term.category], province].filter(Boolean).join(" ");
  const operands = [quantity(term.activity, term.activity_unit), quantity(term.factor, term.factor_unit)];
  if (term.share_id) operands.push(`${exact(term.share)} (${data.names[term.proxy]}, ${term.proxy_year})`);
  const heading = [tagged("name", name), ": ", tagged("formula", `${operands.join(" × ")} = `), tagged("amount", quantity(term.emission_t, "t"))];
  return branch("term", [...heading, ...markOf(data, term.quality)], () =>
    OPERANDS.filter((role) => known(term[`${role}_id`])).map((role) => valueBranch(data, lineage, term[`${role}_id`], roles[role])),
  );
}

// What a figure is the sum of: other figures, or its terms.
function summands(data, lineage, address) {
  const parts = partsOf(data, address);
  if (!parts.length) {
    const terms = termsOf(data, lineage, address);
    const severalSources = new Set(terms.map((term) => term.source)).size > 1;
    return { count: terms.length, branches: inPortions(terms, (term) => termBranch(data, lineage, term, severalSources)) };
  }
  const branches = parts.map((part) => {
    const { tonnes, key, quality } = storedFigure(data, lineage, part);
    const name = part.scope === address.scope ? data.regions[part.code] : data.sources[part.scope];
    return branch("part", [tagged("name", name), ": ", tagged("amount", key ?? quantity(tonnes, "t")), ...markOf(data, quality)], () => [
      ...summands(data, lineage, part).branches,
      remark(figureLink(_("Open this figure by itself"), part)),
    ]);
  });
  return { count: parts.length, branches };
}
