// The comparison being edited. It lasts as long as the tab, and remembers its last changes.

import { setup } from "./common.js";

const KEY = "lca-comparison-2";
const UNDO_STEPS = 50;

// `inputs` and `figures` are what an alternative sets itself. The first one is the base, which the others follow.
export const newAlternative = (name) => ({ name, inputs: {}, figures: [] });
export const newBase = () => ({ ...newAlternative(_("Base case")), inputs: { ...setup.pageDefaults } });
export const newComparison = () => ({
  title: "",
  job: Object.fromEntries(setup.fields.filter(({ key }) => setup.jobKeys.includes(key)).map((field) => [field.key, field.default])),
  figures: [],
  alternatives: [newBase()],
  selected: 0,
  category: "climate",
  basis: "t",
  insist: false,
});

const kept = JSON.parse(sessionStorage.getItem(KEY));
export const state = kept?.state ?? newComparison();
export const history = kept?.history ?? { undo: [], redo: [] };

export const current = () => state.alternatives[state.selected];
export const nameOf = (index) => state.alternatives[index].name || _("Unnamed");
export const keep = () => sessionStorage.setItem(KEY, JSON.stringify({ state, history }));

export function remember() {
  history.undo = [...history.undo, structuredClone(state)].slice(-UNDO_STEPS);
  history.redo = [];
}

// Undoing keeps the present for redoing.
export function travel(from, to) {
  history[to].push(structuredClone(state));
  Object.assign(state, history[from].pop());
}

// A supplier's figure counts from the moment that something is typed in it.
export const isStarted = (figure) => Boolean(String(figure.value ?? "").trim() || figure.source?.trim());

export function asRequest() {
  return JSON.stringify({
    job: Object.fromEntries(Object.entries(state.job).map(([key, value]) => [key.split(".").at(-1), value])),
    factors: state.figures.filter(isStarted),
    alternatives: state.alternatives.map(({ name, description, inputs, figures }) => ({
      name,
      description,
      ...inputs,
      own_factors: figures.filter(isStarted),
    })),
  });
}
