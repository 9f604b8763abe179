// The packed lineage, and from it what `inventory explain` says of a figure.
// An address is { scope, pollutant, year, level, code }. The scope is a source, an NFR code, sources joined by +, or
// "total"; the level is "province" or "region" with its code, "emep" for Spain without the Canary Islands, or absent.

const OPERANDS = ["activity", "factor", "fraction", "share"];
const CANARY_ISLANDS = "05";

function rowsOf(columns) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((unused, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

async function unpackLineage() {
  const parcels = await Promise.all(byId("packed-lineage").textContent.split(" ").filter(Boolean).map(unpack));
  const lineage = { years: new Map(), values: new Map(), files: new Map() };
  for (const { years, calculations, leaves, corrections, files } of parcels.map((text) => JSON.parse(text))) {
    for (const row of [...rowsOf(calculations), ...rowsOf(leaves)]) lineage.values.set(row.value_id, row);
    for (const row of rowsOf(corrections)) Object.assign(lineage.values.get(row.value_id) ?? {}, { correction: row });
    for (const row of rowsOf(files)) lineage.files.set(`${row.file} ${row.sha256}`, row);
    for (const [year, tables] of Object.entries(years)) lineage.years.set(Number(year), tables);
  }
  const opened = new Map();
  lineage.table = (year, name) => {
    if (!opened.has(`${year} ${name}`)) opened.set(`${year} ${name}`, rowsOf(lineage.years.get(year)?.[name] ?? {}));
    return opened.get(`${year} ${name}`);
  };
  return lineage;
}

function sourcesOf(data, { scope, pollutant }) {
  if (scope === "total") return data.pollutants[pollutant]?.sources.map((one) => one.source) ?? [];
  const named = scope.split("+");
  if (named.every((name) => Object.hasOwn(data.sources, name))) return named;
  return Object.keys(data.sources).filter((name) => data.registry[name].nfr === scope);
}

function provincesOf(data, { level, code }) {
  const tests = { province: (one) => one.code === code, region: (one) => one.region === code, emep: (one) => one.region !== CANARY_ISLANDS };
  return Object.hasOwn(tests, level) ? data.provinces.filter(tests[level]) : [];
}

// The figures that this one adds up, where it is no figure of `explain`'s own.
function partsOf(data, address) {
  if (address.scope === "total" || address.scope.includes("+")) return sourcesOf(data, address).map((scope) => ({ ...address, scope }));
  if (address.level !== "emep") return [];
  return Object.keys(data.regions).sort().filter((code) => code !== CANARY_ISLANDS).map((code) => ({ ...address, level: "region", code }));
}

function joinedLabels(data, qualities) {
  const labels = new Set(qualities.flatMap((quality) => quality.split("+")));
  return Object.keys(data.labels).filter((label) => labels.has(label)).join("+") || "reported";
}

// The stored figure. One part that is not estimated leaves the sum unknown; one that does not apply adds nothing.
function storedFigure(data, lineage, address) {
  const { pollutant, year, level } = address;
  const at = data.years.indexOf(year);
  const places = provincesOf(data, address);
  // An earlier release stored no communities.
  const regional = level === "region" ? lineage.table(year, "regional") : [];
  const [described, codes] = regional.length ? [regional, [address.code]] : [lineage.table(year, "provincial"), places.map((one) => one.code)];
  const parts = sourcesOf(data, address).map((source) => {
    const its = (row) => row.source === source && row.pollutant === pollutant;
    const national = lineage.table(year, "national").find(its);
    const series = data.pollutants[pollutant]?.sources.find((one) => one.source === source);
    const split = () => sum(places.map((one) => series?.provinces[at]?.[data.provinces.indexOf(one)]));
    const tonnes = level ? split() : (national?.emission_t ?? series?.t[at] ?? null);
    const rows = level && known(tonnes) ? described.filter((row) => its(row) && row.codes.some((code) => codes.includes(code))) : [national].filter(known);
    return { tonnes, rows, key: known(tonnes) ? null : (national?.notation_key ?? "NE") };
  });
  const valued = parts.filter((one) => known(one.tonnes));
  const key = parts.some((one) => one.key === "NE") ? "NE" : valued.length ? null : parts[0].key;
  const sentences = parts.flatMap((one) => one.rows).flatMap((row) => row.note?.split(". ") ?? []);
  return {
    key,
    tonnes: key ? null : sum(valued.map((one) => one.tonnes)),
    quality: key ? "reported" : joinedLabels(data, valued.flatMap((one) => one.rows).map((row) => row.quality)),
    note: [...new Set(sentences)].map((sentence) => `${sentence}.`).join(" "),
  };
}

// Largest first. In a place, a national term is taken once for each of its provinces, times that province's share.
function termsOf(data, lineage, address) {
  const sources = sourcesOf(data, address);
  const codes = provincesOf(data, address).map((one) => one.code);
  const shares = lineage.table(address.year, "shares").filter((row) => codes.includes(row.province_code));
  const placed = (term) => {
    if (!address.level || !known(term.emission_t)) return [term];
    if (term.province_code) return codes.includes(term.province_code) ? [term] : [];
    return shares.filter((row) => row.source === term.source && row.category === term.category).map((row) => {
      const share = lineage.values.get(row.share_id).value;
      const province_code = address.level === "province" ? null : row.province_code;
      return { ...term, ...row, province_code, share, emission_t: term.emission_t * share, quality: joinedLabels(data, [term.quality, row.quality]) };
    });
  };
  const terms = lineage.table(address.year, "terms").filter((row) => row.pollutant === address.pollutant && sources.includes(row.source));
  return terms.flatMap(placed).sort((a, b) => (b.emission_t ?? 0) - (a.emission_t ?? 0));
}

// Every value behind some terms, each once.
function valuesBehind(lineage, terms) {
  const ids = new Set(terms.flatMap((term) => OPERANDS.map((role) => term[`${role}_id`])));
  for (const id of ids) for (const operand of lineage.values.get(id)?.input_ids ?? []) ids.add(operand);
  return [...ids].map((id) => lineage.values.get(id)).filter(known);
}
