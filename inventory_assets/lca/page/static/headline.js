// The cards that head the results, and what a reader must know to judge them.

import { badge, byId, element, figure, fixed, impactText, percent, setup, tonnes } from "./common.js";

const UNFOLDED_DIFFERENCES = 4;

// Which alternatives stand comparison is the calculator's decision: a partial one has no standing.
function card({ result, index, name }, { calculated, category, basis, standings, differences, layersDiffer }) {
  const letter = setup.letters[index];
  const impact = result.impacts[category.key];
  const standing = standings[letter];
  const total = impactText(impact, tonnes(result, basis));
  const partial = impact.status === "partial";
  const job = `${figure(result.amounts.job_t)}\u00a0t, ${figure(result.amounts.job_m2)}\u00a0m²`;
  const about = [setup.mixTypes[result.mix_type], (basis !== "t" || layersDiffer) && result.shown["laying.thickness_mm"]];
  const ranks = calculated.map((other) => standings[setup.letters[other.index]]?.rank);
  const lowest = standing?.rank === 1 && ranks.some((rank) => rank > 1);
  return element(
    "div",
    { className: `card${partial ? " partial" : ""}` },
    element("p", {}, badge(index), name),
    element("strong", {}, partial ? _("Incomplete") : total),
    standing?.change_pct != null && element("span", { className: "change" }, change(standing)),
    lowest && element("em", { className: "tag lowest" }, ranks.every(Boolean) ? _("lowest") : _("lowest of the complete")),
    !partial && result.warnings.length > 0 && element("em", { className: "tag doubtful" }, _("check its inputs")),
    partial && element("small", {}, `${_("A factor is missing, so it is not ranked.")} ${_("Known terms: %(total)s", { total })}`),
    element("small", {}, [...about, basis === "job" && job].filter(Boolean).join(" · ")),
    impact.proxy_share > 0 && element("small", {}, _("%(share)s of this result rests on proxy factors.", { share: percent(impact.proxy_share) })),
    differences[letter] && differenceList(differences[letter], setup.letters[calculated[0].index]),
  );
}

function change({ change_pct: pct, against }) {
  const size = fixed(Math.abs(pct), 1);
  return _("%(change)s % on %(letter)s", { change: `${pct < 0 ? "−" : "+"}${size}`, letter: against });
}

function differenceList(differences, letter) {
  const items = differences.map(({ title, before, after }) =>
    element("li", {}, element("small", {}, title), `${before} → `, element("b", {}, after)),
  );
  const folded = items.length > UNFOLDED_DIFFERENCES + 1 ? items.splice(UNFOLDED_DIFFERENCES) : [];
  const more = element("summary", {}, _("%(count)s more", { count: folded.length }));
  return element(
    "div",
    { className: "differences" },
    items.length ? _("Differs from %(letter)s in:", { letter }) : _("The same as %(letter)s.", { letter }),
    element("ul", {}, ...items),
    folded.length > 0 && element("details", {}, more, element("ul", {}, ...folded)),
  );
}

export function showHeadline(view) {
  const { calculated, category, basis, cautions, firmness, limits } = view;
  byId("headline").replaceChildren(...calculated.map((alternative) => card(alternative, view)));
  byId("category-title").replaceChildren(
    `${category.label} `,
    element("span", {}, `${category.unit} ${setup.bases[basis]}`),
  );
  byId("radar-basis").textContent = `${_("All impacts")}, ${setup.bases[view.fairBasis]}.`;
  byId("method").textContent = `${category.method}.`;
  byId("cautions").replaceChildren(
    ...cautions.map((text) => element("p", { className: "message warning" }, text)),
    ...firmness.turns.map((text) => element("p", { className: "message note" }, text)),
  );
  byId("holds").textContent = firmness.holds;
  byId("limits").querySelector("ul").replaceChildren(...limits.map((text) => element("li", {}, text)));
}
