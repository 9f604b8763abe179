// The comparison being edited. It lasts as long as the tab, and remembers what a reset, a removal or a file replaced.

import { setup } from "./common.js";

const KEY = "lca-comparison";
const UNDO_STEPS = 20;

export const newAlternative = () => ({ name: _("Base case"), ...setup.pageDefaults });
export const newComparison = () => ({
  title: "",
  job: {},
  alternatives: [newAlternative()],
  selected: 0,
  category: "climate",
  basis: "t",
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

// Undoing keeps the present for redoing, so what was typed since a reset is not lost either.
export function travel(from, to) {
  history[to].push(structuredClone(state));
  Object.assign(state, history[from].pop());
}

// A supplier's figure counts from the moment that something is typed in it.
export const isStarted = (figure) => Boolean(String(figure.value ?? "").trim() || figure.source?.trim());

export function asRequest(alternatives = state.alternatives) {
  const sent = (values) => ({ ...values, ...state.job, factors: (values.factors ?? []).filter(isStarted) });
  return JSON.stringify(alternatives.map(sent));
}
