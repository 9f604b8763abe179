// A waterfall for each alternative: what each of its differences does, and the gap that they add up to.

import { badge, byId, element, setup } from "./common.js";

function step({ title, amount, text, left, width }, zero, className) {
  const [axis, bar] = [element("u"), element("i", { className: amount < 0 ? "saves" : "adds" })];
  axis.style.left = `${zero}%`;
  Object.assign(bar.style, { left: `${left}%`, width: `${width}%` });
  const track = element("td", { className: "track" }, element("div", {}, axis, bar));
  return element("tr", { className }, element("th", { scope: "row" }, title), track, element("td", {}, text));
}

export function showGaps({ calculated, category, fairBasis, gaps }) {
  const charts = calculated.flatMap(({ index, name }) => {
    const gap = gaps[setup.letters[index]];
    if (!gap) return [];
    const caption = element("caption", {}, badge(index), _("%(letter)s against %(base)s", { letter: name, base: gap.against }));
    const steps = [...gap.parts.map((part) => step(part, gap.zero, "step")), step(gap.total, gap.zero, "total")];
    return [element("table", {}, caption, element("tbody", {}, ...steps))];
  });
  byId("why").hidden = charts.length === 0;
  byId("gaps").replaceChildren(...charts);
  byId("gaps-basis").textContent = `${category.unit} ${setup.bases[fairBasis]}`;
}
