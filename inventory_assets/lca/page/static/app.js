// The alternatives being compared, and the requests that keep their results current.

import { badge, byId, categoryOf, element, impactText, setup } from "./common.js";
import { drawCharts, fitChartsToPaper } from "./charts.js";
import { fillForm, reveal, showForm, showRemarks, titleOf } from "./form.js";
import { showRanking, showSummary, showTables } from "./tables.js";

const RANKING_DELAY_MS = 200;
const fresh = () => ({ alternatives: [{ name: "Base case" }], selected: 0 });

let state = JSON.parse(sessionStorage.getItem("lca")) ?? fresh();
let outcomes = [];
let latestRequest = 0;

const current = () => state.alternatives[state.selected];
const nameOf = (index) => state.alternatives[index].name || "Unnamed";

async function post(path, body) {
  const response = await fetch(`/api/${path}`, { method: "POST", body }).catch(() => {
    throw new Error(
      "The calculator does not answer. Start `inventory lca serve` again; your inputs are kept.",
    );
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

function showFailure(message = "") {
  Object.assign(byId("failure"), { textContent: message, hidden: !message });
}

function view() {
  const calculated = outcomes
    .map((result, index) => ({ result, index, name: nameOf(index) }))
    .filter(({ result }) => !result.errors);
  const selected = calculated.find(({ index }) => index === state.selected);
  return { calculated, selected, category: categoryOf(byId("category").value), basis: byId("basis").value };
}

async function recalculate() {
  const request = ++latestRequest;
  sessionStorage.setItem("lca", JSON.stringify(state));
  byId("results").ariaBusy = "true";
  let answer = [];
  let failure = "";
  try {
    answer = await (await post("evaluate", JSON.stringify(state.alternatives))).json();
  } catch (error) {
    failure = error.message;
  }
  // An answer to older inputs must never be shown beside newer ones.
  if (request !== latestRequest) return;
  outcomes = answer;
  showFailure(failure);
  await render();
  if (request !== latestRequest) return;
  byId("results").ariaBusy = "false";
  setTimeout(() => rank(request), RANKING_DELAY_MS);
}

async function rank(request) {
  if (request !== latestRequest || !view().selected) return;
  try {
    const response = await post(`sensitivity?category=${view().category.key}`, JSON.stringify([current()]));
    const swings = await response.json();
    if (request === latestRequest) showRanking(view(), swings);
  } catch (error) {
    if (request === latestRequest) showFailure(error.message);
  }
}

async function render() {
  const shown = view();
  showAlternatives();
  showRemarks(outcomes[state.selected], current());
  listRemarks();
  byId("figures").hidden = shown.calculated.length === 0;
  byId("glance").textContent = shown.selected
    ? `${impactText(shown.selected.result.impacts[shown.category.key])} ${shown.category.unit} per tonne · see results`
    : "No result · see why";
  if (shown.calculated.length === 0) return;
  showTables(shown);
  showRanking(shown, null);
  await drawCharts(shown);
}

function showAlternatives() {
  const hadFocus = byId("alternatives").contains(document.activeElement);
  const chips = state.alternatives.map((_, index) =>
    element(
      "button",
      { ariaPressed: String(index === state.selected), onclick: () => select(index) },
      badge(index),
      element("span", {}, nameOf(index)),
      outcomes[index]?.errors && element("em", { className: "tag error" }, "error"),
    ),
  );
  byId("alternatives").replaceChildren(...chips);
  if (hadFocus) chips[state.selected].focus();
  byId("add").disabled = state.alternatives.length >= setup.maxAlternatives;
  byId("remove").disabled = state.alternatives.length === 1;
}

function listRemarks() {
  const lines = outcomes.flatMap((outcome, index) =>
    (outcome.errors ?? outcome.warnings).map(({ key, text }) => {
      const onclick = () => {
        select(index);
        reveal(key);
      };
      return element(
        "p",
        { className: `message ${outcome.errors ? "error" : "warning"}` },
        badge(index),
        outcome.errors ? "Not calculated. " : "",
        element("button", { className: "link", onclick }, titleOf(key)),
        ` – ${text}`,
      );
    }),
  );
  byId("remarks").replaceChildren(...lines);
}

function select(index) {
  state.selected = index;
  fillForm(current());
  return recalculate();
}

function add(values) {
  if (state.alternatives.length >= setup.maxAlternatives) {
    throw new Error(`At most ${setup.maxAlternatives} alternatives fit side by side. Remove one first.`);
  }
  return select(state.alternatives.push({ ...values }) - 1);
}

async function download(path, alternatives, name) {
  const content = await (await post(path, JSON.stringify(alternatives))).blob();
  const link = element("a", { href: URL.createObjectURL(content), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function on(id, event, action) {
  byId(id).addEventListener(event, async (happened) => {
    try {
      await action(happened);
    } catch (error) {
      showFailure(error.message);
      byId("failure").scrollIntoView({ block: "nearest" });
    }
  });
}

on("editor", "submit", (event) => event.preventDefault());
on("editor", "input", ({ target }) => {
  current()[target.name] = target.value;
  // The description was written for the inputs as they were loaded.
  if (target.name !== "name") delete current().description;
  byId("description").textContent = current().description ?? "";
  return recalculate();
});
on("add", "change", ({ target }) => {
  const chosen = target.value;
  target.value = "";
  if (chosen === "copy") return add({ ...current(), name: `${nameOf(state.selected)} (copy)` });
  if (setup.examples[chosen].error) throw new Error(setup.examples[chosen].error);
  return add(setup.examples[chosen].values);
});
on("remove", "click", () => {
  state.alternatives.splice(state.selected, 1);
  outcomes.splice(state.selected, 1);
  return select(Math.max(0, state.selected - 1));
});
on("reset", "click", () => {
  state.alternatives[state.selected] = fresh().alternatives[0];
  return select(state.selected);
});
on("reset-all", "click", () => {
  if (!confirm("Discard every alternative and return to the default case?")) return undefined;
  state = fresh();
  outcomes = [];
  for (const id of ["category", "basis"]) byId(id).selectedIndex = 0;
  return select(0);
});
on("upload", "click", () => byId("file").click());
on("file", "change", async ({ target }) => {
  try {
    for (const file of target.files) {
      const values = await (await post(`open?name=${encodeURIComponent(file.name)}`, file)).json();
      await add({ ...values, name: values.name || file.name.replace(/\.toml$/i, "") });
    }
  } finally {
    target.value = "";
  }
});
on("download", "click", () => {
  const stem = nameOf(state.selected)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? ["scenario"];
  return download("scenario.toml", [current()], `${stem.join("_")}.toml`);
});
on("csv", "click", () => download("impacts.csv", state.alternatives, "impacts.csv"));
on("print", "click", () => window.print());
on("category", "change", recalculate);
on("basis", "change", recalculate);
on("all-inputs", "change", () => showSummary(view()));

function preparePaper(printing) {
  if (view().calculated.length === 0) return;
  // Paper has no form to look at, so it gets every input.
  showSummary(view(), printing || byId("all-inputs").checked);
  fitChartsToPaper(printing);
}
addEventListener("beforeprint", () => preparePaper(true));
addEventListener("afterprint", () => preparePaper(false));

showForm("materials");
select(state.selected);
