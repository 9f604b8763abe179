// The results as text: headline figures, tables and the ranking of inputs.

import { heatColour } from "./charts.js";
import { badge, byId, element, figure, fixed, impactText, quality, setup, tonnes } from "./common.js";
import { showGaps } from "./gaps.js";
import { showHeadline } from "./headline.js";

const RANKED_AMOUNTS = 7;
const RANKED_CHOICES = 3;

const small = (text) => element("small", {}, text);
const heading = (...content) => element("th", { scope: "row" }, ...content);
const cell = (...content) => element("td", {}, ...content);
const row = (cells, className = "") => element("tr", { className }, ...cells);

function showTable(id, header, rows) {
  const head = element(
    "thead",
    {},
    row(header.map((content) => element("th", { scope: "col" }, ...content))),
  );
  byId(id).replaceChildren(element("table", {}, head, element("tbody", {}, ...rows)));
}

function columns(calculated, named = true) {
  return [[""], ...calculated.map(({ index, name }) => [badge(index), named && name])];
}

function impactCell(part, scale) {
  return part ? cell(impactText(part, scale), small(quality(part))) : cell("–");
}

// Beside complete totals, a partial sum in the same type would read as the lowest.
function totalCell(impact, scale) {
  if (impact.status !== "partial") return impactCell(impact, scale);
  return cell(_("Incomplete"), small(impactText(impact, scale)), small(quality({ proxy_share: impact.proxy_share })));
}

function showModules({ calculated, category, basis }) {
  const cells = (pick) =>
    calculated.map(({ result }) => cell(impactText(pick(result.impacts[category.key]), tonnes(result, basis))));
  const rows = setup.modules.map(([name, label]) =>
    row(
      [heading(`${name} ${label}`), ...cells((impact) => impact.modules[name] ?? impact.a1_a3)],
      name === "A1-A3" ? "total" : "",
    ),
  );
  const produced = calculated.map(({ result }) => result.impacts[category.key].a1_a3.per_t_produced);
  showTable("modules", columns(calculated), [
    ...rows,
    row([heading(_("Total")), ...cells((impact) => impact)], "total"),
    row([heading(_("A1-A3 per tonne produced")), ...produced.map((value) => cell(value === null ? "–" : figure(value)))]),
  ]);
  byId("modules-basis").textContent = `${category.label}, ${category.unit} ${setup.bases[basis]}`;
}

function showImpacts({ calculated, categories, basis }) {
  const rows = categories.map(({ key, label, unit, method }) =>
    row([
      heading(`${label}, ${unit.replaceAll(" ", "\u00a0")} `, small(method)),
      ...calculated.map(({ result }) => totalCell(result.impacts[key], tonnes(result, basis))),
    ]),
  );
  showTable("impacts", columns(calculated), rows);
  byId("impacts-basis").textContent = setup.bases[basis];
}

function showMissing({ calculated }) {
  const gaps = new Map();
  for (const { result, index } of calculated) {
    for (const gap of Object.values(result.impacts).flatMap(({ missing }) => missing)) {
      const [flow, indicator] = gap.split(": ");
      if (!gaps.has(flow)) gaps.set(flow, { indicators: new Set(), alternatives: new Set() });
      gaps.get(flow).indicators.add(indicator);
      gaps.get(flow).alternatives.add(setup.letters[index]);
    }
  }
  const items = [...gaps].map(([flow, { indicators, alternatives }]) =>
    element(
      "li",
      {},
      element("b", {}, setup.flows[flow].label),
      ` · ${flow} (${[...alternatives].join(", ")}): ${[...indicators].join(", ")}`,
    ),
  );
  const warning = `${_("* Partial: the sum of the known terms only, so no basis for a ranking.")} ${_("Missing factors")}:`;
  byId("missing").replaceChildren(
    ...(items.length ? [element("p", {}, warning), element("ul", {}, ...items)] : []),
  );
}

function showContributors({ calculated, category, basis }) {
  const cells = (pick) =>
    calculated.map(({ result }) => impactCell(pick(result.impacts[category.key]), tonnes(result, basis)));
  const present = (key) => calculated.some(({ result }) => key in result.impacts[category.key].contributors);
  const rows = setup.stages.flatMap(([stage, title]) => [
    row([heading(title), ...cells((impact) => impact.stages[stage])], "total"),
    ...setup.contributors
      .filter(([key, itsStage]) => itsStage === stage && present(key))
      .map(([key, , label]) => row([heading(label), ...cells((impact) => impact.contributors[key])], "part")),
  ]);
  showTable("contributors", columns(calculated), [
    ...rows,
    row([heading(_("Total")), ...cells((impact) => impact)], "total"),
  ]);
  byId("contributors-basis").textContent = `${category.label}, ${category.unit} ${setup.bases[basis]}`;
}

function showConsumption({ calculated }) {
  const cells = (pick, decimals) =>
    calculated.map(({ result }) => cell(pick(result) === undefined ? "–" : fixed(pick(result), decimals)));
  const heats = setup.heatTerms
    .filter(([term]) => calculated.some(({ result }) => term in result.heat_balance_mj))
    .map(([term, label]) => {
      const swatch = element("i", { className: "swatch" });
      swatch.style.background = heatColour(term);
      return row([heading(swatch, label), ...cells((result) => result.heat_balance_mj[term], 1)]);
    });
  const burner = row([heading(_("Burner")), ...cells((result) => result.amounts.burner_mj, 1)], "total");
  showTable("heat", columns(calculated, false), [...heats, burner]);
  const amounts = setup.amounts.map(([key, label, unit, decimals]) =>
    row([heading(`${label}, ${unit}`), ...cells((result) => result.amounts[key], decimals)]),
  );
  showTable("amounts", columns(calculated), amounts);
}

export function showSummary({ calculated }, everything = byId("all-inputs").checked) {
  const alone = calculated.length === 1;
  const rows = setup.fields.flatMap((field) => {
    const reference = alone ? field.usual : calculated[0].result.inputs[field.key];
    const differs = calculated.map(({ result }) => result.inputs[field.key] !== reference);
    const changed = calculated.some(({ result }) => result.inputs[field.key] !== field.usual);
    if (!everything && !changed) return [];
    const cells = calculated.map(({ result }, position) => {
      const assumed = result.assumed_inputs.includes(field.key) && small(_("assumed"));
      return element(
        "td",
        { className: differs[position] ? "differs" : "" },
        result.shown[field.key],
        assumed,
      );
    });
    return [row([heading(field.title), ...(alone ? [cell(field.shown)] : []), ...cells])];
  });
  const header = columns(calculated);
  if (alone) header.splice(1, 0, [_("Default")]);
  if (rows.length) showTable("summary", header, rows);
  else byId("summary").replaceChildren(element("p", { className: "hint" }, _("Every input is at its default.")));
}

function showFactors({ calculated, category }) {
  const factors = new Map();
  for (const { result, index } of calculated) {
    for (const factor of result.factors[category.key]) {
      factors.set(`${factor}`, { factor, letters: [...(factors.get(`${factor}`)?.letters ?? []), setup.letters[index]] });
    }
  }
  const rows = [...factors.values()].map(({ factor: [flow, indicator, value, grade, source, note], letters }) =>
    row([
      heading(setup.flows[flow].label, small(setup.indicators[indicator].label)),
      cell(value, small(letters.length < calculated.length ? `${grade} (${letters.join(", ")})` : grade)),
      cell(source, small(note)),
    ]),
  );
  if (rows.length) showTable("factors", [[_("Flow")], [_("Factor")], [_("Source")]], rows);
  else
    byId("factors").replaceChildren(
      element("p", { className: "hint" }, _("No background factor enters this result.")),
    );
  byId("factors-basis").textContent = category.label;
}

function tornado(title, swings) {
  const widest = Math.max(...swings.flatMap(({ low, high }) => [-low, high]));
  const side = (change, at, className) => {
    const bar = element("i");
    bar.style.width = `${(100 * Math.abs(change)) / widest}%`;
    const signed = `${change < 0 ? "−" : "+"}${figure(Math.abs(change))}`;
    return element("div", { className }, bar, at && small(`${at}: ${signed}`));
  };
  const rows = swings.map((swing) =>
    element(
      "div",
      { className: "swing" },
      element("p", {}, swing.title),
      side(swing.low, swing.low_at, "lower"),
      side(swing.high, swing.high_at, "higher"),
    ),
  );
  return rows.length ? [element("h3", {}, title), ...rows] : [];
}

// `swings` is null while the ranking is on its way.
export function showRanking({ selected, category }, swings) {
  byId("ranking").ariaBusy = String(Boolean(selected) && swings === null);
  if (selected && swings === null) return;
  const top = (choices, count) =>
    (swings ?? []).filter((swing) => swing.is_choice === choices).slice(0, count);
  // Another material can outweigh any small step, so each list has a scale of its own.
  byId("ranking").replaceChildren(
    ...tornado(_("A step up or down"), top(false, RANKED_AMOUNTS)),
    ...tornado(_("Another option"), top(true, RANKED_CHOICES)),
  );
  byId("ranking-basis").textContent = selected
    ? `${setup.letters[selected.index]}, ${category.unit} ${setup.bases.t}`
    : "";
  byId("ranking-note").textContent = selected
    ? _("One input at a time; the aggregate makes room for a change of recipe. Changes that touch a missing factor are left out.")
    : _("The selected alternative has an error.");
}

export function showTables(view) {
  for (const show of [
    showHeadline,
    showGaps,
    showModules,
    showImpacts,
    showMissing,
    showContributors,
    showConsumption,
    showSummary,
    showFactors,
  ]) {
    show(view);
  }
}
