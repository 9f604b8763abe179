// The forms: their values, and what is said beside each field.

import { byId, element, fixed, setup, typed } from "./common.js";
import { valuesOf } from "./inheritance.js";
import { current, state } from "./state.js";
import { fillFigures, showFigureRemarks } from "./suppliers.js";

const DOSE_KEY = "materials.*.share_pct";
const tabs = [...document.querySelectorAll("[data-form]")];

export function titleOf(key) {
  if (/^(own_)?factors\./.test(key)) return _("Supplier's figure");
  return key === DOSE_KEY ? _("Dose") : (setup.fields.find((field) => field.key === key)?.title ?? key);
}

export function showForm(name) {
  for (const tab of tabs) {
    tab.ariaPressed = String(tab.dataset.form === name);
    byId(`form-${tab.dataset.form}`).hidden = tab.dataset.form !== name;
  }
}

export function reveal(key) {
  const target = byId(key) ?? byId("dose");
  const form = target.closest(".form");
  if (form) showForm(form.id.replace("form-", ""));
  target.focus();
}

export function fillForm() {
  const values = { ...valuesOf(state.selected), ...state.job };
  byId("title").value = state.title;
  byId("name").value = current().name ?? "";
  byId("description").textContent = current().description ?? "";
  for (const field of setup.fields) byId(field.key).value = typed(values[field.key]);
  fillFigures();
  showInheritance();
}

function shown(key, value) {
  const control = byId(key);
  if (control.options) return [...control.options].find((option) => option.value === String(value))?.text ?? "";
  return typed(value) === "" ? control.placeholder : `${typed(value)} ${control.nextSibling.textContent}`.trim();
}

export function showInheritance() {
  const [isBase, base] = [state.selected === 0, valuesOf(0)];
  for (const { key, usual } of setup.fields.filter((field) => field.key in base)) {
    const own = !isBase && key in current().inputs;
    byId(key).classList.toggle("inherited", !isBase && !own);
    byId(key).classList.toggle("changed", isBase ? typed(base[key]) !== typed(usual) : own);
    const text = `↺ ${_("As in A: %(value)s", { value: shown(key, base[key]) })}`;
    Object.assign(byId(`${key}-inherit`), { hidden: !own, textContent: text });
  }
  byId("follows").hidden = byId("make-base").hidden = isBase;
  byId("leads").hidden = !isBase || state.alternatives.length === 1;
}

function remarksOf(outcome) {
  const remarks = new Map();
  for (const [key, reason] of Object.entries(outcome?.idle ?? {})) {
    remarks.set(key, { kind: "idle", text: _("Changes no impact: %(reason)s.", { reason }) });
  }
  for (const { key, text } of outcome?.errors ?? outcome?.warnings ?? []) {
    remarks.set(key, {
      kind: outcome.errors ? "error" : "warning",
      text: text[0].toUpperCase() + text.slice(1),
    });
  }
  return remarks;
}

function showRecipe(recipe, remark) {
  const parts = setup.materials
    .filter(([name]) => recipe?.[name] || name === "binder")
    .map(([name, label]) =>
      element(
        "div",
        { id: `recipe-${name}` },
        element("dt", {}, name === "binder" ? _("New binder") : label),
        element("dd", {}, recipe ? fixed(recipe[name], 1) : "–"),
      ),
    );
  byId("recipe").replaceChildren(...parts);
  const dose = recipe && Object.values(recipe).reduce((sum, kg) => sum + kg);
  const text = _("Dry kg per tonne. Dose: %(dose)s, of which %(rejects)s are plant rejects.", {
    dose: recipe ? fixed(dose, 1) : "–",
    rejects: recipe ? fixed(Math.max(0, dose - 1000), 1) : "–",
  });
  Object.assign(byId("dose"), { className: `dose ${remark?.kind ?? ""}`, textContent: remark?.text ?? text });
}

export function showRemarks(outcome) {
  const remarks = remarksOf(outcome);
  const dose = remarks.get(DOSE_KEY);
  for (const field of setup.fields) {
    const { kind = "", text = "" } = remarks.get(field.key) ?? {};
    const input = byId(field.key);
    const shortDose = dose?.kind === "error" && field.key.endsWith(".share_pct");
    input.ariaInvalid = String(kind === "error" || shortDose);
    Object.assign(byId(`${field.key}-remark`), { className: `remark ${kind}`, textContent: text });
  }
  showRecipe(outcome?.recipe_kg, dose);
  showFigureRemarks(remarks);
  for (const tab of tabs) {
    tab.classList.toggle("faulty", Boolean(byId(`form-${tab.dataset.form}`).querySelector(".error")));
  }
}

for (const tab of tabs) tab.addEventListener("click", () => showForm(tab.dataset.form));
