// The results as text: headline figures, tables and the ranking of inputs.

import { heatColour } from "./charts.js";
import { BASES, badge, byId, element, figure, fixed, impactText, percent, setup, tonnes } from "./common.js";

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

function quality(part) {
  const proxies = part.proxy_share ? `${percent(part.proxy_share)} proxy` : "";
  return [part.status === "partial" && "partial", proxies.replaceAll(" ", "\u00a0")]
    .filter(Boolean)
    .join(", ");
}

function impactCell(part, scale) {
  return part ? cell(impactText(part, scale), small(quality(part))) : cell("–");
}

function showHeadline({ calculated, category, basis }) {
  const total = ({ result }) => result.impacts[category.key].per_t * tonnes(result, basis);
  const complete = ({ result }) => result.impacts[category.key].status === "complete";
  const [first] = calculated;
  const cards = calculated.map((alternative) => {
    const { result, index, name } = alternative;
    const impact = result.impacts[category.key];
    // Two partial sums may lack different terms, so their difference would mean nothing.
    const comparable = alternative !== first && complete(alternative) && complete(first) && total(first) > 0;
    const change = 100 * (total(alternative) / total(first) - 1);
    const job = `${figure(result.amounts.job_t)} t, ${figure(result.amounts.job_m2)} m²`;
    return element(
      "div",
      { className: "card" },
      element("p", {}, badge(index), name),
      element("strong", {}, impactText(impact, tonnes(result, basis))),
      comparable &&
        element(
          "span",
          {},
          `${change < 0 ? "−" : "+"}${fixed(Math.abs(change), 1)} % on ${"ABCDEF"[first.index]}`,
        ),
      small([`${result.mix_type} mix`, basis === "job" && job, quality(impact)].filter(Boolean).join(", ")),
    );
  });
  byId("headline").replaceChildren(...cards);
  byId("category-title").replaceChildren(
    `${category.label} `,
    element("span", {}, `${category.unit} ${BASES[basis]}`),
  );
  byId("method").textContent = `${category.method}.`;
}

function showImpacts({ calculated, basis }) {
  const rows = setup.categories.map(({ key, label, spanish, unit, method }) =>
    row([
      heading(
        `${label}, ${unit.replaceAll(" ", "\u00a0")} `,
        element("span", { lang: "es" }, spanish),
        small(method),
      ),
      ...calculated.map(({ result }) => impactCell(result.impacts[key], tonnes(result, basis))),
    ]),
  );
  showTable("impacts", columns(calculated), rows);
  byId("impacts-basis").textContent = BASES[basis];
}

function showMissing({ calculated }) {
  const gaps = new Map();
  for (const { result, index } of calculated) {
    for (const gap of Object.values(result.impacts).flatMap(({ missing }) => missing)) {
      const [flow, indicator] = gap.split(": ");
      if (!gaps.has(flow)) gaps.set(flow, { indicators: new Set(), alternatives: new Set() });
      gaps.get(flow).indicators.add(indicator);
      gaps.get(flow).alternatives.add("ABCDEF"[index]);
    }
  }
  const items = [...gaps].map(([flow, { indicators, alternatives }]) =>
    element(
      "li",
      {},
      element("b", {}, flow),
      ` (${[...alternatives].join(", ")}): ${[...indicators].join(", ")}`,
    ),
  );
  const warning = "* Partial: the sum of the known terms only, so no basis for a ranking. Missing factors:";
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
    row([heading("Total"), ...cells((impact) => impact)], "total"),
  ]);
  byId("contributors-basis").textContent = `${category.label}, ${category.unit} ${BASES[basis]}`;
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
  const burner = row([heading("Burner"), ...cells((result) => result.amounts.burner_mj, 1)], "total");
  showTable("heat", columns(calculated, false), [...heats, burner]);
  const amounts = setup.amounts.map(([key, label, unit, decimals]) =>
    row([heading(`${label}, ${unit}`), ...cells((result) => result.amounts[key], decimals)]),
  );
  showTable("amounts", columns(calculated), amounts);
}

export function showSummary({ calculated }, everything = byId("all-inputs").checked) {
  const alone = calculated.length === 1;
  const rows = setup.fields.flatMap((field) => {
    const reference = alone ? field.default : calculated[0].result.inputs[field.key];
    const differs = calculated.map(({ result }) => result.inputs[field.key] !== reference);
    const changed = calculated.some(({ result }) => result.inputs[field.key] !== field.default);
    if (!everything && !changed) return [];
    const cells = calculated.map(({ result }, position) => {
      const assumed = result.assumed_inputs.includes(field.key) && small("assumed");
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
  if (alone) header.splice(1, 0, ["Default"]);
  if (rows.length) showTable("summary", header, rows);
  else byId("summary").replaceChildren(element("p", { className: "hint" }, "Every input is at its default."));
}

function showFactors({ calculated, category }) {
  const factors = new Map(
    calculated.flatMap(({ result }) => result.factors[category.key].map((factor) => [`${factor}`, factor])),
  );
  const rows = [...factors.values()].map(([flow, indicator, value, grade, source, note]) =>
    row([heading(flow, small(indicator)), cell(value, small(grade)), cell(source, small(note))]),
  );
  if (rows.length) showTable("factors", [["Flow"], ["Factor"], ["Source"]], rows);
  else
    byId("factors").replaceChildren(
      element("p", { className: "hint" }, "No background factor enters this result."),
    );
  byId("factors-basis").textContent = category.label;
}

function tornado(title, swings) {
  const widest = Math.max(...swings.flatMap(({ low, high }) => [-low, high]));
  const side = (change, at, className) => {
    const bar = element("i");
    bar.style.width = `${(100 * Math.abs(change)) / widest}%`;
    const signed = `${change < 0 ? "−" : "+"}${figure(Math.abs(change))}`;
    return element("div", { className }, bar, at && small(`${at.replace(/ \(.*/, "")}: ${signed}`));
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
    ...tornado("A step up or down", top(false, RANKED_AMOUNTS)),
    ...tornado("Another option", top(true, RANKED_CHOICES)),
  );
  byId("ranking-basis").textContent = selected
    ? `${"ABCDEF"[selected.index]}, ${category.unit} per tonne laid`
    : "";
  const partial = selected?.result.impacts[category.key].status === "partial";
  byId("ranking-note").textContent = selected
    ? "One input at a time; the aggregate makes room for a change of recipe. Changes that add or remove a missing factor are left out." +
      (partial ? " This result is partial, so only its known terms are ranked." : "")
    : "The selected alternative has an error.";
}

export function showTables(view) {
  for (const show of [
    showHeadline,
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
