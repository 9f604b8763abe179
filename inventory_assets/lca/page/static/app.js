// The alternatives being compared, and the requests that keep their results current.

import { badge, byId, categoryOf, element, figure, setup, tonnes, typed } from "./common.js";
import { drawCharts, fitChartsToPaper } from "./charts.js";
import { fillForm, reveal, showForm, showInheritance, showRemarks, titleOf } from "./form.js";
import { BALANCE, asSaved, makeBase, makeRoomFor, onTopOfBase, valuesOf } from "./inheritance.js";
import { listRemarks } from "./remarks.js";
import { download, post } from "./requests.js";
import { asRequest, current, history, keep, nameOf, newAlternative, newBase, newComparison, remember, state, travel } from "./state.js";
import { addFigure, editFigure, isShared, moveFigure, removeFigure } from "./suppliers.js";
import { showRanking, showSummary, showTables } from "./tables.js";

const RANKING_DELAY_MS = 200;
const NO_ANSWER = { alternatives: [] };

let answer = NO_ANSWER;
let latestRequest = 0;
let lastEdited = null;

function showNotice(...content) {
  byId("notice").replaceChildren(...content.filter(Boolean));
  byId("notice").hidden = !content.some(Boolean);
}

function showFailure(message = "") {
  Object.assign(byId("failure"), { textContent: message, hidden: !message });
}

function view() {
  const calculated = answer.alternatives
    .map((result, index) => ({ result, index, name: nameOf(index) }))
    .filter(({ result }) => !result.errors);
  const selected = calculated.find(({ index }) => index === state.selected);
  const categories = setup.categories.filter(({ key }) => calculated[0]?.result.impacts[key]);
  return { ...answer, calculated, selected, categories, category: categoryOf(answer.category) };
}

async function recalculate() {
  const request = ++latestRequest;
  keep();
  for (const id of ["undo", "redo"]) byId(id).hidden = history[id].length === 0;
  byId("results").ariaBusy = "true";
  const { category, basis, insist } = state;
  let fresh = NO_ANSWER;
  let failure = "";
  try {
    fresh = await (await post("evaluate", asRequest(), { category, basis, insist })).json();
  } catch (error) {
    failure = error.message;
  }
  // An answer to older inputs must never be shown beside newer ones.
  if (request !== latestRequest) return;
  answer = fresh;
  if (answer.layersDiffer === false) state.insist = false;
  showFailure(failure);
  await render();
  if (request !== latestRequest) return;
  byId("results").ariaBusy = "false";
  setTimeout(() => rank(request), RANKING_DELAY_MS);
}

async function rank(request) {
  if (request !== latestRequest || !view().selected) return;
  try {
    const response = await post("sensitivity", asRequest(), { category: answer.category, letter: setup.letters[state.selected] });
    const swings = await response.json();
    if (request === latestRequest) showRanking(view(), swings);
  } catch (error) {
    if (request === latestRequest) showFailure(error.message);
  }
}

async function render() {
  const shown = view();
  showAlternatives();
  showRemarks(answer.alternatives[state.selected]);
  listRemarks(answer.alternatives, (index, key) => select(index).then(() => reveal(key)));
  byId("figures").hidden = shown.calculated.length === 0;
  byId("glance").textContent = glance(shown);
  if (shown.calculated.length === 0) return;
  byId("category").replaceChildren(...shown.categories.map(({ key, label }) => new Option(label, key)));
  byId("category").value = shown.category.key;
  byId("basis").value = shown.basis;
  showTables(shown);
  showRanking(shown, null);
  await drawCharts(shown);
}

function glance({ selected, category, basis }) {
  if (!selected) return _("No result · see why");
  const total = selected.result.impacts[category.key].per_t;
  const amount = total === null ? _("Incomplete") : `${figure(total * tonnes(selected.result, basis))} ${category.unit} ${setup.bases[basis]}`;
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
      answer.alternatives[index]?.errors && element("em", { className: "tag error" }, _("error")),
    ),
  );
  byId("alternatives").replaceChildren(...chips);
  if (hadFocus) chips[state.selected].focus();
  byId("add").disabled = state.alternatives.length >= setup.letters.length;
  byId("remove").disabled = state.alternatives.length === 1;
}

function select(index, notice) {
  lastEdited = null;
  showNotice(notice);
  state.selected = index;
  fillForm();
  return recalculate();
}

function add(values) {
  if (state.alternatives.length >= setup.letters.length) {
    throw new Error(_("At most six alternatives fit side by side. Remove one first."));
  }
  remember();
  return select(state.alternatives.push(structuredClone(values)) - 1);
}

// Whatever replaces or discards inputs goes through here, so that it can be undone.
function replace(change, notice) {
  remember();
  change();
  return redraw(notice);
}

function redraw(notice) {
  answer = NO_ANSWER;
  return select(state.selected, notice);
}

const jobText = (job) => setup.jobKeys.map((key) => typed(job[key])).join(" ");
const isSized = (job) => jobText(job) !== jobText(newComparison().job);

function inherit(keys) {
  return replace(() => keys.forEach((key) => delete current().inputs[key]));
}

// The inputs in which a file differs from the base only because it does not mention them.
function offerToFollow(scenario) {
  const unmentioned = Object.keys(current().inputs).filter((key) => !(key in scenario.inputs) && key !== BALANCE);
  if (unmentioned.length === 0) return [];
  const text = _("The file keeps its own result, so it also differs from A in inputs that it does not mention: %(inputs)s.", {
    inputs: unmentioned.map(titleOf).join("; "),
  });
  const follow = element("button", { id: "follow", className: "link", onclick: () => inherit([...unmentioned, ...(current().balanceUnchosen ? [BALANCE] : [])]) }, _("Take them from A"));
  return [`${text} `, follow, " "];
}

// A comparison takes the place of this one. A scenario joins it, and brings its job only if none is set.
async function open(contents, name, joining) {
  if ("title" in contents) {
    const basis = isSized(contents.job) ? "job" : "t";
    return replace(() => Object.assign(state, newComparison(), structuredClone(contents), { basis }), _("The comparison is open. Undo brings back the last one."));
  }
  const { job, alternatives } = contents;
  await add({ name, ...joining(alternatives[0]), figures: alternatives[0].figures.filter((one) => !isShared(one)) });
  const notices = joining === asSaved ? offerToFollow(alternatives[0]) : [];
  if (isSized(job) && !isSized(state.job)) {
    await replace(() => Object.assign(state, { job: { ...job }, basis: "job", insist: false }));
    notices.push(_("The scenario's job, %(job)s, is now that of every alternative.", { job: jobText(job) }));
  } else if (isSized(job) && jobText(job) !== jobText(state.job)) {
    notices.push(_("The scenario's own job, %(job)s, is set aside: all alternatives share the comparison's.", { job: jobText(job) }));
  }
  return showNotice(...notices);
}

// The typing in one field is one step to undo.
function rememberBefore(target) {
  if (target !== lastEdited) remember();
  lastEdited = target;
}

function edit(target) {
  rememberBefore(target);
  const alternative = current();
  if (target.name === "name") alternative.name = target.value;
  else if (target.matches(".suppliers-differ")) moveFigure(target);
  else if (target.dataset.column) editFigure(target);
  else setInput(target.name, target.value);
  byId("description").textContent = alternative.description ?? "";
  return recalculate();
}

function setInput(key, value) {
  const balanced = makeRoomFor(key).map((index) => setup.letters[index]);
  if (balanced.length) {
    byId(BALANCE).value = valuesOf(state.selected)[BALANCE];
    showNotice(_("In %(letters)s, the aggregate now makes room for this change, at a dose of 1,020 kg. Balance, under Recipe, turns that off.", { letters: balanced.join(", ") }));
  }
  current().inputs[key] = value;
  if (key === BALANCE) current().balanceUnchosen = false;
  // A description was written for the inputs as they were loaded.
  for (const alternative of state.alternatives) {
    if (alternative === current() || (state.selected === 0 && !(key in alternative.inputs))) delete alternative.description;
  }
  showInheritance();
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
on("editor", "click", async ({ target }) => {
  if (!target.dataset.inherit) return;
  await inherit([target.dataset.inherit]);
  byId(target.dataset.inherit).focus();
});
on("job", "input", ({ target }) => {
  rememberBefore(target);
  if (target.name === "title") {
    state.title = target.value;
    return keep();
  }
  state.job[target.name] = target.value;
  Object.assign(state, { basis: "job", insist: false });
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
  if (chosen === "copy") {
    const name = _("%(name)s (copy)", { name: nameOf(state.selected) });
    return add({ ...current(), name, ...(state.selected === 0 && { inputs: {}, balanceUnchosen: false }) });
  }
  const { error, contents, name } = setup.examples[chosen];
  if (error) throw new Error(error);
  return open(contents, name, onTopOfBase);
});
on("make-base", "click", () =>
  replace(() => {
    makeBase(state.selected);
    state.selected = 0;
  }),
);
on("remove", "click", () =>
  replace(() => {
    // The old base then stands second, and the others have kept their values.
    if (state.selected === 0) makeBase(1);
    state.alternatives.splice(state.selected || 1, 1);
    state.selected = Math.max(0, state.selected - 1);
  }),
);
on("reset", "click", () =>
  replace(() => {
    state.alternatives[state.selected] = state.selected === 0 ? newBase() : newAlternative(_("Alternative"));
    if (state.alternatives.length === 1) state.figures = [];
  }),
);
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
      await open(contents, file.name.replace(/\.toml$/i, ""), asSaved);
    }
  } finally {
    target.value = "";
  }
});
const downloadAll = (path, kind) => download(path, asRequest(), `${kind} ${state.title}`, { title: state.title });
on("download", "click", () => download("scenario.toml", asRequest(), nameOf(state.selected), { letter: setup.letters[state.selected] }));
on("save", "click", () => downloadAll("comparison.toml", _("comparison")));
on("report", "click", () => downloadAll("report.html", _("report")));
on("csv", "click", () => downloadAll("impacts.csv", _("impacts")));
on("print", "click", () => window.print());
on("category", "change", ({ target }) => {
  state.category = target.value;
  return recalculate();
});
on("basis", "change", ({ target }) => {
  // Only a basis that is chosen while the layers differ is kept against them.
  Object.assign(state, { basis: target.value, insist: Boolean(answer.layersDiffer) });
  return recalculate();
});
on("all-inputs", "change", () => showSummary(view()));

function preparePaper(printing) {
  if (view().calculated.length === 0) return;
  // Paper has no form to look at, so it gets every input.
  showSummary(view(), printing || byId("all-inputs").checked);
  for (const folded of document.querySelectorAll("#results details")) folded.open = printing;
  fitChartsToPaper(printing);
}
addEventListener("beforeprint", () => preparePaper(true));
addEventListener("afterprint", () => preparePaper(false));

showForm("materials");
select(state.selected);
