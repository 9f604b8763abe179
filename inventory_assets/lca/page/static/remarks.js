// The errors and warnings of all the alternatives, above the results. One that several inherit is said once.

import { badge, byId, element, setup } from "./common.js";
import { titleOf } from "./form.js";

export function listRemarks(outcomes, goTo) {
  const remarks = new Map();
  for (const [index, outcome] of outcomes.entries()) {
    for (const { key, text } of outcome.errors ?? outcome.warnings) {
      const id = `${key} ${text}`;
      if (!remarks.has(id)) remarks.set(id, { key, text, failed: Boolean(outcome.errors), whose: [] });
      remarks.get(id).whose.push(index);
    }
  }
  const lines = [...remarks.values()].map(({ key, text, failed, whose }) =>
    element(
      "p",
      { className: `message ${failed ? "error" : "warning"}` },
      ...(setup.jobKeys.includes(key) ? [] : whose.map(badge)),
      failed && `${_("Not calculated.")} `,
      element("button", { className: "link", onclick: () => goTo(whose[0], key) }, titleOf(key)),
      ` – ${text}`,
    ),
  );
  byId("remarks").replaceChildren(...lines);
}
