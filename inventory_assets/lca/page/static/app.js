// The alternatives being compared, and the requests that keep their results current.

import { badge, byId, categoryOf, element, figure, setup, typed } from "./common.js";
import { drawCharts, fitChartsToPaper } from "./charts.js";
import { fillForm, reveal, showForm, showRemarks, titleOf } from "./form.js";
import { download, post } from "./requests.js";
import { asRequest, current, history, keep, nameOf, newAlternative, newComparison, remember, state, travel } from "./state.js";
import { addFigure, editFigure, removeFigure } from "./suppliers.js";
import { showRanking, showSummary, showTables } from "./tables.js";

const RANKING_DELAY_MS = 200;
const BALANCE = "materials.balance";
// The inputs that the aggregate makes room for.
const RECIPE = /^materials\.(rap|filler|additive_\d|binder)\.(share|binder|total)_pct$/;

let outcomes = [];
let latestRequest = 0;

function showNotice(message = "") {
  Object.assign(byId("notice"), { textContent: message, hidden: !message });
}

function showFailure(message = "") {
  Object.assign(byId("failure"), { textContent: message, hidden: !message });
}

function view() {
  const calculated = outcomes
    .map((result, index) => ({ result, index, name: nameOf(index) }))
    .filter(({ result }) => !result.errors);
  const selected = calculated.find(({ index }) => index === state.selected);
  const categories = setup.categories.filter(({ key }) => calculated[0]?.result.impacts[key]);
  const category = categories.find(({ key }) => key === state.category) ?? categoryOf("climate");
  return { calculated, selected, categories, category, basis: state.basis };
}

async function recalculate() {
  const request = ++latestRequest;
  keep();
  for (const id of ["undo", "redo"]) byId(id).hidden = history[id].length === 0;
  byId("results").ariaBusy = "true";
  let answer = [];
  let failure = "";
  try {
    answer = await (await post("evaluate", asRequest(), { basis: state.basis })).json();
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
    const response = await post("sensitivity", asRequest([current()]), { category: view().category.key });
    const swings = await response.json();
    if (request === latestRequest) showRanking(view(), swings);
  } catch (error) {
    if (request === latestRequest) showFailure(error.message);
  }
}

async function render() {
  const shown = view();
  showAlternatives();
  showRemarks(outcomes[state.selected]);
  listRemarks();
  byId("figures").hidden = shown.calculated.length === 0;
  byId("glance").textContent = glance(shown);
  if (shown.calculated.length === 0) return;
  byId("category").replaceChildren(...shown.categories.map(({ key, label }) => new Option(label, key)));
  byId("category").value = shown.category.key;
  showTables(shown);
  showRanking(shown, null);
  await drawCharts(shown);
}

function glance({ selected, category }) {
  if (!selected) return _("No result · see why");
  const total = selected.result.impacts[category.key].per_t;
  const amount = total === null ? _("Incomplete") : `${figure(total)} ${category.unit}/t`;
  return `${amount} · ${_("see results")}`;
}

function showAlternatives() {
  const hadFocus = byId("alternatives").contains(document.activeElement);
  const chips = state.alternatives.map((values, index) =>
    element(
      "button",
      { ariaPressed: String(index === state.selected), onclick: () => select(index) },
      badge(index),
      element("span", {}, nameOf(index)),
      outcomes[index]?.errors && element("em", { className: "tag error" }, _("error")),
    ),
  );
  byId("alternatives").replaceChildren(...chips);
  if (hadFocus) chips[state.selected].focus();
  byId("add").disabled = state.alternatives.length >= setup.letters.length;
  byId("remove").disabled = state.alternatives.length === 1;
}

function listRemarks() {
  const lines = outcomes.flatMap((outcome, index) =>
    (outcome.errors ?? outcome.warnings).flatMap(({ key, text }) => {
      const ofJob = setup.jobKeys.includes(key);
      if (ofJob && index > 0) return [];
      const onclick = async () => {
        await select(index);
        reveal(key);
      };
      return element(
        "p",
        { className: `message ${outcome.errors ? "error" : "warning"}` },
        !ofJob && badge(index),
        outcome.errors ? `${_("Not calculated.")} ` : "",
        element("button", { className: "link", onclick }, titleOf(key)),
        ` – ${text}`,
      );
    }),
  );
  byId("remarks").replaceChildren(...lines);
}

function select(index, notice) {
  showNotice(notice);
  state.selected = index;
  fillForm();
  return recalculate();
}

function add(values) {
  if (state.alternatives.length >= setup.letters.length) {
    throw new Error(_("At most six alternatives fit side by side. Remove one first."));
  }
  return select(state.alternatives.push(structuredClone(values)) - 1);
}

// Whatever replaces or discards inputs goes through here, so that it can be undone.
function replace(change, notice) {
  remember();
  change();
  return redraw(notice);
}

function redraw(notice) {
  outcomes = [];
  return select(state.selected, notice);
}

const jobText = (job) => setup.jobKeys.map((key) => typed(job[key] ?? setup.fields.find((field) => field.key === key).default)).join(" ");
const isSized = (job) => jobText(job) !== jobText({});

// A comparison takes the place of this one. A scenario joins it, and brings its job only if none is set.
async function open(contents, name) {
  if ("title" in contents) {
    const basis = isSized(contents.job) ? "job" : "t";
    return replace(() => Object.assign(state, newComparison(), structuredClone(contents), { basis }), _("The comparison is open. Undo brings back the last one."));
  }
  const { job, alternatives } = contents;
  await add({ name, ...alternatives[0] });
  if (!isSized(job) || jobText(job) === jobText(state.job)) return undefined;
  if (isSized(state.job)) {
    return showNotice(_("The scenario's own job, %(job)s, is set aside: all alternatives share the comparison's.", { job: jobText(job) }));
  }
  return replace(() => Object.assign(state, { job: { ...job }, basis: "job" }), _("The scenario's job, %(job)s, is now that of every alternative.", { job: jobText(job) }));
}

function edit(target) {
  const values = current();
  // A stored scenario keeps its result until its recipe is changed.
  if (RECIPE.test(target.name) && !(BALANCE in values)) {
    remember();
    values[BALANCE] = byId(BALANCE).value = setup.pageDefaults[BALANCE];
    showNotice(_("The aggregate now makes room for this change, at a dose of 1,020 kg. Balance, under Recipe, turns that off."));
  }
  if (target.dataset.column) editFigure(target);
  else values[target.name] = target.value;
  // The description was written for the inputs as they were loaded.
  if (target.name !== "name") delete values.description;
  byId("description").textContent = values.description ?? "";
  return recalculate();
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

for (const form of ["editor", "job"]) on(form, "submit", (event) => event.preventDefault());
on("editor", "input", ({ target }) => edit(target));
on("job", "input", ({ target }) => {
  if (target.name === "title") {
    state.title = target.value;
    return keep();
  }
  state.job[target.name] = target.value;
  state.basis = byId("basis").value = "job";
  return recalculate();
});
on("add-figure", "click", () => {
  addFigure();
  return recalculate();
});
on("supplier-figures", "click", ({ target }) => target.matches(".remove-figure") && replace(() => removeFigure(target)));
on("add", "change", ({ target }) => {
  const chosen = target.value;
  target.value = "";
  if (chosen === "copy") return add({ ...current(), name: _("%(name)s (copy)", { name: nameOf(state.selected) }) });
  const { error, contents, name } = setup.examples[chosen];
  if (error) throw new Error(error);
  return open(contents, name);
});
on("remove", "click", () =>
  replace(() => {
    state.alternatives.splice(state.selected, 1);
    state.selected = Math.max(0, state.selected - 1);
  }),
);
on("reset", "click", () => replace(() => (state.alternatives[state.selected] = newAlternative())));
on("reset-all", "click", () => replace(() => Object.assign(state, newComparison())));
for (const [from, to] of [["undo", "redo"], ["redo", "undo"]]) {
  on(from, "click", () => {
    travel(from, to);
    return redraw();
  });
}
on("upload", "click", () => byId("file").click());
on("file", "change", async ({ target }) => {
  try {
    for (const file of target.files) {
      const contents = await (await post("open", file, { name: file.name })).json();
      await open(contents, file.name.replace(/\.toml$/i, ""));
    }
  } finally {
    target.value = "";
  }
});
const downloadAll = (path, kind) => download(path, asRequest(), `${kind} ${state.title}`, { title: state.title });
on("download", "click", () => download("scenario.toml", asRequest([current()]), nameOf(state.selected)));
on("save", "click", () => downloadAll("comparison.toml", _("comparison")));
on("report", "click", () => downloadAll("report.html", _("report")));
on("csv", "click", () => downloadAll("impacts.csv", _("impacts")));
on("print", "click", () => window.print());
for (const id of ["category", "basis"]) {
  on(id, "change", ({ target }) => {
    state[id] = target.value;
    return recalculate();
  });
}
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
