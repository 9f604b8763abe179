// The forms: their values, and what is said beside each field.

import { byId, fixed, setup } from "./common.js";

const DOSE_KEY = "materials.*.share_pct";
const tabs = [...document.querySelectorAll("[data-form]")];

export function titleOf(key) {
  return key === DOSE_KEY ? "Dose" : (setup.fields.find((field) => field.key === key)?.title ?? key);
}

export function showForm(name) {
  for (const tab of tabs) {
    tab.ariaPressed = String(tab.dataset.form === name);
    byId(`form-${tab.dataset.form}`).hidden = tab.dataset.form !== name;
  }
}

export function reveal(key) {
  const target = byId(key) ?? byId("dose");
  showForm(target.closest(".form").id.replace("form-", ""));
  target.focus();
}

export function fillForm(values) {
  byId("name").value = values.name ?? "";
  byId("description").textContent = values.description ?? "";
  for (const field of setup.fields) byId(field.key).value = values[field.key] ?? field.default ?? "";
}

function remarksOf(outcome) {
  const remarks = new Map();
  for (const [key, reason] of Object.entries(outcome?.idle ?? {})) {
    remarks.set(key, { kind: "idle", text: `Changes no impact: ${reason}.` });
  }
  for (const { key, text } of outcome?.errors ?? outcome?.warnings ?? []) {
    remarks.set(key, {
      kind: outcome.errors ? "error" : "warning",
      text: text[0].toUpperCase() + text.slice(1),
    });
  }
  return remarks;
}

export function showRemarks(outcome, values) {
  const remarks = remarksOf(outcome);
  const dose = remarks.get(DOSE_KEY);
  for (const field of setup.fields) {
    const { kind = "", text = "" } = remarks.get(field.key) ?? {};
    const input = byId(field.key);
    const shortDose = dose?.kind === "error" && field.key.endsWith(".share_pct");
    const value = outcome?.inputs ? outcome.inputs[field.key] : (values[field.key] ?? field.default);
    input.ariaInvalid = String(kind === "error" || shortDose);
    input.classList.toggle("changed", String(value ?? "") !== String(field.default ?? ""));
    Object.assign(byId(`${field.key}-remark`), { className: `remark ${kind}`, textContent: text });
  }
  const dosed = outcome?.amounts ? `${fixed(outcome.amounts.dose_kg, 1)} kg` : "–";
  byId("dose").className = `dose ${dose?.kind ?? ""}`;
  byId("dose").textContent = dose?.text ?? `Dose: ${dosed} per tonne (usual: 1,000 to 1,060)`;
  for (const tab of tabs) {
    tab.classList.toggle("faulty", Boolean(byId(`form-${tab.dataset.form}`).querySelector(".error")));
  }
}

for (const tab of tabs) tab.addEventListener("click", () => showForm(tab.dataset.form));
