// The cards that head the results, and the cautions beside them.

import { badge, byId, element, figure, fixed, impactText, quality, setup, tonnes } from "./common.js";

// Which alternatives stand comparison is the calculator's decision: a partial one has no standing.
function card({ result, index, name }, { calculated, category, basis }) {
  const impact = result.impacts[category.key];
  const standing = result.standings[category.key];
  const total = impactText(impact, tonnes(result, basis));
  const partial = impact.status === "partial";
  const job = `${figure(result.amounts.job_t)}\u00a0t, ${figure(result.amounts.job_m2)}\u00a0m²`;
  const about = [setup.mixTypes[result.mix_type], basis !== "t" && result.shown["laying.thickness_mm"]];
  const ranks = calculated.map((other) => other.result.standings[category.key]?.rank);
  const lowest = standing?.rank === 1 && ranks.some((rank) => rank > 1);
  return element(
    "div",
    { className: `card${partial ? " partial" : ""}` },
    element("p", {}, badge(index), name),
    element("strong", {}, partial ? _("Incomplete") : total),
    standing?.change_pct != null && element("span", { className: "change" }, change(standing)),
    lowest && element("em", { className: "tag lowest" }, ranks.every(Boolean) ? _("lowest") : _("lowest of the complete")),
    partial && element("small", {}, `${_("A factor is missing, so it is not ranked.")} ${_("Known terms: %(total)s", { total })}`),
    element("small", {}, [...about, basis === "job" && job, quality(impact)].filter(Boolean).join(" · ")),
  );
}

function change({ change_pct: pct, against }) {
  const size = fixed(Math.abs(pct), 1);
  return _("%(change)s % on %(letter)s", { change: `${pct <= -0.05 ? "−" : "+"}${size}`, letter: against });
}

export function showHeadline(view) {
  const { calculated, category, basis } = view;
  byId("headline").replaceChildren(...calculated.map((alternative) => card(alternative, view)));
  byId("category-title").replaceChildren(
    `${category.label} `,
    element("span", {}, `${category.unit} ${setup.bases[basis]}`),
  );
  byId("method").textContent = `${category.method}.`;
  const { layers, climate } = calculated[0].result.cautions;
  byId("cautions").replaceChildren(
    ...layers.map((text) => element("p", { className: "message warning" }, text)),
    ...(category.key === "climate" && climate.length ? [element("p", { className: "message note" }, climate.join("\n"))] : []),
  );
}
